"""The counts and rates of each hour, or of any other consecutive periods."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import schema
from .episodes import Shown, spans_in
from .findings import Findings
from .inputs import Info
from .intervals import Floats, Intervals
from .spans import Spans, covered, total_s, without

__all__: list[str] = []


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


def readable_time(kind: schema.Kind, shown: Shown, findings: Findings) -> Spans:
    """The time of a kind's episodes that counts towards its burden."""
    return without(spans_in(shown, kind), findings.spans[schema.UNREADABLE.name])


def _within(spans: Spans, duration_s: float) -> float:
    return total_s(spans.clip(0, duration_s)) if len(spans) else 0.0


def _only_hour(info: Info, findings: Findings, intervals: Intervals, shown: Shown) -> Hour:
    """What `figures_between` would give for a whole recording, at a fraction of the cost."""
    lowest, mean, highest = intervals.rates_throughout()
    unreadable_s = _within(findings.spans[schema.UNREADABLE.name], info.duration_s)
    return Hour(
        start_s=0.0,
        end_s=info.duration_s,
        analysable_s=round(max(info.duration_s - unreadable_s, 0.0), 6),
        beats=len(intervals.times),
        lowest_bpm=lowest,
        mean_bpm=mean,
        highest_bpm=highest,
        ventricular_beats=int(np.count_nonzero(intervals.labelled("V"))),
        ventricular_runs=len(shown.get(schema.VENTRICULAR_RUN, ())),
        supraventricular_beats=int(np.count_nonzero(intervals.labelled("S"))),
        supraventricular_runs=len(shown.get(schema.SUPRAVENTRICULAR_RUN, ())),
        pauses=len(shown.get(schema.PAUSE, ())),
        af_s=round(_within(readable_time(schema.AF, shown, findings), info.duration_s), 6),
    )


def figures_between(edges: Floats, findings: Findings, intervals: Intervals, shown: Shown) -> list[Hour]:
    """The figures from each edge to the next."""

    def count(times: Floats) -> list[int]:
        return list(np.diff(np.searchsorted(times, edges)).tolist())

    def starts(kind: schema.Kind) -> list[int]:
        return count(np.array([episode.start for episode in shown.get(kind, ())]))

    def seconds(values: Floats) -> list[float]:
        return list(values.clip(0).round(6).tolist())

    lowest, mean, highest = (
        [None if math.isnan(rate) else rate for rate in rates.tolist()]
        for rates in intervals.rates_between(edges)
    )
    columns: dict[str, list[Any]] = {
        "start_s": edges[:-1].tolist(),
        "end_s": edges[1:].tolist(),
        "analysable_s": seconds(np.diff(edges) - covered(findings.spans[schema.UNREADABLE.name], edges)),
        "beats": count(intervals.times),
        "lowest_bpm": lowest,
        "mean_bpm": mean,
        "highest_bpm": highest,
        "ventricular_beats": count(intervals.times[intervals.labelled("V")]),
        "ventricular_runs": starts(schema.VENTRICULAR_RUN),
        "supraventricular_beats": count(intervals.times[intervals.labelled("S")]),
        "supraventricular_runs": starts(schema.SUPRAVENTRICULAR_RUN),
        "pauses": starts(schema.PAUSE),
        "af_s": seconds(covered(readable_time(schema.AF, shown, findings), edges)),
    }
    return [Hour(**{name: cells[i] for name, cells in columns.items()}) for i in range(len(edges) - 1)]


def clock_edges(info: Info, period_s: float, offset_s: float = 0.0) -> Floats:
    """The recording's ends, and between them each time at which the clock is `offset_s` into a period."""
    first_s = period_s - ((info.clock_s or 0) - offset_s) % period_s
    edges: Floats = np.r_[0, np.arange(first_s, info.duration_s, period_s), info.duration_s]
    return edges


def hours_of(info: Info, findings: Findings, intervals: Intervals, shown: Shown) -> tuple[Hour, ...]:
    if not info.length:
        return ()
    if info.duration_s <= 3600 - (info.clock_s or 0) % 3600:
        return (_only_hour(info, findings, intervals, shown),)
    return tuple(figures_between(clock_edges(info, 3600), findings, intervals, shown))
