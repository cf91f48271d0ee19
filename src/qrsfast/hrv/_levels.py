"""The distinct values of a series, which the histogram and sample entropy share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._series import Floats

MOST_TICKS = 1 << 16


class Levels(NamedTuple):
    """The values in rising order, how often each comes, and which one each interval has."""

    values_ms: Floats
    counts: NDArray[np.int64]
    ranks: NDArray[np.int64]


def _by_ticks(nn_ms: Floats, tick_ms: float) -> Levels | None:
    """Intervals that were counted in samples need no sorting."""
    if nn_ms.max() >= MOST_TICKS * tick_ms:
        return None
    ticks = (nn_ms / tick_ms + 0.5).astype(np.int64)
    counts = np.bincount(ticks)
    values_ms = np.zeros(len(counts))
    values_ms[ticks] = nn_ms
    if not np.array_equal(values_ms[ticks], nn_ms):
        return None
    used = counts > 0
    return Levels(values_ms[used], counts[used], (np.cumsum(used) - 1)[ticks])


def levels_of(nn_ms: Floats, tick_ms: float) -> Levels:
    if levels := _by_ticks(nn_ms, tick_ms):
        return levels
    values_ms, ranks, counts = np.unique(nn_ms, return_inverse=True, return_counts=True)
    return Levels(values_ms, counts, ranks)
