"""Real recordings. Hardly any has AV block, so they teach what is not."""

from collections.abc import Iterator

import numpy as np
import wfdb
from scipy.io import loadmat

from qrsfast.synthetic import generate

from .. import databases
from ..arrays import Array, Random
from .truth import BLOCK, NO_BLOCK, Case, State

LONG = ("mitdb", "svdb", "qtdb")
# These have real block, which no publisher marked: they are model-labelled, from their traces.
WITH_BLOCK = {
    ("resting", "P00959"): "av_block_3",
    ("resting", "Q0077"): "av_block_2",
    ("cinc2015", "a653l"): "av_block_2",
}
_HAND_HELD_FS = 300
_PLAIN = State.CONDUCTS | State.NO_P_WAVES
# A blocked premature P wave marks the time about it.
_ABOUT_PREMATURE_S = (-0.1, 0.6)


def _read(database: str, name: str) -> tuple[Array, float]:
    if database == "cinc2017":
        counts = loadmat(databases.DATA / database / f"{name}.mat")["val"].T
        return (counts / 1000).astype(np.float32), _HAND_HELD_FS
    record = wfdb.rdrecord(str(databases.DATA / database / name), return_res=32)
    return np.nan_to_num(record.p_signal), record.fs


def _uniform(database: str, name: str, patient: str, state: State) -> Case:
    return Case(f"{database}/{name}", patient, *_read(database, name), np.empty(0), np.array([state]))


def annotated(name: str) -> Case:
    """MIT-BIH marks AF, flutter and blocked premature P waves."""
    signal, fs = _read("mitdb", name)
    notes = wfdb.rdann(str(databases.DATA / "mitdb" / name), "atr")
    changes = []
    usual = _PLAIN
    for sample, symbol, note in zip(notes.sample, notes.symbol, notes.aux_note, strict=True):
        if symbol == "+":
            usual = State.NO_P_WAVES if note.startswith(("(AFIB", "(AFL")) else _PLAIN
            changes.append((sample / fs, usual))
        elif symbol == "x":
            changes.append((sample / fs + _ABOUT_PREMATURE_S[0], State.PREMATURE_P))
            changes.append((sample / fs + _ABOUT_PREMATURE_S[1], usual))
    edges_s, states = zip(*sorted(changes), strict=True)
    premature_s = notes.sample[np.array(notes.symbol) == "x"] / fs
    return Case(
        f"mitdb/{name}", name, signal, fs, np.array(edges_s), np.array([_PLAIN, *states]), premature_s
    )


def long_records() -> Iterator[Case]:
    """An excerpt in the QT Database has the number of the record that it was cut from."""
    yield from map(annotated, databases.names("mitdb"))
    for database in LONG[1:]:
        for name in databases.names(database):
            yield _uniform(database, name, name.removeprefix("sel"), NO_BLOCK)


def drawn_records(rng: Random) -> Iterator[Case]:
    """The synthetic ECG, whose waves are smoother than any heart's."""
    kinds = dict.fromkeys(("bradycardia", "pause", "bigeminy", "trigeminy"), State.CONDUCTS)
    kinds |= dict.fromkeys(("af", "atrial_flutter", "variable_flutter"), State.NO_P_WAVES)
    kinds |= dict.fromkeys(("failed_capture", "failure_to_capture"), _PLAIN)
    for seed, (kind, state) in enumerate(6 * list(kinds.items())):
        rate_bpm, leads = rng.uniform(45, 95), int(rng.integers(1, 4))
        ecg = generate(
            100,
            250,
            seed=seed,
            leads=leads,
            rate_bpm=rate_bpm,
            events=[(kind, 40, 44 if kind == "pause" else 99)],
        )
        states = [State.CONDUCTS, _PLAIN, state, _PLAIN]
        signal = ecg.signal.reshape(-1, leads).astype(np.float32)
        yield Case(f"drawn/{kind}", f"drawn {seed}", signal, ecg.fs, np.array([39, 41, 98]), np.array(states))


def records_with_block() -> Iterator[tuple[Case, str]]:
    """Each with its kind of episode. They are never learned from."""
    for (database, name), kind in WITH_BLOCK.items():
        yield _uniform(database, name, name, BLOCK), kind


def short_records() -> Iterator[Case]:
    for name in databases.names("ludb"):
        header = (databases.DATA / "ludb" / f"{name}.hea").read_text()
        state = State.NO_P_WAVES if "Rhythm: Atrial" in header else NO_BLOCK
        yield _uniform("ludb", name, f"ludb {name}", state)
    for name, known in databases.resting_labels().items():
        state = State.NO_P_WAVES if known.labels & {"af", "flutter"} else NO_BLOCK
        if ("resting", name) not in WITH_BLOCK:
            yield _uniform("resting", name, f"{known.source} {known.patient}", state)
    # Its "other" rhythms include block.
    states = {"N": _PLAIN, "A": State.NO_P_WAVES, "~": _PLAIN}
    for name, label in databases.hand_held_labels().items():
        if label in states:
            yield _uniform("cinc2017", name, name, states[label])
