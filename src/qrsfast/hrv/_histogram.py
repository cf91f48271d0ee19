"""The triangular index and TINN."""

from collections.abc import Iterator

import numpy as np

from ._levels import Levels
from ._series import Floats

BIN_MS = 1000 / 128
# Keeps an absurd interval from making the histogram as long.
MOST_BINS = 1 << 16


def _histogram(levels: Levels, tick_ms: float, bin_ms: float) -> Floats:
    """Each interval is spread over its clock's tick, or some bins would hold two ticks and some one."""
    starts = np.minimum(levels.values_ms / bin_ms + 1e-9, MOST_BINS)
    bins = starts.astype(np.int64)
    width = tick_ms / bin_ms
    if not width:
        return np.bincount(bins, levels.counts).astype(np.float64)
    touched = int(width) + 2
    counts = np.zeros(bins.max() + touched)
    before = np.zeros(len(bins))
    for step in range(touched):
        until = np.minimum((bins + step + 1 - starts) / width, 1)
        counts += np.bincount(bins + step, (until - before) * levels.counts, len(counts))
        before = until
    return counts


def _best_foot(side: Floats) -> int:
    """The bins from the peak, side[0], to where the line that fits this side best reaches zero."""
    heights = np.pad(side, (0, len(side)))
    distances = np.arange(len(heights))
    feet = distances + 1
    products = np.cumsum(heights) - np.cumsum(heights * distances) / feet
    line_squares = (feet + 1) * (2 * feet + 1) / (6 * feet)
    return int(feet[np.argmin(side[0] * line_squares - 2 * products)])


def triangular_measures(levels: Levels, tick_ms: float, time_scale: float) -> Iterator[tuple[str, float]]:
    bin_ms = BIN_MS / time_scale
    counts = _histogram(levels, tick_ms, bin_ms)
    peak = int(counts.argmax())
    yield "triangular_index", len(levels.ranks) / counts[peak]
    yield "tinn_ms", bin_ms * (_best_foot(counts[peak::-1]) + _best_foot(counts[peak:]))
