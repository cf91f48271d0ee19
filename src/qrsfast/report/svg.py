"""Compact SVG path data. Figures are drawn in whole units of 1/20 mm, so that they print to scale."""

from collections.abc import Iterable

import numpy as np

from .._decimals import decimals, joined
from ..holter.intervals import Floats
from ..holter.spans import runs

__all__: list[str] = []

MM = 20


def line(x: Floats, y: Floats) -> str:
    """A line through the points, broken where y is NaN."""
    parts = []
    for first, after in runs(np.isfinite(y)):
        points = np.rint(np.column_stack([x[first:after], y[first:after]])).astype(np.int64)
        steps = joined([decimals(np.diff(points, axis=0).ravel())], end=" ")[:-1] or "0 0"
        parts.append(f"M{points[0, 0]} {points[0, 1]}l{steps}")
    return "".join(parts).replace(" -", "-")


def bars(rows: Iterable[Iterable[float]], direction: str) -> str:
    """A horizontal ("h") or vertical ("v") stroke for each x, y and length."""
    return "".join(f"M{x:.0f} {y:.0f}{direction}{length:.0f}" for x, y, length in rows)
