"""The mechanism of each pause, where it can be seen."""

import numpy as np

from .findings import Findings
from .intervals import Indices, Intervals
from .schema import AF, FLUTTER, NO_P_WAVES
from .spans import overlap

__all__: list[str] = []

# A tachycardia before a pause is judged by so many intervals.
FAST_INTERVALS = 4


def _follows_tachycardia(pauses: Indices, intervals: Intervals, tachycardia_bpm: float) -> np.ndarray:
    first = (pauses - FAST_INTERVALS).clip(0)
    lasts_s = intervals.times[pauses] - intervals.times[first]
    fast = (pauses >= FAST_INTERVALS) & (lasts_s < 60 * FAST_INTERVALS / tachycardia_bpm)
    follows: np.ndarray = fast & intervals.unbroken(first, pauses) & (intervals.labels[pauses] != "N")
    return follows


def mechanisms(
    pauses: Indices, findings: Findings, intervals: Intervals, tachycardia_bpm: float
) -> list[str]:
    """A detail of `schema.PAUSE` for each of these intervals, or "" where the mechanism cannot be seen."""
    times = intervals.times
    before = times[pauses] - 0.5 / intervals.fs
    middles = (times[pauses] + times[pauses + 1]) / 2
    # A rhythm goes on if it holds the interval after the pause, or if no beat is left to tell.
    afterwards = (times[pauses + 1] + times.take(pauses + 2, mode="clip")) / 2
    causes = {}
    if findings.blocked_p is not None:
        counts = np.searchsorted(findings.blocked_p, findings.peaks[[pauses, pauses + 1]])
        causes["p_waves_go_on"] = counts[1] > counts[0]
    ended = _follows_tachycardia(pauses, intervals, tachycardia_bpm)
    for detail, kind in (("in_af", AF), ("in_flutter", FLUTTER)):
        spans = findings.spans[kind.name]
        causes[detail] = overlap(spans, middles, middles) & overlap(spans, afterwards, afterwards)
        ended |= overlap(spans, before, before)
    causes["ends_tachycardia"] = ended
    if NO_P_WAVES.name in findings.spans:
        causes["no_p_wave"] = ~overlap(findings.spans[NO_P_WAVES.name], middles, middles)
    return list(np.select(list(causes.values()), list(causes), "").tolist())
