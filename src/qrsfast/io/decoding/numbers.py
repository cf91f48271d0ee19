"""Plainly spelled numbers, read in C."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._unpack import parse_rows
from ..limits import FormatError

__all__: list[str] = []

SKIP = " "


def parse_lines(text: str, count: int, delimiter: str, marks: str) -> tuple[NDArray[np.float64], list[int]]:
    """The numbers in `count` lines, and the rows that could not be read; see csrc/io/rows.h.

    `marks` has the decimal mark of each cell of a row, or SKIP.
    """
    values = np.empty((count, len(marks) - marks.count(SKIP)))
    odd = np.empty(count, np.uint8)
    parse_rows(text.encode(errors="replace"), ord(delimiter), marks.encode(), values, odd)
    return values, np.flatnonzero(odd).tolist()


def parse_cells(cells: Sequence[str], mark: str = ".") -> tuple[NDArray[np.float64], list[int]]:
    values, odd = parse_lines("\n".join(cells), len(cells), "\t", mark)
    return values[:, 0], odd


def parse_list(text: str, what: str, mark: str = ".") -> NDArray[np.float64]:
    """Numbers between white space. `what` names them in the error."""
    values, odd = parse_cells(text.split(), mark)
    if odd:
        raise FormatError(f"sample {odd[0]:,} of {what} is not a number")
    return values
