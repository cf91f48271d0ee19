"""The recordings that the watch learns from, and their folds."""

import functools
import zlib
from dataclasses import dataclass

import numpy as np
import wfdb
from scipy import io as files
from scipy import signal as dsp

import qrsfast

from .. import databases
from ..arrays import Array
from ..databases import DATA, FS, Record
from .scenes import Allowed, Scene

FOLDS = 4
VFDB_FS = 250
CINC_FS = 300
# The annotators' VT includes much that has no cycles to follow, and their flutter is often no faster than it.
RHYTHMS = {
    "VT": Allowed.VENTRICULAR,
    "VFL": Allowed.VENTRICULAR,
    "VF": Allowed.FIBRILLATION,
    "VFIB": Allowed.FIBRILLATION,
    "ASYS": Allowed.STANDSTILL,
    "NOISE": Allowed.ANY,
    "HGEA": Allowed.ORDINARY | Allowed.TACHYCARDIA,
    "VER": Allowed.ORDINARY | Allowed.TACHYCARDIA,
    "SVTA": Allowed.ORDINARY,
}
# What may be in the 10 s before a true alarm.
TRUE_ALARMS = {
    "Asystole": Allowed.ORDINARY | Allowed.STANDSTILL,
    "Bradycardia": Allowed.ORDINARY | Allowed.STANDSTILL,
    "Tachycardia": Allowed.ORDINARY | Allowed.TACHYCARDIA,
    "Ventricular_Tachycardia": Allowed.ORDINARY | Allowed.VENTRICULAR,
    "Ventricular_Flutter_Fib": Allowed.ORDINARY | Allowed.VENTRICULAR,
}
ALARM_SCENE_S = 60

hand_held_labels = functools.cache(databases.hand_held_labels)
alarm_labels = functools.cache(databases.alarm_labels)


@dataclass(frozen=True)
class Rhythm:
    name: str
    start_s: float
    end_s: float


def of_fold(database: str, fold: int) -> list[str]:
    """The names of a fold's records."""
    if database == "vfdb":
        return databases.names("vfdb")[fold::FOLDS]
    if database == "resting":
        patients = {name: known.patient for name, known in databases.resting_labels().items()}
    else:
        names = hand_held_labels() if database == "cinc2017" else databases.names(database)
        patients = {name: name for name in names}
    return [name for name, patient in patients.items() if zlib.crc32(patient.encode()) % FOLDS == fold]


def rhythms(name: str) -> list[Rhythm]:
    """Those of a vfdb record."""
    path = str(DATA / "vfdb" / name)
    notes = wfdb.rdann(path, "atr")
    edges = np.r_[notes.sample, wfdb.rdheader(path).sig_len] / VFDB_FS
    return [Rhythm(note.strip("(\0"), edges[i], edges[i + 1]) for i, note in enumerate(notes.aux_note)]


def vfdb_signal(name: str) -> Array:
    """(n, leads) in mV."""
    return np.asarray(wfdb.rdrecord(str(DATA / "vfdb" / name)).p_signal)


def vfdb_scene(name: str) -> Scene:
    signal = dsp.resample_poly(np.nan_to_num(vfdb_signal(name)).T, FS, VFDB_FS, axis=1, padtype="line")
    allowed = np.full(signal.shape[1], Allowed.ANY, np.uint8)
    for rhythm in rhythms(name):
        allowed[round(rhythm.start_s * FS) : round(rhythm.end_s * FS)] = RHYTHMS.get(
            rhythm.name, Allowed.ORDINARY
        )
    return Scene(signal.astype(np.float32), allowed, np.empty(0))


def hand_held_signal(name: str) -> Array:
    """(1, n) in mV."""
    return np.asarray(files.loadmat(DATA / "cinc2017" / f"{name}.mat")["val"] / 1000)


def resting(name: str) -> Record:
    """Ten seconds, with the beats that the detector finds in all leads together, but for the outermost."""
    read = qrsfast.read(DATA / "resting" / f"{name}.hea")
    signal = np.nan_to_num(read.signal[: round(10 * read.fs)])
    beats = qrsfast.detect(signal, read.fs)[1:-1]
    unscored = np.empty((0, 2))
    return databases.at_common_rate(
        Record(name, signal.T, read.fs, beats, np.full(len(beats), "N"), unscored)
    )


def alarm_scene(name: str) -> Scene:
    """The minute before an alarm. Before a false one the heart is taken to be doing nothing dangerous."""
    alarm = alarm_labels()[name]
    read = qrsfast.read(DATA / "cinc2015" / f"{name}.hea")
    leads = read.signal[
        round((alarm.time_s - ALARM_SCENE_S) * read.fs) : round((alarm.time_s + 6) * read.fs)
    ].T
    places = np.arange(leads.shape[1])
    filled = [
        np.interp(places, places[~np.isnan(x)], x[~np.isnan(x)]) for x in leads if not np.isnan(x).all()
    ]
    signal = dsp.resample_poly(filled or [0.0 * places], FS, round(read.fs), axis=1, padtype="line")
    allowed = np.full(signal.shape[1], Allowed.ANY, np.uint8)
    at = ALARM_SCENE_S * FS
    if alarm.true:
        allowed[at - 10 * FS : at] = TRUE_ALARMS[alarm.kind]
        if alarm.kind == "Ventricular_Flutter_Fib":
            allowed[at - 3 * FS : at] = Allowed.VENTRICULAR
    else:
        allowed[at - 30 * FS : at + 2 * FS] = Allowed.ORDINARY | Allowed.ARTEFACT
    return Scene(signal.astype(np.float32), allowed, np.empty(0))
