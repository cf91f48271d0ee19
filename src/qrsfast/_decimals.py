"""Many numbers as text, several times faster than formatting each."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# One row of ASCII a cell. A byte of 0 is padding.
Cells = NDArray[np.uint8]


def decimals(values: NDArray[Any], places: int = 0) -> Cells:
    """Finite values, with this many digits after the point."""
    scaled = np.rint(values * 10.0**places).astype(np.int64) if places else values.astype(np.int64)
    rest = np.abs(scaled)
    rows = []
    for place in range(max(len(str(rest.max(initial=0))), places + 1)):
        higher = rest // 10
        if place and place == places:
            rows.append(np.full(len(rest), ord(".")))
        rows.append((rest - higher * 10 + ord("0")) * ((rest > 0) | (place <= places)))
        rest = higher
    return np.array([(scaled < 0) * ord("-"), *rows[::-1]], np.uint8).T


def letters(values: NDArray[np.str_]) -> Cells:
    return values.astype("U1").view(np.uint32).astype(np.uint8)[:, None]


def joined(columns: list[Cells], between: str = ",", end: str = "\n") -> str:
    marks = [
        np.full((len(columns[0]), 1), ord(mark), np.uint8) for mark in between * (len(columns) - 1) + end
    ]
    text = np.hstack([part for pair in zip(columns, marks, strict=True) for part in pair])
    return text.tobytes().translate(None, b"\0").decode()
