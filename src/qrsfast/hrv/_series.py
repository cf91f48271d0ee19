"""RR intervals as the measures take them, made from what users have."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._native.arguments import as_beats, as_rate
from .._native.species import pause_s_of, time_scale_of

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# No heart is faster than 3,000 bpm, so a smaller median is in seconds.
LEAST_MEDIAN_MS = 20
# Clocks from 50 to 1,100 Hz show in the histogram, and their tick is told from this many distinct intervals.
FINEST_TICK_MS = 0.9
COARSEST_TICK_MS = 20.5
LEAST_LEVELS = 4


@dataclass(frozen=True, eq=False)
class Series:
    """Consecutive intervals.

    Attributes
    ----------
    ends_s : the time of each one's last beat
    normal : which are NN intervals
    tick_ms : the step of the clock that measured them, or 0
    time_scale : how many times faster than a human heart this one is; it scales bands and least lengths
    artefacts : which were left out as artefacts, if any were looked for
    """

    ends_s: Floats
    rr_ms: Floats
    normal: Mask
    tick_ms: float
    time_scale: float = 1.0
    artefacts: Mask | None = None

    @classmethod
    def of_peaks(cls, peaks: NDArray[np.int64], fs: float, normal: Mask, time_scale: float = 1.0) -> Self:
        return cls(peaks[1:] / fs, np.diff(peaks) * 1000.0 / fs, normal, 1000 / fs, time_scale)

    def between(self, start_s: float, end_s: float) -> Self:
        """The intervals that end in a span, with times that count from its start."""
        part = slice(*np.searchsorted(self.ends_s, [start_s, end_s]))
        return replace(
            self,
            ends_s=self.ends_s[part] - start_s,
            rr_ms=self.rr_ms[part],
            normal=self.normal[part],
            artefacts=None if self.artefacts is None else self.artefacts[part],
        )


def as_seconds(value: float, name: str) -> float:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} must be a positive number of seconds, not {value!r}")
    return float(value)


def _below_pause(rr_ms: Floats, pause_s: float | None, species: str) -> Mask:
    pause_s = pause_s_of(species) if pause_s is None else pause_s
    if not pause_s > 0:
        raise ValueError(f"pause_s must be a positive number of seconds, not {pause_s!r}")
    return rr_ms < 1000 * pause_s


def series_of_peaks(
    peaks: ArrayLike, fs: float, labels: ArrayLike | None, pause_s: float | None, species: str
) -> Series:
    samples = as_beats(peaks, "peaks")
    if len(samples) and samples[0] < 0:
        raise ValueError("peaks must be sample indices from 0")
    if len(twice := np.flatnonzero(np.diff(samples) == 0)):
        raise ValueError(f"peaks holds sample {samples[twice[0]]} twice: pass each beat once")
    is_normal = np.ones(len(samples), bool)
    if labels is not None:
        letters = np.asarray(list(labels) if isinstance(labels, str) else labels)
        if letters.shape != samples.shape:
            raise ValueError(f"pass one label for each of the {len(samples)} peaks, not {letters.size}")
        if letters.size and letters.dtype.kind not in "USO":
            raise TypeError(f'labels must be letters such as "N" and "V", not {letters.dtype.name}')
        is_normal = letters.astype(str) == "N"
    series = Series.of_peaks(samples, as_rate(fs), is_normal[:-1] & is_normal[1:], time_scale_of(species))
    return replace(series, normal=series.normal & _below_pause(series.rr_ms, pause_s, species))


def as_intervals(rr_ms: ArrayLike) -> Floats:
    given = np.asarray(rr_ms)
    if given.ndim != 1 or given.dtype.kind not in "iuf":
        raise TypeError("rr_ms must be a one-dimensional list of intervals in milliseconds")
    intervals = given.astype(np.float64)
    if isinstance(rr_ms, np.ma.MaskedArray):
        intervals[np.ma.getmaskarray(rr_ms)] = np.nan
    if len(wrong := np.flatnonzero((intervals <= 0) | np.isinf(intervals))):
        raise ValueError(
            f"interval {wrong[0]} is {intervals[wrong[0]]:g}: pass positive intervals, or NaN for a gap"
        )
    known = intervals[~np.isnan(intervals)]
    if len(known) and (median := np.median(known)) < LEAST_MEDIAN_MS:
        raise ValueError(f"the intervals are about {median:g}: pass milliseconds, not seconds")
    return intervals


def _tick_ms(rr_ms: Floats) -> float:
    """Intervals that were counted in samples take only values that lie a tick apart."""
    steps = np.diff(np.unique(rr_ms.round(6)))
    if len(steps) < LEAST_LEVELS - 1:
        return 0.0
    tick_ms = float(steps[steps <= 1.5 * np.median(steps)].mean())
    return tick_ms if FINEST_TICK_MS <= tick_ms <= COARSEST_TICK_MS else 0.0


def series_of_intervals(rr_ms: ArrayLike, pause_s: float | None, species: str) -> Series:
    """The first beat is at 0 s. A missing interval is taken to last as long as the median one."""
    intervals = as_intervals(rr_ms)
    known = intervals[~np.isnan(intervals)]
    durations_ms = np.nan_to_num(intervals, nan=float(np.median(known)) if len(known) else 0.0)
    normal = _below_pause(intervals, pause_s, species)
    return Series(np.cumsum(durations_ms) / 1000, intervals, normal, _tick_ms(known), time_scale_of(species))
