"""Tables with a column for each lead."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace

import numpy as np

from ...channels import Channel, choose, listing
from ...decoding.stamps import Floats
from ...limits import FormatError
from ...request import Request
from ...source import Source
from .layout import Column, Layout
from .rows import Rows
from .samples import Samples, report_missing
from .track import track_of

__all__: list[str] = []


def channels_of(layout: Layout, signals: list[Column]) -> list[Channel]:
    lead, unit = (layout.preamble.lead, layout.preamble.unit) if len(signals) == 1 else ("", "")
    return [
        Channel(
            column.channel.name or lead or f"signal {i}", column.channel.unit or unit, 1 / rows_apart(column)
        )
        for i, column in enumerate(signals)
    ]


def rows_apart(column: Column) -> int:
    """A channel that is slower than the table has a value only in every second row, or third, and so on."""
    rows = np.flatnonzero(~np.isnan(column.values))
    steps = np.diff(rows)
    return int(steps[0]) if len(rows) > 20 and (steps == steps[0]).all() and rows[0] < steps[0] else 1


def filled_rows(batches: Iterable[Floats], columns: list[Column]) -> Iterator[Floats]:
    """The rows in which channels that are slower than their table have a sample."""
    step, leads = rows_apart(columns[0]), len(columns)
    if step == 1:
        yield from batches
        return
    first = int(np.isnan(columns[0].values).argmin())
    for rows in batches:
        kept = rows[first::step]
        if np.isfinite(kept[:, :leads]).sum() < np.isfinite(rows[:, :leads]).sum():
            raise FormatError(f"its leads have a sample in one row of {step} at first, but not throughout")
        yield kept
        first = (first - len(rows)) % step


def _check_single_lead(column: Column, clock: Column, request: Request) -> None:
    """Rows that share a stamp are a packet of one lead, unless each is closer to its place in the next."""
    edges = np.flatnonzero(np.diff(clock.values)) + 1
    if len(edges) < 50 or not 2 <= (count := int(np.median(np.diff(edges)))) <= 12:
        return
    values = column.values[np.isfinite(column.values)]
    if len(values) < count * len(edges) / 2:
        return
    within, across = (np.abs(values[lag:] - values[:-lag]).mean() for lag in (1, count))
    if within > 3 * across:
        request.warn(
            f"each time stamp has {count} rows, which are read as one lead but look like {count}; "
            "if they are, add a column that names them"
        )


def open_wide(
    batches: Iterable[list[str]],
    layout: Layout,
    signals: list[Column],
    clock: Column | None,
    request: Request,
    lines_before: int = 0,
) -> Source:
    def read(columns: list[Column]) -> Iterator[Floats]:
        return Rows(layout, columns, clock).read(batches, lines_before)

    return open_columns(read, layout, signals, clock, request)


def open_columns(
    read: Callable[[list[Column]], Iterable[Floats]],
    layout: Layout,
    signals: list[Column],
    clock: Column | None,
    request: Request,
) -> Source:
    """`read` gives batches of rows: some of the signals, and then the clock."""
    channels = channels_of(layout, signals)
    contents = f"columns: {listing(channels)}"
    chosen = choose(channels, request.channels)
    preamble = layout.preamble
    if not clock:
        request.rate(preamble.fs or preamble.hertz, contents)  # refuses before the whole file is parsed
    columns = [signals[i] for i in chosen]
    if clock:
        _check_single_lead(columns[0], clock, request)
    rows = filled_rows(read(columns), columns)
    preamble = replace(preamble, fs=preamble.fs and preamble.fs / rows_apart(columns[0]))
    with ExitStack() as stack:
        samples = stack.enter_context(closing(Samples(len(chosen))))
        for values in rows:
            samples.add(values)
        report_missing([samples], samples.has_values.tolist(), [channels[i] for i in chosen], request)
        track = track_of(samples, clock, preamble, request)
        return Source(
            track.fill,
            track.length,
            request.rate(track.stated_fs, contents),
            [channels[i].name for i in chosen],
            [channels[i].unit for i in chosen],
            start=track.start,
            stated_fs=track.stated_fs,
            files=[request.path],
            close=stack.pop_all().close,
        )
