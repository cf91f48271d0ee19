"""Lists of beats to look through: those of a group, or those whose intervals lie in a range."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..holter.intervals import Floats
from .case import Case
from .groups import likeness, packed_shapes
from .recording import AFTER_BEAT_S, level

__all__: list[str] = []

Rows = NDArray[np.intp]

MOST_THUMBNAILS = 200
USUAL_INTERVALS = 8
THUMBNAIL_POINTS = 320
ROOM_BEFORE_S = 0.25  # for the P wave of the beat before
LONGEST_LOOK_BACK_S = 2.5


def of_group(case: Case, group: int) -> Rows:
    return np.flatnonzero(case.state.result.groups == group)


def of_intervals(case: Case, own: tuple[float, float], before: tuple[float, float] | None) -> Rows:
    """Each range is from its first number to below its second: of a beat's interval, and the one before."""
    rr = case.derived.rr_before
    chosen = (own[0] <= rr) & (rr < own[1])
    if before:
        chosen &= np.roll((before[0] <= rr) & (rr < before[1]), 1) & (np.arange(len(rr)) > 0)
    return np.flatnonzero(chosen)


def prematurity(case: Case, rows: Rows) -> Floats:
    """By which share each beat's interval is shorter than the median of those before it."""
    rr = np.r_[np.full(USUAL_INTERVALS, np.nan), case.derived.rr_before]
    earlier = rr[rows[:, None] + np.arange(USUAL_INTERVALS)]
    # `level` takes the lower of the two middle values, which in bigeminy is itself premature.
    usual = (level(earlier, axis=1) - level(-earlier, axis=1))[:, 0] / 2
    shares: Floats = 1 - rr[rows + USUAL_INTERVALS] / usual
    return shares


def listed(case: Case, rows: Rows, order: str, group: int) -> dict[str, Any]:
    """By "time", or with the most "unlike" or "alike" the group, "premature" or "doubtful" first."""
    result = case.state.result
    if order == "time" or not len(rows):
        keys = rows.astype(float)
    elif order == "unlike":
        keys = likeness(case, result.peaks[rows], group)
    elif order == "alike":
        keys = -likeness(case, result.peaks[rows], group)
    elif order == "premature":
        keys = -prematurity(case, rows)
    elif order == "doubtful":
        keys = result.confidence[rows].astype(float)
    else:
        raise ValueError("the order must be time, unlike, alike, premature or doubtful")
    rows = rows[np.argsort(keys, kind="stable")]
    return {"samples": result.peaks[rows].tolist(), "labels": "".join(result.labels[rows].tolist())}


def _or_none(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.round(3).tolist()]


def thumbnails(case: Case, samples: list[int]) -> dict[str, Any]:
    """Each beat with the one before it, all at one scale. `place` is the share of a shape before its beat."""
    result = case.state.result
    peaks = np.array(samples, np.int64)
    rows = np.searchsorted(result.peaks, peaks)
    if len(peaks) > MOST_THUMBNAILS or not len(result.peaks):
        raise ValueError(f"ask for up to {MOST_THUMBNAILS} beats")
    rows = rows.clip(max=len(result.peaks) - 1)
    scale = result.info.time_scale
    rr = case.derived.rr_before[rows]
    # In human time, and in steps, so that most pages have the same scale.
    longest_s = np.nanmax([*rr, 60 / (result.summary.mean_bpm or 60)]) * scale
    before_s = min(np.ceil(4 * (longest_s + ROOM_BEFORE_S)) / 4, LONGEST_LOOK_BACK_S)
    shapes = None
    if case.recording:
        shapes = packed_shapes(case.recording.shapes(result.peaks[rows], before_s, THUMBNAIL_POINTS))
    return {
        "place": before_s / (before_s + AFTER_BEAT_S),
        "shapes": shapes,
        "rr_s": _or_none(rr),
        "prematurity": _or_none(prematurity(case, rows)),
    }
