"""What is made from the intervals on an even grid of time: their trend, and the heart rate."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ._results import HeartRate
from ._series import Floats, Series
from ._spectrum import LONGEST_FILLED_S

TREND_RATE_HZ = 4.0
# Beyond this the equations lose their precision.
MOST_SMOOTHING = 100_000
MOST_POINTS = 50_000_000


def _stretches(series: Series) -> list[NDArray[np.int64]]:
    """The NN intervals, by their numbers, parted where a gap is too long to bridge."""
    numbers = np.flatnonzero(series.normal)
    ends_s = series.ends_s[numbers]
    gaps_s = np.diff(ends_s) - series.rr_ms[numbers[1:]] / 1000
    parts = np.split(numbers, np.flatnonzero(gaps_s * series.time_scale > LONGEST_FILLED_S) + 1)
    return parts if len(numbers) else []


def smooth_trend(values: Floats, smoothing: float) -> Floats:
    """The solution of (I + λ² D'D) trend = values, where D takes second differences."""
    from scipy.linalg import solveh_banded

    if len(values) < 3:
        return values
    rows = np.full(len(values) - 2, smoothing**2)
    diagonals = np.zeros((3, len(values)))
    diagonals[0] = 1 + np.convolve(rows, [1, 4, 1])
    diagonals[1, :-1] = np.convolve(rows, [-2, -2])
    diagonals[2, :-2] = rows
    trend: Floats = solveh_banded(diagonals, values, lower=True)
    return trend


def check_smoothing(smoothing: float) -> None:
    if isinstance(smoothing, bool) or not 1 <= smoothing <= MOST_SMOOTHING:
        raise ValueError(f"detrend takes the smoothing λ, from 1 to {MOST_SMOOTHING:,}; 500 is usual")


def with_trend(series: Series, smoothing: float) -> Series:
    """The smoothness priors of Tarvainen et al. (2002), with λ = `smoothing`."""
    check_smoothing(smoothing)
    step_s = 1 / (TREND_RATE_HZ * series.time_scale)
    trend_ms = np.zeros(len(series.rr_ms))
    mean_ms = series.rr_ms[series.normal].mean() if series.normal.any() else 0.0
    for stretch in _stretches(series):
        ends_s = series.ends_s[stretch]
        grid_s = ends_s[0] + step_s * np.arange(math.ceil((ends_s[-1] - ends_s[0]) / step_s) + 1)
        even_ms = np.interp(grid_s, ends_s, series.rr_ms[stretch] - mean_ms)
        trend_ms[stretch] = np.interp(ends_s, grid_s, smooth_trend(even_ms, float(smoothing)))
    return replace(series, trend_ms=trend_ms)


def heart_rate_of(series: Series, step_s: float | None) -> HeartRate:
    bpm = np.where(series.normal, 60_000 / series.rr_ms, np.nan)
    if step_s is None or not len(bpm):
        return HeartRate(series.ends_s, bpm)
    if series.ends_s[-1] / step_s > MOST_POINTS:
        raise ValueError(f"a rate every {step_s:g} s is over {MOST_POINTS:,} points: choose a longer step")
    grid_s = step_s * np.arange(math.floor(series.ends_s[-1] / step_s) + 1)
    even_bpm = np.full(len(grid_s), np.nan)
    for stretch in _stretches(series):
        ends_s = series.ends_s[stretch]
        covered = slice(np.searchsorted(grid_s, ends_s[0]), np.searchsorted(grid_s, ends_s[-1], "right"))
        even_bpm[covered] = np.interp(grid_s[covered], ends_s, bpm[stretch])
    return HeartRate(grid_s, even_bpm)
