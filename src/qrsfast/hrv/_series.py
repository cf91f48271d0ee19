"""RR intervals as the measures take them, made from what users have."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._native.arguments import as_beats, as_rate
from .._native.species import pause_s_of, time_scale_of

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Measures = Iterator[tuple[str, Any]]  # fields of HRV

# No heart is faster than 3,000 bpm, so a smaller median is in seconds.
LEAST_MEDIAN_MS = 20
# Clocks from 50 to 1,100 Hz show in the histogram, and their tick is told from this many distinct intervals.
FINEST_TICK_MS = 0.9
COARSEST_TICK_MS = 20.5
LEAST_LEVELS = 4
# WFDB's symbols: those that EC57 counts as normal and as ventricular beats, and marks that break no rhythm.
NORMAL_LABELS = list("NLRB")
VENTRICULAR_LABELS = list("VrE")
NO_BEATS = list('+~|"=sT*D@^tpu()')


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
    duration_s : the length of the recording, if that is known
    ventricular : which end in a V beat, if the beats have labels
    trend_ms : the slow trend of the NN intervals about their mean, if it is to be removed
    """

    ends_s: Floats
    rr_ms: Floats
    normal: Mask
    tick_ms: float
    time_scale: float = 1.0
    artefacts: Mask | None = None
    duration_s: float | None = None
    ventricular: Mask | None = None
    trend_ms: Floats | None = None

    @classmethod
    def of_peaks(
        cls,
        peaks: NDArray[np.int64],
        fs: float,
        normal: Mask,
        time_scale: float = 1.0,
        *,
        duration_s: float | None = None,
        v_beats: Mask | None = None,
    ) -> Self:
        """`normal` is of the intervals, and `v_beats` of the peaks."""
        rr_ms = np.diff(peaks) * 1000.0 / fs
        ventricular = None if v_beats is None else v_beats[1:]
        return cls(peaks[1:] / fs, rr_ms, normal, 1000 / fs, time_scale, None, duration_s, ventricular)

    @property
    def span_s(self) -> float:
        """The time that the intervals are a share of."""
        if self.duration_s is not None or not len(self.ends_s):
            return self.duration_s or 0.0
        return float(self.ends_s[-1] - self.ends_s[0] + np.nan_to_num(self.rr_ms[0]) / 1000)

    def between(self, start_s: float, end_s: float) -> Self:
        """The intervals that end in a span, with times that count from its start."""
        part = slice(*np.searchsorted(self.ends_s, [start_s, end_s]))
        return replace(
            self,
            ends_s=self.ends_s[part] - start_s,
            rr_ms=self.rr_ms[part],
            normal=self.normal[part],
            artefacts=None if self.artefacts is None else self.artefacts[part],
            duration_s=end_s - start_s,
            ventricular=None if self.ventricular is None else self.ventricular[part],
            trend_ms=None if self.trend_ms is None else self.trend_ms[part],
        )


def filled_windows(ends_s: Floats, nn_ms: Floats, window_s: float, share: float) -> list[slice]:
    """The intervals of each window that they fill to this share."""
    numbers = (ends_s / window_s).astype(np.int64)
    starts = np.flatnonzero(np.diff(numbers, prepend=-1))
    stops = np.append(starts[1:], len(nn_ms))
    filled = (np.add.reduceat(nn_ms, starts) >= 1000 * share * window_s) & (stops - starts >= 2)
    return [slice(*edges) for edges in zip(starts[filled].tolist(), stops[filled].tolist(), strict=True)]


def as_seconds(value: float, name: str) -> float:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} must be a positive number of seconds, not {value!r}")
    return float(value)


def below_pause(rr_ms: Floats, pause_s: float | None, species: str) -> Mask:
    pause_s = pause_s_of(species) if pause_s is None else pause_s
    if not pause_s > 0:
        raise ValueError(f"pause_s must be a positive number of seconds, not {pause_s!r}")
    return rr_ms < 1000 * pause_s


def _as_labels(labels: ArrayLike, count: int) -> NDArray[np.str_]:
    letters = np.asarray(list(labels) if isinstance(labels, str) else labels)
    if letters.shape != (count,):
        raise ValueError(f"pass one label for each of the {count} peaks, not {letters.size}")
    if letters.size and letters.dtype.kind not in "USO":
        raise TypeError(f'labels must be letters such as "N" and "V", not {letters.dtype.name}')
    return letters.astype(str)


def with_labels(series: Series, labels: NDArray[np.str_]) -> Series:
    """`labels` are those of the beats, of which there is one more than intervals."""
    is_normal = np.isin(labels, NORMAL_LABELS)
    if len(labels) and not is_normal.any():
        warnings.warn(f"no beat has a label that counts as normal: {', '.join(NORMAL_LABELS)}", stacklevel=2)
    normal = series.normal & is_normal[:-1] & is_normal[1:]
    return replace(series, normal=normal, ventricular=np.isin(labels[1:], VENTRICULAR_LABELS))


def series_of_peaks(
    peaks: ArrayLike, fs: float, labels: ArrayLike | None, pause_s: float | None, species: str
) -> Series:
    samples = as_beats(peaks, "peaks")
    if len(samples) and samples[0] < 0:
        raise ValueError("peaks must be sample indices from 0")
    letters = None if labels is None else _as_labels(labels, len(samples))
    if letters is not None:
        is_beat = ~np.isin(letters, NO_BEATS)
        samples, letters = samples[is_beat], letters[is_beat]
    if len(twice := np.flatnonzero(np.diff(samples) == 0)):
        raise ValueError(f"peaks holds sample {samples[twice[0]]} twice: pass each beat once")
    fs = as_rate(fs)
    normal = below_pause(np.diff(samples) * 1000.0 / fs, pause_s, species)
    series = Series.of_peaks(samples, fs, normal, time_scale_of(species))
    return series if letters is None else with_labels(series, letters)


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


def tick_of(rr_ms: Floats) -> float:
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
    normal = below_pause(intervals, pause_s, species)
    return Series(np.cumsum(durations_ms) / 1000, intervals, normal, tick_of(known), time_scale_of(species))
