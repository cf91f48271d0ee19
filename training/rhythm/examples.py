"""What the C pass shows to the networks, with what each should answer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qrsfast._native import _core

from .. import live
from ..arrays import Array
from .truth import MAY_AF, MAY_ANY, MAY_N, MAY_S, Beats, Case, Origin

WINDOW_CLASSES = ("neither", "af", "flutter")
SUMMARY_CLASSES = ("sinus", "af", "other")
_WINDOW_S = 10
_CLASSES_OF_RHYTHM = {"af": MAY_AF, "flutter": MAY_N | MAY_AF}
# Against the median interval.
_PLAINLY_EARLY = 0.86


class BeatExample(NamedTuple):
    origin: Origin
    inputs: Array
    classes: Array


class WindowExample(NamedTuple):
    origin: Origin
    inputs: Array  # a row a lead
    wanted: int


def _classes_of_whole(case: Case, times: Array, labels: Array) -> Array:
    """Of a recording without marked beats. If it has an S beat, the earliest own beat is one. A resting ECG
    that is not said to have any may still, so its plainly early beats may be S."""
    if case.has_s is None:
        return np.full(len(times), _CLASSES_OF_RHYTHM.get(str(case.rhythm), MAY_N | MAY_S), np.uint8)
    classes = np.full(len(times), MAY_N, np.uint8)
    if case.rhythm == "sinus" or len(times) < 4:
        return classes
    intervals_s = np.diff(times, prepend=-np.inf)
    lateness = np.where(labels == "V", np.inf, intervals_s / np.median(intervals_s[1:]))
    sudden = intervals_s < _PLAINLY_EARLY * np.roll(intervals_s, -1)
    classes[(lateness < _PLAINLY_EARLY) & sudden] |= MAY_S
    if case.has_s:
        classes |= MAY_S
        earliest = np.argmin(lateness)
        classes[earliest] = MAY_S if lateness[earliest] < 0.93 else MAY_N | MAY_S
    return classes


def _window_class(case: Case, start_s: float) -> str | None:
    if case.beats is None:
        return case.rhythm if case.rhythm in WINDOW_CLASSES else "neither"
    atria = case.beats.atria[(case.beats.times > start_s) & (case.beats.times < start_s + _WINDOW_S)]
    for state, name in zip("-FL", WINDOW_CLASSES, strict=True):
        if np.sum(atria == state) > 0.85 * len(atria):
            return name
    return None


def _windows(origin: Origin, case: Case, seen: live.Seen) -> Iterator[WindowExample]:
    for position in np.unique(seen.positions):
        if name := _window_class(case, position / case.fs):
            inputs = seen.inputs[seen.positions == position].astype(np.float16)
            yield WindowExample(origin, inputs, WINDOW_CLASSES.index(name))


def of_signal(origin: Origin, case: Case) -> tuple[BeatExample, list[WindowExample]]:
    with live.observed("rhythm") as seen, live.observed("flutter") as windows:
        found = case.analysed()
    chosen = np.searchsorted(found.peaks, seen.positions).clip(max=len(found.peaks) - 1)
    if len(found.peaks) < len(seen.positions) or not len(chosen):
        classes = np.full(len(chosen), MAY_ANY, np.uint8)
    elif case.beats is None:
        classes = _classes_of_whole(case, found.peaks / case.fs, found.labels)[chosen]
    else:
        classes = case.beats.at(found.peaks / case.fs).classes()[chosen]
        classes[(found.labels[chosen] == "V") & (classes & (MAY_N | MAY_S) > 0)] |= MAY_N | MAY_S
    return BeatExample(origin, seen.inputs.astype(np.float16), classes), list(_windows(origin, case, windows))


def of_intervals(origin: Origin, beats: Beats, fs: float) -> BeatExample:
    with live.observed("rhythm") as seen:
        _core.rhythm_of_intervals(np.unique(np.round(beats.times * fs).astype(np.int64)), fs)
    return BeatExample(origin, seen.inputs.astype(np.float16), beats.at(seen.positions / fs).classes())


def _rate_class(times: Array) -> str | None:
    """Of beats among which none is ectopic."""
    intervals_s = np.diff(times)
    rate_bpm = 60 / intervals_s.mean()
    if not 45 < rate_bpm < 108:
        return "other"
    return "sinus" if intervals_s.max() < 1.35 * intervals_s.min() and 53 < rate_bpm < 96 else None


def _class_of_beats(beats: Beats) -> str | None:
    if len(beats.times) < 6 or np.isin(beats.kinds, ["P", "E", "?"]).any() or (beats.atria == "U").any():
        return None
    if (beats.atria != "-").any():
        return "af" if np.mean(beats.atria == "F") > 0.8 else "other" if (beats.atria == "L").all() else None
    if np.sum(beats.kinds[1:-1] != "N") >= 2:
        return "other"
    return _rate_class(beats.times) if (beats.kinds == "N").all() else None


def summary_class(case: Case, times: Array) -> str | None:
    """The class of a short recording with these detections, where there is no doubt of it."""
    if case.beats is not None:
        return _class_of_beats(case.beats)
    if case.rhythm is None:
        return _rate_class(times) if len(times) >= 6 else None
    return {"flutter": "other", "unreadable": None}.get(case.rhythm, case.rhythm)
