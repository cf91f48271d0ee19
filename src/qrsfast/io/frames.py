"""A DataFrame as a recording. Its columns are told apart as those of a text table are."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._native.arguments import as_leads, as_rate
from . import ArraySource, Recording, Source
from .channels import Channel, Selection, choose, could_be_ecg, listing, wishes_of
from .decoding.stamps import Floats, Timing, find_timing, settle_rate, with_gaps
from .formats.table.clock import find_clocks, seconds_per_unit, start_of, wrap_of
from .formats.table.headings import channel_of, is_time
from .formats.table.layout import SAMPLE_LINES, Column
from .limits import FormatError
from .opening import RATE_TOLERANCE
from .request import Request

__all__: list[str] = []

NAME = "the DataFrame"


@dataclass(frozen=True, eq=False)
class _Series:
    """A column or the index. Dates and durations are seconds from the first, whose date is `start`."""

    heading: str
    column: Column
    values: NDArray[Any]
    start: dt.datetime | None = None


@dataclass(frozen=True, eq=False)
class Frame:
    """`recording` has a sample for each row, and `timing` says where rows are lacking."""

    recording: Recording
    timing: Timing | None

    @property
    def gaps(self) -> list[tuple[int, int]]:
        """The row after each, and the samples that it lacks."""
        return self.timing.gaps if self.timing else []

    def source(self) -> Source:
        """The rows, with NaN for the samples that are lacking."""
        rows = ArraySource(self.recording)
        if not self.gaps:
            return rows
        fill, length = with_gaps(rows._fill, rows.length, len(rows.leads), self.timing)
        return Source(fill, length, rows.fs, rows.leads, rows.units, start=rows.start)

    def rows_of(self, samples: NDArray[np.int64]) -> NDArray[np.int64]:
        """The row of each sample of `source`."""
        rows, lacking = np.array([(0, 0), *self.gaps], np.int64).T
        lacking_before = np.cumsum(lacking)
        part = np.searchsorted(rows + lacking_before, samples, "right") - 1
        last_rows = np.append(rows[1:], len(self.recording.signal)) - 1
        return np.asarray(np.minimum(samples - lacking_before[part], last_rows[part]))


def _parsed(cells: Any, channel: Channel) -> Any:
    """A column of text or objects as numbers, dates or durations; None if it holds none of these."""
    with suppress(ValueError, TypeError):
        return pd.to_numeric(cells)
    if isinstance(cells.iloc[0], str | dt.date | dt.time | dt.timedelta):
        with suppress(ValueError, TypeError):
            return pd.to_timedelta(cells.astype(str))
        with suppress(ValueError, TypeError):
            return pd.to_datetime(cells, format="mixed" if is_time(channel) else "ISO8601", utc=False)
    numbers = pd.to_numeric(cells, errors="coerce")
    if numbers.count() <= cells.count() / 2:
        return None
    if (marks := cells.count() - numbers.count()) and could_be_ecg(channel):
        _warn(f"cells of {channel.name!r} with text in the place of a sample ({marks:,}) are read as missing")
    return numbers


def _series(place: int, label: object, cells: Any) -> _Series | None:
    heading = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
    channel = channel_of(heading)
    if cells.dtype.kind == "O" and len(cells):
        cells = _parsed(cells.astype(object), channel)
    if cells is None or cells.dtype.kind not in "iufmM":
        return None
    start = None
    if clock := cells.dtype.kind in "mM":
        known = cells.dropna()
        if known.empty:
            return None
        start = known.iloc[0].floor("us").to_pydatetime() if cells.dtype.kind == "M" else None
        cells = (cells - known.iloc[0]).dt.total_seconds()
    plain = isinstance(cells.dtype, np.dtype)
    values = cells.to_numpy() if plain else cells.to_numpy(np.float64, na_value=np.nan)
    head = values[:SAMPLE_LINES].astype(np.float64)
    return _Series(heading, Column(place, channel, [], head, None, clock, mostly_text=False), values, start)


def _all_series(frame: Any) -> list[_Series]:
    """The index comes last, with the place -1, unless it only numbers the rows."""
    found = [_series(place, label, cells) for place, (label, cells) in enumerate(frame.items())]
    index = frame.index
    named_time = is_time(channel_of(str(index.name or "")))
    if index.nlevels == 1 and (named_time or index.dtype.kind in "fmM"):
        found.append(_series(-1, index.name if named_time else "time", index.to_series()))
    return [series for series in found if series]


def _leads(signals: list[_Series], headings: list[str], channels: Selection) -> list[_Series]:
    """Those that are wished for; else those that are named as ECG; else all."""
    if wishes := wishes_of(channels):
        by_place = {series.column.index: series for series in signals}
        listed = [Channel(heading, usable=place in by_place) for place, heading in enumerate(headings)]
        # "II" also names the column "II (mV)".
        spelled: dict[str | int, str] = {series.column.channel.name: series.heading for series in signals}
        wishes = [wish if wish in headings else spelled.get(wish, wish) for wish in wishes]
        return [by_place[place] for place in choose(listed, wishes)]
    if not signals:
        raise ValueError(f"{NAME} has no column of samples, only {listing([*map(Channel, headings)])}")
    with suppress(FormatError):
        return [signals[i] for i in choose([s.column.channel for s in signals], None, presume_ecg=True)]
    return signals


def _warn(message: str) -> None:
    Request(Path(NAME)).warn(message)


def _timing(clock: _Series, fs: float | None) -> Timing | None:
    stamps: Floats = clock.values.astype(np.float64)
    try:
        with np.errstate(all="ignore"):
            return find_timing(lambda: [stamps], 0 if clock.column.clock else wrap_of(clock.column))
    except FormatError as error:
        if fs is None:
            raise ValueError(
                f"{NAME}: {error}; mend them, or pass fs to take the rows as evenly spaced"
            ) from None
        if len(stamps) > 1:
            _warn(f"{error}; taking the rows as evenly spaced")
        return None


def read_frame(frame: Any, fs: float | None, channels: Selection) -> Frame:
    """`frame` is a DataFrame of pandas or Polars, or a Series of pandas."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame("ECG" if frame.name is None else frame.name)
    elif not isinstance(frame, pd.DataFrame):
        frame = pd.DataFrame({name: np.asarray(frame[name]) for name in frame.columns})
    as_leads(np.broadcast_to(0, frame.shape))  # refuses one whose rows are its leads
    fs = None if fs is None else as_rate(fs)
    found = _all_series(frame)
    best, clocks = find_clocks([series.column for series in found])
    signals = [series for series in found if series.column not in clocks]
    leads = _leads(signals, [str(label) for label in frame.columns], channels)
    clock = next((series for series in found if series.column is best), None)
    timing = _timing(clock, fs) if clock else None
    start = None
    if clock and timing and (unit := seconds_per_unit(clock.column, timing)):
        stamped = settle_rate(None, timing, unit, Request(Path(NAME)))
        if fs and abs(fs / stamped - 1) > RATE_TOLERANCE:
            _warn(f"its times give {stamped:g} Hz but it is read at the {fs:g} Hz of fs")
        fs = fs or stamped
        start = clock.start if clock.column.clock else start_of(clock.column, timing, unit)
    if fs is None:
        raise TypeError(f"{NAME} has no column or index of times to give its sampling rate: pass fs, in Hz")
    recording = Recording(
        np.array([lead.values for lead in leads]).T,
        as_rate(fs),
        tuple(lead.column.channel.name for lead in leads),
        tuple(lead.column.channel.unit for lead in leads),
        start if isinstance(start, dt.datetime) else None,
    )
    return Frame(recording, timing)
