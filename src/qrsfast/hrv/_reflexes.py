"""Deceleration capacity and heart rate turbulence."""

import numpy as np

from .._native import _core
from ._series import Measures, Series

LEAST_ANCHORS = 20
LEAST_TURBULENCE_BEATS = 5
# A regression's slope over five consecutive values, as a filter.
SLOPE_OF_FIVE = np.array([-2, -1, 0, 1, 2]) / 10


def reflexes(series: Series) -> Measures:
    normal = series.normal.view(np.uint8)
    anchors, sum_ms = _core.deceleration_sum(series.rr_ms, normal)
    if anchors >= LEAST_ANCHORS:
        yield "deceleration_capacity_ms", sum_ms / anchors
    if series.ventricular is None or series.time_scale != 1:  # its filters are those of a human heart
        return
    beats, onsets, after_ms = _core.turbulence_sums(series.rr_ms, normal, series.ventricular.view(np.uint8))
    yield "turbulence_beats", beats
    if beats >= LEAST_TURBULENCE_BEATS:
        yield "turbulence_onset_percent", 100 * onsets / beats
        yield "turbulence_slope_ms", np.correlate(after_ms / beats, SLOPE_OF_FIVE).max()
