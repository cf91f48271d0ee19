"""Finds paroxysmal tachycardia. Past its first beats nothing in it is premature, so the labelling network,
which looks at neighbours, cannot see it; its abrupt start gives it away."""

import numpy as np
from numpy.typing import NDArray

from .spans import Spans, overlap, runs
from .timing import sorted_around

SLOWEST_BPM = 130
FEWEST_BEATS = 6
# The intervals just before are this many times its first ones; sinus tachycardia builds up gradually.
ABRUPTNESS = 1.3
# The median relative change between its intervals is below this.
REGULARITY = 0.04
# A regular tachycardia this close to AF is taken for flutter, whose beats are conducted ones.
NEAR_AF_S = 10.0


def paroxysms(times: NDArray[np.float64], fibrillation: Spans) -> NDArray[np.bool_]:
    """Whether each beat belongs to a fast, regular run that starts abruptly."""
    inside = np.zeros(len(times), bool)
    if len(times) <= FEWEST_BEATS:
        return inside
    rr = np.diff(times).astype(np.float32)
    # The median bridges an ectopic beat's pause, and a run may slow a little without ending.
    fast = runs(sorted_around(rr, 2)[:, 2] < 1.15 * 60 / SLOWEST_BPM)
    fast = fast[(fast[:, 1] - fast[:, 0] >= FEWEST_BEATS) & (fast[:, 0] >= 3)]
    for first, after in fast[
        ~overlap(fibrillation, times[fast[:, 0]] - NEAR_AF_S, times[fast[:, 1]] + NEAR_AF_S)
    ]:
        run = rr[first:after]
        usual = np.median(run)
        abrupt = np.median(rr[first - 3 : first]) > ABRUPTNESS * np.median(run[:3])
        if abrupt and usual < 60 / SLOWEST_BPM and np.median(np.abs(np.diff(run))) < REGULARITY * usual:
            inside[first + 1 : after + 1] |= run < ABRUPTNESS * usual
    return inside
