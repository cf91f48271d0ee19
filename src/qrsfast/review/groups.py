"""The shape groups: their counts, their shapes, and how like them a beat is."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..holter import Result
from ..holter.schema import LABELS
from .case import Case
from .recording import Signal, level, packed, spread

__all__: list[str] = []

OVERLAID_BEATS = 24
COMPARED_AT_ONCE = 200
MOST_COMPARED = 5000  # each is read from the file
QRS_POINTS = slice(25, 80)


def counts(result: Result) -> list[dict[str, Any]]:
    """The beats of each label in each group, with those of no group last."""
    size = int(result.groups.max(initial=-1)) + 2
    table = np.array(
        [np.bincount(result.groups[result.labels == label] + 1, minlength=size) for label in LABELS]
    )
    rows = [
        {"group": place - 1, "beats": sum(row), "labels": dict(zip(LABELS, row, strict=True))}
        for place, row in enumerate(table.T.tolist())
    ]
    return [row for row in rows[1:] + rows[:1] if row["beats"]]


def packed_shapes(shapes: Signal) -> list[list[str]]:
    return [[packed(lead) for lead in shape.T] for shape in shapes]


def overlay(case: Case, group: int) -> dict[str, Any]:
    """Beats from all over the recording, and their median."""
    result = case.state.result
    samples = spread(result.peaks[result.groups == group], OVERLAID_BEATS)
    if not len(samples):
        raise ValueError(f"there is no group {group}")
    beats = case.signal().shapes(samples)
    return {"beats": packed_shapes(beats), "median": packed_shapes(level(beats, axis=0))[0]}


def likeness(case: Case, samples: NDArray[np.int64], group: int) -> NDArray[np.float64]:
    """To the group's median. Beats of no group have no shape in common, and are held against group 0."""
    if len(samples) > MOST_COMPARED:
        raise ValueError(f"only up to {MOST_COMPARED:,} beats can be ordered by their shape")
    recording = case.signal()
    result = case.state.result
    models = result.peaks[result.groups == max(group, 0)]
    median = level(recording.shapes(spread(models if len(models) else samples, OVERLAID_BEATS)), axis=0)
    distances = [
        np.nansum(((recording.shapes(part) - median)[:, QRS_POINTS] / recording.heights) ** 2, axis=(1, 2))
        for part in np.array_split(samples, len(samples) // COMPARED_AT_ONCE + 1)
    ]
    return -np.concatenate(distances)
