"""The figures of a whole recording and of each of its hours."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import schema
from .episodes import Episode, ectopic_runs, is_ventricular_tachycardia, spans_of
from .findings import Findings, Rhythm
from .hrv import HRV, measure_hrv
from .inputs import Info
from .intervals import Floats, Intervals
from .spans import Spans, total_s, without
from .thresholds import Thresholds
from .waves import summarise_waves

__all__: list[str] = []


@dataclass(frozen=True)
class Ectopy:
    """The beats of one class, and how often they come alone, in twos, and in runs of three or more."""

    beats: int
    singles: int
    couplets: int
    runs: int
    longest_run: int


@dataclass(frozen=True)
class Hour:
    """One row of the hourly table. The runs and pauses are the episodes that start in it."""

    start_s: float
    end_s: float
    analysable_s: float
    beats: int
    lowest_bpm: float | None
    mean_bpm: float | None
    highest_bpm: float | None
    ventricular_beats: int
    ventricular_runs: int
    supraventricular_beats: int
    supraventricular_runs: int
    pauses: int
    af_s: float


@dataclass(frozen=True)
class Summary:
    """The figures of a recording, defined in docs/holter.md. One that cannot be had is None."""

    duration_s: float
    analysable_s: float
    beats: int
    normal_beats: int
    unclassified_beats: int
    lowest_bpm: float | None
    lowest_at_s: float | None
    mean_bpm: float | None
    highest_bpm: float | None
    highest_at_s: float | None
    pauses: int
    longest_pause_s: float | None
    silent_spans: int
    af_s: float
    af_burden_percent: float | None
    ventricular: Ectopy
    supraventricular: Ectopy
    hrv: HRV
    hours: tuple[Hour, ...] = field(repr=False)
    # The rest is None in a result that was stored in format 1.
    rhythm: Rhythm | None = None
    mean_quality: float | None = None
    paced_beats: int | None = None
    ventricular_fibrillations: int | None = None
    ventricular_fibrillation_s: float | None = None
    ventricular_tachycardias: int | None = None
    longest_ventricular_tachycardia_s: float | None = None
    fastest_ventricular_tachycardia_bpm: float | None = None
    longest_silent_s: float | None = None
    doubtful_fibrillation_spans: int | None = None
    pr_ms: float | None = None
    qrs_ms: float | None = None
    qt_ms: float | None = None
    qtc_ms: float | None = None
    longest_qtc_ms: float | None = None
    longest_qtc_at_s: float | None = None
    # These need a unit. A file and the bare array of its samples have equal summaries all the same.
    lowest_st_mv: float | None = field(default=None, compare=False)
    highest_st_mv: float | None = field(default=None, compare=False)
    st_absent: str | None = field(default=None, compare=False)


def _ectopy(intervals: Intervals, label: str, af: Spans) -> Ectopy:
    first, last = ectopic_runs(intervals, label, af)
    if not len(first):
        return Ectopy(int(np.count_nonzero(intervals.labelled(label))), 0, 0, 0, 0)
    lengths = last - first + 1
    counts = np.bincount(np.minimum(lengths, 3), minlength=4).tolist()
    longest = int(lengths[lengths >= 3].max(initial=0))
    return Ectopy(int(intervals.labelled(label).sum()), counts[1], counts[2], counts[3], longest)


def _covered(spans: Spans, edges: Floats) -> Floats:
    """The time that the spans take between each edge and the next."""
    if not len(spans):
        return np.zeros(len(edges) - 1)
    lengths = spans[:, 1] - spans[:, 0]
    totals = np.cumsum(lengths)
    return np.diff(np.interp(edges, spans.ravel(), np.column_stack([totals - lengths, totals]).ravel()))


def _within(spans: Spans, duration_s: float) -> float:
    return total_s(spans.clip(0, duration_s)) if len(spans) else 0.0


def _only_hour(info: Info, findings: Findings, intervals: Intervals, episodes: list[Episode]) -> Hour:
    """What `_hours` would give for a recording within one hour of the clock, at a fraction of the cost."""
    lowest, mean, highest = intervals.rates_throughout()
    counts = Counter(episode.kind for episode in episodes)
    readable_af = without(spans_of(episodes, schema.AF.name), findings.unreadable)
    return Hour(
        start_s=0.0,
        end_s=info.duration_s,
        analysable_s=round(max(info.duration_s - _within(findings.unreadable, info.duration_s), 0.0), 6),
        beats=len(intervals.times),
        lowest_bpm=lowest,
        mean_bpm=mean,
        highest_bpm=highest,
        ventricular_beats=int(np.count_nonzero(intervals.labelled("V"))),
        ventricular_runs=counts[schema.VENTRICULAR_RUN.name],
        supraventricular_beats=int(np.count_nonzero(intervals.labelled("S"))),
        supraventricular_runs=counts[schema.SUPRAVENTRICULAR_RUN.name],
        pauses=counts[schema.PAUSE.name],
        af_s=round(_within(readable_af, info.duration_s), 6),
    )


def _hours(info: Info, findings: Findings, intervals: Intervals, episodes: list[Episode]) -> tuple[Hour, ...]:
    if not info.length:
        return ()
    first_end_s = 3600 - (info.clock_s or 0) % 3600
    if info.duration_s <= first_end_s:
        return (_only_hour(info, findings, intervals, episodes),)
    edges = np.r_[0, np.arange(first_end_s, info.duration_s, 3600), info.duration_s]

    def count(times: Floats) -> list[int]:
        return list(np.diff(np.searchsorted(times, edges)).tolist())

    def starts(kind: schema.Kind) -> list[int]:
        return count(spans_of(episodes, kind.name)[:, 0])

    def seconds(values: Floats) -> list[float]:
        return list(values.clip(0).round(6).tolist())

    lowest, mean, highest = (
        [None if math.isnan(rate) else rate for rate in rates.tolist()]
        for rates in intervals.rates_between(edges)
    )
    readable_af = without(spans_of(episodes, schema.AF.name), findings.unreadable)
    columns: dict[str, list[Any]] = {
        "start_s": edges[:-1].tolist(),
        "end_s": edges[1:].tolist(),
        "analysable_s": seconds(np.diff(edges) - _covered(findings.unreadable, edges)),
        "beats": count(intervals.times),
        "lowest_bpm": lowest,
        "mean_bpm": mean,
        "highest_bpm": highest,
        "ventricular_beats": count(intervals.times[intervals.labelled("V")]),
        "ventricular_runs": starts(schema.VENTRICULAR_RUN),
        "supraventricular_beats": count(intervals.times[intervals.labelled("S")]),
        "supraventricular_runs": starts(schema.SUPRAVENTRICULAR_RUN),
        "pauses": starts(schema.PAUSE),
        "af_s": seconds(_covered(readable_af, edges)),
    }
    return tuple(Hour(**{name: cells[i] for name, cells in columns.items()}) for i in range(len(edges) - 1))


def _dangers(findings: Findings, episodes: list[Episode], limits: Thresholds) -> dict[str, Any]:
    """The fields of the summary that tell of them."""
    tachycardias = [episode for episode in episodes if is_ventricular_tachycardia(episode, limits)]
    figures = {
        "ventricular_tachycardias": len(tachycardias),
        "longest_ventricular_tachycardia_s": max((e.duration for e in tachycardias), default=None),
        "fastest_ventricular_tachycardia_bpm": max((e.rate_bpm or 0 for e in tachycardias), default=None),
        "longest_silent_s": max((end - start for start, end in findings.silent.tolist()), default=None),
    }
    if findings.rhythm is None and not len(findings.ventricular_fibrillation):
        return figures  # findings of format 1, in which fibrillation was not looked for
    return figures | {
        "ventricular_fibrillations": len(findings.ventricular_fibrillation),
        "ventricular_fibrillation_s": total_s(findings.ventricular_fibrillation),
        "doubtful_fibrillation_spans": len(findings.doubtful_fibrillation),
    }


def summarise(
    info: Info, findings: Findings, intervals: Intervals, episodes: list[Episode], limits: Thresholds
) -> Summary:
    af = spans_of(episodes, schema.AF.name)
    hours = _hours(info, findings, intervals, episodes)
    analysable_s = math.fsum(hour.analysable_s for hour in hours)
    af_s = math.fsum(hour.af_s for hour in hours)
    rr = intervals.rr[intervals.readable]
    pauses = intervals.rr[intervals.pause]
    times, rates = intervals.running_rate
    quality = findings.quality
    return Summary(
        duration_s=info.duration_s,
        analysable_s=analysable_s,
        beats=len(intervals.times),
        normal_beats=int(np.count_nonzero(intervals.labelled("N"))),
        unclassified_beats=int(np.count_nonzero(intervals.labelled("Q"))),
        lowest_bpm=float(rates.min()) if len(rates) else None,
        lowest_at_s=float(times[rates.argmin()]) if len(rates) else None,
        mean_bpm=float(60 / (rr.sum() / len(rr))) if len(rr) else None,
        highest_bpm=float(rates.max()) if len(rates) else None,
        highest_at_s=float(times[rates.argmax()]) if len(rates) else None,
        pauses=len(pauses),
        longest_pause_s=float(pauses.max()) if len(pauses) else None,
        silent_spans=len(findings.silent),
        af_s=af_s,
        af_burden_percent=100 * af_s / analysable_s if analysable_s else None,
        ventricular=_ectopy(intervals, "V", af),
        supraventricular=_ectopy(intervals, "S", af),
        hrv=measure_hrv(intervals, info.time_scale),
        hours=hours,
        rhythm=findings.rhythm,
        mean_quality=float(quality.sum(dtype=np.float64)) / len(quality)
        if quality is not None and len(quality)
        else None,
        paced_beats=None if findings.paced is None else int(np.count_nonzero(findings.paced)),
        **_dangers(findings, episodes, limits),
        **summarise_waves(findings.waves, info),
    )
