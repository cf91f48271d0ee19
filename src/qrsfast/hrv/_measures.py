"""The measures of a series. Seconds and hertz are those of a human heart, which `time_scale` converts."""

import math
from typing import Any

import numpy as np

from .._native import _core
from ._histogram import triangular_measures
from ._levels import Levels, levels_of
from ._reflexes import reflexes
from ._results import HRV, Window
from ._series import Floats, Measures, Series, filled_windows
from ._spectrum import LEAST_FOR_SPECTRUM, Bands, OwnBands, band_powers, bands_of, slowest_power

WINDOW_S = 300.0
# The least NN time for any measure, and for those of the histogram.
LEAST_S = 60.0
LEAST_TRIANGULAR_S = 1200.0
# The share of a window that NN intervals must fill.
LEAST_FOR_MEAN = 0.5
LEAST_SDANN_WINDOWS = 3
# The last window may reach beyond the last beat by this share of its length.
OVERHANG = 0.05
SHORTEST_STEP_S = 0.1
MOST_WINDOWS = 2_000_000
NN50_MS = 50.0
# Far below any clock's tick and far above rounding, so that exactly 50 ms is never more than 50 ms.
ROUNDING_MS = 1e-6
# The smallest and largest box of each exponent, and the least number of intervals for it.
DFA_BOXES = {"dfa_alpha1": (4, 16, 100), "dfa_alpha2": (16, 64, 256)}
ENTROPY_TOLERANCE_SD = 0.2
LEAST_ENTROPY_INTERVALS = 100


def _successive(series: Series, rr_ms: Floats, nn_count: int) -> Measures:
    """Measures of the pairs of NN intervals that share a beat."""
    paired = series.normal[:-1] & series.normal[1:]
    first = rr_ms[:-1][paired]
    second = rr_ms[1:][paired]
    too_few = 2 * len(first) < nn_count and first.sum() * series.time_scale < 1000 * LEAST_S
    if too_few or len(first) < 2:
        return
    steps = second - first
    sdsd_ms = steps.std(ddof=1)
    over = np.count_nonzero(np.abs(steps) > NN50_MS + ROUNDING_MS)
    yield "rmssd_ms", np.sqrt(np.mean(steps**2))
    if series.time_scale == 1:  # 50 ms means nothing to a faster heart
        yield "pnn50_percent", 100 * over / nn_count
    yield "sdsd_ms", sdsd_ms
    yield "sd1_ms", sdsd_ms / math.sqrt(2)
    yield "sd2_ms", (first + second).std(ddof=1) / math.sqrt(2)


def _across_windows(ends_s: Floats, nn_ms: Floats, values_ms: Floats, window_s: float) -> Measures:
    parts = [values_ms[window] for window in filled_windows(ends_s, nn_ms, window_s, LEAST_FOR_MEAN)]
    if len(parts) < LEAST_SDANN_WINDOWS:
        return
    counts = np.array([len(part) for part in parts])
    starts = np.cumsum(counts) - counts
    values = np.concatenate(parts)
    means = np.add.reduceat(values, starts) / counts
    squares = np.add.reduceat((values - np.repeat(means, counts)) ** 2, starts)
    if values_ms is nn_ms:  # nothing is left of it without the trend
        yield "sdann_ms", means.std(ddof=1)
    yield "sdnn_index_ms", np.sqrt(squares / (counts - 1)).mean()


def _fluctuation(nn_ms: Floats) -> Measures:
    profile = np.cumsum(nn_ms - nn_ms.mean())
    for name, (smallest, largest, least) in DFA_BOXES.items():
        if len(nn_ms) < least:
            continue
        fluctuations = _core.fluctuations(profile, smallest, largest)
        if fluctuations.min() > ROUNDING_MS:
            log_boxes = np.log(np.arange(smallest, largest + 1))
            log_boxes -= log_boxes.mean()
            yield name, log_boxes @ np.log(fluctuations) / (log_boxes @ log_boxes)


def _entropy(levels: Levels, sdnn_ms: float) -> Measures:
    if len(levels.ranks) < LEAST_ENTROPY_INTERVALS:
        return
    values_ms = levels.values_ms
    tolerance = ENTROPY_TOLERANCE_SD * sdnn_ms
    lowest = np.searchsorted(values_ms, values_ms - tolerance, "left")
    highest = np.searchsorted(values_ms, values_ms + tolerance, "right") - 1
    in_two, in_three = _core.count_matches(*(x.astype(np.int32) for x in (levels.ranks, lowest, highest)))
    if in_three:
        yield "sample_entropy", math.log(in_two / in_three)


def _all(series: Series, nn_ms: Floats, window_s: float, least_s: float, bands: Bands) -> Measures:
    human_s = nn_ms.sum() / 1000 * series.time_scale
    if human_s < least_s or len(nn_ms) < 2:
        return
    ends_s = series.ends_s[series.normal]
    rr_ms = series.rr_ms if series.trend_ms is None else series.rr_ms - series.trend_ms
    values_ms = nn_ms if series.trend_ms is None else rr_ms[series.normal]
    sdnn_ms = float(values_ms.std(ddof=1))
    # A window's first interval starts before it.
    yield "nn_time_percent", min(round(nn_ms.sum() / 10 / series.span_s, 6), 100.0)
    yield "mean_nn_ms", nn_ms.mean()
    yield "sdnn_ms", sdnn_ms
    yield from _successive(series, rr_ms, len(nn_ms))
    yield from _across_windows(ends_s, nn_ms, values_ms, window_s)
    yield from band_powers(ends_s, nn_ms, values_ms, window_s, bands, series.time_scale)
    yield from reflexes(series)
    if series.trend_ms is None:
        yield from slowest_power(ends_s, nn_ms, bands, series.time_scale)
    tick_ms = series.tick_ms if series.trend_ms is None else 0.0
    levels = levels_of(values_ms, tick_ms)
    if human_s >= LEAST_TRIANGULAR_S:
        yield from triangular_measures(levels, tick_ms, series.time_scale)
    if sdnn_ms > ROUNDING_MS:
        yield from _fluctuation(values_ms)
        yield from _entropy(levels, sdnn_ms)


def _fields(series: Series, window_s: float, least_s: float, bands: Bands) -> dict[str, Any]:
    nn_ms = series.rr_ms[series.normal]
    measures = _all(series, nn_ms, window_s, least_s, bands)
    fields: dict[str, Any] = {name: value if type(value) is int else float(value) for name, value in measures}
    if series.artefacts is not None:
        fields["artefacts"] = int(series.artefacts.sum())
    return {"nn_intervals": len(nn_ms), **fields}


def measure_series(series: Series, own_bands: OwnBands | None = None) -> HRV:
    bands = bands_of(own_bands, series.time_scale)
    return HRV(**_fields(series, WINDOW_S / series.time_scale, LEAST_S, bands))


def measure_windows(
    series: Series, window_s: float, step_s: float, own_bands: OwnBands | None = None
) -> list[Window]:
    bands = bands_of(own_bands, series.time_scale)
    if not len(series.ends_s):
        return []
    room_s = max(series.ends_s[-1], series.duration_s or 0) - (1 - OVERHANG) * window_s
    if step_s * series.time_scale < SHORTEST_STEP_S or room_s / step_s > MOST_WINDOWS:
        raise ValueError(
            f"a window every {step_s:g} s is too many for {series.ends_s[-1]:,.0f} s of beats: "
            "choose a longer window or step, in seconds"
        )
    spectrum_s = min(window_s, WINDOW_S / series.time_scale)
    # A window of a minute never holds a whole minute of intervals.
    least_s = min(LEAST_S, LEAST_FOR_SPECTRUM * max(window_s * series.time_scale, LEAST_S / 2))
    windows = []
    for number in range(max(math.floor(room_s / step_s), 0) + 1):
        start_s = number * step_s
        fields = _fields(series.between(start_s, start_s + window_s), spectrum_s, least_s, bands)
        windows.append(Window(**fields, start_s=start_s, end_s=start_s + window_s))
    return windows
