"""Lists of time spans, as (k, 2) arrays of start and end.

Most lists of a short recording are empty, and there each call of NumPy counts; hence the early returns.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Spans = NDArray[np.float64]


def runs(flags: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The first index of each run of true flags, and the one after its last."""
    padded = np.concatenate([[False], flags, [False]])
    return np.nonzero(padded[1:] != padded[:-1])[0].reshape(-1, 2)


def merged(spans: Spans, within: float = 0) -> Spans:
    """Sorted and disjoint, joining those that lie within a distance of each other."""
    if len(spans) < 2:
        return spans
    spans = spans[np.argsort(spans[:, 0], kind="stable")]
    ends = np.maximum.accumulate(spans[:, 1])
    apart = np.concatenate([[True], spans[1:, 0] > ends[:-1] + within, [True]])
    return np.column_stack([spans[apart[:-1], 0], ends[apart[1:]]])


def overlap(spans: Spans, starts: NDArray[Any], ends: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each stretch from start to end meets one of the sorted, disjoint spans."""
    return np.searchsorted(spans[:, 0], ends, "right") > np.searchsorted(spans[:, 1], starts, "left")


def no_spans() -> Spans:
    return np.empty((0, 2))


def common(spans: Spans, others: Spans) -> Spans:
    """The time that two lists of sorted, disjoint spans share."""
    firsts = np.searchsorted(others[:, 1], spans[:, 0], "right")
    counts = (np.searchsorted(others[:, 0], spans[:, 1], "left") - firsts).clip(0)
    own = np.repeat(np.arange(len(spans)), counts)
    other = np.arange(len(own)) - (np.cumsum(counts) - counts - firsts)[own]
    starts = np.maximum(spans[own, 0], others[other, 0])
    ends = np.minimum(spans[own, 1], others[other, 1])
    return np.column_stack([starts, ends]).compress(starts < ends, axis=0)


def without(spans: Spans, others: Spans) -> Spans:
    """The time of sorted, disjoint spans that lies in none of the others."""
    if not (len(spans) and len(others)):
        return spans
    return common(spans, np.r_[-np.inf, others.ravel(), np.inf].reshape(-1, 2))


def total_s(spans: Spans) -> float:
    return float((spans[:, 1] - spans[:, 0]).sum()) if len(spans) else 0.0


def flagged(first: NDArray[np.intp], after: NDArray[np.intp], count: int) -> NDArray[np.bool_]:
    """Flags that are true from each first index to before its `after`: the reverse of `runs`."""
    if not len(first):
        return np.zeros(count, bool)
    ranges = np.column_stack([first, after]).clip(0, count).astype(np.float64)
    edges = merged(ranges[ranges[:, 0] < ranges[:, 1]]).astype(np.intp).ravel()
    lengths = np.diff(edges, prepend=0, append=count)
    return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)


def covered(spans: Spans, edges: NDArray[np.float64]) -> NDArray[np.float64]:
    """The time that sorted, disjoint spans take between each edge and the next."""
    if not len(spans):
        return np.zeros(len(edges) - 1)
    lengths = spans[:, 1] - spans[:, 0]
    totals = np.cumsum(lengths)
    return np.diff(np.interp(edges, spans.ravel(), np.column_stack([totals - lengths, totals]).ravel()))
