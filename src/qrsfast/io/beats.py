"""Beats as CSV."""

import os
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._decimals import decimals, joined, letters
from .atomic import atomic_write

__all__: list[str] = []

ROWS_AT_ONCE = 1 << 16


def beats_csv(samples: ArrayLike, fs: float, labels: ArrayLike | None = None) -> Iterator[str]:
    """The table `sample,time_s`, with `label` if one-letter labels are given, in pieces of whole lines."""
    samples = np.asarray(samples, np.int64)
    labels = None if labels is None else np.asarray(labels, "U1")
    yield "sample,time_s\n" if labels is None else "sample,time_s,label\n"
    for start in range(0, len(samples), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        label = [] if labels is None else [letters(labels[rows])]
        yield joined([decimals(samples[rows]), decimals(samples[rows] / fs, 4), *label])


def write_beats_csv(
    path: str | os.PathLike[str], samples: ArrayLike, fs: float, labels: ArrayLike | None = None
) -> None:
    with atomic_write(path) as file:
        file.writelines(beats_csv(samples, fs, labels))
