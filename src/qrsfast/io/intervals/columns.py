"""The columns of a table of intervals or beats."""

import re
from dataclasses import replace
from itertools import islice

from ..channels import Channel
from ..formats.table.cells import NUMBER, is_value
from ..formats.table.headings import channel_of
from ..formats.table.layout import Column, Layout, find_layout, is_comment, split, split_heading
from ..limits import FormatError

__all__: list[str] = []

INTERVAL_NAME = re.compile(
    r"(.{0,20}[ _.])?(r[-_ ]?r|nn|ibi|bbi|inter[-_ ]?beat|beat[-_ ]to[-_ ]beat)(s|is?)?"
    r"([-_ .]?(interval\w{0,2}|values?|data))?([-_ .]?(ms|s|sec|raw|corrected|clean))?"
    r"|interval\w{0,2}([-_ ]?rr)?",
    re.I,
)
RATE_NAME = re.compile(r"(hr|hf|heart[ _]?rate|pulse?|herzfrequenz)?[ _]?(bpm)?", re.I)
LABEL_NAME = re.compile(r"(beat[ _]?)?(label|annotation|symbol|class|type)s?", re.I)
# A wristband heads its times with the Unix time of their zero.
WRISTBAND = re.compile(r'\A\W?\d[-+.,\'\s\deE]{8,30}?"?(?=\s*[,;\t| ]\s*"?\s*IBI\b)')
# The sections in which Polar's .hrm and Suunto's and Firstbeat's .sdf list intervals.
SECTION = re.compile(r"\[(HRData|CUSTOM1)\]\W*", re.I)
UNIT_IN_CELL = re.compile(r"(?<=\d)[ \xa0]?(ms|s|sec|bpm)\b")
NARROW_DIGITS = {wide: wide - 0xFEE0 for wide in range(0xFF0B, 0xFF1B)}
# Nearly a number.
DAMAGED = re.compile(r"\W{0,3}\d[\d.,]*[^\d\s,;]{1,2}[\d.,]*\W*")
SKIPPED = "#"


def is_interval(channel: Channel) -> bool:
    return bool(INTERVAL_NAME.fullmatch(channel.name)) and channel.unit.lower() != "bpm"


def is_rate(channel: Channel) -> bool:
    return bool(channel.name and RATE_NAME.fullmatch(channel.name)) or channel.unit.lower() == "bpm"


def section_start(lines: list[str]) -> int | None:
    return next((i for i, line in enumerate(lines[:5000]) if SECTION.fullmatch(line.strip(' "'))), None)


def _section(lines: list[str], start: int) -> list[str]:
    settings = "\n".join(lines[:start])
    if (interval := re.search(r"(?mi)^\W*Interval=(\d+)", settings)) and interval[1] != "238":
        raise FormatError("it holds the heart rate at fixed times, not RR intervals; record in R-R mode")
    below = enumerate(lines[start + 1 :], start + 1)
    end = next((i for i, line in below if line.lstrip(' "').startswith("[")), len(lines))
    return [SKIPPED] * start + ["RR", *lines[start + 1 : end]]


def as_table(lines: list[str]) -> list[str]:
    """The lines of a plain table, each in its place. Empty rows are skipped: NaN marks a missing value."""
    if (start := section_start(lines)) is not None:
        lines = _section(lines, start)
    filled = list(islice(filter(str.strip, lines), 3))
    if 0 < len(filled) < 3:  # all on one line
        cells = re.split(
            r"[;\s]+" if re.search(r"\d[;\s]", filled[-1]) else r"[,\s]+", filled[-1].strip(" []")
        )
        if len(cells) > 20 and all(map(NUMBER.fullmatch, filter(None, cells))):
            lines = filled[:-1] + cells
    head = "\n".join(lines[:200])
    if not head.isascii() or UNIT_IN_CELL.search(head):
        lines = [UNIT_IN_CELL.sub("", line.translate(NARROW_DIGITS)) for line in lines]
    lines = [WRISTBAND.sub("time", line) for line in lines[:20]] + lines[20:]
    return [line if line.strip(" \t,;") else SKIPPED for line in lines]


def _found_layout(lines: list[str]) -> Layout:
    lines = ["" if line == SKIPPED else line for line in lines]
    try:
        layout = find_layout(lines)
    except FormatError:
        first = next((i for i, line in enumerate(lines) if is_value(line.strip())), len(lines))
        below = enumerate(lines[first:], first + 1)
        if number := next((n for n, line in below if line and not is_value(line.strip())), None):
            raise FormatError(f"line {number:,} has text where a number belongs; mend or remove it") from None
        raise FormatError("it holds no column of intervals or beat times") from None
    # Two columns that nothing names or orders would be of no use.
    return find_layout(lines, ";") if layout.comma_in_doubt else layout


def _is_damaged_value(above: list[str]) -> bool:
    """Whether the last of the lines above the values is one of them, rather than a title."""
    below_heading = len(above) > 1 and is_interval(channel_of(above[-2])) and re.search(r"\d", above[-1])
    return bool(below_heading or DAMAGED.fullmatch(above[-1])) and not is_comment(above[-1])


def layout_of(lines: list[str]) -> Layout:
    """Of the first lines of `as_table`. The names above its columns count even if no ECG would have them."""
    layout = replace(_found_layout(lines), double_spaced=False)
    above = [line for line in lines[: layout.first_line] if line != SKIPPED]
    if above and _is_damaged_value(above):
        number = lines.index(above[-1]) + 1
        raise FormatError(
            f"line {number:,} has {above[-1][:30]!r}, where a number belongs; mend or remove it"
        )
    if not above or any(column.channel.name for column in layout.columns):
        return layout
    names = [channel_of(cell.strip()) for cell in split_heading(above[-1], layout.delimiter, layout.width)]
    if layout.width == 1:
        names = [channel_of(above[-1].strip('#%/ \t,;"'))]
    if len(names) != layout.width or (len(names) == 1 and not (is_interval(names[0]) or is_rate(names[0]))):
        return layout
    rows = [
        split(line, layout.delimiter) for line in lines[layout.first_line :][:2000] if not is_comment(line)
    ]
    columns = [Column.of(index, name, rows) for index, name in enumerate(names)]
    numeric = [column for column in columns if any(column.cells) and not column.mostly_text]
    return replace(layout, columns=numeric, texts=[column for column in columns if column.mostly_text])


def label_column(layout: Layout) -> Column | None:
    for column in layout.texts:
        are_letters = all(len(cell) == 1 for cell in column.cells) and "N" in column.cells
        if LABEL_NAME.fullmatch(column.channel.name) or (are_letters and not column.channel.name):
            return column
    return None
