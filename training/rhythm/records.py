"""The annotated recordings, and the folds of the cross-validation."""

import functools
from pathlib import Path

import numpy as np
import wfdb
from scipy import io, ndimage

import qrsfast

from .. import databases
from ..arrays import Array
from .truth import Beats, Case

# Reading ltafdb's annotations takes half a minute, so they are kept here as arrays.
CACHE = Path(__file__).parents[2] / "build" / "training"
_KINDS = {"N": "NLRB", "S": "AaJS", "V": "VrEF", "P": "/f", "?": "jenQ?"}
_ATRIA = {"(AFIB": "F", "(AFL": "L"}
_HAND_HELD = {"N": "sinus", "A": "af", "O": "other", "~": "unreadable"}


@functools.cache
def hand_held_rhythms() -> dict[str, str]:
    return {name: _HAND_HELD[label] for name, label in databases.hand_held_labels().items()}


resting_labels = functools.cache(databases.resting_labels)


@functools.cache
def names(database: str) -> list[str]:
    if database == "cinc2017":
        return list(hand_held_rhythms())
    if database == "resting":
        return list(resting_labels())
    if database == "vfdb":
        return ["609", "615"]  # those with lasting AF
    if database == "ltafdb":
        return sorted(path.stem for path in (databases.DATA / database).glob("*.atr"))
    return databases.names(database)


@functools.cache
def _patient_numbers(database: str) -> dict[str, int]:
    """Of each record. Resting ECGs are sorted by their rare findings, so that each fold has its share."""
    if database != "resting":
        return {name: number for number, name in enumerate(names(database))}
    known = resting_labels()
    ordered = sorted(
        known, key=lambda name: [label in known[name].labels for label in ("flutter", "af", "pac")]
    )
    patients: dict[tuple[str, str], int] = {}
    return {
        name: patients.setdefault((known[name].source, known[name].patient), len(patients))
        for name in ordered
    }


def fold_of(database: str, name: str, folds: int) -> int:
    """Patients are dealt out in turn."""
    return _patient_numbers(database)[name] % folds


def _resting_rhythm(labels: frozenset[str]) -> str | None:
    """A rate or a conduction that the labels do not speak of may still make the rest "other"."""
    for rhythm in ("flutter", "af"):
        if rhythm in labels:
            return rhythm
    return "other" if labels & {"pac", "pvc", "svt", "paced"} else None


@functools.cache
def resting(name: str) -> Case:
    record = qrsfast.read(databases.DATA / "resting" / name)
    labels = resting_labels()[name].labels
    has_s = None if labels & {"af", "flutter", "svt"} else "pac" in labels
    return Case(
        np.nan_to_num(record.signal).astype(np.float32),
        record.fs,
        rhythm=_resting_rhythm(labels),
        has_s=has_s,
    )


@functools.cache
def hand_held(name: str) -> Case:
    signal = io.loadmat(databases.DATA / "cinc2017" / f"{name}.mat")["val"].T.astype(np.float32) / 1000
    rhythm = hand_held_rhythms()[name]
    return Case(signal, 300, rhythm=rhythm, has_s=False if rhythm == "sinus" else None)


@functools.cache
def holter(database: str, name: str) -> Case:
    record = wfdb.rdrecord(str(databases.DATA / database / name), return_res=32)
    return Case(np.nan_to_num(record.p_signal), record.fs, annotated_beats(database, name, record.fs))


def long_term(name: str) -> Beats:
    path = CACHE / f"ltafdb-{name}.npz"
    if not path.exists():
        beats = annotated_beats("ltafdb", name, 128)
        CACHE.mkdir(parents=True, exist_ok=True)
        np.savez(path, times=beats.times, kinds=beats.kinds, atria=beats.atria)
    with np.load(path) as stored:
        return Beats(**stored)


def annotations(database: str, name: str) -> wfdb.Annotation:
    return wfdb.rdann(str(databases.DATA / database / name), "atr")


def annotated_beats(database: str, name: str, fs: float) -> Beats:
    notes = annotations(database, name)
    symbols = np.array(notes.symbol)
    kinds = np.full(len(symbols), " ")
    for kind, members in _KINDS.items():
        kinds[np.isin(symbols, list(members))] = kind
    changes = [i for i in np.flatnonzero(symbols == "+") if notes.aux_note[i].startswith("(")]
    states: Array = np.array(["-", *(_ATRIA.get(notes.aux_note[i].rstrip("\0"), "-") for i in changes)])
    atria = states[np.searchsorted(changes, np.arange(len(symbols)))]
    if changes:  # before the first mark the rhythm is not known: in ltafdb's record 64, for 19 hours
        kinds[: changes[0]] = " "
    beats = Beats(notes.sample / fs, kinds, atria)[kinds != " "]
    return _with_possible_af(_with_possible_s(beats)) if database == "svdb" else beats


def _with_possible_s(beats: Beats) -> Beats:
    """Some records of svdb call plainly premature beats normal, and would teach the network to miss them."""
    intervals_s = np.diff(beats.times, prepend=0)
    early = intervals_s < 0.88 * ndimage.median_filter(intervals_s, 15)
    alone = intervals_s < 0.87 * np.minimum(np.roll(intervals_s, 1), np.roll(intervals_s, -1))
    return Beats(beats.times, np.where(early & alone & (beats.kinds == "N"), "E", beats.kinds), beats.atria)


def _with_possible_af(beats: Beats) -> Beats:
    """svdb has no rhythm marks, and calls the beats of AF normal: they are irregular, with hardly any S."""
    normal = np.isin(beats.kinds, ["N", "E"])
    in_a_row = np.r_[False, False, normal[2:] & normal[1:-1] & normal[:-2]]
    jumps = np.r_[False, False, abs(np.diff(np.log(np.diff(beats.times)))) > 0.08]

    def nearby(chosen: Array) -> Array:
        return np.convolve(chosen, np.ones(21), "same")

    possible = (nearby(jumps & in_a_row) > 0.35 * nearby(in_a_row)) & (nearby(beats.kinds == "S") <= 2)
    return Beats(beats.times, beats.kinds, np.where(possible, "U", "-"))


@functools.cache
def marked_af(name: str) -> list[Case]:
    """The stretches of a minute or more that vfdb marks as AF. It marks no beats."""
    record = wfdb.rdrecord(str(databases.DATA / "vfdb" / name), return_res=32)
    notes = annotations("vfdb", name)
    ends = [*notes.sample[1:], record.sig_len]
    return [
        Case(np.nan_to_num(record.p_signal[start:end]), record.fs, rhythm="af")
        for start, end, note in zip(notes.sample, ends, notes.aux_note, strict=True)
        if note.startswith("(AFIB") and end - start >= 60 * record.fs
    ]
