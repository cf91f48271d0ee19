"""Finds unreadable signal: gaps, constant or saturated stretches, and noise that hides the beats."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .spans import Spans, merged, overlap
from .timing import moving_mean

# The detector reports on stretches of about 1.4 s. Its `noise` and `peak` are amplitudes relative to recent
# beats, and `doubt` is the number of decisions that it expects to have got wrong.
HEAVY_DOUBT = 0.3
HEAVY_NOISE = 0.22
# The most of each that a pause may hold.
QUIET_DOUBT = 0.5
QUIET_NOISE = 0.2
QUIET_PEAK = 0.6
# A beat shows in the stretches from this long before its mark to this long after.
BEAT_HEAD_S, BEAT_TAIL_S = 0.2, 0.45
SURE = 0.9
# An interval could hide a beat if it is this long, or this many times the usual one.
LONG_S = 1.8
LONG_RATIO = 1.6
# A longer silence is far more often a loose electrode than an asystole.
LONGEST_PAUSE_S = 60.0
# Before the first beat and after the last, this much is ordinary.
EDGE_S = 3.0
# A beat keeps this much to either side, and a few beats between two bad spans do not split them.
BEAT_MARGIN_S = 0.1
SHORTEST_READABLE_S = 2.0


@dataclass(frozen=True, eq=False)
class Quality:
    unreadable: Spans
    silent: Spans  # the unreadable spans that may be asystole


def assess(
    times: NDArray[np.float64],
    confidence: NDArray[np.float32],
    stretches: NDArray[np.void],
    gaps: Spans,
    fs: float,
    duration_s: float,
) -> Quality:
    """Judge each interval between beats, and the two at the ends. `gaps` are missing in every lead."""
    edges = np.r_[0, times, duration_s]
    starts, ends, lengths = edges[:-1], edges[1:], np.diff(edges)
    if not len(times):
        return Quality(np.array([[0, duration_s]] * (duration_s > 0)).reshape(-1, 2), np.empty((0, 2)))
    bounds = np.r_[stretches["start"] / fs, duration_s]
    first, last = np.searchsorted(bounds[:-1], [starts, ends], "right") - 1
    noise = np.minimum(stretches["noise"], 10)

    def total(values: NDArray[np.generic], between: Any = (first, last + 1)) -> NDArray[np.float64]:
        """The sum over the stretches that an interval touches, or over another range of them."""
        sums = np.r_[0, np.cumsum(values, dtype=np.float64)]
        return np.asarray(sums[np.maximum(*between)] - sums[between[0]])

    heavy = (moving_mean(stretches["doubt"], 2) > HEAVY_DOUBT) & (moving_mean(noise, 1) > HEAVY_NOISE)
    noisy = total(heavy) > 0
    missing = overlap(gaps, starts, ends)

    usual = moving_mean(np.minimum(lengths, LONG_S).astype(np.float32), 8)
    long = (lengths > LONG_S) | (lengths > LONG_RATIO * usual)
    long[[0, -1]] = lengths[[0, -1]] > EDGE_S
    restless = (total(noise) > QUIET_NOISE * (last - first + 1)) | (total(stretches["doubt"]) > QUIET_DOUBT)
    clear = (
        np.searchsorted(bounds[:-1], starts + BEAT_TAIL_S),
        np.searchsorted(bounds[1:], ends - BEAT_HEAD_S),
    )
    restless = (restless | (total(stretches["peak"] > QUIET_PEAK, clear) > 0)) & (lengths > LONG_S)
    constant = total((stretches["live"] < 0.95) & (bounds[1:] < duration_s)) > 0
    endless = lengths > LONGEST_PAUSE_S
    endless[[0, -1]] = True
    bad = noisy | missing | (long & (restless | constant | endless))
    # A doubtful beat does not end bad signal.
    chain = np.r_[0, np.cumsum(confidence >= SURE)]
    bad = np.bincount(chain, bad)[chain] > 0

    margins = np.minimum(BEAT_MARGIN_S, lengths / 3)
    spans = np.column_stack([starts + margins * (starts > 0), ends - margins * (ends < duration_s)])
    unreadable = merged(spans[bad], SHORTEST_READABLE_S)
    silent = spans[bad & (lengths > LONG_S) & ~missing & ~(restless & ~constant) & (starts > 0)]
    return Quality(unreadable, unreadable[overlap(silent, *unreadable.T)])
