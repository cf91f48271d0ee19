"""Samples of one lead from a pipe of text lines, as they come."""

import io
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

__all__: list[str] = []

_LONGEST_LINE = 1 << 16


def live_samples(pipe: io.BufferedIOBase, column: int | None) -> Iterator[NDArray[np.float64]]:
    """A sample a line, from this column or the only one. Line 1 may be a heading; a blank is a gap."""
    rest, count = b"", 0
    while (piece := pipe.read1(_LONGEST_LINE)) or rest:
        *lines, rest = (rest + (piece or b"\n")).split(b"\n")
        if len(rest) > _LONGEST_LINE:
            raise ValueError("the input has no line ends: send text, one sample a line")
        samples = [_sample(line, count + i, column) for i, line in enumerate(lines, 1)]
        count += len(lines)
        yield np.array([sample for sample in samples if sample is not None])


def _sample(line: bytes, number: int, column: int | None) -> float | None:
    text = line.decode("utf-8-sig", "replace")
    cells = re.split("[,;\t]", text) if re.search("[,;\t]", text) else text.split()
    try:
        value = float(cells[column or 0].strip() or "nan") if cells else np.nan
    except (ValueError, IndexError):
        if number == 1:
            return None
        raise ValueError(
            f"line {number} of the input has no number in column {column or 0}: {text[:40]!r}"
        ) from None
    if column is None and len(cells) > 1:
        raise ValueError(
            f"line {number} of the input has {len(cells)} columns: choose one with --channel INDEX"
        )
    return value
