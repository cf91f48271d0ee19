"""What the heart did at each of the patient's events."""

from dataclasses import replace

import numpy as np

from .diary import Event
from .episodes import Shown
from .findings import Findings
from .intervals import Intervals
from .schema import BRADYCARDIA, TACHYCARDIA, UNREADABLE

__all__: list[str] = []

# To either side of an event. A patient presses the button, or looks at the clock, some time after a symptom.
RATE_REACH_S = 5.0
FINDING_REACH_S = 30.0


def _rate_and_rhythm(time_s: float, intervals: Intervals, reach_s: float) -> tuple[float | None, str]:
    """Of the intervals that reach into the time around an event."""
    first, after = np.searchsorted(intervals.times, [time_s - reach_s, time_s + reach_s])
    near = slice(max(first - 1, 0), after)
    rr = intervals.rr[near][intervals.readable[near]]
    if not len(rr):
        return None, UNREADABLE.name
    sinus = 2 * intervals.rr[near][intervals.normal[near]].sum() > rr.sum()
    return round(60 / float(rr.mean()), 1), "sinus" if sinus else "other"


def described(findings: Findings, intervals: Intervals, shown: Shown, time_scale: float) -> tuple[Event, ...]:
    """The events, each with its rate and its rhythm."""
    times = np.array([event.time_s for event in findings.events])
    worst: list[str | None] = [None] * len(times)
    for kind, episodes in reversed(shown.items()):
        if kind is UNREADABLE:
            continue
        reach_s = 0 if kind in (TACHYCARDIA, BRADYCARDIA) else FINDING_REACH_S
        starts = np.sort([episode.start for episode in episodes])
        ends = np.sort([episode.end for episode in episodes])
        near = np.searchsorted(starts, times + reach_s, "right") > np.searchsorted(ends, times - reach_s)
        worst = [kind.name if is_near else old for is_near, old in zip(near, worst, strict=True)]
    events = []
    for event, finding in zip(findings.events, worst, strict=True):
        rate_bpm, rhythm = _rate_and_rhythm(event.time_s, intervals, RATE_REACH_S / time_scale)
        events.append(replace(event, rate_bpm=rate_bpm, rhythm=finding or rhythm))
    return tuple(events)
