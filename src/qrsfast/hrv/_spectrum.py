"""The power of NN intervals by band. Seconds and hertz are a human heart's, but for the user's bands."""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from .._native import _core
from ._series import Floats, Measures, filled_windows

Bands = dict[str, tuple[float, float]]
OwnBands = Mapping[str, tuple[float, float]]

BANDS = {"ulf": (0.0, 0.003), "vlf": (0.0, 0.04), "lf": (0.04, 0.15), "hf": (0.15, 0.4)}
# For each band that is measured by window.
SHORTEST_WINDOW_S = {"vlf": 300.0, "lf": 120.0, "hf": 60.0}
# Half of the fastest heart's rate.
HIGHEST_HZ = 2.5
# The share of a window that NN intervals must fill.
LEAST_FOR_SPECTRUM = 0.7
LONGEST_FILLED_S = 15.0
# ULF is that of the means over short steps, in a recording of most of a day.
ULF_STEP_S = 10.0
HIGHEST_ULF_HZ = 0.01
LEAST_ULF_S = 18 * 3600.0
LEAST_FOR_ULF = 0.5


def bands_of(own: OwnBands | None, time_scale: float) -> Bands:
    """The usual bands, with those that the user gives in true hertz in their place."""
    bands = dict(BANDS)
    for name, edges in (own or {}).items():
        if str(name).lower() not in BANDS:
            raise ValueError(f"there is no band {name!r}: choose from {', '.join(BANDS)}")
        highest = (HIGHEST_ULF_HZ if name.lower() == "ulf" else HIGHEST_HZ) * time_scale
        if np.shape(edges) != (2,) or not 0 <= edges[0] < edges[1] <= highest:
            raise ValueError(
                f"the band {name} must rise from one edge to the other, within 0 to {highest:g} Hz"
            )
        bands[name.lower()] = round(edges[0] / time_scale, 9), round(edges[1] / time_scale, 9)
    for lower, upper in pairwise(SHORTEST_WINDOW_S):
        if bands[lower][1] > bands[upper][0]:
            raise ValueError(
                f"the band {lower} ends at {bands[lower][1] * time_scale:g} Hz, above the start of {upper}: "
                "give both"
            )
    return bands


def _in_band(hertz: Floats, power: Floats, band: tuple[float, float]) -> float | None:
    inside = (band[0] <= hertz) & (hertz < band[1])
    return float(power[inside].sum()) if inside.any() else None


def band_powers(
    ends_s: Floats, nn_ms: Floats, values_ms: Floats, window_s: float, bands: Bands, time_scale: float
) -> Measures:
    """`values_ms` are the intervals, with or without their trend."""
    human_window_s = round(window_s * time_scale, 6)
    names = [name for name, least_s in SHORTEST_WINDOW_S.items() if human_window_s >= least_s]
    windows = filled_windows(ends_s, nn_ms, window_s, LEAST_FOR_SPECTRUM)
    if not windows:  # a short recording may straddle two
        ends_s = ends_s - ends_s[0]
        windows = filled_windows(ends_s, nn_ms, window_s, LEAST_FOR_SPECTRUM)
    hertz = (np.arange(1, math.ceil(bands["hf"][1] * human_window_s)) / human_window_s).round(9)
    if not (windows and names and len(hertz)):
        return
    spectrum = np.zeros(len(hertz))
    for window in windows:
        times = ends_s[window] - ends_s[window.start]
        spectrum += _core.interval_spectrum(
            times, nn_ms[window], values_ms[window], window_s, LONGEST_FILLED_S / time_scale, len(hertz)
        )
    spectrum = (spectrum / len(windows)).round(12)
    power = {name: found for name in names if (found := _in_band(hertz, spectrum, bands[name])) is not None}
    yield from ((f"{name}_ms2", found) for name, found in power.items())
    if len(power) == len(SHORTEST_WINDOW_S):
        yield "total_power_ms2", sum(power.values())
    if "lf" in power and power.get("hf"):
        yield "lf_hf_ratio", power["lf"] / power["hf"]
        yield "lf_nu", 100 * power["lf"] / (power["lf"] + power["hf"])
        yield "hf_nu", 100 * power["hf"] / (power["lf"] + power["hf"])


def slowest_power(ends_s: Floats, nn_ms: Floats, bands: Bands, time_scale: float) -> Measures:
    """ULF, from one periodogram of the whole. It has no taper, so that every hour weighs the same."""
    span_s = ends_s[-1] - ends_s[0]
    if span_s * time_scale < LEAST_ULF_S or nn_ms.sum() < 1000 * LEAST_FOR_ULF * span_s:
        return
    steps = ((ends_s - ends_s[0]) * (time_scale / ULF_STEP_S)).astype(np.int64)
    # Each interval counts for the time that it lasts.
    filled_ms = np.bincount(steps, nn_ms)
    known = np.flatnonzero(filled_ms)
    means_ms = np.bincount(steps, nn_ms * nn_ms)[known] / filled_ms[known]
    even_ms = np.interp(np.arange(len(filled_ms)), known, means_ms)
    power = 2 * np.abs(np.fft.rfft(even_ms - even_ms.mean())[1:] / len(even_ms)) ** 2
    hertz = np.arange(1, len(power) + 1) / (len(even_ms) * ULF_STEP_S)
    if (found := _in_band(hertz, power, bands["ulf"])) is not None:
        yield "ulf_ms2", found
