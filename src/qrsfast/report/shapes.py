"""The beats of each shape group, drawn over one another."""

from typing import NamedTuple

import numpy as np

from ..holter import Result
from ..holter.intervals import Floats, Indices
from ..holter.schema import LABELS
from .strips import Paper, median
from .svg import MM

__all__: list[str] = []

LEAD_MM = 14
WIDTH_MM = 20
EXAMPLES = 9
MOST_GROUPS = 12


class Shape(NamedTuple):
    """A shape group: a few of its beats and their median, lead above lead."""

    group: int
    beats: int
    labels: list[tuple[str, int]]
    height: int
    examples: str
    median: str


def _chief_groups(sizes: Indices, ventricular: Indices) -> list[int]:
    """The largest groups; a quarter of the places go to the largest V groups left."""
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    largest, rest = np.split(order, [MOST_GROUPS * 3 // 4])
    rest = rest[np.argsort(2 * ventricular[rest] <= sizes[rest], kind="stable")]
    return sorted([*largest.tolist(), *rest.tolist()][:MOST_GROUPS])


def draw_shapes(result: Result, paper: Paper) -> list[Shape]:
    """The chief groups, all at one scale."""
    codes = np.ascontiguousarray(result.labels, "U1").view(np.uint32)
    count = int(result.groups.max(initial=-1)) + 1
    tallies = np.column_stack(
        [np.bincount(result.groups[codes == ord(label)] + 1, minlength=count + 1)[1:] for label in LABELS]
    )
    sizes = tallies.sum(axis=1)
    groups = _chief_groups(sizes, tallies[:, list(LABELS).index("V")])
    if not groups:
        return []
    examples = [paper.around(result.peaks[result.groups == group], EXAMPLES) for group in groups]
    examples = [beats - median(beats, 1)[:, None] for beats in examples]
    medians = np.array([median(beats, 0) for beats in examples])
    heights = np.sort(np.nan_to_num(np.fmax.reduce(np.abs(medians), axis=1)), axis=0)
    reach = heights[round(0.8 * (len(groups) - 1))]
    half = LEAD_MM * MM / 2
    middles = half * (2 * np.arange(len(reach)) + 1)

    def draw(beats: Floats) -> str:
        lanes = middles - half * (0.85 * beats / np.where(reach > 0, reach, 1)).clip(-1, 1)
        return "".join(paper.line(y, WIDTH_MM / paper.beat_s) for beat in lanes for y in beat.T)

    shapes = []
    for group, beats, middle in zip(groups, examples, medians, strict=True):
        tally = [(label, n) for label, n in zip(LABELS, tallies[group].tolist(), strict=True) if n]
        tally.sort(key=lambda pair: -pair[1])
        height = LEAD_MM * MM * len(reach)
        shapes.append(Shape(group, int(sizes[group]), tally, height, draw(beats), draw(middle[None])))
    return shapes
