"""Withings and Fitbit exports: a row for each recording, with all of its samples in one cell."""

import csv
import datetime as dt
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import chain, islice
from pathlib import Path

from ..channels import Channel, choose
from ..decoding.numbers import parse_list
from ..limits import FormatError
from ..request import Request
from ..short import Lead, source_of
from ..source import Source
from . import FITBIT, HEAD_BYTES, WITHINGS
from .lines import read_lines
from .table.cells import clean, to_datetime
from .table.declared import delimiter_of

__all__: list[str] = []

MAX_ROW = 1 << 20  # characters
FITBIT_FS = 250  # the export states neither of these
FITBIT_COUNTS_A_MILLIVOLT = 10_922
MAX_MILLIVOLTS = 20
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905

Row = dict[str, str]


def _is_heading(line: str) -> bool:
    return any(format.has_text_signature(line[:HEAD_BYTES], "") for format in (WITHINGS, FITBIT))


def _rows(path: Path) -> Iterator[Row]:
    """The rows that have samples, by their headings."""
    with closing(read_lines(path, MAX_ROW)) as batches:
        lines = (line + "\n" for line in chain.from_iterable(batches))
        first = next(filter(_is_heading, lines), "")
        try:
            reader = csv.reader(chain([first], lines), delimiter=delimiter_of(first))
            headings = [clean(cell).lower().replace(" ", "_") for cell in next(reader)]
            for cells in reader:
                if any(cells[len(headings) :]):
                    raise FormatError(f"line {reader.line_num:,} has more cells than there are headings")
                row = dict(zip(headings, cells, strict=False))
                if _samples(row).strip():
                    yield row
        except csv.Error:
            raise FormatError(f"line {reader.line_num:,} is damaged, or has too long a cell") from None


def _samples(row: Row) -> str:
    return re.sub(r"[][,;]", " ", row.get("waveform_samples") or row.get("signal", ""))


def _start(row: Row) -> dt.datetime | None:
    text = row.get("reading_time") or row.get("date", "")
    # Fitbit spells it "Sun Mar 15 09:30:00 UTC 2020".
    if found := re.search(r"([A-Za-z]{3}) +(\d\d?) (\d\d):(\d\d):(\d\d) (\S+) (\d{4})", text):
        with suppress(ValueError):
            day, hour, minute, second = map(int, found.groups()[1:5])
            month = MONTHS.index(found[1].lower()) + 1
            zone = dt.UTC if found[6] in ("UTC", "GMT") else None
            return dt.datetime(int(found[7]), month, day, hour, minute, second, tzinfo=zone)
    return to_datetime(text)


def _chosen_row(path: Path, request: Request) -> Row:
    """Each recording has one lead, so `--channel` counts the rows, or gives a row's time."""
    starts = [_start(row) for row in _rows(path)]
    if not starts:
        raise FormatError("it holds no samples")
    times = [f"{start:%Y-%m-%dT%H:%M:%S}" if start else "undated" for start in starts]
    wishes = [wish for wish in request.wishes if wish != "ECG"]
    if len(wishes) > 1 or (len(times) > 1 and not wishes):
        choices = ", ".join(f"{i} {time!r}" for i, time in enumerate(times[:40]))
        more = f" and {len(times) - 40} more" if len(times) > 40 else ""
        raise FormatError(
            f"it holds {len(times):,} recordings; choose one with --channel from {choices}{more}"
        )
    index = choose([Channel(time) for time in times], wishes or 0)[0]
    return next(islice(_rows(path), index, None))


def open_recording(path: Path, request: Request) -> Source:
    row = _chosen_row(path, request)
    values = parse_list(_samples(row), "its recording")
    if "waveform_samples" in row:
        lead = Lead(Channel("ECG", "mV"), values / FITBIT_COUNTS_A_MILLIVOLT)
        return source_of([lead], None, FITBIT_FS, _start(row), request)
    stated_fs = None
    with suppress(ValueError):
        stated_fs = float(row.get("frequency", ""))
        stated = float(row.get("duration", "")) * stated_fs
        if len(values) < stated - stated_fs:
            request.warn(f"the row states {stated:,.0f} samples but holds {len(values):,}; reading those")
    # A watch exports microvolts, and a blood pressure monitor millivolts.
    unit = "mV" if (abs(values) < MAX_MILLIVOLTS).all() else "µV"
    return source_of([Lead(Channel("ECG", unit), values)], None, stated_fs, _start(row), request)
