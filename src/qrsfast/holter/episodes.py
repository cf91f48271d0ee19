"""Episodes, from labelled beats and the spans that were found."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from . import schema
from .findings import Findings
from .inputs import Info
from .intervals import Indices, Intervals
from .schema import Kind
from .spans import Spans, merged, overlap, runs
from .thresholds import Thresholds

__all__: list[str] = []

LONGEST_INTERRUPTION_S = 5.0
LEAST_SUSTAINED_INTERVALS = 4
# A short recording is AF throughout if AF takes this share of its readable intervals' time.
THROUGHOUT = 0.75
LONGEST_NOISE_IN_AF_S = 30.0

# The first and the last beat of some stretches.
Stretches = tuple[Indices, Indices]
NO_STRETCHES: Stretches = (np.empty(0, np.int64), np.empty(0, np.int64))


@dataclass(frozen=True, slots=True)
class Episode:
    """An event of `kind` from `start` to `end`, in seconds from the first sample.

    `beats` counts the beats from start to end, and `rate_bpm` is their mean rate if there are two.
    """

    kind: str
    start: float
    end: float
    beats: int
    rate_bpm: float | None

    @property
    def duration(self) -> float:
        """In seconds."""
        return self.end - self.start


def spans_of(episodes: Iterable[Episode], kind: str) -> Spans:
    return np.array([(e.start, e.end) for e in episodes if e.kind == kind], np.float64).reshape(-1, 2)


def is_ventricular_tachycardia(episode: Episode, limits: Thresholds) -> bool:
    return episode.kind == schema.VENTRICULAR_RUN.name and (episode.rate_bpm or 0) > limits.tachycardia_bpm


def ectopic_runs(intervals: Intervals, label: str, af: Spans) -> Stretches:
    """Each run of a label, single beats too. In AF no beat is premature."""
    beats = intervals.labelled(label).nonzero()[0]
    if label == "S" and len(af):
        beats = beats[~overlap(af, intervals.times[beats], intervals.times[beats])]
    if len(beats) < 2:
        return beats, beats
    linked = (beats[1:] - beats[:-1] == 1) & intervals.readable[beats[:-1]]
    apart = np.concatenate([[True], ~linked, [True]])
    return beats[apart[:-1]], beats[apart[1:]]


def _runs(intervals: Intervals, kind: Kind, af: Spans, least: int) -> Stretches:
    first, last = ectopic_runs(intervals, kind.label or "", af)
    if not len(first):
        return NO_STRETCHES
    long = last - first + 1 >= least
    return first[long], last[long]


def _sustained(intervals: Intervals, kind: Kind, limits: Thresholds, time_scale: float) -> Stretches:
    """Intervals beyond a rate, joined across interruptions that leave the mean rate beyond it."""
    times = intervals.times
    if not len(times) or times[-1] - times[0] < limits.sustained_s:
        return NO_STRETCHES
    slow = kind is schema.BRADYCARDIA
    limit_bpm = limits.bradycardia_bpm if slow else limits.tachycardia_bpm
    samples = np.diff(intervals.peaks)
    limit = 60 * intervals.fs / limit_bpm
    first, last = runs((samples > limit if slow else samples < limit) & intervals.readable).T
    if not len(first):
        return NO_STRETCHES
    joined = intervals.unbroken(last[:-1], first[1:])
    joined &= times[first[1:]] - times[last[:-1]] <= LONGEST_INTERRUPTION_S / time_scale
    for edges in (first, last):  # the interruption with the segment before it, and with the one after it
        rate = 60 * np.diff(edges) / np.diff(times[edges])
        joined &= rate < limit_bpm if slow else rate > limit_bpm
    first = first[np.r_[True, ~joined]]
    last = last[np.r_[~joined, True]]
    long = (times[last] - times[first] >= limits.sustained_s) & (last - first >= LEAST_SUSTAINED_INTERVALS)
    return first[long], last[long]


def _pattern(intervals: Intervals, period: int, least: int) -> Stretches:
    """Stretches in which every `period`-th beat is V and the others are N."""
    ectopic = intervals.labelled("V").nonzero()[0]
    if len(ectopic) < least:
        return NO_STRETCHES
    normal = intervals.labelled("N")
    repeats = (np.diff(ectopic) == period) & intervals.unbroken(ectopic[:-1], ectopic[1:])
    for step in range(1, period):
        repeats &= normal.take(ectopic[:-1] + step, mode="clip")
    first, last = runs(repeats).T
    long = last - first + 1 >= least
    return ectopic[first[long]], ectopic[last[long]]


def _atrial_fibrillation(
    intervals: Intervals, findings: Findings, duration_s: float, least_s: float
) -> Spans:
    """The spans that last long enough, or all those of a short recording that is AF throughout.

    The recording's ends would cut the latter below the limit. Spans that only a moment of noise parts
    count together.
    """
    spans = findings.fibrillation
    if not len(spans):
        return spans
    if duration_s <= 2 * least_s:
        if findings.rhythm == "af":
            return spans
        middles = intervals.times[:-1] + intervals.rr / 2
        inside = intervals.readable & overlap(spans, middles, middles)
        if inside.any() and intervals.rr[inside].sum() >= THROUGHOUT * intervals.rr[intervals.readable].sum():
            return spans
    brief = findings.unreadable[:, 1] - findings.unreadable[:, 0] <= LONGEST_NOISE_IN_AF_S
    chains = merged(np.concatenate([spans, findings.unreadable[brief]]))
    chain = np.searchsorted(chains[:, 0], spans[:, 0], "right") - 1
    chain_s = np.bincount(chain, spans[:, 1] - spans[:, 0])
    return spans.compress(chain_s[chain] >= least_s, axis=0)


def _with_beats(kind: Kind, spans: Spans, intervals: Intervals) -> list[Episode]:
    if not len(spans):
        return []
    times = intervals.times
    first = np.searchsorted(times, spans[:, 0])
    last = np.searchsorted(times, spans[:, 1], "right") - 1
    several = last > first
    rates = np.zeros(len(spans))
    rates[several] = 60 * (last - first)[several] / (times[last[several]] - times[first[several]])
    rows = zip(spans.tolist(), (last - first + 1).tolist(), rates.round(2).tolist(), strict=True)
    return [Episode(kind.name, start, end, beats, rate or None) for (start, end), beats, rate in rows]


def _without_beats(kind: Kind, spans: Spans) -> list[Episode]:
    return [Episode(kind.name, start, end, 0, None) for start, end in spans.tolist()]


def find_episodes(info: Info, findings: Findings, intervals: Intervals, limits: Thresholds) -> list[Episode]:
    """All episodes in the order of their starts. Those of different kinds may overlap."""
    af = _atrial_fibrillation(intervals, findings, info.duration_s, limits.af_s)
    pauses = intervals.pause.nonzero()[0]
    stretches = {
        schema.BRADYCARDIA: _sustained(intervals, schema.BRADYCARDIA, limits, info.time_scale),
        schema.TACHYCARDIA: _sustained(intervals, schema.TACHYCARDIA, limits, info.time_scale),
        schema.PAUSE: (pauses, pauses + 1),
        schema.BIGEMINY: _pattern(intervals, 2, limits.pattern_beats),
        schema.TRIGEMINY: _pattern(intervals, 3, limits.pattern_beats),
        schema.VENTRICULAR_RUN: _runs(intervals, schema.VENTRICULAR_RUN, af, limits.run_beats),
        schema.SUPRAVENTRICULAR_RUN: _runs(intervals, schema.SUPRAVENTRICULAR_RUN, af, limits.run_beats),
    }
    episodes = _without_beats(schema.VENTRICULAR_FIBRILLATION, findings.ventricular_fibrillation)
    episodes += _without_beats(schema.UNREADABLE, findings.unreadable)
    episodes += _with_beats(schema.AF, af, intervals)
    for kind, beats in stretches.items():
        if len(beats[0]):
            episodes += _with_beats(kind, intervals.times[np.column_stack(beats)], intervals)
    return sorted(episodes, key=lambda episode: episode.start)
