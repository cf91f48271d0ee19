"""The figures of a whole recording and of each of its hours."""

import math
from dataclasses import dataclass, field

import numpy as np

from .episodes import Episode, ectopic_runs, spans_of
from .hrv import HRV, measure_hrv
from .inputs import Info
from .intervals import Floats, Intervals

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


def _ectopy(intervals: Intervals, label: str, af: Floats) -> Ectopy:
    first, last = ectopic_runs(intervals, label, af)
    lengths = last - first + 1
    counts = np.bincount(np.minimum(lengths, 3), minlength=4).tolist()
    longest = int(lengths[lengths >= 3].max(initial=0))
    return Ectopy(int(np.sum(intervals.labels == label)), counts[1], counts[2], counts[3], longest)


def _covered(spans: Floats, edges: Floats) -> Floats:
    """The time that the spans take between each edge and the next."""
    if not len(spans):
        return np.zeros(len(edges) - 1)
    lengths = spans[:, 1] - spans[:, 0]
    totals = np.cumsum(lengths)
    return np.diff(np.interp(edges, spans.ravel(), np.column_stack([totals - lengths, totals]).ravel()))


def _hours(info: Info, intervals: Intervals, episodes: list[Episode]) -> tuple[Hour, ...]:
    if not info.length:
        return ()
    edges = np.r_[0, np.arange(3600 - (info.clock_s or 0) % 3600, info.duration_s, 3600), info.duration_s]

    def count(times: Floats) -> list[int]:
        return list(np.diff(np.searchsorted(times, edges)).tolist())

    columns = [
        edges[:-1].tolist(),
        edges[1:].tolist(),
        (np.diff(edges) - _covered(spans_of(episodes, "unreadable"), edges)).clip(0).round(6).tolist(),
        count(intervals.times),
        *([None if math.isnan(r) else r for r in rates.tolist()] for rates in intervals.rates_between(edges)),
        count(intervals.times[intervals.labels == "V"]),
        count(spans_of(episodes, "ventricular_run")[:, 0]),
        count(intervals.times[intervals.labels == "S"]),
        count(spans_of(episodes, "supraventricular_run")[:, 0]),
        count(spans_of(episodes, "pause")[:, 0]),
        _covered(spans_of(episodes, "af"), edges).clip(0).round(6).tolist(),
    ]
    return tuple(Hour(*row) for row in zip(*columns, strict=True))


def summarise(info: Info, intervals: Intervals, episodes: list[Episode], silent: Floats) -> Summary:
    af, hours = spans_of(episodes, "af"), _hours(info, intervals, episodes)
    analysable_s, af_s = math.fsum(h.analysable_s for h in hours), math.fsum(h.af_s for h in hours)
    rr, pauses = intervals.rr[intervals.readable], intervals.rr[intervals.pause]
    times, rates = intervals.running_rate()
    return Summary(
        duration_s=info.duration_s,
        analysable_s=analysable_s,
        beats=len(intervals.times),
        normal_beats=int(np.sum(intervals.labels == "N")),
        unclassified_beats=int(np.sum(intervals.labels == "Q")),
        lowest_bpm=float(rates.min()) if len(rates) else None,
        lowest_at_s=float(times[rates.argmin()]) if len(rates) else None,
        mean_bpm=float(60 / rr.mean()) if len(rr) else None,
        highest_bpm=float(rates.max()) if len(rates) else None,
        highest_at_s=float(times[rates.argmax()]) if len(rates) else None,
        pauses=len(pauses),
        longest_pause_s=float(pauses.max()) if len(pauses) else None,
        silent_spans=len(silent),
        af_s=af_s,
        af_burden_percent=100 * af_s / analysable_s if analysable_s else None,
        ventricular=_ectopy(intervals, "V", af),
        supraventricular=_ectopy(intervals, "S", af),
        hrv=measure_hrv(intervals),
        hours=hours,
    )
