"""Arrays that lie in a file, or in scratch space, as plain numbers one after the other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..source import Block

__all__: list[str] = []

BYTES_AT_ONCE = 1 << 21

Read = Callable[[int, int], bytes]  # takes an offset and a size


@dataclass(frozen=True)
class Flat:
    """`length` samples of `width` channels. Unless interleaved, they lie channel by channel."""

    read: Read
    offset: int
    dtype: np.dtype[Any]
    length: int
    width: int
    interleaved: bool = True

    def values(self, first: int, count: int) -> NDArray[Any]:
        size = self.dtype.itemsize
        return np.frombuffer(self.read(self.offset + first * size, count * size), self.dtype)

    def fill(self, columns: Sequence[int], out: Block, start: int) -> None:
        with np.errstate(invalid="ignore"):  # a signalling NaN is as good as any
            if not self.interleaved:
                for place, column in enumerate(columns):
                    out[:, place] = self.values(column * self.length + start, len(out))
                return
            step = max(BYTES_AT_ONCE // (self.width * self.dtype.itemsize), 1)
            for done in range(0, len(out), step):
                part = out[done : done + step]
                rows = self.values((start + done) * self.width, len(part) * self.width).reshape(
                    -1, self.width
                )
                for place, column in enumerate(columns):
                    part[:, place] = rows[:, column]

    def present(self, size: int, columns: Sequence[int]) -> int:
        """How many samples of these columns a file of `size` bytes has room for."""
        values = max(size - self.offset, 0) // self.dtype.itemsize
        return values // self.width if self.interleaved else max(values - self.length * max(columns), 0)


def flat_array(
    read: Read, offset: int, dtype: np.dtype[Any], shape: Sequence[int], fortran: bool
) -> Flat | None:
    """The array with time along its longer axis; None if more than two axes are longer than 1."""
    axes = [size for size in shape if size != 1]
    if len(axes) > 2:
        return None
    rows, columns = [*axes, 1, 1][:2]
    if 0 < rows < columns:
        return Flat(read, offset, dtype, columns, rows, interleaved=fortran)
    return Flat(read, offset, dtype, rows, columns, interleaved=not fortran or columns == 1)
