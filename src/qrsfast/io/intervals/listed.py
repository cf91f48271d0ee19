"""RR intervals as a file lists them, without those that no heart could give."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..limits import FormatError
from ..request import Request

__all__: list[str] = []

Floats = NDArray[np.float64]
Labels = NDArray[np.str_]

# Of a human heart: the range of the median interval, and the shortest of any.
LEAST_USUAL_MS, MOST_USUAL_MS = 200, 3000
SHORTEST_MS = 150
# A longer one is a time or a count. Shorter ones beyond a pause are gaps, and keep their place in time.
LONGEST_MS = 3_600_000
NO_READING = 65_535
# Times that start later than this count from midnight or from an epoch, not from the recording's start.
LATEST_FIRST_BEAT_S = 3600
UNKNOWN_BEAT = "Q"


class Intervals(NamedTuple):
    """`rr_ms` is NaN for a gap. `labels` are of the beats, of which there is one more than intervals."""

    rr_ms: Floats
    ends_s: Floats
    labels: Labels | None = None


def is_usual(median_ms: float, time_scale: float) -> bool:
    return LEAST_USUAL_MS <= median_ms * time_scale <= MOST_USUAL_MS


def possible(rr_ms: Floats, time_scale: float, request: Request) -> Floats:
    """The intervals, with NaN for those that are impossible."""
    wrong = (rr_ms * time_scale < SHORTEST_MS) | (rr_ms > LONGEST_MS) | (rr_ms == NO_READING)
    count, listed = int(wrong.sum()), int((~np.isnan(rr_ms)).sum())
    if not listed:
        raise FormatError("it holds no intervals")
    if 2 * count > listed:
        raise FormatError(f"{count:,} of its {listed:,} values are no interval that a heart could give")
    if count:
        request.warn(
            f"{count:,} impossible value{'s are' if count > 1 else ' is'} read as missing, "
            f"such as {rr_ms[wrong][0]:.10g} ms"
        )
    return np.where(wrong, np.nan, rr_ms)


def consecutive(rr_ms: Floats, labels: Labels | None = None) -> Intervals:
    """Without times, a missing interval lasts as the median does. `labels` are of each one's last beat."""
    ends_s = np.cumsum(np.nan_to_num(rr_ms, nan=float(np.nanmedian(rr_ms)))) / 1000
    return Intervals(rr_ms, ends_s, None if labels is None else np.r_[["N"], labels])


def with_gaps(rr_ms: Floats, gaps_ms: Floats, start_s: float, labels: Labels | None = None) -> Intervals:
    """Intervals that each follow a gap, which may be 0. `labels` are of each one's last beat."""
    places = np.flatnonzero(gaps_ms)
    ends_s = start_s + np.cumsum(np.insert(rr_ms, places, gaps_ms[places])) / 1000
    beats = None if labels is None else np.r_[["N"], np.insert(labels, places, "N")]
    return Intervals(np.insert(rr_ms, places, np.nan), ends_s, beats)


def between_beats(ticks: Floats, rate: float, labels: Labels | None, time_scale: float) -> Intervals:
    """The intervals between beats whose times are counted at a rate. NaN is a beat whose time is missing."""
    known = np.flatnonzero(~np.isnan(ticks))
    ticks = ticks[known]
    if len(ticks) < 2:
        raise FormatError("it holds fewer than two beats")
    if len(back := np.flatnonzero(np.diff(ticks) <= 0)):
        raise FormatError(
            f"its beat {known[back[0]] + 2:,} comes no later than the one before; sort or remove it"
        )
    rr_ms = np.diff(ticks) * 1000 / rate
    if not is_usual(median_ms := float(np.median(rr_ms)), time_scale):
        raise FormatError(
            f"its beats are {median_ms:.4g} ms apart, as no heart's are; check their unit, --fs and --species"
        )
    rr_ms[np.diff(known) > 1] = np.nan
    origin = 0 if 0 <= ticks[0] / rate < LATEST_FIRST_BEAT_S else ticks[0]
    return Intervals(rr_ms, (ticks[1:] - origin) / rate, None if labels is None else labels[known])
