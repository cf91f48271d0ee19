"""Finds lasting changes of the patient's own beat: a pacemaker that takes over, a bundle that blocks, an
electrode put back elsewhere. Measured against the old beat, all that follows would be ventricular."""

import numpy as np
from numpy.typing import NDArray

from .shapes import Floats
from .spans import runs
from .timing import moving_mean

LEAST_S = 120.0
# A faster rhythm of another shape may well be ventricular tachycardia.
FASTEST_BPM = 110
# The dominant beat is absent where it is rarer than this among the neighbours.
RARE_SHARE, RADIUS = 0.08, 32
FEWEST_BEATS = 32


def first_change(familiar: NDArray[np.bool_], rr_s: Floats) -> int:
    """The first beat at which a long absence of the dominant beat starts or ends; else the beats' number."""
    count, members = len(familiar), np.r_[-1, np.flatnonzero(familiar), len(familiar)]
    for first, after in runs(moving_mean(familiar.astype(np.float32), RADIUS) < RARE_SHARE):
        first = members[np.searchsorted(members, first) - 1] + 1
        after = members[np.searchsorted(members, after)]
        absent = rr_s[first:after]
        if absent.sum() >= LEAST_S and np.median(absent) > 60 / FASTEST_BPM:
            if first >= FEWEST_BEATS:
                return int(first)
            if after <= count - FEWEST_BEATS:
                return int(after)
    return count
