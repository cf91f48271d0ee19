"""The rows of a table as numbers, a batch at a time."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...decoding.numbers import SKIP, parse_lines
from ...limits import FormatError
from .cells import ACCOUNTING, ISO, MISSING, clean, decimal_mark, is_text, to_datetime, to_number, to_seconds
from .layout import COMMENT, SPACES, Column, Layout, is_comment, split

__all__: list[str] = []

CELLS_AT_ONCE = 1 << 19
TEXT_MARK = math.inf  # stands for text in the place of a sample, until that has been counted
EPOCH = dt.datetime(1970, 1, 1)

Convert = Callable[[str], float]


class BadRow(Exception):
    """Arguments: the row's index in its batch, and what is wrong with it."""


def has_dates(column: Column) -> bool:
    return column.clock and bool(ISO.fullmatch(column.first_value))


def _unix_seconds(cell: str) -> float:
    try:
        time = dt.datetime.fromisoformat(cell)
    except ValueError:
        if MISSING.fullmatch(cell):
            return math.nan
        if not (found := to_datetime(cell)):
            raise
        time = found
    return time.timestamp() if time.tzinfo else (time - EPOCH).total_seconds()


def _problem(cell: str, column: Column) -> str:
    where = f"in column {column.index + 1}"
    if has_dates(column):
        return "has a time stamp that is not ISO 8601 like those before it"
    if ACCOUNTING.fullmatch(cell):
        return (
            f"has {cell[:30]!r} {where}: if that is a negative number, save those with a minus sign in front"
        )
    may_be_personal = re.search(r"[^\W\d]{2}|\d[-/.]\d+[-/.]", cell)
    return f"has {'text' if may_be_personal else repr(cell[:30])} {where}, where a number belongs"


def _checked_cells(line: str, row: int, layout: Layout) -> list[str]:
    if line.count('"') % 2:
        raise BadRow(row, "has a quotation mark that is not closed")
    cells = split(line, layout.delimiter)
    if len(cells) == layout.width:
        return cells
    beyond = [cell for cell in cells[layout.width :] if cell]
    # Between spaces an empty cell leaves no trace, and those after it would move to another column.
    if (beyond and not beyond[0].startswith("#")) or (
        layout.delimiter == SPACES and 0 < len(cells) < layout.width
    ):
        raise BadRow(row, f"has {len(cells)} cells where the table has {layout.width}")
    return cells + [""] * (layout.width - len(cells))


class Rows:
    """Reads `signals`, then the `clock` and then the `key`, whose values are numbered in `keys`.

    Text in the place of a sample is a missing one, or with `strict` an error.
    """

    def __init__(
        self,
        layout: Layout,
        signals: Sequence[Column],
        clock: Column | None = None,
        key: Column | None = None,
        *,
        strict: bool = False,
    ) -> None:
        self._strict = strict
        self.keys: dict[str, int] = {}
        self._layout = layout
        self._leads = len(signals)
        self._columns = [*signals, *filter(None, (clock, key))]
        self._key = key
        marks = {c.index: c.mark or "." for c in self._columns if not c.clock and c is not key}
        self._marks = "".join(marks.get(index, SKIP) for index in range(layout.width))
        self._places = {index: place for place, index in enumerate(sorted(marks))}

    def read(self, batches: Iterable[list[str]], lines_before: int = 0) -> Iterator[NDArray[np.float64]]:
        """The rows of the lines that the layout describes. Errors count `lines_before` those too."""
        done = 0
        step = max(CELLS_AT_ONCE // self._layout.width, 1)
        for batch in batches:
            for start in range(max(self._layout.first_line - done, 0), len(batch), step):
                lines, numbers = self._sample_lines(batch[start : start + step], done + start)
                try:
                    yield self._parse(lines)
                except BadRow as bad:
                    row, problem = bad.args
                    raise FormatError(
                        f"line {lines_before + numbers[row] + 1:,} {problem}; mend or remove it"
                    ) from None
            done += len(batch)

    def _sample_lines(self, lines: list[str], first: int) -> tuple[list[str], Sequence[int]]:
        """Without comments, and with their numbers. A blank line is a row only in a table of one column."""
        layout = self._layout
        keep_blank = len(layout.columns) == 1
        text = "".join(lines)
        if not layout.double_spaced and (keep_blank or all(lines)) and not any(c[0] in text for c in COMMENT):
            return lines, range(first, first + len(lines))
        numbers = [
            number
            for number, line in enumerate(lines, first)
            if not is_comment(line)
            and (line or (keep_blank and not (layout.double_spaced and (number - layout.first_line) % 2)))
        ]
        return [lines[number - first] for number in numbers], numbers

    def _parse(self, lines: list[str]) -> NDArray[np.float64]:
        plain, odd = parse_lines("\n".join(lines), len(lines), self._layout.delimiter, self._marks)
        values = np.empty((len(lines), len(self._columns)))
        messages = set(filter(self._is_text_row, {lines[row] for row in odd}))
        text_rows = {row for row in odd if lines[row] in messages}
        odd_cells = {
            row: _checked_cells(lines[row], row, self._layout) for row in odd if row not in text_rows
        }
        for place, column in enumerate(self._columns):
            cells = {row: cells[column.index] for row, cells in odd_cells.items()}
            if column.index in self._places:
                values[:, place] = plain[:, self._places[column.index]]
            else:
                cells = dict(enumerate(self._texts(lines, column.index)))
                cells.update(dict.fromkeys(text_rows, ""))
            values[list(cells), place] = self._convert(cells, column, is_signal=place < self._leads)
        values[list(text_rows), : self._leads] = TEXT_MARK
        values[list(text_rows), self._leads :] = np.nan
        return values

    def _is_text_row(self, line: str) -> bool:
        """Whether the line is a message, such as a recorder prints while a lead is off."""
        may_be = not self._strict and not re.search(r"\d", line)
        return may_be and any(map(is_text, split(line, self._layout.delimiter)))

    def _texts(self, lines: list[str], index: int) -> list[str]:
        delimiter = self._layout.delimiter
        if delimiter == SPACES or '"' in "".join(lines):
            rows = [split(line, delimiter) for line in lines]
        else:
            rows = [line.split(delimiter, index + 1) for line in lines]
        return [clean(cells[index]) if index < len(cells) else "" for cells in rows]

    def _converter(self, column: Column, cells: Iterable[str]) -> Convert:
        if column is self._key:
            return lambda cell: self.keys.setdefault(cell, len(self.keys)) if cell else math.nan
        if column.clock:
            return _unix_seconds if has_dates(column) else to_seconds
        return partial(to_number, mark=column.mark or decimal_mark(list(cells)) or ".")

    def _convert(self, cells: dict[int, str], column: Column, *, is_signal: bool) -> list[float]:
        """The slow way, for what is not a plain number. Times come out in seconds."""
        convert = self._converter(column, cells.values())
        values = []
        for row, cell in cells.items():
            try:
                values.append(convert(cell))
            except (ValueError, OverflowError):
                if self._strict or not (is_signal and is_text(cell)):
                    raise BadRow(row, _problem(cell, column)) from None
                values.append(TEXT_MARK)
        return values
