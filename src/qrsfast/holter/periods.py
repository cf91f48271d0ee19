"""A result's figures by hour, by day, by day and night, or in the windows of a protocol."""

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from itertools import pairwise
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ..hrv._measures import measure_series
from .contents import Contents, findings_of
from .episodes import shown_episodes
from .hours import clock_edges, figures_between, readable_time
from .hrv import series_of
from .inputs import Info
from .intervals import find_intervals
from .schema import COLUMNS, SPAN_KINDS
from .spans import covered
from .waves import typical

if TYPE_CHECKING:
    import pandas as pd

__all__: list[str] = []

Periods = str | Iterable[tuple[str, float, float]]

DAY_S = 86400
WAKING_S = 6 * 3600
BEDTIME_S = 22 * 3600
WAVE_FIGURES = ("pr_ms", "qrs_ms", "qt_ms", "qtc_ms")
USAGE = 'pass "hour", "day", "day_night", or a list of (name, start_s, end_s)'


@dataclass(frozen=True)
class Period:
    name: str
    start_s: float
    end_s: float


def _clock(info: Info, time_s: float) -> str | None:
    if info.clock_s is None:
        return None
    minutes, second = divmod(round(info.clock_s + time_s) % DAY_S, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{second:02}"


def _days_and_nights(info: Info) -> list[Period]:
    """A night has the number of the day before it."""
    if info.clock_s is None:
        raise ValueError(
            "the recording does not state its time of day, so its nights are unknown; "
            "pass them as a list of (name, start_s, end_s)"
        )
    edges = np.union1d(clock_edges(info, DAY_S, WAKING_S), clock_edges(info, DAY_S, BEDTIME_S)).tolist()
    periods = []
    for start_s, end_s in pairwise(edges):
        day, since_waking_s = divmod(info.clock_s + (start_s + end_s) / 2 - WAKING_S, DAY_S)
        part = "day" if since_waking_s < BEDTIME_S - WAKING_S else "night"
        periods.append(Period(f"{part} {int(day) + 1}", start_s, end_s))
    return periods


def _window(given: Any, info: Info) -> Period:
    """A window is cut to the recording."""
    if isinstance(given, str) or not isinstance(given, Iterable) or len(parts := tuple(given)) != 3:
        raise ValueError(f"{given!r} is no period: {USAGE}")
    name, start_s, end_s = parts
    if not all(isinstance(time, Real) and not math.isnan(time) for time in (start_s, end_s)):
        raise ValueError(f"period {name!r} must have its start and end in seconds from the first sample")
    if start_s >= end_s:
        raise ValueError(f"period {name!r} must start before it ends, not run from {start_s} to {end_s} s")
    if end_s <= 0 or start_s >= info.duration_s:
        raise ValueError(f"period {name!r} lies outside the recording's {info.duration_s:g} s")
    return Period(str(name), float(max(start_s, 0)), float(min(end_s, info.duration_s)))


def periods_of(periods: Periods, info: Info) -> list[Period]:
    if not isinstance(periods, Iterable):
        raise TypeError(f"{periods!r} is no list of periods: {USAGE}")
    if not isinstance(periods, str):
        return [_window(given, info) for given in periods]
    if periods not in ("hour", "day", "day_night"):
        raise ValueError(f"unknown periods {periods!r}: {USAGE}")
    if not info.length:
        return []
    if periods == "day_night":
        return _days_and_nights(info)
    edges = clock_edges(info, 3600 if periods == "hour" else DAY_S).tolist()
    return [Period(f"{periods} {number}", *ends) for number, ends in enumerate(pairwise(edges), 1)]


class Tabulator:
    """Gives the row of any period of one result."""

    def __init__(self, result: Contents) -> None:
        self.info = result.info
        self.findings = findings = findings_of(result)
        self.intervals = find_intervals(findings, result.info.fs, result.thresholds.pause_s)
        self.shown = shown_episodes(findings, result.episodes, self.intervals.times)
        self.series = series_of(self.intervals, result.info)
        self.rhythms = {
            name: readable_time(kind, self.shown, findings) if name in findings.spans else None
            for name, kind in SPAN_KINDS.items()
            if kind.rhythm
        }
        waves = findings.waves
        self.wave_times = waves.time_s if waves else np.empty(0)
        self.waves = {name: getattr(waves, name) if waves else np.empty(0) for name in WAVE_FIGURES}

    def _times(self, period: Period) -> dict[str, Any]:
        start = self.info.start
        return {
            "period": period.name,
            "start_s": period.start_s,
            "end_s": period.end_s,
            "start_clock": _clock(self.info, period.start_s),
            "end_clock": _clock(self.info, period.end_s),
            "start": start and start + dt.timedelta(seconds=period.start_s),
            "end": start and start + dt.timedelta(seconds=period.end_s),
        }

    def counts(self, period: Period) -> dict[str, Any]:
        """All but HRV."""
        edges = np.array([period.start_s, period.end_s])
        (figures,) = figures_between(edges, self.findings, self.intervals, self.shown)
        row = self._times(period) | asdict(figures)
        beats = slice(*np.searchsorted(self.intervals.times, edges))
        pauses = self.intervals.rr[beats][self.intervals.pause[beats]]
        row["longest_pause_s"] = float(pauses.max()) if len(pauses) else None
        del row["af_s"]  # it stands with the other rhythms
        for name, spans in self.rhythms.items():
            seconds = None if spans is None else round(float(covered(spans, edges)[0]), 6)
            known = seconds is not None and figures.analysable_s > 0
            row[f"{name}_s"] = seconds
            row[f"{name}_burden_percent"] = 100 * (seconds or 0) / figures.analysable_s if known else None
        for name in (name for name, column in COLUMNS.items() if column.is_tag):
            tags = self.findings.beats.get(name)
            row[f"{name}_beats"] = None if tags is None else int(np.count_nonzero(tags[beats]))
        points = slice(*np.searchsorted(self.wave_times, edges))
        return row | {name: typical(values[points]) for name, values in self.waves.items()}

    def row(self, period: Period) -> dict[str, Any]:
        hrv = measure_series(self.series.between(period.start_s, period.end_s))
        return self.counts(period) | {f"hrv_{name}": value for name, value in asdict(hrv).items()}


def frame_of(result: Contents, periods: Periods) -> "pd.DataFrame":
    import pandas as pd

    wanted = periods_of(periods, result.info)
    tabulator = Tabulator(result)
    # An empty table gets its columns from a row that it then loses.
    frame = pd.DataFrame([tabulator.row(period) for period in wanted or [Period("", 0, 1)]])[: len(wanted)]
    for name in frame:
        if name in ("start", "end"):
            frame[name] = pd.to_datetime(frame[name])
        elif name not in ("period", "start_clock", "end_clock"):
            frame[name] = pd.to_numeric(frame[name])
    return frame
