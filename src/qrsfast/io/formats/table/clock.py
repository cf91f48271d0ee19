"""Which column of a table keeps time, and what it says of rate and start."""

import datetime as dt
import math

import numpy as np

from ...decoding.stamps import UNIX_2001, UNIX_2096, Floats, Timing, guess_unit
from ...limits import MAX_LEADS
from .cells import CLOCK, to_datetime
from .headings import COUNTER, SECONDS, is_time
from .layout import Column
from .preamble import voltage
from .rows import has_dates

__all__: list[str] = []


def _first_steps(column: Column) -> Floats:
    return np.diff(column.values[np.isfinite(column.values)])


def _counts(steps: Floats) -> bool:
    return len(steps) > 0 and bool((steps == 1).mean() > 0.9)


def takes_turns(column: Column, clock: Column) -> bool:
    """Whether a few values come in turn, each once for each time stamp, as the leads of a long table do."""
    cells, stamps = column.cells, clock.cells
    period = len(set(cells))
    if not 2 <= period <= min(MAX_LEADS, len(cells) / 8) or cells[period:] != cells[:-period]:
        return False
    return len(set(stamps[:period])) == 1 and stamps[0] != stamps[period]


def _rises(column: Column, columns: list[Column]) -> bool:
    steps = _first_steps(column)
    enough = len(steps) > (2 if COUNTER.fullmatch(column.channel.name) else 20)
    if not (enough and len(columns) > 1 and (steps >= 0).all()):
        return False
    return (steps > 0).mean() > 0.9 or any(takes_turns(other, column) for other in columns)


def find_clocks(columns: list[Column]) -> tuple[Column | None, list[Column]]:
    """The column that keeps time best, and all that hold times or counters rather than signals."""
    ranked = []
    for column in columns:
        steps, channel = _first_steps(column), column.channel
        timed = column.clock or is_time(channel)
        counter = COUNTER.fullmatch(channel.name) and _counts(steps)
        if timed or counter or (_rises(column, columns) and not voltage(channel.unit)):
            uneven = np.abs(steps - np.median(steps)).mean() / abs(steps.mean()) if steps.sum() else math.inf
            ranked.append(
                ((not steps.any(), not timed and _counts(steps), round(uneven, 1), not timed), column)
            )
    ranked.sort(key=lambda entry: entry[0])
    return ranked[0][1] if ranked else None, [column for _, column in ranked]


def wrap_of(column: Column) -> float:
    """The value at which a counter, or a clock without a date, starts again; 0 if it does not."""
    if not column.clock:
        steps = _first_steps(column)
        return 1 - float(steps.min()) if _counts(steps) and steps.min() < 0 else 0
    time = CLOCK.fullmatch(column.first_value)
    return 0 if not time or has_dates(column) else 86_400 if time["h"] else 3600


def seconds_per_unit(column: Column, timing: Timing) -> float | None:
    """The unit of the stamps; None for a count of samples."""
    if column.clock:
        return 1
    if stated := SECONDS.get(column.channel.unit.lower()):
        return stated
    if COUNTER.fullmatch(column.channel.name) and timing.period == 1:
        return None
    return guess_unit(timing)


def start_of(column: Column, timing: Timing, unit: float) -> dt.datetime | dt.time | None:
    if has_dates(column):
        return to_datetime(column.first_value)
    seconds = timing.first * unit
    if UNIX_2001 < seconds < UNIX_2096:
        return dt.datetime.fromtimestamp(seconds, dt.UTC)
    if wrap_of(column) == 86_400 and 1 <= seconds < 86_400 and "elapsed" not in column.channel.name.lower():
        return (dt.datetime.min + dt.timedelta(seconds=seconds)).time()
    return None
