"""What becomes of each impulse of the synthetic heart: conducted, blocked, or replaced by another rhythm."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from . import _waves
from ._impulses import BEATLESS, Event, Impulse
from ._waves import Wave, at_rate, weakened

if TYPE_CHECKING:
    from collections.abc import Iterator

# How much longer than usual each P wave in turn takes to be conducted. None is a blocked one.
_DELAYS_S: dict[str, tuple[float | None, ...]] = {
    "wenckebach": (0, 0.08, 0.12, None),
    "mobitz_2": (0, 0, 0, None),
    "av_block_2": (0, None),
    "high_grade_block": (0, None, None),
}
# The interval and the label of the escape beats.
_ESCAPES = {"av_block_3": (1.43, "N"), "av_block_3_wide": (1.93, "V")}
FLUTTER_RATIOS = {"atrial_flutter": (2,), "variable_flutter": (2, 3, 4)}
_PACED_AT_FIXED_RATE = ("paced_rhythm", "atrial_pacing", "failure_to_capture")
_PACED_SHARES = (1, 1, 0.6, 0, 0, 0.35)
KINDS = (
    "dropped_beat",
    *_DELAYS_S,
    *_ESCAPES,
    "blocked_premature_p",
    *FLUTTER_RATIOS,
    *_PACED_AT_FIXED_RATE,
    "paced_fusion",
)

_PACED_RR_S = 60 / 70
_SPIKE_TO_PEAK_S = 0.07
_SPIKE_TO_P_S = 0.05
_PREMATURE_P_RR = 0.4
# No beat of another rhythm comes closer than this to a sinus beat.
_REFRACTORY_S = 0.38


@dataclass(frozen=True)
class Cycle:
    """Waves to draw about a time. With a label it is a beat, and the time is that of its R peak."""

    time_s: float
    waves: list[Wave]
    label: str = ""
    paced_share: float = 0
    spike_s: float | None = None
    blocked_p_s: float | None = None


def cycles(
    rng: np.random.Generator, impulses: list[Impulse], events: list[Event], duration_s: float
) -> list[Cycle]:
    """All that is drawn, in order. Where events overlap, one without beats prevails, and then the first."""
    ruling = [event for event in events if event[0] in BEATLESS]
    ruling += [event for event in events if event[0] in KINDS]

    def event_of(impulse: Impulse) -> Event | None:
        return next((event for event in ruling if event[1] <= impulse.time_s < event[2]), None)

    drawn: list[Cycle] = []
    done = 0
    for event, group in itertools.groupby(impulses, event_of):
        members = list(group)
        done += len(members)
        if event is None:
            drawn += map(_conducted, members)
            continue
        last_s = next((cycle.time_s for cycle in reversed(drawn) if cycle.label), -np.inf)
        until_s = impulses[done].time_s - _REFRACTORY_S if done < len(impulses) else duration_s - 0.1
        drawn += _atria(event[0], members)
        drawn += _own_rhythm(rng, event, last_s, until_s)
    for kind, start, end in events:
        if kind == "failed_capture":
            times = np.arange(start + _PACED_RR_S / 2, min(end, duration_s), _PACED_RR_S)
            drawn += [Cycle(time_s, [], spike_s=time_s) for time_s in times]
    return sorted((cycle for cycle in drawn if cycle.time_s < duration_s), key=lambda cycle: cycle.time_s)


def _conducted(impulse: Impulse) -> Cycle:
    time_s, label, rr_s, kind = impulse
    if kind == "ventricular_tachycardia":
        return Cycle(time_s, _waves.TACHYCARDIA_CYCLE, label)
    waves = _ventricles(label, rr_s)
    if label != "V" and kind != "af":
        waves += at_rate(_waves.ECTOPIC_P if label == "S" else _waves.P, rr_s)
    return Cycle(time_s, waves, label)


def _ventricles(label: str, rr_s: float) -> list[Wave]:
    qrs, t = (_waves.WIDE_QRS, _waves.WIDE_T) if label == "V" else (_waves.QRS, _waves.T)
    return qrs + at_rate(t, rr_s)


def _blocked(time_s: float, p: list[Wave]) -> Cycle:
    return Cycle(time_s, p, blocked_p_s=time_s + p[0][0])


def _paced(time_s: float, share: float = 1) -> Cycle:
    """A beat of which a pacemaker drives a share of the ventricles."""
    paced = _waves.PACED_QRS + at_rate(_waves.PACED_T, _PACED_RR_S)
    waves = weakened(paced, share) + weakened(_ventricles("N", _PACED_RR_S), 1 - share)
    spike_s = time_s - _SPIKE_TO_PEAK_S * (1 + share) / 2 if share else None
    return Cycle(time_s, waves, "N", share, spike_s)


def _atria(kind: str, impulses: list[Impulse]) -> Iterator[Cycle]:
    """The P waves of an event, and the beats that follow them."""
    for number, impulse in enumerate(impulses):
        time_s, _, rr_s, _ = impulse
        p = at_rate(_waves.P, rr_s)
        if kind == "asystole":
            yield _blocked(time_s, _waves.P)
        elif kind in _ESCAPES:
            yield _blocked(time_s, p)
        elif kind == "dropped_beat":
            yield _conducted(impulse) if number else _blocked(time_s, p)
        elif kind == "blocked_premature_p" and number % 4 == 3:
            yield _blocked(time_s - (1 - _PREMATURE_P_RR) * rr_s + 0.15, at_rate(_waves.ECTOPIC_P, rr_s))
        elif kind == "blocked_premature_p":
            yield _conducted(impulse)
        elif kind == "paced_fusion":
            yield Cycle(time_s, p)
            yield _paced(time_s, _PACED_SHARES[number % len(_PACED_SHARES)])
        elif kind in _DELAYS_S:
            delay_s = _DELAYS_S[kind][number % len(_DELAYS_S[kind])]
            if delay_s is None:
                yield _blocked(time_s, p)
            else:
                yield Cycle(time_s, p)
                yield Cycle(time_s + delay_s, _ventricles("N", rr_s), "N")


def _own_rhythm(rng: np.random.Generator, event: Event, last_s: float, until_s: float) -> Iterator[Cycle]:
    """The beats of an event that do not follow the sinus node, between a beat and a time."""
    kind, start, _ = event

    def times(rr_s: float) -> list[float]:
        first_s = last_s + rr_s if last_s > start - 2 else start + rr_s / 2
        return [float(time_s) for time_s in np.arange(first_s, until_s, rr_s)]

    if kind in _ESCAPES:
        rr_s, label = _ESCAPES[kind]
        yield from (Cycle(time_s, _ventricles(label, rr_s), label) for time_s in times(rr_s))
    elif kind in FLUTTER_RATIOS:
        time_s = start + 0.3 * _waves.FLUTTER_CYCLE_S
        while time_s < until_s:
            rr_s = _waves.FLUTTER_CYCLE_S * float(rng.choice(FLUTTER_RATIOS[kind]))
            if time_s >= max(last_s + _REFRACTORY_S, 0.1):
                yield Cycle(time_s, _ventricles("N", 2 * _waves.FLUTTER_CYCLE_S), "N")
            time_s += rr_s
    elif kind == "atrial_pacing":
        p = at_rate(_waves.P, _PACED_RR_S)
        for time_s in times(_PACED_RR_S):
            spike_s = time_s + p[0][0] - _SPIKE_TO_P_S
            yield Cycle(time_s, p + _ventricles("N", _PACED_RR_S), "N", spike_s=spike_s)
    elif kind in _PACED_AT_FIXED_RATE:
        for number, time_s in enumerate(times(_PACED_RR_S)):
            failed = kind == "failure_to_capture" and number % 4 == 1
            yield Cycle(time_s, [], spike_s=time_s - _SPIKE_TO_PEAK_S) if failed else _paced(time_s)
