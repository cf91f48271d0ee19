"""RR intervals, and which of them count for what."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .findings import RHYTHM_KINDS, Findings
from .schema import AF, FLUTTER
from .spans import Spans, flagged, merged

__all__: list[str] = []

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

RATE_INTERVALS = 8
# A briefer lull in AF or flutter is as likely to be more of them as sinus rhythm.
SHORTEST_SINUS_S = 60.0


@dataclass(frozen=True, eq=False)
class Intervals:
    """Interval i leads from beat i to beat i + 1. `times` are those of the beats; all are in seconds.

    Attributes
    ----------
    readable : it crosses neither unreadable signal nor ventricular fibrillation
    fibrillating : it touches atrial fibrillation
    normal : it is an NN interval of sinus rhythm
    """

    fs: float
    peaks: Indices
    labels: NDArray[np.str_]
    times: Floats
    rr: Floats
    readable: Mask
    fibrillating: Mask
    pause: Mask
    normal: Mask

    def labelled(self, label: str) -> Mask:
        return _labelled(self.labels, label)

    @cached_property
    def breaks(self) -> Indices:
        """The intervals that are not readable."""
        return (~self.readable).nonzero()[0]

    def unbroken(self, first: Indices, last: Indices) -> Mask:
        """Whether all intervals from each first beat to its last are readable."""
        whole: Mask = np.searchsorted(self.breaks, first) == np.searchsorted(self.breaks, last)
        return whole

    @cached_property
    def running_rate(self) -> tuple[Floats, Floats]:
        """The middle time and the rate in bpm of each RATE_INTERVALS consecutive readable intervals."""
        first = self.peaks[:-RATE_INTERVALS]
        last = self.peaks[RATE_INTERVALS:]
        if len(self.breaks):
            whole = ~flagged(self.breaks - RATE_INTERVALS + 1, self.breaks + 1, len(first))
            first = first[whole]
            last = last[whole]
        return (first + last) / (2 * self.fs), 60 * RATE_INTERVALS * self.fs / (last - first)

    def rates_throughout(self) -> tuple[float | None, float | None, float | None]:
        """The lowest, mean and highest rate, as `rates_between` gives them for the whole recording."""
        samples = (self.peaks[1:] - self.peaks[:-1])[self.readable]
        total = int(samples.sum())
        mean = 60 * self.fs * len(samples) / total if total else None
        rates = self.running_rate[1]
        return (float(rates.min()), mean, float(rates.max())) if len(rates) else (None, mean, None)

    def rates_between(self, edges: Floats) -> tuple[Floats, Floats, Floats]:
        """The lowest, mean and highest rate between each edge and the next; NaN where there is none."""
        ended = np.searchsorted(self.times[1:], edges)
        broken = np.searchsorted(self.breaks, ended)
        lost = np.r_[0, np.cumsum(self.peaks[self.breaks + 1] - self.peaks[self.breaks])]
        samples = np.diff(self.peaks[ended] - lost[broken]) if len(self.peaks) else np.zeros(len(edges) - 1)
        mean = 60 * self.fs * np.diff(ended - broken) / np.where(samples > 0, samples, np.nan)
        times, rates = self.running_rate
        cuts = np.searchsorted(times, edges)
        rates = np.append(rates, np.nan)
        lowest, highest = (
            np.where(np.diff(cuts), pick.reduceat(rates, cuts)[:-1], np.nan) for pick in (np.fmin, np.fmax)
        )
        return lowest, mean, highest


def _labelled(labels: NDArray[np.str_], label: str) -> Mask:
    """Comparing code points is several times faster than comparing strings."""
    same: Mask = np.ascontiguousarray(labels, "U1").view(np.uint32) == ord(label)
    return same


def _touching(times: Floats, spans: Spans) -> Mask:
    """Whether each interval meets one of the spans."""
    if not len(spans):
        return np.zeros(max(len(times) - 1, 0), bool)
    first = np.searchsorted(times, spans[:, 0], "left") - 1
    after = np.searchsorted(times, spans[:, 1], "right")
    return flagged(first, after, max(len(times) - 1, 0))


def _crossing(times: Floats, spans: Spans) -> Mask:
    """Whether each interval shares time with one of the spans; a span may start or end on a beat."""
    if not len(spans):
        return np.zeros(max(len(times) - 1, 0), bool)
    first = np.searchsorted(times, spans[:, 0], "right") - 1
    after = np.searchsorted(times, spans[:, 1], "left")
    return flagged(first, after, max(len(times) - 1, 0))


def find_intervals(findings: Findings, fs: float, pause_s: float) -> Intervals:
    times = findings.peaks / fs
    rr = (findings.peaks[1:] - findings.peaks[:-1]) / fs
    readable = ~_crossing(times, findings.beatless)
    pause = readable & (rr >= pause_s)
    own = _labelled(findings.labels, "N")
    for name in ("paced", "fusion"):
        if (tags := findings.beats.get(name)) is not None:
            own &= ~tags
    normal = readable & ~pause & own[:-1] & own[1:]
    if len(other_rhythms := findings.spans.union(RHYTHM_KINDS)):
        # A result from before flutter was looked for keeps the HRV that it was stored with.
        lull_s = SHORTEST_SINUS_S if FLUTTER.name in findings.spans else 0
        atrial = merged(findings.spans.union([AF.name, FLUTTER.name]), lull_s)
        normal &= ~_touching(times, np.concatenate([other_rhythms, atrial]))
    if findings.blocked_p is not None and len(findings.blocked_p):
        normal &= ~_touching(times, np.repeat(findings.blocked_p / fs, 2).reshape(-1, 2))
    fibrillating = _touching(times, findings.spans[AF.name])
    return Intervals(fs, findings.peaks, findings.labels, times, rr, readable, fibrillating, pause, normal)
