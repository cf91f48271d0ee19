"""Lists of time spans, as (k, 2) arrays of start and end."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Spans = NDArray[np.float64]


def runs(flags: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The first index of each run of true flags, and the one after its last."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def merged(spans: Spans, within: float = 0) -> Spans:
    """Sorted and disjoint, joining those that lie within a distance of each other."""
    spans = spans[np.argsort(spans[:, 0], kind="stable")]
    ends = np.maximum.accumulate(spans[:, 1])
    firsts = spans[:, 0] > np.r_[-np.inf, ends[:-1]] + within
    return np.column_stack([spans[firsts, 0], ends[np.roll(firsts, -1)]])


def overlap(spans: Spans, starts: NDArray[Any], ends: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each stretch from start to end meets one of the sorted, disjoint spans."""
    return np.searchsorted(spans[:, 0], ends, "right") > np.searchsorted(spans[:, 1], starts, "left")
