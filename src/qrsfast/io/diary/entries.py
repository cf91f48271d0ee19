"""The rows of a diary, each as a time and a note."""

import csv
import re
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ..formats.lines import read_lines
from ..formats.table.cells import NUMBER
from ..formats.table.headings import SECONDS, TIME, channel_of
from ..formats.table.layout import is_comment
from ..limits import FormatError
from ..markers import one_line
from .times import MOMENT, Moment, is_date, moment_of, plain

__all__: list[str] = []

MAX_LINES = 20_000
TIME_HEADING = re.compile(r"clock|onset|start|hora|heure|时间|時間|時刻|시간", re.I)
PERSONAL_HEADING = re.compile(r"((patient|subject|first|last|sur)[ _]?)?(name|id)?|dob|mrn|.*birth.*", re.I)

Row = tuple[int, list[str]]  # with the number of its line


class Entry(NamedTuple):
    line: int
    moment: Moment
    note: str


def _split_at_time(line: str) -> list[str]:
    """The cells of a line that only spaces part, whose time comes first or last."""
    words = line.split()
    for count in range(min(len(words), 6), 0, -1):
        if MOMENT.fullmatch(time := plain(" ".join(words[:count])).rstrip(":,")):
            return [time, " ".join(words[count:]).lstrip("-–: ")]
        if MOMENT.fullmatch(time := plain(" ".join(words[-count:]))):
            return [time, " ".join(words[:-count])]
    return [line]


def _rows(lines: list[str], delimiter: str) -> list[Row]:
    if delimiter == " ":
        rows = [(number, _split_at_time(line)) for number, line in enumerate(lines, 1)]
    else:
        reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, strict=True)
        try:
            rows = [(reader.line_num, cells) for cells in reader]
        except csv.Error:  # a stray quotation mark must not swallow the entries below it
            rows = [(number, line.split(delimiter)) for number, line in enumerate(lines, 1)]
    rows = [(number, [one_line(cell) for cell in cells]) for number, cells in rows]
    return [(number, cells) for number, cells in rows if any(cells) and not is_comment(cells[0])]


def _time_column(cells: list[str]) -> int | None:
    """The column that a row heads as the time; None if it is no row of headings."""
    if any(moment_of(cell) or is_date(cell) or NUMBER.fullmatch(cell) for cell in cells):
        return None
    named = (TIME.search(c) or TIME_HEADING.search(c) or c.lower() in SECONDS for c in cells)
    return next((index for index, found in enumerate(named) if found), None)


def _count_times(rows: list[Row]) -> int:
    return sum(any(moment_of(cell) or NUMBER.fullmatch(cell) for cell in cells) for _, cells in rows[:200])


def _row_of_headings(rows: list[Row]) -> int | None:
    """Above it may stand titles, and keys with their values such as "Start,09:30", but no entry."""
    top = None
    for index, (_, cells) in enumerate(rows):
        if _time_column(cells) is not None:
            top = index
        elif _count_times([rows[index]]) and (top is not None or moment_of(cells[0]) or is_date(cells[0])):
            break
    return top


def _moment(cells: list[str], column: int | None, heading: str) -> tuple[Moment | None, int]:
    """A row's time, and the cell that has it. A bare number counts under a heading that gives its unit."""
    if column is not None and column < len(cells):
        unit = SECONDS.get(channel_of(heading).unit.lower()) or (1 if heading.lower() == "onset" else None)
        if unit and re.fullmatch(r"\d{1,12}([.,]\d+)?", cells[column]):
            return Moment(float(cells[column].replace(",", ".")) * unit), column
        if moment := moment_of(cells[column]):
            return moment, column
    return next(((moment, i) for i, cell in enumerate(cells) if (moment := moment_of(cell))), (None, 0))


def _entries(rows: list[Row], headings: list[str], column: int | None) -> list[Entry]:
    heading = "" if column is None else headings[column]
    personal = {i for i, name in enumerate(headings) if name and PERSONAL_HEADING.fullmatch(name)}
    days = {i for i, name in enumerate(headings) if name.lower() == "day"}
    entries: list[Entry] = []
    date = ""
    for line, given in rows:
        cells = [f"day {cell}" if i in days and cell.isdecimal() else cell for i, cell in enumerate(given)]
        moment, own = _moment(cells, column, heading)
        others = [
            cell for i, cell in enumerate(cells) if cell and not (moment and i == own) and i not in personal
        ]
        notes = [cell for cell in others if not (is_date(cell) or moment_of(cell))]
        # A date holds for the rows below it too.
        date = (moment and moment.date) or next(filter(is_date, others), date)
        if moment:
            entries.append(Entry(line, moment._replace(date=date), ", ".join(notes) or "Diary entry"))
        elif not notes:
            continue
        elif entries or headings or re.match(r"\d", notes[0]):
            raise FormatError(
                f"line {line} has no time; write one such as 14:30, 2024-03-15 14:30 or, elapsed, 00:10:00"
            )
        else:
            date = ""  # one in a title may as well be a birthday
    return entries


def read_entries(path: Path) -> tuple[list[Entry], str]:
    """The entries in the file's order, and the heading of their times."""
    with closing(read_lines(path)) as batches:
        lines = list(islice(chain.from_iterable(batches), MAX_LINES + 1))
    if len(lines) > MAX_LINES:
        raise FormatError(f"it has over {MAX_LINES:,} lines, too many for a diary")
    rows = max((_rows(lines, delimiter) for delimiter in "\t;|, "), key=_count_times)
    top = _row_of_headings(rows)
    headings = [] if top is None else rows[top][1]
    column = _time_column(headings)
    entries = _entries(rows if top is None else rows[top + 1 :], headings, column)
    if not entries and top is None and rows:
        raise FormatError("it has no column of times such as 14:30, 2024-03-15 14:30 or, elapsed, 00:10:00")
    return entries, "" if column is None else headings[column]
