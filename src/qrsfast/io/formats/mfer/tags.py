"""The tags of an MFER file. Each definition holds for the frames of samples after it."""

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, Literal, NamedTuple

from ...limits import FormatError, check_channel_count, check_objects

__all__: list[str] = []

BYTE_ORDER, BLOCK, CHANNELS, SEQUENCES, POINTER, KIND, LEAD, TYPE, INTERVAL, RESOLUTION = 1, *range(4, 13)
OFFSET, COMPRESSION, NULL, SAMPLES, OF_CHANNEL, GROUP, END, TIME = 13, 14, 18, 30, 0x3F, 0x67, 0x80, 0x85
DEFINITIONS = (BLOCK, SEQUENCES, KIND, LEAD, TYPE, INTERVAL, RESOLUTION, OFFSET, NULL)
MAX_TAGS = 1_000_000
MAX_VALUE_BYTES = 64  # that are read of a definition
DAMAGED = "this MFER file is damaged or cut short"

Order = Literal["big", "little"]


class Value(NamedTuple):
    data: bytes
    order: Order

    def number(self, start: int = 0, stop: int = 4, *, signed: bool = False) -> int:
        return int.from_bytes(self.data[start:stop], self.order, signed=signed)

    def quantity(self) -> tuple[int, float]:
        """The code of a unit, and a mantissa times a power of ten."""
        return self.data[0], float(f"{self.number(2, 6, signed=True)}e{self.number(1, 2, signed=True)}")


Definitions = tuple[tuple[int, Value], ...]


class Layout(NamedTuple):
    common: Definitions
    channels: tuple[Definitions, ...]
    order: Order


class Frame(NamedTuple):
    layout: Layout
    offset: int
    size: int  # as stated
    pointer: int | None  # in the common sampling intervals


def _byte(file: IO[bytes]) -> int:
    if not (data := file.read(1)):
        raise FormatError(DAMAGED)
    return data[0]


def _channel_number(file: IO[bytes]) -> int:
    number = 0
    for _ in range(3):
        byte = _byte(file)
        number = number << 7 | byte & 0x7F
        if byte < 0x80:
            return number
    raise FormatError(DAMAGED)


def _length(file: IO[bytes]) -> int | None:
    """None if the content goes on until a tag of 0."""
    if (first := _byte(file)) <= 0x80:
        return None if first == 0x80 else first
    if first > 0x84:
        raise FormatError(DAMAGED)
    return int.from_bytes(file.read(first - 0x80), "big")


def _tags(file: IO[bytes], size: int) -> Iterator[tuple[int, int, int | None]]:
    """Each tag and its length, with the file at its value, and the channel that it is of."""
    channel = None
    channel_end: int | None = None
    for _ in range(MAX_TAGS):
        if channel_end is not None and file.tell() >= channel_end:
            channel = channel_end = None
        if file.tell() >= size or (tag := _byte(file)) == END:
            return
        if tag == 0:
            channel = None if channel_end is None else channel
        elif tag == OF_CHANNEL:
            channel, length = _channel_number(file), _length(file)
            channel_end = None if length is None else file.tell() + length
        elif (length := _length(file)) is not None and tag != GROUP:
            end = file.tell() + length
            yield tag, length, channel
            file.seek(end)
        elif tag != GROUP:
            raise FormatError(DAMAGED)
    raise FormatError(f"it has over {MAX_TAGS:,} tags, beyond the limit")


def _time(value: Value) -> dt.datetime | None:
    with suppress(ValueError):
        month, day, hour, minute, second = value.data[2:7]
        microsecond = 1000 * value.number(7, 9) + value.number(9, 11)
        return dt.datetime(value.number(0, 2), month, day, hour, minute, second, microsecond)
    return None


@dataclass
class Contents:
    frames: list[Frame] = field(default_factory=list)
    start: dt.datetime | None = None
    _order: Order = "big"
    _common: dict[int, Value] = field(default_factory=dict)
    _channels: list[dict[int, Value]] = field(default_factory=lambda: [{}])
    _pointer: int | None = None
    _layouts: dict[Layout, Layout] = field(default_factory=dict)
    _layout: Layout | None = None  # until a definition changes

    def read(self, file: IO[bytes]) -> None:
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        for tag, length, channel in _tags(file, size):
            if tag == SAMPLES:
                self._add_frame(file.tell(), length)
            elif tag in (*DEFINITIONS, BYTE_ORDER, CHANNELS, POINTER, COMPRESSION, TIME):
                self._define(tag, Value(file.read(min(length, MAX_VALUE_BYTES)), self._order), channel)

    def _add_frame(self, offset: int, size: int) -> None:
        if not self._layout:
            channels = tuple(tuple(own.items()) for own in self._channels)
            layout = Layout(tuple(self._common.items()), channels, self._order)
            self._layout = self._layouts.setdefault(layout, layout)
            check_objects(len(self._layouts) * len(channels) // 10)
        self.frames.append(Frame(self._layout, offset, size, self._pointer))
        self._pointer = None

    def _define(self, tag: int, value: Value, channel: int | None) -> None:
        if tag == POINTER:
            self._pointer = value.number(signed=True) if value.data else None
            return
        if tag == TIME:
            self.start = self.start or _time(value)
            return
        self._layout = None
        if tag == COMPRESSION and value.number(0, 2):
            raise FormatError("its MFER samples are compressed; export them without compression")
        if tag == BYTE_ORDER:
            self._order = "little" if value.number() else "big"
        elif tag == CHANNELS:
            check_channel_count(count := value.number() if value.data else 1)
            self._channels = [{} for _ in range(count)]
        elif tag in DEFINITIONS and (channel or 0) < len(self._channels):
            definitions = self._common if channel is None else self._channels[channel]
            definitions[tag] = value
            if not value.data:  # back to the default
                del definitions[tag]
