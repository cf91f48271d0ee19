"""Files of interleaved integer samples, as WFDB and ISHNE have them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._unpack import unpack, unpack_stored
from ..source import Block, Integers

__all__: list[str] = []

# Bits that a sample takes, by WFDB format.
BITS = {212: 12, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16}
_TYPES = {16: "<i2", 32: "<i4", 61: ">i2", 80: "u1", 160: "<u2"}


def read_bytes(path: Path, offset: int, size: int) -> bytes:
    """Opening the file for each block keeps readers stateless and holds no descriptor for each segment."""
    with path.open("rb") as file:
        file.seek(offset)
        data = file.read(size)
    if len(data) < size:
        raise OSError(f"{path} became shorter while it was being read")
    return data


def integers(data: bytes | NDArray[np.uint8], format: int) -> NDArray[Any]:
    """The signed samples of a format that takes whole bytes."""
    if format == 24:
        wide = np.zeros((len(data) // 3, 4), np.uint8)
        wide[:, 1:] = np.frombuffer(data, np.uint8).reshape(-1, 3)
        return np.asarray(wide.view("<i4")[:, 0] >> 8)
    values = np.frombuffer(data, _TYPES[format])
    return values.astype(np.int32) - (1 << BITS[format] - 1) if values.dtype.kind == "u" else values


def fits_float32(bits: int, baseline: float, gain: float) -> bool:
    """Whether float32 resolves a small fraction of one step of the converter."""
    return bits <= 16 and abs(baseline) <= 1 << 16 and 1e-20 < abs(gain) < 1e20


class Lead(NamedTuple):
    column: int  # in the output
    slot: int  # of its first sample in a frame
    baseline: float
    gain: float


@dataclass(frozen=True)
class PackedFile:
    """Frames of `width` samples, in which each lead to be read has `per_frame`."""

    read: Callable[[int, int], bytes]
    format: int
    width: int
    offset: int = 0
    per_frame: int = 1

    @classmethod
    def at(cls, path: Path, format: int, width: int, offset: int, per_frame: int = 1) -> "PackedFile":
        return cls(partial(read_bytes, path), format, width, offset, per_frame)

    @property
    def holds_int16(self) -> bool:
        return self.format in (212, 16) and self.per_frame == 1

    def _frames(self, first: int, count: int) -> tuple[bytes, int]:
        """The bytes of some frames, and how many samples come before them in those bytes."""
        odd = first * self.width % 2 if self.format == 212 else 0
        bits = BITS[self.format]
        size = -(-(odd + count * self.width) * bits // 8)
        return self.read(self.offset + (first * self.width - odd) * bits // 8, size), odd

    def fill_stored(self, leads: Sequence[Lead], out: Integers, start: int) -> list[int] | None:
        """As `fill`, with the values of a file that `holds_int16`; None if one marks a gap."""
        data, odd = self._frames(start, len(out))
        sums = [unpack_stored(data, self.format, odd + x.slot, self.width, out[:, x.column]) for x in leads]
        return None if min(sums) < 0 else sums

    def fill(self, leads: Sequence[Lead], out: Block, start: int) -> list[int]:
        """Fill the leads' columns, and return the sum of each one's stored values, modulo 65,536."""
        frame, skip = divmod(start, self.per_frame)
        data, odd = self._frames(frame, -(-(skip + len(out)) // self.per_frame))
        if self.per_frame == 1:
            return [self._convert(data, odd + lead.slot, lead, out[:, lead.column]) for lead in leads]
        return [self._convert_phases(data, odd, skip, lead, out[:, lead.column]) for lead in leads]

    def _convert_phases(self, data: bytes, odd: int, skip: int, lead: Lead, out: Block) -> int:
        total = 0
        for row in range(min(self.per_frame, len(out))):
            frame, phase = divmod(skip + row, self.per_frame)
            values = np.empty_like(out[row :: self.per_frame])
            total += self._convert(data, odd + frame * self.width + lead.slot + phase, lead, values)
            out[row :: self.per_frame] = values
        return total % 65_536

    def _convert(self, data: bytes, first: int, lead: Lead, out: Block) -> int:
        if self.format in (212, 16):
            return unpack(data, self.format, first, self.width, lead.baseline, lead.gain, out)
        digital = integers(data, self.format)[first :: self.width][: len(out)]
        out[:] = (digital - float(lead.baseline)) / lead.gain
        out[digital == -(1 << BITS[self.format] - 1)] = np.nan
        return int(digital.sum(dtype=np.int64)) % 65_536
