"""Many numbers as text, many times faster than formatting each."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._native import _core

# So many rows keep the text in the processor's cache.
ROWS_AT_ONCE = 1 << 13


class Cells(NamedTuple):
    """A column of a table."""

    values: NDArray[Any]
    places: int


def decimals(values: NDArray[Any], places: int = 0) -> Cells:
    """Values with this many digits after the point. NaN is an empty cell."""
    return Cells(values, places)


def letters(values: NDArray[np.str_]) -> Cells:
    return Cells(np.ascontiguousarray(values, "U1").view(np.uint32), _core.TEXT_LETTER)


def joined(columns: list[Cells], between: str = ",", end: str = "\n") -> str:
    places = [column.places for column in columns]
    parts = []
    for start in range(0, len(columns[0].values), ROWS_AT_ONCE):
        table = np.array([column.values[start : start + ROWS_AT_ONCE] for column in columns], np.float64)
        parts.append(_core.text_rows(table, places, ord(between), ord(end)))
    return "".join(parts)
