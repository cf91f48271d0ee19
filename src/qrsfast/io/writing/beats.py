"""Beats as CSV."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .atomic import atomic_write
from .decimals import Cells, decimals, joined, letters

__all__: list[str] = []

ROWS_AT_ONCE = 1 << 16


def beats_csv(
    samples: ArrayLike, fs: float, labels: ArrayLike | None = None, **numbers: NDArray[Any]
) -> Iterator[str]:
    """The table `sample,time_s`, any one-letter `label`s and any further `numbers`, in whole lines."""
    samples = np.asarray(samples, np.int64)
    label = {} if labels is None else {"label": np.asarray(labels, "U1")}
    columns = {"sample": samples, "time_s": samples / fs, **label, **numbers}
    yield ",".join(columns) + "\n"
    for start in range(0, len(samples), ROWS_AT_ONCE):
        yield joined([_cells(column[start : start + ROWS_AT_ONCE]) for column in columns.values()])


def _cells(values: NDArray[Any]) -> Cells:
    if values.dtype.kind == "U":
        return letters(values)
    return decimals(values, 4 if values.dtype.kind == "f" else 0)


def write_beats_csv(
    path: str | os.PathLike[str], samples: ArrayLike, fs: float, labels: ArrayLike | None = None
) -> None:
    with atomic_write(path) as file:
        file.writelines(beats_csv(samples, fs, labels))
