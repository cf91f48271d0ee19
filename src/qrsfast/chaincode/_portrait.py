"""The window of low-passed signal about each beat, on the paper's 360 Hz grid whatever the rate."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

RATE_HZ = 360
STEPS = 320
LAG = 7  # 20 ms
_LOW_PASS_HZ = 25
_LOW_PASS_REACH_S = 0.04
_FAR_SHARE = 0.15
_VALUES_AT_ONCE = 1 << 17
_TIMES_S = (np.arange(STEPS + LAG + 1) - STEPS // 2) / RATE_HZ  # centred, to keep out both neighbours


def extent(fs: float) -> tuple[int, int]:
    """A window reads from this many samples before R up to this many after."""
    return math.ceil((_LOW_PASS_REACH_S - _TIMES_S[0]) * fs), math.ceil(
        (_TIMES_S[-1] + _LOW_PASS_REACH_S) * fs
    )


@functools.lru_cache(4)
def _resampler(fs: float) -> NDArray[np.float32]:
    """A sinc under a Hann window, for each point of the grid."""
    before, after = extent(fs)
    lags_s = np.arange(-before, after)[:, None] / fs - _TIMES_S
    taper = np.cos(np.pi / 2 * lags_s / _LOW_PASS_REACH_S) ** 2 * (abs(lags_s) < _LOW_PASS_REACH_S)
    weights = np.sinc(2 * _LOW_PASS_HZ * lags_s) * taper
    return np.array(weights / weights.sum(axis=0), np.float32)


def windows(lead: NDArray[Any], fs: float, peaks: NDArray[np.int64]) -> NDArray[np.float32]:
    """One row a beat, NaN if it touches a gap. The signal is constant beyond its ends."""
    if len(peaks) and not 0 <= peaks[0] <= peaks[-1] < len(lead):
        raise ValueError(f"peaks must be samples of the signal, from 0 to {len(lead) - 1}")
    before, after = extent(fs)
    out = np.empty((len(peaks), len(_TIMES_S)), np.float32)
    step = _VALUES_AT_ONCE // (before + after)
    for i in range(0, len(peaks), step):
        raw = lead[np.clip(peaks[i : i + step, None] + np.arange(-before, after), 0, len(lead) - 1)]
        with np.errstate(invalid="ignore", over="ignore"):
            centred = (raw - raw[:, before, None].astype(np.float64)).astype(np.float32)
            out[i : i + step] = centred @ _resampler(fs)
    out[~np.isfinite(out).all(axis=1)] = np.nan
    return out


def threshold(rows: NDArray[np.float32]) -> float:
    """A share of the typical beat's largest distance from the diagonal."""
    largest = np.abs(rows[:, LAG:] - rows[:, :-LAG]).max(axis=1)
    largest = largest[np.isfinite(largest)]
    return _FAR_SHARE * float(np.median(largest)) / math.sqrt(2) if len(largest) else 0.0
