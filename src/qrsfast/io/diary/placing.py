"""Where in a recording a diary's entries lie. Of the ways to read their times, just one must fit."""

import datetime as dt
import re
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ..formats.table.headings import SECONDS, channel_of
from ..limits import FormatError, warn
from .entries import Entry
from .times import date_of

__all__: list[str] = []

DAY_S = 86_400
ELAPSED_HEADING = re.compile(r"elapsed|offset|onset|since|relative", re.I)
CLOCK_HEADING = re.compile(r"clock|of.day|uhrzeit", re.I)
ANY_DAY = dt.date(2000, 1, 1)

Times = list[float]


class Span(NamedTuple):
    """What is known of the recording's time."""

    start: dt.datetime | None
    time_of_day: dt.time | None
    duration_s: float

    def __str__(self) -> str:
        begins = self.start.replace(tzinfo=None) if self.start else self.time_of_day
        since = f"starts at {str(begins).partition('.')[0]} and " if begins else ""
        return f"the recording, which {since}lasts {dt.timedelta(seconds=round(self.duration_s))}"

    def holds(self, time_s: float, entry: Entry) -> bool:
        """A time without seconds stands for its whole minute."""
        return (-1 if entry.moment.has_seconds else -60) < time_s <= self.duration_s


class Misfit(FormatError):
    """This way to read the times does not fit."""


def _outside(entry: Entry, span: Span) -> Misfit:
    return Misfit(f"the time on line {entry.line} lies outside {span}; mend or remove it")


def _is_ordered(times_s: Times) -> bool:
    return all(earlier <= later for earlier, later in pairwise(times_s))


def _only(ways: list[Times | Misfit], doubt: str) -> Times:
    """The one way that fits. Among several, a diary is taken to be written in order."""
    fitting = [way for way in ways if isinstance(way, list)]
    if not fitting:
        raise next(way for way in ways if isinstance(way, Misfit))
    fitting = list(filter(_is_ordered, fitting)) or fitting
    if any(way != fitting[0] for way in fitting):
        raise FormatError(doubt)
    return fitting[0]


def _elapsed(entries: list[Entry], span: Span, minutes_first: bool = False) -> Times | Misfit:
    times_s = [e.moment.seconds / (60 if minutes_first and not e.moment.has_seconds else 1) for e in entries]
    late = next((e for e, time_s in zip(entries, times_s, strict=True) if time_s > span.duration_s), None)
    return _outside(late, span) if late else times_s


def _by_clock(entries: list[Entry], span: Span, time_of_day: dt.time) -> Times | Misfit:
    """Over several days, only their order tells the entries' days."""
    start_s = (dt.datetime.combine(dt.date.min, time_of_day, None) - dt.datetime.min).total_seconds()
    days = range(int(span.duration_s // DAY_S) + 2)
    choices = []
    for entry in entries:
        times_s = [entry.moment.seconds + day * DAY_S - start_s for day in days]
        choices.append([time_s for time_s in times_s if span.holds(time_s, entry)])
        if not choices[-1] or entry.moment.seconds > DAY_S:
            return _outside(entry, span)
    # Each as early as the one above allows, and then as late as the one below does.
    earliest = [choices[0][0]]
    for own in choices[1:]:
        earliest.append(next((time_s for time_s in own if time_s >= earliest[-1]), own[0]))
    latest = [choices[-1][-1]]
    for own in reversed(choices[:-1]):
        latest.append(next((time_s for time_s in reversed(own) if time_s <= latest[-1]), own[-1]))
    for entry, early_s, late_s in zip(entries, earliest, reversed(latest), strict=True):
        if early_s != late_s:
            raise FormatError(
                f"the time on line {entry.line} comes on more than one day of {span}; add the dates, "
                'or head the column "elapsed" if it counts from the start'
            )
    return earliest


def _from_start(entries: list[Entry], span: Span, start: dt.datetime, month_first: bool) -> Times | Misfit:
    times_s = []
    for entry in entries:
        if not (date := date_of(entry.moment.date, month_first, start.date())):
            return Misfit(f"the date on line {entry.line} does not exist")
        zone = start.tzinfo and (entry.moment.zone or start.tzinfo)
        times_s.append(
            (dt.datetime.combine(date, dt.time(), zone) - start).total_seconds() + entry.moment.seconds
        )
        if not span.holds(times_s[-1], entry):
            return _outside(entry, span)
    return times_s


def _by_date(entries: list[Entry], span: Span, time_of_day: dt.time) -> Times:
    if undated := next((entry for entry in entries if not entry.moment.date), None):
        raise FormatError(f"line {undated.line} has no date, though later ones have; add it")
    ways = []
    for month_first in (False, True):
        # A recording without a date may have started on any day that leaves room for the first entry.
        first = max(date_of(entries[0].moment.date, month_first, ANY_DAY) or ANY_DAY, dt.date(1900, 1, 1))
        days = [first - dt.timedelta(back) for back in range(int(span.duration_s // DAY_S) + 2)]
        starts = [span.start] if span.start else [dt.datetime.combine(day, time_of_day) for day in days]
        ways += [_from_start(entries, span, start, month_first) for start in starts]
    if span.start:
        return _only(
            ways, "its dates fit with the day first and with the month first; write them as 2024-03-15"
        )
    return _only(ways, 'the recording states no date; write its days as "day 1", "day 2" and so on')


def _as_elapsed(entries: list[Entry], heading: str, span: Span) -> Times:
    orders = [False] if "h:m" in heading.lower() else [True] if "m:s" in heading.lower() else [False, True]
    return _only(
        [_elapsed(entries, span, minutes_first) for minutes_first in orders],
        "its times may be hours and minutes, or minutes and seconds; write them as 00:10:00",
    )


def _without_clock(entries: list[Entry], may_be_elapsed: bool, span: Span, path: Path) -> Times:
    times_s = _elapsed(entries, span)
    if not (may_be_elapsed and isinstance(times_s, list) and _is_ordered(times_s)):
        raise FormatError(
            f"{span}, states no time of day, so clock times cannot be placed; "
            'write the time since its start, such as 00:10:00, under the heading "elapsed"'
        )
    if times_s[0] >= 3600:
        warn(path, "its times are counted from the start, since the recording states no time of day")
    return times_s


def _times(entries: list[Entry], heading: str, span: Span, path: Path) -> Times:
    dated = any(entry.moment.date for entry in entries)
    is_clock = dated or CLOCK_HEADING.search(heading) or any(entry.moment.is_clock for entry in entries)
    if not is_clock and (ELAPSED_HEADING.search(heading) or channel_of(heading).unit.lower() in SECONDS):
        return _as_elapsed(entries, heading, span)
    # Elapsed times have seconds, unless a heading says what they are.
    may_be_elapsed = not is_clock and all(entry.moment.has_seconds for entry in entries)
    if span.time_of_day is None:
        return _without_clock(entries, may_be_elapsed, span, path)
    if dated:
        return _by_date(entries, span, span.time_of_day)
    ways = [_by_clock(entries, span, span.time_of_day), *([_elapsed(entries, span)] * may_be_elapsed)]
    return _only(
        ways, 'its times fit as clock times and as elapsed ones; head their column "clock" or "elapsed"'
    )


def place(entries: list[Entry], heading: str, span: Span, path: Path) -> Times:
    """The seconds from the recording's start to each entry."""
    return [float(max(time_s, 0)) for time_s in _times(entries, heading, span, path)]
