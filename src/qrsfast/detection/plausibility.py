"""Notices beats that suggest a wrong sampling rate, or a signal that is no ECG."""

import numpy as np
from numpy.typing import NDArray

from .._native.species import time_scale_of
from ..io import Source
from .tempo import too_fast

__all__: list[str] = []

# All of these are on the human scale. Widths are of the steep part of a QRS, which is about half of it.
SLOWEST_BPM = 33
FASTEST_BPM = 220
NARROWEST_S = 0.027
WIDEST_S = 0.25
FAST_BPM = 95  # a narrow beat that is no faster is more likely a pacing spike
# Too low a sampling rate makes beats slow and wide at once, before either is implausible by itself.
SLOW_BPM = 45
WIDE_S = 0.065
LEAST_SHARE_WITH_BEATS = 0.1
MOST_S_A_BEAT = 1.0  # of that share
LEAST_BEATS = 3

AVERAGED_BEATS = 8
PLACES = (0.5, 0.2, 0.8)
REACH_S = 0.25
REACH_IN_INTERVALS = 0.4
SLOPE_S = 0.008
NOISE_SHARE = 0.05  # of the steepest slope's energy
STEEP_PART = np.array([0.03, 0.97])  # of the energy that is left

ADVICE = "look at the signal, and check the channel and the sampling rate"


def _width(peaks: NDArray[np.int64], source: Source, reach: int, step: int) -> int | None:
    """The samples that hold the slopes of the mean of some beats."""
    beats = [peak for peak in peaks.tolist() if reach <= peak < source.length - reach]
    if len(beats) < LEAST_BEATS or reach <= step:
        return None
    first = beats[0] - reach
    beats = [peak - first for peak in beats if peak - first < 20 * AVERAGED_BEATS * reach]
    samples = source.read(first, first + beats[-1] + reach + 1)
    total = np.add.reduce([samples[peak - reach : peak + reach + 1] for peak in beats], dtype=np.float64)
    with np.errstate(all="ignore"):
        energy = np.fmax((total[step:] - total[:-step]) ** 2, 0).sum(axis=1)  # fmax drops the gaps
        reached = np.maximum(energy - NOISE_SHARE * energy.max(), 0).cumsum()
    if not 0 < reached[-1] < np.inf:
        return None
    start, end = reached.searchsorted(STEEP_PART * reached[-1]).tolist()
    return int(end - start + 1)


def _is_odd(width_s: float, rate_bpm: float) -> bool:
    if width_s < NARROWEST_S:
        return rate_bpm > FAST_BPM
    return width_s > (WIDE_S if rate_bpm < SLOW_BPM else WIDEST_S)


def _odd_width_s(peaks: NDArray[np.int64], source: Source, human_fs: float, interval: int) -> float | None:
    """The width on the human scale, if it is odd at every place that is tried."""
    reach = round(min(REACH_S * human_fs, REACH_IN_INTERVALS * interval))
    step = max(round(SLOPE_S * human_fs), 1)
    widths_s = []
    for place in PLACES:
        first = round(place * max(len(peaks) - AVERAGED_BEATS, 0))
        width = _width(peaks[first : first + AVERAGED_BEATS], source, reach, step)
        if width is None or not _is_odd(width / human_fs, 60 * human_fs / interval):
            return None
        widths_s.append(width / human_fs)
    return sorted(widths_s)[len(widths_s) // 2]


def doubt(peaks: NDArray[np.int64], source: Source, species: str, *, fibrillates: bool = False) -> str | None:
    """A warning, if the beats are implausible. A heart that `fibrillates` has a reason to lack them.

    The words leave open that the result is true: a heart block is slow and wide too.
    """
    if warning := too_fast(peaks, source.read, source.length, source.fs, species):
        return warning
    if len(peaks) < LEAST_BEATS:
        found = "no beats were found" if not len(peaks) else f"only {len(peaks)} of its beats were found"
        lacking = not len(peaks) or source.length / source.fs * SLOWEST_BPM / 60 > LEAST_BEATS
        return f"{found}; {ADVICE}" if lacking and not fibrillates else None
    scale = time_scale_of(species)
    intervals = peaks[1:] - peaks[:-1]
    intervals.partition(len(intervals) // 2)
    interval = int(intervals[len(intervals) // 2])
    rate_bpm = 60 * source.fs / interval
    # A few stray beats lie far apart, and must not count for the time between them.
    filled = len(peaks) * min(interval, MOST_S_A_BEAT * source.fs / scale)
    if filled < LEAST_SHARE_WITH_BEATS * source.length and not fibrillates:
        return f"beats were found in under {LEAST_SHARE_WITH_BEATS:.0%} of the recording; {ADVICE}"
    if not SLOWEST_BPM <= rate_bpm / scale <= FASTEST_BPM:
        return f"its usual heart rate of {rate_bpm:.0f} bpm is extreme or wrong; {ADVICE}"
    if width_s := _odd_width_s(peaks, source, source.fs / scale, interval):
        shape = "narrow" if width_s < NARROWEST_S else "wide"
        return (
            f"its QRS is unusually {shape} (steep for {1000 * width_s / scale:.0f} ms, "
            f"at {rate_bpm:.0f} bpm); {ADVICE}"
        )
    return None
