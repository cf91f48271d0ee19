"""The RR histogram and the Poincaré plot, as counts of each label in bins."""

from typing import Any

import numpy as np

from ..holter.schema import LABELS
from .case import Case

__all__: list[str] = []

BINS = 100
WIDTHS_S = (0.010, 0.015, 0.020, 0.030)  # of a bin, for a human


def distribution(case: Case) -> dict[str, Any]:
    """A beat counts with the interval that ends in it. The last bin also takes every longer interval.

    A cell of the plot is numbered by the bin of a beat's interval, times `bins`, plus that of the one before.
    """
    intervals = case.derived.intervals
    rr = case.derived.rr_before
    known = np.isfinite(rr)
    widths_s = np.array(WIDTHS_S) / case.state.result.info.time_scale
    longest_s = np.quantile(rr[known], 0.995) if known.any() else 0
    width_s = widths_s[min(np.searchsorted(BINS * widths_s, 1.2 * longest_s), len(widths_s) - 1)]
    # An interval is a whole number of samples, so bins of unequal numbers of those would show as a comb.
    width = max(round(width_s * intervals.fs), 1)
    bins = np.minimum(np.diff(intervals.peaks, prepend=0) // width, BINS - 1)
    cells = bins * BINS + np.roll(bins, 1)
    histogram = {}
    plot = {}
    for label in LABELS:
        chosen = known & intervals.labelled(label)
        histogram[label] = np.bincount(bins[chosen], minlength=BINS).tolist()
        counts = np.bincount(cells[chosen & np.roll(known, 1) & (np.arange(len(rr)) > 0)])
        plot[label] = np.column_stack([np.flatnonzero(counts), counts[counts > 0]]).tolist()
    return {"bins": BINS, "width_s": width / intervals.fs, "histogram": histogram, "plot": plot}
