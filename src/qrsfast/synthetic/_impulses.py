"""When the synthetic heart fires, and from where."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Iterator

Event = tuple[str, float, float]

_EVENT_RR_S = {
    "bradycardia": 1.5,
    "ventricular_run": 0.4,
    "supraventricular_run": 0.38,
    "ventricular_tachycardia": 0.3,
}
# Sinus tachycardia builds up and wears off by at most this factor a beat.
_TACHYCARDIA_RR_S, _SINUS_STEP = 0.45, 1.07
_PREMATURITY = 0.62
BEATLESS = ("ventricular_fibrillation", "asystole", "failed_capture")
KINDS = (*_EVENT_RR_S, "tachycardia", "pause", "af", "bigeminy", "trigeminy", "unreadable")


class Impulse(NamedTuple):
    """`time_s` is that of the R peak, `rr_s` the interval before it, and `kind` the event that timed it."""

    time_s: float
    label: str
    rr_s: float
    kind: str


def impulses(
    rng: np.random.Generator, duration_s: float, sinus_rr_s: float, ectopy: float, events: list[Event]
) -> Iterator[Impulse]:
    """The beats of a heart that conducts every one, and has no pacemaker."""
    time, label, rr_s, kind = 0.5 * sinus_rr_s, "N", sinus_rr_s, ""
    normals, resting_rr_s = 0, sinus_rr_s
    if any(event[:2] == ("ventricular_tachycardia", 0) for event in events):
        time, label, kind = 0.15, "V", "ventricular_tachycardia"
    while time < duration_s - 0.1:
        yield Impulse(time, label, rr_s, kind)
        normals = normals + 1 if label == "N" else 0
        kind, _, end = next((event for event in events if event[1] <= time < event[2]), ("", 0.0, 0.0))
        variation = 1 + 0.025 * np.sin(1.5 * time) + 0.06 * np.sin(time / 90) + rng.normal(0, 0.006)
        goal_s = _TACHYCARDIA_RR_S if kind == "tachycardia" else resting_rr_s
        sinus_rr_s = min(max(goal_s, sinus_rr_s / _SINUS_STEP), sinus_rr_s * _SINUS_STEP)
        rr_s = _EVENT_RR_S.get(kind, sinus_rr_s) * variation
        previous, label = label, "N"
        if kind in ("ventricular_run", "ventricular_tachycardia"):
            label = "V"
        elif kind == "supraventricular_run":
            label = "S"
        elif kind == "pause":
            rr_s = max(end - time, rr_s)
        elif kind == "af":
            rr_s = 0.36 + rng.gamma(3, 0.11)
        elif previous != "N":
            rr_s *= 2 - _PREMATURITY if previous == "V" else 1.1
        elif kind in ("bigeminy", "trigeminy"):
            if normals >= (1 if kind == "bigeminy" else 2):
                label, rr_s = "V", _PREMATURITY * rr_s
        elif kind in ("", *KINDS, *BEATLESS) and rng.random() < ectopy:
            label, rr_s = "V" if rng.random() < 0.5 else "S", _PREMATURITY * rr_s
        time += rr_s
