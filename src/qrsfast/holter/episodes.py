"""Episodes, from labelled beats and the spans that were found."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from . import schema
from .findings import NO_PR_KINDS, Findings
from .inputs import Info
from .intervals import Floats, Indices, Intervals
from .pauses import mechanisms
from .schema import Kind
from .spans import Spans, merged, overlap, runs, without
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
    `detail` is the type of a block, the chamber that is paced, the mechanism of a pause or a person's note,
    where there is one; docs/holter.md lists the values.
    """

    kind: str
    start: float
    end: float
    beats: int
    rate_bpm: float | None
    detail: str = ""

    @property
    def duration(self) -> float:
        """In seconds."""
        return self.end - self.start


# The episodes of each kind that has any, worst kind first.
Shown = dict[Kind, list[Episode]]


def spans_in(shown: Shown, kind: Kind) -> Spans:
    return spans_of(shown.get(kind, ()))


def spans_of(episodes: Iterable[Episode], kind: str | None = None) -> Spans:
    """Those of one kind, or all."""
    return np.array([(e.start, e.end) for e in episodes if kind in (None, e.kind)], np.float64).reshape(-1, 2)


def is_ventricular_tachycardia(episode: Episode, limits: Thresholds) -> bool:
    return episode.kind == schema.VENTRICULAR_RUN.name and (episode.rate_bpm or 0) > limits.tachycardia_bpm


def ectopic_runs(intervals: Intervals, label: str, af: Spans) -> Stretches:
    """Each run of a label, single beats too. No beat is premature in `af`, where no P wave leads them."""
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
    spans = findings.spans[schema.AF.name]
    if not len(spans):
        return spans
    if duration_s <= 2 * least_s:
        if findings.rhythm == "af":
            return spans
        middles = intervals.times[:-1] + intervals.rr / 2
        inside = intervals.readable & overlap(spans, middles, middles)
        if inside.any() and intervals.rr[inside].sum() >= THROUGHOUT * intervals.rr[intervals.readable].sum():
            return spans
    unreadable = findings.spans[schema.UNREADABLE.name]
    brief = unreadable[:, 1] - unreadable[:, 0] <= LONGEST_NOISE_IN_AF_S
    chains = merged(np.concatenate([spans, unreadable[brief]]))
    chain = np.searchsorted(chains[:, 0], spans[:, 0], "right") - 1
    chain_s = np.bincount(chain, spans[:, 1] - spans[:, 0])
    return spans.compress(chain_s[chain] >= least_s, axis=0)


def _with_beats(kind: Kind, spans: Spans, times: Floats, detail: str = "") -> list[Episode]:
    if not len(spans):
        return []
    first = np.searchsorted(times, spans[:, 0])
    last = np.searchsorted(times, spans[:, 1], "right") - 1
    several = last > first
    rates = np.zeros(len(spans))
    rates[several] = 60 * (last - first)[several] / (times[last[several]] - times[first[several]])
    rows = zip(spans.tolist(), (last - first + 1).tolist(), rates.round(2).tolist(), strict=True)
    return [Episode(kind.name, start, end, beats, rate or None, detail) for (start, end), beats, rate in rows]


def _of_spans(kind: Kind, spans: Spans, times: Floats, detail: str = "") -> list[Episode]:
    if kind.beatless:
        return [Episode(kind.name, start, end, 0, None, detail) for start, end in spans.tolist()]
    return _with_beats(kind, spans, times, detail)


def _pauses(findings: Findings, intervals: Intervals, limits: Thresholds) -> list[Episode]:
    pauses = intervals.pause.nonzero()[0]
    if not len(pauses):
        return []
    times = intervals.times
    episodes = _with_beats(schema.PAUSE, times[np.column_stack([pauses, pauses + 1])], times)
    details = mechanisms(pauses, findings, intervals, limits.tachycardia_bpm)
    return [replace(episode, detail=detail) for episode, detail in zip(episodes, details, strict=True)]


def without_p_waves(findings: Findings, af: Spans) -> Spans:
    """The episodes of AF, and the other rhythms in which no P wave leads the beats."""
    others = findings.spans.union(kind for kind in NO_PR_KINDS if kind != schema.AF.name)
    return merged(np.concatenate([af, others])) if len(others) else af


def _beatless_first(key: tuple[str, str]) -> tuple[bool, int, str]:
    kind = schema.ALL_KINDS[key[0]]
    return not kind.beatless, kind.rank, key[1]


def find_episodes(
    info: Info, findings: Findings, intervals: Intervals, limits: Thresholds, marked_af: Spans | None = None
) -> list[Episode]:
    """All episodes in the order of their starts. Those of different kinds may overlap."""
    times = intervals.times
    af = _atrial_fibrillation(intervals, findings, info.duration_s, limits.af_s)
    if marked_af is not None and len(marked_af):  # it counts however short it is
        spans = findings.spans[schema.AF.name]
        af = merged(np.concatenate([af, spans[overlap(marked_af, spans[:, 0], spans[:, 1])]]))
    episodes = []
    for name, detail in sorted(findings.spans.lists, key=_beatless_first):
        if kind := schema.KINDS.get(name):
            spans = af if kind is schema.AF else findings.spans.lists[name, detail]
            episodes += _of_spans(kind, spans, times, detail)
    unled = without_p_waves(findings, af)
    stretches = {
        schema.BRADYCARDIA: _sustained(intervals, schema.BRADYCARDIA, limits, info.time_scale),
        schema.TACHYCARDIA: _sustained(intervals, schema.TACHYCARDIA, limits, info.time_scale),
        schema.BIGEMINY: _pattern(intervals, 2, limits.pattern_beats),
        schema.TRIGEMINY: _pattern(intervals, 3, limits.pattern_beats),
        schema.VENTRICULAR_RUN: _runs(intervals, schema.VENTRICULAR_RUN, unled, limits.run_beats),
        schema.SUPRAVENTRICULAR_RUN: _runs(intervals, schema.SUPRAVENTRICULAR_RUN, unled, limits.run_beats),
    }
    for kind, beats in stretches.items():
        if len(beats[0]):
            episodes += _with_beats(kind, times[np.column_stack(beats)], times)
    episodes += _pauses(findings, intervals, limits)
    return sorted(episodes, key=lambda episode: episode.start)


def shown_episodes(findings: Findings, episodes: list[Episode], times: Floats) -> Shown:
    """The episodes, and the spans that are shown like them. `times` are those of the beats."""
    found: dict[str, list[Episode]] = {}
    for episode in episodes:
        found.setdefault(episode.kind, []).append(episode)
    for (name, detail), spans in findings.spans.lists.items():
        kind = schema.ALL_KINDS[name]
        if kind.shown and not kind.episode:
            found.setdefault(name, []).extend(_of_spans(kind, spans, times, detail))
    if len(af := findings.spans[schema.AF.name]):
        short = without(af, spans_of(found.get(schema.AF.name, ())))
        found[schema.SHORT_AF.name] = _with_beats(schema.SHORT_AF, short, times)
    return {kind: found[name] for name, kind in schema.ALL_KINDS.items() if found.get(name)}
