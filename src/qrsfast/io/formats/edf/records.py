"""The data records of an EDF file, each of which holds a stretch of every signal."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...channels import Channel, printable
from ...decoding.packed import integers, read_bytes

__all__: list[str] = []

BYTES_AT_ONCE = 1 << 21

Rows = NDArray[np.uint8]  # a record each


class Signal(NamedTuple):
    channel: Channel
    first: int  # byte in a record
    samples: int  # in a record
    baseline: float
    gain: float


def text_of(field: bytes) -> str:
    try:
        return printable(field.decode())
    except UnicodeDecodeError:
        return printable(field.decode("latin-1"))


@dataclass(frozen=True)
class Records:
    path: Path
    offset: int
    size: int  # of one, in bytes
    sample_bytes: int

    @property
    def at_once(self) -> int:
        """0 if one record is too large to read at once."""
        return BYTES_AT_ONCE // self.size

    def part(self, record: int, first: int, size: int) -> bytes:
        return read_bytes(self.path, self.offset + record * self.size + first, size)

    def rows(self, record: int, count: int) -> Rows:
        return np.frombuffer(self.part(record, 0, count * self.size), np.uint8).reshape(count, self.size)

    def bytes_of(self, signal: Signal, rows: Rows) -> Rows:
        return rows[:, signal.first : signal.first + signal.samples * self.sample_bytes]

    def integers_of(self, own: Rows) -> NDArray[Any]:
        """The stored values in a signal's bytes, a row a record."""
        if self.sample_bytes == 2:
            return own.view("<i2")
        return integers(own.tobytes(), 24).reshape(len(own), -1)

    def fill(
        self, signals: list[Signal], on_read: Callable[[int, Rows], object], out: NDArray[Any], start: int
    ) -> None:
        """An array of integers gets the stored values. `on_read` is shown the records from a number on."""
        samples, width = signals[0].samples, self.sample_bytes
        done = 0
        while done < len(out):
            record, skip = divmod(start + done, samples)
            records = min(-(-(skip + len(out) - done) // samples), self.at_once)
            count = min(max(records, 1) * samples - skip, len(out) - done)
            rows = self.rows(record, records)
            on_read(record, rows)
            for column, signal in enumerate(signals):
                target = out[done : done + count, column]
                if records:
                    _copy_rows(self.integers_of(self.bytes_of(signal, rows)), skip, target)
                else:
                    target[:] = integers(
                        self.part(record, signal.first + skip * width, count * width), 8 * width
                    )
                if out.dtype.kind == "f":
                    target -= signal.baseline
                    target /= signal.gain
            done += count


def _copy_rows(rows: NDArray[Any], skip: int, out: NDArray[Any]) -> None:
    """`out[:] = rows.ravel()[skip:][: len(out)]`, without the page faults of a copy."""
    head = rows[0, skip : skip + len(out)]
    whole, rest = divmod(len(out) - len(head), rows.shape[1])
    out[: len(head)] = head
    out[len(head) : len(out) - rest].reshape(whole, rows.shape[1])[:] = rows[1 : 1 + whole]
    if rest:
        out[-rest:] = rows[1 + whole, :rest]
