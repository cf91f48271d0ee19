"""Model-labelled beats for the databases that have no marks: where several methods agree in several leads.

The methods are the published ones, which learn nothing, so the cascade never learns from its own weights.
"""

import numpy as np
import wfdb

from qrsfast._native import stream
from qrsfast._native.methods import DEFAULT_RULES, engine_name

from .. import databases
from ..arrays import Array
from ..databases import Record

DATABASES = ("resting", "qtdb", "cinc2015")
METHODS = ("lot", "wavelet", "pan-tompkins", "phase")
SAME_BEAT_S = 0.12
# Shares of all votes. Between them it is unknown whether there is a beat.
SURE_SHARE = 0.8
STRAY_SHARE = 0.13
UNSURE_REACH_S = 0.3
MOST_UNSURE = 0.1
# The cause of an alarm, which may be a standstill or fibrillation, lies in its last seconds.
BEFORE_ALARM_S = 160
LEAST_BEATS = 7


def names(database: str) -> list[str]:
    """Every other record of qtdb is kept for testing."""
    if database == "cinc2015":
        deadly = ("Asystole", "Ventricular_Flutter_Fib")
        alarms = databases.alarm_labels()
        return [name for name, alarm in alarms.items() if not (alarm.true and alarm.kind in deadly)]
    return databases.names(database)[:: 2 if database == "qtdb" else 1]


def _votes(signal: Array, fs: float) -> tuple[Array, Array]:
    """The middle of each cluster of detections, and its share of the votes."""
    methods = METHODS if len(signal) <= 2 else METHODS[:2]
    engines = [engine_name(method, DEFAULT_RULES, None) for method in methods]
    found = [stream.run(name, fs, 1, [lead[:, None]]).beats["sample"] for lead in signal for name in engines]
    samples = np.sort(np.concatenate(found))
    starts = np.flatnonzero(np.diff(samples, prepend=-np.inf) > SAME_BEAT_S * fs)
    counts = np.diff(starts, append=len(samples))
    return samples[starts + counts // 2], counts / len(found)


def load(database: str, name: str) -> Record | None:
    """None if too many of its beats are unsure. A short record is looped, so all its beats must be sure."""
    record = wfdb.rdrecord(str(databases.DATA / database / name))
    fs = record.fs
    signal = record.p_signal.T[:, : int(BEFORE_ALARM_S * fs) if database == "cinc2015" else None]
    if np.isnan(signal).any():
        return None
    places, shares = _votes(signal, fs)
    beats = places[(shares >= SURE_SHARE) & (shares <= 1)]
    unsure = np.setdiff1d(places[shares > STRAY_SHARE], beats)
    if database == "resting":
        beats = beats[(beats > UNSURE_REACH_S * fs) & (beats < signal.shape[1] - UNSURE_REACH_S * fs)]
        if len(beats) and ((unsure > beats[0]) & (unsure < beats[-1])).any():
            return None
    elif len(unsure) > MOST_UNSURE * len(beats):
        return None
    if len(beats) < LEAST_BEATS:
        return None
    unscored = np.add.outer(unsure, np.array([-UNSURE_REACH_S, UNSURE_REACH_S]) * fs)
    return Record(name, signal.astype(np.float32), fs, beats, np.full(len(beats), "N"), unscored)
