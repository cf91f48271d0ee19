"""Excel workbooks. python-calamine reads a sheet whole; its cells are then read as a text table's are."""

import datetime as dt
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from ..channels import named_as_ecg, printable
from ..limits import MAX_SHEET_CELLS, FormatError, check_unpacked, check_whole, library_errors
from ..request import Request
from ..short import pick
from ..source import Source
from . import EXCEL, table, xls
from .table.layout import Layout, find_layout

__all__: list[str] = []

SUFFIXES = (".xlsx", ".xlsm", ".xls")
MIN_ROWS = 100  # two seconds at the lowest rate; a shorter sheet is notes
ROWS_AT_ONCE = 1 << 13
REFERENCE = re.compile(rb"""\b(?:r|ref)\s*=\s*["'](?:\w+:)?([A-Za-z]{0,9})(\d{1,12})""")


def _check_extent(part: IO[bytes]) -> None:
    """calamine reserves memory for the whole rectangle, so one far-off cell would end the process."""
    rows = columns = 1
    tail = b""
    while piece := part.read(1 << 20):
        if b"<!ENTITY" in tail + piece:
            raise FormatError("its XML declares entities, which are not expanded")
        found = REFERENCE.findall(tail + piece)
        tail = piece[-64:]
        rows = max([rows, *map(int, {digits for _, digits in found})])
        for letters in {letters.upper() for letters, _ in found}:
            columns = max(columns, sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters))))
    if rows * columns > MAX_SHEET_CELLS:
        raise FormatError(
            f"a sheet spans over {MAX_SHEET_CELLS:,} cells, beyond the limit; save the ECG as CSV"
        )


def _check_limits(path: Path) -> None:
    size = path.stat().st_size
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise FormatError(
                "this is an office document but no .xlsx workbook; save the sheet as .xlsx or CSV"
            )
        unpacked = sum(part.file_size for part in parts)
        check_unpacked(unpacked, size)
        check_whole(unpacked, "a workbook")
        for part in parts:
            with archive.open(part) as content:
                _check_extent(content)


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    check_whole(path.stat().st_size, "a workbook")
    with library_errors("Excel"), path.open("rb") as file:
        if file.read(2) != b"PK":
            yield xls.Workbook(path)
            return
        calamine = EXCEL.library("python_calamine")
        _check_limits(path)
        file.seek(0)
        try:
            with calamine.CalamineWorkbook.from_filelike(file) as workbook:
                yield workbook
        except BaseException as error:
            if type(error).__name__ == "PanicException":  # Rust's, which is no Exception
                raise ValueError from error
            raise


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, dt.datetime | dt.time):
        return cell.isoformat(timespec="microseconds")
    if isinstance(cell, dt.date):  # a time stamp at midnight sharp
        return f"{cell}T00:00:00"
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes:.0f}:{seconds:09.6f}"
    return printable(str(cell)).replace('"', "'")


def _lines(sheet: Any) -> Iterator[list[str]]:
    rows = sheet.iter_rows()
    while batch := ["\t".join(map(_text, row)) for row in islice(rows, ROWS_AT_ONCE)]:
        yield batch


def _signal_layout(sheet: Any) -> Layout | None:
    with suppress(FormatError):
        if sheet.height >= MIN_ROWS and table.has_signal(layout := find_layout(next(_lines(sheet)))):
            return layout
    return None


def _signal_sheets(workbook: Any) -> dict[int, Any]:
    """The sheets that may hold the ECG; only those that name it, if any does."""
    likely = {}
    possible = {}
    for index in range(len(workbook.sheet_names)):
        sheet = workbook.get_sheet_by_index(index)
        if layout := _signal_layout(sheet):
            possible[index] = sheet
            if any(named_as_ecg(column.channel) for column in layout.columns):
                likely[index] = sheet
    return likely or possible


def may_hold_signal(path: Path) -> bool:
    if path.suffix.lower() not in SUFFIXES or path.name.startswith("~$"):  # Excel's lock file
        return False
    try:
        with _workbook(path) as workbook:
            return bool(_signal_sheets(workbook))
    except (FormatError, ImportError):
        return True


def lines_of_only_sheet(path: Path, most: int) -> list[str]:
    """Up to `most` rows, as the lines of a table."""
    with _workbook(path) as workbook:
        sheets = [workbook.get_sheet_by_index(index) for index in range(len(workbook.sheet_names))]
        if len(filled := [sheet for sheet in sheets if sheet.height]) != 1:
            raise FormatError(f"it has {len(filled)} sheets with cells; save the intervals' sheet as CSV")
        return list(islice(chain.from_iterable(_lines(filled[0])), most))


def open_recording(path: Path, request: Request) -> Source:
    with _workbook(path) as workbook:
        names = [printable(name) for name in workbook.sheet_names]
        wished = {str(wish).casefold() for wish in request.wishes}
        if len(names) > 1 and not wished & {name.casefold() for name in names}:
            sheets = _signal_sheets(workbook) or {0: workbook.get_sheet_by_index(0)}
            pick([names[index] for index in sheets], request, "sheets with signals")
            sheet = next(iter(sheets.values()))
        else:
            index, channels = pick(names, request, "sheets")
            sheet = workbook.get_sheet_by_index(index)
            request = replace(request, channels=channels)
        if not sheet.height:
            raise FormatError("its sheet is empty")
        return table.open_lines(_lines(sheet), request)
