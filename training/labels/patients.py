"""Annotated recordings, and single beats cut from them for grafting into others."""

from dataclasses import dataclass, replace

import numpy as np

from .. import databases
from ..arrays import Array, Random
from ..databases import FS

# What a reference beat is. FUSION is of a paced beat and a conducted one. Unclassified beats, and fusions of
# a ventricular beat and a conducted one, teach nothing.
CONDUCTED, VENTRICULAR, PACED, FUSION, UNUSED = 0, 1, 2, 3, -1
_KIND_OF = {
    symbol: kind
    for kind, symbols in ((CONDUCTED, "NLRBjenAaJS"), (VENTRICULAR, "VrE"), (PACED, "/"), (FUSION, "f"))
    for symbol in symbols
}
# A graft reaches this far to either side of its mark.
BEFORE_S, AFTER_S = 0.3, 0.5
_GRAFTS_OF_A_KIND = 24


@dataclass(frozen=True)
class Case:
    """A (leads, n) signal with the kind of each beat. Beats and unscored spans are in samples."""

    signal: Array
    fs: float
    beats: Array
    kinds: Array
    unscored: Array

    def part(self, start: int, stop: int) -> "Case":
        within = (self.beats >= start) & (self.beats < stop)
        beats = self.beats[within] - start
        return Case(self.signal[:, start:stop], self.fs, beats, self.kinds[within], self.unscored - start)


@dataclass(frozen=True)
class Graft:
    """One beat (leads, samples) at the common rate, with its mark BEFORE_S from the start."""

    signal: Array
    kind: int
    blocked: bool  # conducted, but wide


@dataclass(frozen=True)
class Patient:
    database: str
    name: str
    original: Case
    common: Case  # at the common rate
    grafts: dict[int, list[Graft]]


def case_of(record: databases.Record) -> Case:
    kinds = np.array([_KIND_OF.get(symbol, UNUSED) for symbol in record.symbols])
    return Case(record.signal, record.fs, record.beats, kinds, record.unscored)


def load(rng: Random, database: str, name: str) -> Patient | None:
    """None for a short record with ventricular beats, which its annotations do not single out."""
    record = databases.load(database, name)
    case = case_of(record)
    blocked = np.isin(record.symbols, list("LRBa"))
    if database == "ludb":
        diagnosis = (databases.DATA / database / f"{name}.hea").read_text().lower()
        if "ventricular extrasystole" in diagnosis:
            return None
        case.kinds[:] = PACED if "ventricular pacing" in diagnosis else CONDUCTED
        blocked[:] = " complete " in diagnosis.replace("#", " ")
    return patient_of(rng, database, name, case, blocked)


def patient_of(rng: Random, database: str, name: str, case: Case, blocked: Array | None = None) -> Patient:
    """It gives grafts if it is known which of its beats are `blocked`."""
    record = databases.Record(name, case.signal, case.fs, case.beats, case.kinds, case.unscored)
    resampled = databases.at_common_rate(record)
    common = Case(resampled.signal, FS, resampled.beats, case.kinds, resampled.unscored)
    kinds = (CONDUCTED, VENTRICULAR, PACED)
    grafts = {kind: [] if blocked is None else _grafts(rng, common, kind, blocked) for kind in kinds}
    return Patient(database, name, case, common, grafts)


def _grafts(rng: Random, case: Case, kind: int, blocked: Array) -> list[Graft]:
    before, after = round(BEFORE_S * FS), round(AFTER_S * FS)
    room = np.diff(case.beats, append=case.signal.shape[1])
    usable = np.flatnonzero((case.kinds == kind) & (case.beats > before) & (room > 0.6 * FS))
    grafts = []
    for index in rng.permutation(usable)[:_GRAFTS_OF_A_KIND]:
        mark = round(float(case.beats[index]))
        signal = case.signal[:, mark - before : mark + after].copy()
        # Before a ventricular beat lies the T wave of another.
        start = 0 if kind == CONDUCTED else before - round(0.13 * FS)
        signal[:, start:] -= np.linspace(signal[:, start], signal[:, -1], before + after - start, axis=1)
        signal[:, :start] = 0
        grafts.append(Graft(signal, kind, bool(blocked[index])))
    return grafts


def looped(case: Case, seconds: float) -> Case:
    """A short record repeated from its first marked beat to its last."""
    inner = case.beats > 0.1 * FS
    case = replace(case, beats=case.beats[inner], kinds=case.kinds[inner])
    first, last = (int(beat - 0.1 * FS) for beat in case.beats[[0, -1]])
    cycle = case.signal[:, first:last]
    cycle = cycle - np.outer(case.signal[:, last] - cycle[:, 0], np.linspace(0, 1, last - first))
    repeats = int(seconds * FS) // (last - first) + 1
    return replace(
        case,
        signal=np.tile(cycle, repeats),
        beats=np.add.outer(np.arange(repeats) * (last - first), case.beats[:-1] - first).ravel(),
        kinds=np.tile(case.kinds[:-1], repeats),
        unscored=np.empty((0, 2)),
    )
