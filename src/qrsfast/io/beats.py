"""Beats as CSV."""

import os
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .atomic import atomic_write

__all__: list[str] = []

ROWS_AT_ONCE = 1 << 16


def _digits(values: NDArray[np.int64], least: int = 1) -> NDArray[np.uint8]:
    """One row of ASCII digits a value, with 0 bytes in the place of leading zeros."""
    rows = np.empty((max(len(str(values.max())), least), len(values)), np.uint8)
    for place, row in enumerate(rows[::-1]):
        rest = values // 10
        row[:] = (values - rest * 10 + ord("0")) * ((values > 0) | (place < least))
        values = rest
    return rows.T


def beats_csv(samples: ArrayLike, fs: float, labels: ArrayLike | None = None) -> Iterator[str]:
    """The table `sample,time_s`, with `label` if one-letter labels are given, in pieces of whole lines."""
    samples = np.asarray(samples, np.int64)
    letters = None if labels is None else np.asarray(labels, "U1").view(np.uint32).astype(np.uint8)
    yield "sample,time_s\n" if letters is None else "sample,time_s,label\n"
    for start in range(0, len(samples), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        time = _digits(np.rint(samples[rows] * 1e4 / fs).astype(np.int64), least=5)
        comma, point, newline = (np.full((len(time), 1), mark, np.uint8) for mark in b",.\n")
        label = [] if letters is None else [comma, letters[rows, None]]
        text = np.hstack([_digits(samples[rows]), comma, time[:, :-4], point, time[:, -4:], *label, newline])
        yield text.tobytes().replace(b"\0", b"").decode()


def write_beats_csv(
    path: str | os.PathLike[str], samples: ArrayLike, fs: float, labels: ArrayLike | None = None
) -> None:
    with atomic_write(path) as file:
        file.writelines(beats_csv(samples, fs, labels))
