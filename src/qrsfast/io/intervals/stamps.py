"""The gaps that times beside intervals show."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..limits import FormatError
from .listed import LATEST_FIRST_BEAT_S, Floats, Intervals, Labels, with_gaps
from .values import SECONDS_PER_UNIT

__all__: list[str] = []

# Times are compared with the intervals over so many rows: those of packets, or of whole minutes, need more.
STRIDES = (1, 20, 120)
AGREEMENT = 1.25
LEAST_GAP = 0.4  # of the median interval
# A stamp that was only late is made up for within so many rows.
CATCHING_UP = 16


def unit_of_stamps(stamps: Floats, rr_ms: Floats) -> float | None:
    """The unit, in seconds, in which the stamps keep pace with the intervals."""
    known = ~np.isnan(stamps + rr_ms)
    stamps, sums_s = stamps[known], np.cumsum(rr_ms[known]) / 1000
    for stride in (stride for stride in STRIDES if stride < len(stamps)):
        pace = np.median((stamps[stride:] - stamps[:-stride]) / (sums_s[stride:] - sums_s[:-stride]))
        for unit in (*SECONDS_PER_UNIT, 60, 3600, 86_400):
            if 1 / AGREEMENT < pace * unit < AGREEMENT:
                return unit
    return None


def _jitter_s(lags_s: Floats) -> float:
    return float(np.median(np.abs(np.diff(lags_s))))


def _slack_s(times_s: Floats, lags_s: Floats, median_s: float) -> float:
    """How late a stamp may come with no beat lost. Jitter also makes stamps early, which a gap never does."""
    steps_s = np.diff(times_s)
    tick_s = np.median(steps_s[steps_s > 0]) if (steps_s == 0).mean() > 0.02 else 0
    early_s = -np.percentile(np.diff(lags_s), 2)
    return float(max(LEAST_GAP * median_s, 1.2 * tick_s, 2 * early_s))


def timed(rr_ms: Floats, times_s: Floats, labels: Labels | None) -> Intervals:
    """Each time is that of its interval's last beat, or of its first, or of its arrival; NaN if unknown."""
    rows = np.flatnonzero(~np.isnan(rr_ms))
    rr_s = rr_ms[rows] / 1000
    stamped = np.flatnonzero(~np.isnan(times_s[rows]))
    times_s = times_s[rows][stamped]
    sums_s = np.cumsum(rr_s)
    after_end_s = times_s - sums_s[stamped]
    after_start_s = after_end_s + rr_s[stamped]
    lags_s = after_start_s if _jitter_s(after_start_s) < _jitter_s(after_end_s) / 2 else after_end_s
    slack_s = _slack_s(times_s, lags_s, float(np.median(rr_s)))
    if len(back := np.flatnonzero(np.diff(times_s) < -max(slack_s, 2))):
        raise FormatError(
            f"its times go backwards at interval {rows[stamped[back[0] + 1]] + 1:,}; sort or split it"
        )
    ahead_s = sliding_window_view(np.pad(lags_s, (0, CATCHING_UP - 1), "edge"), CATCHING_UP).min(axis=1)
    lost_s = ahead_s[1:] - lags_s[:-1]
    gaps_ms = np.zeros(len(rows))
    gaps_ms[stamped[1:]] = np.where(lost_s > slack_s, 1000 * lost_s, 0)
    # A missing value parts its neighbours even if it took no time.
    gaps_ms[1:] = np.maximum(gaps_ms[1:], np.diff(rows) > 1)
    start_s = float(lags_s[0]) if 0 < lags_s[0] < LATEST_FIRST_BEAT_S else 0.0
    return with_gaps(rr_ms[rows], gaps_ms, round(start_s, 6), None if labels is None else labels[rows])
