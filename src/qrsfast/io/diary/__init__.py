"""A patient's diary: a table of times and notes, placed in a recording."""

import datetime as dt
import os
from pathlib import Path

from ..limits import FormatError
from ..markers import Marker
from .entries import read_entries
from .placing import Span, place

__all__: list[str] = []


def read_diary(
    path: str | os.PathLike[str],
    *,
    start: dt.datetime | None,
    time_of_day: dt.time | None,
    duration_s: float,
) -> tuple[Marker, ...]:
    """The entries in the order of their times; a ValueError if one cannot be placed, or in several ways."""
    path = Path(path)
    try:
        entries, heading = read_entries(path)
        span = Span(start, start.time() if start else time_of_day, duration_s)
        times_s = place(entries, heading, span, path) if entries else []
    except FormatError as error:
        raise FormatError(f"{path}: {error}") from None
    markers = [Marker(time_s, entry.note) for time_s, entry in zip(times_s, entries, strict=True)]
    return tuple(sorted(markers, key=lambda marker: marker.time_s))
