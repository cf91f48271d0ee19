"""The recordings that may be trained on. The MIT-BIH test half is never opened here."""

import csv
import os
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import wfdb
from scipy import signal as dsp

from .arrays import Array

DATA = Path(os.environ.get("QRSFAST_DATA", Path(__file__).parents[2] / "shared" / "data"))
FS = 360
# De Chazal's DS1, and two paced records.
MITDB_TRAINING_HALF = (
    *(101, 102, 106, 107, 108, 109, 112, 114, 115, 116, 118, 119),
    *(122, 124, 201, 203, 205, 207, 208, 209, 215, 220, 223, 230),
)
BEAT_SYMBOLS = list("NLRBAaJSjenVrEFQ/f?")


@dataclass(frozen=True)
class Record:
    """A (leads, n) signal in mV with its beats. In the `unscored` spans beats may be unmarked."""

    name: str
    signal: Array
    fs: float
    beats: Array
    symbols: Array
    unscored: Array

    def scored(self, samples: Array) -> Array:
        return ~inside(self.unscored, samples)


def inside(spans: Array, samples: Array) -> Array:
    return np.asarray(((samples[:, None] >= spans[:, 0]) & (samples[:, None] <= spans[:, 1])).any(axis=1))


def names(database: str) -> list[str]:
    if database == "mitdb":
        return [str(number) for number in MITDB_TRAINING_HALF]
    found = sorted(path.stem for path in (DATA / database).glob("*.hea"))
    if not found:
        raise FileNotFoundError(f"no records in {DATA / database}: set QRSFAST_DATA")
    return found


class Resting(NamedTuple):
    """What is known of a resting ECG. Its labels hold for the record, and one that is absent may be true."""

    source: str
    patient: str
    labels: frozenset[str]


class Alarm(NamedTuple):
    """A bedside alarm, and whether the experts judged it true."""

    kind: str
    true: bool
    time_s: float


def _labels(database: str) -> list[dict[str, str]]:
    with (DATA / database / "labels.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def hand_held_labels() -> dict[str, str]:
    """The class of each cinc2017 recording: N, A, O or ~."""
    return {row["record"]: row["label"] for row in _labels("cinc2017")}


def resting_labels() -> dict[str, Resting]:
    return {
        row["record"]: Resting(row["source"], row["patient"], frozenset(row["labels"].split()))
        for row in _labels("resting")
    }


def alarm_labels() -> dict[str, Alarm]:
    return {
        row["record"]: Alarm(row["alarm"], row["true"] == "1", float(row["alarm_at_s"]))
        for row in _labels("cinc2015")
    }


def load(database: str, name: str) -> Record:
    path = str(DATA / database / name)
    record, notes = wfdb.rdrecord(path), wfdb.rdann(path, "ii" if database == "ludb" else "atr")
    symbols, n = np.array(notes.symbol), record.sig_len
    is_beat = np.isin(symbols, BEAT_SYMBOLS)
    beats = notes.sample[is_beat]
    if database == "ludb":
        unscored = np.array([[0, beats[0] - 0.2 * record.fs], [beats[-1] + 0.2 * record.fs, n]])
    else:
        unscored = np.column_stack([notes.sample[symbols == "["], notes.sample[symbols == "]"]])
    signal = np.nan_to_num(record.p_signal.T).astype(np.float32)
    return Record(name, signal, record.fs, beats, symbols[is_beat], unscored)


def at_common_rate(record: Record) -> Record:
    signal = dsp.resample_poly(record.signal, FS, round(record.fs), axis=1, padtype="line").astype(np.float32)
    ratio = FS / record.fs
    return Record(record.name, signal, FS, record.beats * ratio, record.symbols, record.unscored * ratio)


def recorded_noise() -> dict[str, Array]:
    """The second channel of each noise record; the first is kept for reporting."""
    paths = {name: str(DATA / "nstdb" / name) for name in ("bw", "em", "ma")}
    noises = {name: wfdb.rdrecord(path, channels=[1]).p_signal[:, 0] for name, path in paths.items()}
    return {name: x - np.linspace(x[0], x[-1], len(x)) for name, x in noises.items()}  # so that it loops
