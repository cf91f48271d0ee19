"""Single leads with what their publishers marked of each beat's waves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import wfdb
from scipy.io import loadmat

import qrsfast
from qrsfast.delineation.marks import MARKS as MARKS

from ..arrays import Array
from ..databases import BEAT_SYMBOLS, DATA, hand_held_labels, load, names

P_ONSET, P_PEAK, P_OFFSET, QRS_ONSET, QRS_OFFSET, T_PEAK, T_OFFSET = range(len(MARKS))
FOLDS = 3
MATCH_S = 0.15
CINC_FS = 300
# These have P or T waves that nobody marked.
PARTLY_MARKED = ("sel35", "sel36", "sel37")


@dataclass(frozen=True)
class Lead:
    """`marks` is (beats, MARKS) in samples; `present` (beats, 2) is 1 or 0 for P and T. NaN is unknown."""

    database: str
    record: str
    name: str
    signal: Array
    fs: float
    peaks: Array
    marks: Array
    present: Array

    @property
    def fold(self) -> int:
        return fold_of(self.record)


def fold_of(record: str) -> int:
    """By the record's number, which an excerpt in the QT database shares with its MIT-BIH record."""
    return int("".join(filter(str.isdigit, record))) % FOLDS


def read_marks(path: str, annotator: str) -> tuple[Array, Array]:
    """The beats of an annotation file, and their (beats, MARKS)."""
    notes = wfdb.rdann(path, annotator)
    symbols = ["", *notes.symbol, ""]
    samples = np.r_[np.nan, notes.sample, np.nan]

    def wave(index: int) -> list[float]:
        onset = samples[index - 1] if symbols[index - 1] == "(" else np.nan
        after = index + 2 if symbols[index : index + 2] == ["t", "t"] else index + 1  # a T wave of two phases
        offset = samples[after] if symbols[after] == ")" else np.nan
        return [onset, samples[index], offset]

    waves = [index for index, symbol in enumerate(symbols) if symbol not in ("(", ")", "u")]
    beats, marks = [], []
    for before, index, after in zip(waves, waves[1:], waves[2:], strict=False):
        if symbols[index] in BEAT_SYMBOLS:
            p = wave(before) if symbols[before] == "p" else [np.nan] * 3
            t = wave(after) if symbols[after] == "t" else [np.nan] * 3
            beats.append(samples[index])
            marks.append([*p, *wave(index)[::2], *t[1:]])
    return np.array(beats), np.array(marks).reshape(-1, len(MARKS))


def nearest(peaks: Array, beats: Array, fs: float) -> Array:
    """For each beat the index of the nearest peak, or -1 if it is too far."""
    if not len(peaks):
        return np.full(len(beats), -1)
    index = np.searchsorted((peaks[1:] + peaks[:-1]) / 2, beats)
    return np.where(np.abs(peaks[index] - beats) <= MATCH_S * fs, index, -1)


def _lead(
    key: tuple[str, str, str], signal: Array, fs: float, beats: Array, marks: Array, present: Array
) -> Lead:
    """Puts what is known of the annotated beats on the detector's, which are those that users will have."""
    peaks = qrsfast.detect(signal, fs)
    index = nearest(peaks, beats, fs)
    known = np.full((len(peaks), len(MARKS) + 2), np.nan)
    known[index[index >= 0]] = np.hstack([marks, present])[index >= 0]
    return Lead(*key, signal.astype(np.float32), fs, peaks, known[:, :-2], known[:, -2:])


def ludb() -> Iterator[Lead]:
    for name in names("ludb"):
        path = str(DATA / "ludb" / name)
        record = wfdb.rdrecord(path)
        for lead, signal in zip(record.sig_name, record.p_signal.T, strict=True):
            beats, marks = read_marks(path, lead)
            present = np.isfinite(marks[:, [P_PEAK, T_PEAK]]).astype(float)
            # The marks run from a QRS to a QRS, so the outer waves are unknown.
            if present[:, 0].any():
                present[0, 0] = present[0, 0] or np.nan
            present[-1:, 1] = np.nan
            yield _lead(("ludb", name, lead), signal, record.fs, beats, marks, present)


def qtdb() -> Iterator[Lead]:
    """The cardiologist marked both leads at once."""
    for name in names("qtdb"):
        path = str(DATA / "qtdb" / name)
        record = wfdb.rdrecord(path)
        beats, marks = read_marks(path, "q1c")
        unmarked = np.nan if name in PARTLY_MARKED else 0
        present = np.where(np.isfinite(marks[:, [P_PEAK, T_PEAK]]), 1, unmarked)
        for lead, signal in enumerate(record.p_signal.T):
            yield _lead(("qtdb", name, str(lead)), signal, record.fs, beats, marks, present)


def _p_only(key: tuple[str, str, str], signal: Array, fs: float, beats: Array, has_p: Array) -> Lead:
    marks = np.full((len(beats), len(MARKS)), np.nan)
    return _lead(key, signal, fs, beats, marks, np.column_stack([has_p, np.full(len(beats), np.nan)]))


def cinc2017() -> Iterator[Lead]:
    """Recordings of AF (lead "af") have no P waves, and those of sinus rhythm ("sinus") have them."""
    for name, label in hand_held_labels().items():
        if label not in "NA":
            continue
        signal = loadmat(DATA / "cinc2017" / f"{name}.mat")["val"][0]
        beats = qrsfast.detect(signal, CINC_FS)
        is_sinus = label == "N"
        key = ("cinc2017", name, "sinus" if is_sinus else "af")
        yield _p_only(key, signal, CINC_FS, beats, np.full(len(beats), float(is_sinus)))


def mitdb_rhythms(name: str, beats: Array) -> Array:
    """The rhythm of each beat of a MIT-BIH record, such as "(AFIB"."""
    notes = wfdb.rdann(str(DATA / "mitdb" / name), "atr")
    changes = np.array(notes.symbol) == "+"
    rhythms = np.array(["", *(note.rstrip("\0") for note in np.array(notes.aux_note)[changes])])
    return np.asarray(rhythms[np.searchsorted(notes.sample[changes], beats)])


def mitdb() -> Iterator[Lead]:
    """Conducted beats in sinus rhythm have a P wave; ventricular beats and those in AF have none."""
    for name in names("mitdb"):
        record = load("mitdb", name)
        rhythms = mitdb_rhythms(name, record.beats)
        has_p = np.full(len(record.beats), np.nan)
        has_p[np.isin(record.symbols, list("NLR")) & np.isin(rhythms, ["(N", "(B", "(T"])] = 1
        has_p[(record.symbols == "V") | (rhythms == "(AFIB")] = 0
        for lead, signal in enumerate(record.signal):
            yield _p_only(("mitdb", name, str(lead)), signal, record.fs, record.beats, has_p)
