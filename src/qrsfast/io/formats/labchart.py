"""LabChart text exports: blocks of rows, each below its own lines of `Key=` and values."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from itertools import chain, groupby, zip_longest
from operator import itemgetter
from pathlib import Path

import numpy as np

from ..channels import Channel, choose, printable, rescaling
from ..decoding.gaps import check_part, join, place, wanted_part
from ..decoding.numbers import parse_cells
from ..limits import MAX_OBJECTS, FormatError
from ..request import Request, rate_of_interval
from ..source import Piece, Source
from .lines import read_lines
from .table import first_lines
from .table.cells import to_seconds
from .table.declared import declared_layout, delimiter_of, leading_cells
from .table.headings import SECONDS
from .table.layout import Layout, split
from .table.preamble import Preamble, voltage
from .table.rows import Rows
from .table.samples import Samples, report_missing
from .table.wide import filled_rows, rows_apart

__all__: list[str] = []

KEY = re.compile(r'\W{0,2}([A-Za-z]+)="?([\t,; ]|$)')
COMMENT = re.compile(r'[\t,; ]"?#[*\d].*')  # "#*" is on all channels, "#2" on one
EXCEL_EPOCH = dt.datetime(1899, 12, 30)
DATE_AND_TIME = re.compile(
    r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4}) +(\d\d?:\d\d:\d\d(?:[.,]\d{1,12})?(?: ?[AP]M)?)"
)


@dataclass(eq=False)
class Header:
    fields: dict[str, list[str]] = field(default_factory=dict)
    commas: bool = False  # part its cells
    lines: int = 0  # of the file, up to its end

    def add(self, line: str, key: re.Match[str]) -> None:
        self.commas |= key[2] == ","
        self.fields[key[1]] = split(line, key[2] or "\t")[1:]

    @property
    def fs(self) -> float | None:
        found = re.match(r"([\d.,]+(?:e[-+]?\d+)?) ?(\w*)", " ".join(self.fields.get("Interval", [])), re.I)
        with suppress(ValueError, KeyError):
            if found:
                amount, unit = float(found[1].replace(",", ".")), found[2].lower() or "s"
                return {"hz": amount, "khz": 1e3 * amount}.get(unit) or rate_of_interval(
                    amount * SECONDS[unit]
                )
        return None

    @property
    def start(self) -> dt.datetime | None:
        """Excel's count of days may be rounded, but it tells the order of day and month in the text."""
        serial, *rest = self.fields.get("ExcelDateTime") or [""]
        try:
            counted = EXCEL_EPOCH + dt.timedelta(days=float(serial.replace(",", ".")))
        except (ValueError, OverflowError):
            return None
        if not (found := DATE_AND_TIME.search(" ".join(rest))):
            return counted
        a, b, c = map(int, found.groups()[:3])
        spelled = []
        for year, month, day in ((c, b, a), (c, a, b), (a, b, c)):
            with suppress(ValueError, OverflowError):
                date = dt.datetime(year if year > 99 else counted.year // 100 * 100 + year, month, day)
                spelled.append(date + dt.timedelta(seconds=to_seconds(found[4])))
        return min(spelled, key=lambda time: abs(time - counted), default=counted)

    @property
    def channels(self) -> list[Channel]:
        """A channel's unit is that of its range, unless LabChart converts it to a named one."""
        columns = [self.fields.get(key, []) for key in ("ChannelTitle", "Range", "UnitName")]
        rows = list(zip_longest(*columns, fillvalue=""))
        while rows and not any(rows[-1]):
            rows.pop()
        channels = []
        for index, (title, extent, unit) in enumerate(rows):
            unit = printable(unit.strip("*") or re.sub(r"^[-+±\d.,]+(e[-+]?\d+)? *", "", extent).strip("*"))
            channels.append(Channel(printable(title) or f"signal {index}", voltage(unit) or unit))
        return channels


def _without_comments(rows: list[str]) -> list[str]:
    return [COMMENT.sub("", row) for row in rows] if "#" in "".join(rows) else rows


def _blocks(batches: Iterable[list[str]]) -> Iterator[tuple[Header, list[str]]]:
    """The rows in batches, each with the header of its block."""
    header = Header()
    done = 0
    in_header = True
    for batch in batches:
        keyed = [i for i, line in enumerate(batch) if "=" in line] if "=" in "".join(batch) else []
        keys = [(i, key) for i in keyed if (key := KEY.match(batch[i]))]
        first = 0
        for row, key in [*keys, (len(batch), None)]:
            rows = _without_comments(batch[first:row])
            if rows and not (in_header and not "".join(rows).strip()):
                header.lines = done + first if in_header else header.lines
                in_header = False
                yield header, rows
            if key:
                if not in_header or key[1] in header.fields:
                    header = Header()
                in_header = True
                header.add(batch[row], key)
            first = row + 1
        done += len(batch)


def _layout(header: Header, head: list[str]) -> tuple[Layout, float]:
    """The layout of a block, and the time of its first row within it."""
    delimiter = delimiter_of(next(filter(str.strip, head), "").partition("#")[0], commas=header.commas)
    firsts = [split(line, delimiter)[0].replace(",", ".") for line in head[:50] if line.strip(" \t")]
    times, odd = parse_cells(firsts)
    steps = np.diff(times[: min(odd, default=len(times))]) * (header.fs or 0)
    timed = len(steps) > 1 and bool(steps.min() >= 0 and abs(steps.mean() - 1) < 0.1)
    channels = header.channels
    if not channels:
        channels = [Channel(f"signal {i}") for i in range(leading_cells(head, delimiter, timed))]
    leading = leading_cells(head, delimiter, len(channels))
    layout = declared_layout(head, delimiter, max(leading, 1) if timed else leading, channels, Preamble())
    from_block = timed and header.fields.get("TimeFormat", [""])[:1] == ["StartOfBlock"]
    return layout, float(times[0]) if from_block and abs(times[0]) < 1e8 else 0.0


class Reading:
    """The leads that the first block has, gathered from every block."""

    def __init__(self, header: Header, request: Request) -> None:
        self.request = request
        self.rows_a_second = header.fs
        self.chosen: list[int] = []
        self.leads: list[Channel] = []
        self.pieces: list[Piece] = []
        self.starts: list[dt.datetime | None] = []
        self.samples = Samples(0)

    @property
    def stated_fs(self) -> float | None:
        return self.rows_a_second and self.rows_a_second * self.leads[0].rate

    def add(self, header: Header, batches: Iterator[list[str]]) -> None:
        head = first_lines(batches)
        layout, offset = _layout(header, head)
        channels = [column.channel._replace(rate=1 / rows_apart(column)) for column in layout.columns]
        if not self.leads:
            self.chosen = choose(channels, self.request.channels)
            self.leads = [channels[i] for i in self.chosen]
            self.samples = Samples(len(self.leads))
        chosen, scales = self._match(header, channels)
        first = self.samples.rows
        columns = [layout.columns[i] for i in chosen]
        for values in filled_rows(Rows(layout, columns).read(chain([head], batches), header.lines), columns):
            self.samples.add(values * scales)
        self.pieces.append(Piece(0, max(self.samples.end_part() - first, 0), self.samples.fill, first))
        # Only the first block of an exported selection can begin in mid-block.
        self.starts.append(header.start and header.start + dt.timedelta(seconds=0 if self.starts else offset))

    def _match(self, header: Header, channels: list[Channel]) -> tuple[list[int], list[float]]:
        """Where the leads are among a block's channels, and the factors to their first units."""
        names = [channel.name for channel in channels]
        chosen = []
        scales = []
        for index, lead in zip(self.chosen, self.leads, strict=True):
            moved = names[index : index + 1] != [lead.name]
            if lead.name in names:
                chosen.append(names.index(lead.name) if moved else index)
                scales.append(rescaling(channels[chosen[-1]].unit, lead.unit) or 0)
        same_rate = header.fs == self.rows_a_second and {channels[i].rate for i in chosen} == {
            self.leads[0].rate
        }
        if not same_rate or len(chosen) < len(self.leads) or not all(scales):
            raise FormatError(
                f"part {len(self.pieces)} differs from the first in its rate, channels or units; "
                'choose one with --channel "part 0"'
            )
        return chosen, scales

    def close(self) -> None:
        self.samples.close()


def open_recording(path: Path, request: Request) -> Source:
    part, request = wanted_part(request)
    reading = None
    count = 0
    with closing(read_lines(path)) as batches, ExitStack() as stack:
        for header, group in groupby(_blocks(batches), key=itemgetter(0)):
            if part in (None, count):
                reading = reading or stack.enter_context(closing(Reading(header, request)))
                reading.add(header, map(itemgetter(1), group))
            count += 1
            if count > MAX_OBJECTS:
                raise FormatError(f"it has over {MAX_OBJECTS:,} blocks, beyond the limit; export fewer")
        check_part(part, count)
        if not reading:
            raise FormatError("it has no samples below its header")
        report_missing([reading.samples], reading.samples.has_values.tolist(), reading.leads, request)
        fs = request.rate(reading.stated_fs)
        pieces = place(reading.pieces, reading.starts, reading.stated_fs or fs, request)
        fill, length, gap_length = join(pieces, fs, len(reading.leads))
        return Source(
            fill,
            length,
            fs,
            [lead.name for lead in reading.leads],
            [lead.unit for lead in reading.leads],
            start=reading.starts[0],
            stated_fs=reading.stated_fs,
            files=[path],
            gap_length=gap_length,
            close=stack.pop_all().close,
        )
