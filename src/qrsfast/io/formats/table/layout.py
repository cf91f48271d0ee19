"""How a table is laid out, worked out from its first lines."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice, pairwise
from statistics import median
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...channels import Channel, named_as_ecg, printable
from ...decoding.numbers import parse_cells
from ...limits import MAX_CHANNELS, FormatError, check_channel_count
from .cells import CLOCK, MISSING, clean, decimal_mark, is_reading, is_value, to_number, to_seconds
from .headings import is_time, read_headings
from .preamble import Preamble, last_cell, read_preamble, voltage

__all__: list[str] = []

SAMPLE_LINES = 2000  # with something in them
SPACES = " "
BLANK = ' \t,;"'
COMMENT = ("#", "%", "//")
# Lines that need neither unquoting nor trimming.
PLAIN_LINE, PLAIN_TABBED = re.compile(r"[-+.,;\w:]+"), re.compile(r"[-+.,\w:\t]+")
NUMBERED_CHANNEL = re.compile(r"(ch|chan|channel|signal|adc|a)[ _]?\d{1,3}", re.I)
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV\b|[A-Z/0]{3,9}[!?])", re.I)


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    channel: Channel
    cells: list[str]  # the first ones
    values: NDArray[np.float64]  # of those; NaN for text
    mark: str | None
    clock: bool  # holds times such as 09:30:00.003
    mostly_text: bool

    @classmethod
    def of(cls, index: int, channel: Channel, rows: list[list[str]]) -> Self:
        cells = [row[index] if index < len(row) else "" for row in rows]
        mark = decimal_mark(cells)
        values, odd = parse_cells(cells, mark or ".")
        values[odd] = np.nan
        others = [row for row in odd if not MISSING.fullmatch(cells[row])]
        present = int(np.isfinite(values).sum()) + len(others)
        clock = sum(bool(CLOCK.fullmatch(cells[row])) for row in others) > present / 2
        texts = 0
        for row in others:
            try:
                values[row] = to_seconds(cells[row]) if clock else to_number(cells[row], mark or ".")
            except ValueError:
                texts += not is_reading(cells[row])
        return cls(index, channel, cells, values, mark, clock, mostly_text=texts >= present / 2 > 0)

    @property
    def first_value(self) -> str:
        return next(filter(is_value, self.cells), "")

    @property
    def holds_numbers(self) -> bool:
        """A column that is named as a lead counts whatever its first cells hold, so that none is dropped."""
        if not self.mostly_text:
            return bool(self.channel.name or any(self.cells))
        lead = named_as_ecg(self.channel) and (len(self.channel.name) < 9 or np.isfinite(self.values).any())
        return bool(lead or voltage(self.channel.unit) or NUMBERED_CHANNEL.fullmatch(self.channel.name))


@dataclass(frozen=True)
class Layout:
    delimiter: str
    first_line: int  # of the samples, from 0
    width: int
    columns: list[Column]  # those that hold numbers or times
    preamble: Preamble
    double_spaced: bool
    texts: list[Column] = field(default_factory=list)  # the other columns
    comma_in_doubt: bool = False
    unexplained_lines: bool = False  # above a single column, where they may stand for samples


def is_comment(line: str) -> bool:
    return line.startswith(COMMENT) and not SPREADSHEET_ERROR.match(line)


def split(line: str, delimiter: str) -> list[str]:
    if (PLAIN_TABBED if delimiter == "\t" else PLAIN_LINE).fullmatch(line):
        return line.split() if delimiter == SPACES else line.split(delimiter)
    line = line.replace("\0", "\ufffd")
    if delimiter == SPACES:
        line = line.replace("\t", " ").strip()
    return [clean(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def split_heading(line: str, delimiter: str, width: int) -> list[str]:
    line = line.lstrip("#%/\ufeff")
    if delimiter != SPACES:
        return split(line, delimiter)
    # Headings may hold spaces themselves, and R leaves out the one above its row numbers.
    words = split(line, SPACES)
    ways = (
        words,
        re.split(r"\s+(?![\s(\[#])", line.strip()),
        re.split(r"\s{2,}|\t", line.strip()),
        ["", *words],
    )
    return next(([clean(cell) for cell in way] for way in ways if len(way) == width), [])


def _comma_is_decimal(above: list[str], lines: list[str]) -> bool | None:
    """Whether lines such as 12,5 hold one number or two; None if nothing tells."""
    pairs = [
        re.fullmatch(r"([-+−]?(?:0|[1-9]\d{0,30}))(?:,(\d+(?:[eE][-+]?\d+)?))?", x.strip()) for x in lines
    ]
    parts = [(pair[1].replace("−", "-"), pair[2] or "") for pair in pairs if pair]
    if len(parts) < 0.9 * len(lines):
        return False
    if any(whole == "-0" for whole, _ in parts):
        return True
    heading = split(above[-1], ",") if above else []
    if len(heading) == 2 and (is_time(Channel(heading[0])) or not voltage(last_cell(above[-1]))):
        return False
    if all(int(a) < int(b) for (a, _), (b, _) in pairwise(parts)):
        return False
    return True if heading or any(re.match(r"0\d", fraction) for _, fraction in parts) else None


def _heads_an_index(row: list[str], below: list[list[str]]) -> bool:
    """Whether the row is pandas' headings: none above the index, and 0, 1, … above unnamed columns."""
    names = [cell for cell in row[1:] if cell]
    if row[0] or not names or not below or not "".join(below[0][:1]):
        return False
    try:
        return [float(name) for name in names] == list(range(len(names)))
    except ValueError:
        return False


def _first_sample(rows: list[list[str]], columns: list[int], lines: list[str]) -> int:
    """The first of three lines in a row that start with a value: a lone number above them is a title."""
    is_sample: dict[int, bool] = {}
    for number, (row, line) in enumerate(zip(rows, lines, strict=False)):
        if any(row) and not is_comment(line):
            cell = next((row[i] for i in columns if i < len(row) and row[i]), "text")
            rule = re.fullmatch(r"[-\s]{3,}", line)
            decoration = rule or (
                not any(is_sample.values()) and _heads_an_index(row, rows[number + 1 : number + 2])
            )
            lead_off = all(map(is_reading, filter(None, row)))
            is_sample[number] = bool(is_value(cell) or MISSING.fullmatch(cell) or lead_off) and not decoration
            if list(is_sample.values())[-3:] == [True] * 3:
                return list(is_sample)[-3]
    return next((number for number in is_sample if is_sample[number]), len(rows))


def _delimiter(lines: list[str], probe: list[str]) -> tuple[str, bool]:
    """The delimiter that yields the most values, and whether it may be a decimal comma instead."""

    def score(delimiter: str) -> tuple[float, float]:
        rows = [[is_reading(cell) for cell in split(line, delimiter) if cell] for line in probe]
        return median(map(sum, rows)), -median(row.count(False) for row in rows)

    # Of the delimiters that never occur, the first stands for all.
    present = "".join(probe)
    candidates = [mark for mark in ";\t|," + SPACES if mark == ";" or mark in present.replace("\t", "\t ")]
    delimiter = max(candidates, key=score)
    if delimiter != "," or all("." in line for line in probe) or score(",")[0] > 2:
        return delimiter, False
    first = next((i for i, line in enumerate(lines) if re.fullmatch(r"[-+−]?\d+,\d+", line.strip())), 0)
    decimal = _comma_is_decimal(
        [line for line in lines[:first] if re.search(r"[^\W\d]", line)], lines[first:]
    )
    return ";" if decimal else ",", decimal is None


def is_double_spaced(filled: list[int]) -> bool:
    """Whether these numbers of the lines with samples are always two apart, or four, and so on."""
    return len(filled) > 10 and all((b - a) % 2 == 0 for a, b in pairwise(filled))


def _are_numbered_headings(rows: list[list[str]]) -> bool:
    """Whether the first row is 0, 1, … above decimals: the headings that pandas gives to unnamed columns."""
    first, *below = rows[:21]
    if first != [str(i) for i in range(len(first))] or not below:
        return False
    if not all(re.search(r"[.,]\d", cell) for row in below for cell in row):
        return False
    times = parse_cells([row[0].replace(",", ".") for row in below])[0]
    return len(first) == 1 or not (np.diff(times, prepend=0) > 0).all()


def _may_stand_for_samples(above: list[str], preamble: Preamble) -> bool:
    """Whether the lines above a bare column are blank or end in text. A title has a blank line below it."""
    if not above or preamble != Preamble() or is_comment(above[-1]):
        return False
    return bool(above[-1].strip(BLANK)) or not "".join(above).strip(BLANK)


def find_layout(lines: list[str], known_delimiter: str = "") -> Layout:
    filled = list(islice((i for i, line in enumerate(lines) if line.strip(BLANK)), SAMPLE_LINES))
    texts = [lines[i] for i in filled]
    body = [line for line in texts[len(texts) // 2 :] if not is_comment(line)]
    probe = body[:: len(body) // 50 + 1] or [""]
    delimiter, comma_in_doubt = (known_delimiter, False) if known_delimiter else _delimiter(texts, probe)
    probed = [split(line, delimiter) for line in probe]
    width = max(map(len, probed))
    if width > MAX_CHANNELS:
        raise FormatError(f"it has {width:,} columns, over {MAX_CHANNELS:,}; save one sample a line")
    values = Counter(i for row in probed for i, cell in enumerate(row) if is_reading(cell))
    dense = sorted(i for i in values if values[i] >= len(probed) / 2)
    prose = delimiter == SPACES and len(dense) < width / 2
    rows = [split(line, delimiter) for line in texts] if dense and not prose else []
    first = _first_sample(rows, dense, texts)
    if first == len(rows):
        raise FormatError("found no column of numbers in it; it is not a recording in a format that is read")
    # Below the headings, a row with a number in it is a damaged sample rather than one more title.
    numbers_above = first > 1 and any(map(is_value, rows[first - 1]))
    if numbers_above and not (
        _heads_an_index(rows[first - 1], rows[first:]) or read_preamble([texts[first - 1]]).fs
    ):
        first -= len(dense) > 1 and len(rows[first - 2]) == width and not any(map(is_value, rows[first - 2]))
    numbered = not first and _are_numbered_headings(rows)
    first += numbered

    preamble = read_preamble(texts[:first])
    above = [split_heading(line, delimiter, width) for line in texts[:first][-8:]]
    above = [[printable(name) for name in preamble.names]] if preamble.names else above
    width = max(width, len(rows[first]), len(above[-1]) if above else 0)
    check_channel_count(width)
    samples = [row for row, line in zip(rows[first:], texts[first:], strict=True) if not is_comment(line)]
    used = [i for i in range(dense[-1]) if any(i < len(row) and is_value(row[i]) for row in samples)]
    headings = None if numbered else read_headings(above, sorted({*used, *dense}), width)
    if headings and preamble.hertz and any("hz" in channel.name.lower() for channel in headings):
        preamble.hertz_in_name = True
    columns = [Column.of(i, channel, samples) for i, channel in enumerate(headings or [Channel("")] * width)]
    numeric = [column for column in columns if column.holds_numbers]
    double_spaced = is_double_spaced(filled[first:])
    # Empty cells right below the headings are samples too.
    first_line = filled[first - 1] + 1 if headings and not double_spaced else filled[first]
    bare = len(numeric) == 1 and not (headings or numbered)
    return Layout(
        delimiter=delimiter,
        first_line=first_line,
        width=width,
        columns=numeric,
        preamble=preamble,
        double_spaced=double_spaced,
        texts=[column for column in columns if column.mostly_text and not column.holds_numbers],
        comma_in_doubt=comma_in_doubt,
        unexplained_lines=bare and _may_stand_for_samples(lines[:first_line], preamble),
    )
