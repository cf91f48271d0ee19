"""Finds atrial fibrillation: intervals that are irregular in no pattern, with no repeating P wave."""

import numpy as np
from numpy.typing import NDArray

from .shapes import Floats
from .spans import Spans, merged, runs
from .timing import around, moving_mean, sorted_around

RADIUS = 16  # beats
# Irregularity is a low quantile of the relative change between intervals, so that ectopic beats in a
# steady rhythm do not raise it. Likeness is the mean correlation of the P stretch with the local average
# beat's, over the beats that are not early. Each gives evidence of 0 at these values.
IRREGULARITY = 0.055
P_LIKENESS = 0.45
EARLY = -0.05
# AF starts and ends where it pays at least this much evidence, in beats.
SWITCH_COST = 5.0


def evidence(rr_s: Floats, p_likeness: Floats) -> tuple[Floats, Floats]:
    """Irregularity and P-wave likeness around each of consecutive conducted beats."""
    rr = np.log(rr_s)
    near = around(rr, 3)
    # Bigeminy and trigeminy repeat after two and three beats.
    irregularity = np.full_like(rr, np.inf)
    for lag in (1, 2, 3):
        changes = abs(near[:, 3 - lag] - near[:, 3])
        np.minimum(irregularity, sorted_around(changes, RADIUS)[:, 13], out=irregularity)
    on_time = (rr - moving_mean(rr, RADIUS // 2) > EARLY).astype(np.float32)
    return irregularity, moving_mean(p_likeness, RADIUS // 2, on_time)


def fibrillation(
    times: NDArray[np.float64], labels: NDArray[np.str_], p_likeness: Floats, broken: NDArray[np.bool_]
) -> Spans:
    """The spans of AF. `broken` tells of each interval whether it crosses unreadable signal."""
    conducted = (labels == "N") | (labels == "S")
    usable = np.flatnonzero(conducted[:-1] & conducted[1:] & ~broken)
    if len(usable) < RADIUS:
        return np.empty((0, 2))
    irregularity, likeness = evidence(np.diff(times)[usable].astype(np.float32), p_likeness[usable + 1])
    score = np.minimum(2 * np.log(irregularity / IRREGULARITY + 1e-3), 0.7) + np.minimum(
        6 * (P_LIKENESS - likeness), 0.7
    )
    score = np.maximum(score - 0.4, -1.5)
    found = _best_runs(score, SWITCH_COST)
    inside = np.zeros(len(broken), bool)
    for first, after in found:
        inside[usable[first] : usable[after - 1] + 1] = True
    return merged(times[runs(inside & ~broken)])


def _best_runs(score: Floats, cost: float) -> list[tuple[int, int]]:
    """The runs with the largest total score, when each start and each end within the list has a cost."""
    edges = np.flatnonzero(np.diff(score > 0, prepend=score[0] <= 0))
    # `lead` is how much better the best path that is inside a run does than the best one outside.
    lead, leads = 0.0, []
    for gain in np.add.reduceat(score, edges).tolist():
        lead = min(max(lead, -cost), cost) + gain
        leads.append(lead)
    inside, states = lead > 0, []
    for lead in reversed(leads):
        inside = lead > (-cost if inside else cost)
        states.append(inside)
    return [(first, after) for first, after in np.r_[edges, len(score)][runs(np.array(states[::-1]))]]
