"""Patients whose rhythm or diagnosis is stated but not their beats. The detector supplies those, and their
kinds are model-labelled, from what is stated and from their shapes."""

from dataclasses import replace

import numpy as np
import wfdb

import qrsfast

from .. import databases
from ..arrays import Array, Random
from ..watch import records
from . import examples
from .patients import CONDUCTED, PACED, UNUSED, VENTRICULAR, Case, Patient, patient_of

# The kind of the most common beat in a vfdb rhythm. The others may be of any kind.
_USUAL_KIND = dict.fromkeys(("N", "NSR", "SBR", "BI", "AFIB", "SVTA"), CONDUCTED) | {"PM": PACED}
_SURE = 0.9
# cinc2015 does not say who is paced. These were model-labelled from their traces.
PACED_ALARMS = (
    "a639l",
    "a715l",
    "b285l",
    "b553l",
    "b757l",
    "b841l",
    "f137l",
    "f493l",
    "v139l",
    "v329l",
)
_PERHAPS_PACED_ALARMS = ("a109l", "a443l", "a807l", "a847l", "t707l", "v615l")
_ALARM_CAUSE_S = 14
_VT_INTERVAL_S = 0.63
# Distances from a resting ECG's usual beat, over all its leads.
_ALIKE, _ODD = 0.06, 0.12
_WIDE = frozenset({"lbbb", "rbbb", "other_wide_qrs"})
_NOTHING_UNSCORED = np.empty((0, 2))


def sinus_strips() -> list[str]:
    return [name for name, rhythm in databases.hand_held_labels().items() if rhythm == "N"]


def _unlabelled(database: str, name: str) -> Case:
    record = wfdb.rdrecord(str(databases.DATA / database / name))
    signal = np.nan_to_num(record.p_signal.T).astype(np.float32)
    return Case(signal, record.fs, np.empty(0), np.empty(0), _NOTHING_UNSCORED)


def _labelled(case: Case, beats: Array, kinds: Array) -> Case:
    """A detection that is not among the beats need not be a false one, where they leave room for it."""
    edges = np.r_[-np.inf, beats, np.inf]
    long = np.flatnonzero(np.diff(edges) > 1.5 * case.fs)
    return replace(
        case, beats=beats, kinds=kinds, unscored=np.column_stack([edges[long] + 1, edges[long + 1] - 1])
    )


def _of_commonest_shape(groups: Array, among: Array) -> Array:
    counts = np.bincount(groups[among & (groups >= 0)], minlength=1)
    return np.asarray(groups == counts.argmax())


def _in_runs(flags: Array, shortest: int) -> Array:
    numbers = np.cumsum(~flags)
    return np.asarray(flags & (np.bincount(numbers, flags)[numbers] >= shortest))


def hand_held(rng: Random, name: str) -> Patient:
    """A cinc2017 recording in sinus rhythm."""
    signal = records.hand_held_signal(name).astype(np.float32)
    beats = qrsfast.detect(signal.T, records.CINC_FS)
    case = Case(signal, records.CINC_FS, beats, np.full(len(beats), CONDUCTED), _NOTHING_UNSCORED)
    return patient_of(rng, "cinc2017", name, case)


def malignant(rng: Random, name: str) -> Patient:
    """A vfdb record."""
    case = _unlabelled("vfdb", name)
    found = examples.run_pass(case)
    times = found.peaks / case.fs
    kinds = np.full(len(times), UNUSED)
    for rhythm in records.rhythms(name):
        within = (times > rhythm.start_s) & (times < rhythm.end_s) & (found.beats["confidence"] > _SURE)
        if rhythm.name == "VT":
            # A slow train of detections there may be the spikes of a pacemaker.
            kinds[within & (np.diff(times, prepend=0) < _VT_INTERVAL_S)] = VENTRICULAR
        elif rhythm.name in _USUAL_KIND:
            kinds[within & _of_commonest_shape(found.beats["groups"], within)] = _USUAL_KIND[rhythm.name]
    return patient_of(rng, "vfdb", name, _labelled(case, found.peaks, kinds))


def alarmed(rng: Random, name: str, alarm: databases.Alarm) -> Patient:
    """A cinc2015 alarm. A run of odd beats just before one of VT is ventricular only if the alarm is true."""
    case = _unlabelled("cinc2015", name)
    found = examples.run_pass(case)
    times = found.peaks / case.fs
    cause = (times > alarm.time_s - _ALARM_CAUSE_S) & (times < alarm.time_s + 1)
    usual = _of_commonest_shape(found.beats["groups"], times < alarm.time_s - _ALARM_CAUSE_S)
    kinds = np.where(usual, PACED if name in PACED_ALARMS else CONDUCTED, UNUSED)
    fast = np.diff(times, prepend=0) < _VT_INTERVAL_S
    if alarm.kind.startswith("Ventricular") and alarm.true:
        run = _in_runs(cause & ~usual & fast, 4)
        kinds[run] = VENTRICULAR
        if usual.any() and np.mean(fast[usual]) > 0.5 and not run.any():
            kinds[:] = UNUSED  # the usual beat may be the tachycardia's
    elif alarm.kind.startswith("Ventricular"):
        kinds[_in_runs(cause & ~usual, 5)] = PACED if name in PACED_ALARMS else CONDUCTED
    if name in _PERHAPS_PACED_ALARMS:
        kinds[:] = UNUSED
    blocked = np.zeros(len(kinds), bool) if name in PACED_ALARMS else None
    return patient_of(rng, "cinc2015", name, _labelled(case, found.peaks, kinds), blocked)


def _oddness(case: Case, beats: Array, on_time: Array) -> Array:
    """Each beat's distance from the one that is most like the others that come on time."""
    reach, largest_shift = round(0.1 * case.fs), round(0.04 * case.fs)
    places = np.add.outer(
        np.add.outer(beats, np.arange(-largest_shift, largest_shift + 1)), np.arange(-reach, reach)
    )
    shapes = case.signal.take(places, axis=1, mode="clip")
    shapes = np.moveaxis(shapes - shapes.mean(axis=-1, keepdims=True), 0, 2).reshape(*places.shape[:2], -1)
    energies = np.square(shapes).sum(axis=-1) + 1e-9
    matches = 2 * shapes @ shapes[:, largest_shift].T / (energies[..., None] + energies[:, largest_shift])
    distances = 1 - matches.max(axis=1)
    usual = np.flatnonzero(on_time)[np.median(distances[np.ix_(on_time, on_time)], axis=0).argmin()]
    return np.asarray(distances[:, usual])


def resting(rng: Random, name: str, labels: frozenset[str]) -> Patient:
    """The oddest beats are ventricular or conducted if the diagnosis names premature beats of one kind."""
    case = _unlabelled("resting", name)
    beats = qrsfast.detect(case.signal.T, case.fs)
    kinds = np.full(len(beats), UNUSED)
    if labels and len(beats) > 4:
        intervals = np.diff(beats, prepend=2 * beats[0] - beats[1])
        on_time = intervals >= np.median(intervals)
        oddness = _oddness(case, beats, on_time)
        whole = (beats > 0.2 * case.fs) & (beats < case.signal.shape[1] - 0.2 * case.fs)
        kinds[oddness < _ALIKE] = PACED if "paced" in labels else CONDUCTED
        if "pvc" in labels and "pac" not in labels:
            kinds[whole & (oddness > max(_ODD, 0.5 * oddness[whole].max()))] = VENTRICULAR
        elif labels.isdisjoint({"pvc", "paced"}):
            steady = intervals > 0.9 * np.median(intervals)
            kinds[(oddness < _ODD) | (steady & ~whole) | ("pac" in labels)] = CONDUCTED
    blocked = np.full(len(beats), bool(labels & _WIDE))
    return patient_of(rng, "resting", name, _labelled(case, beats, kinds), blocked)
