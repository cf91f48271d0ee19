"""The databases, and scoring on them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import qrsfast
from qrsfast._native import stream
from qrsfast.io.database import annotated_records
from training.databases import BEAT_SYMBOLS, MITDB_TRAINING_HALF

FS = 360  # of both databases
Signal = NDArray[np.float64]
Beats = NDArray[np.int64]
Detect = Callable[[Signal, float], Beats]


@dataclass(frozen=True, eq=False)
class Record:
    """The first lead in mV, with all its annotations."""

    name: str
    signal: Signal
    samples: Beats
    symbols: NDArray[np.str_]

    @property
    def beats(self) -> Beats:
        return self.samples[np.isin(self.symbols, BEAT_SYMBOLS)]

    @property
    def in_test_half(self) -> bool:
        return int(self.name) not in MITDB_TRAINING_HALF

    def first(self, seconds: int) -> "Record":
        kept = self.samples < seconds * FS
        return Record(self.name, self.signal[: seconds * FS], self.samples[kept], self.symbols[kept])

    def plus(self, noise: Signal) -> "Record":
        return replace(self, signal=self.signal + noise[: len(self.signal)])

    def score(self, detect: Detect) -> qrsfast.Score:
        return qrsfast.evaluate(self.samples, detect(self.signal, FS), FS, reference_labels=self.symbols)


class Databases:
    def __init__(self, folder: Path) -> None:
        for name in ("mitdb", "nstdb"):
            if not (folder / name).is_dir():
                raise ValueError(f"{folder} has no folder {name}: pass --data, or set QRSFAST_DATA")
        self.folder = folder

    @cached_property
    def mitdb(self) -> list[Record]:
        return [
            Record(name, source.load().signal[:, 0].astype(np.float64), truth.samples, truth.symbols)
            for name, source, truth in annotated_records(self.folder / "mitdb")
        ]

    def record(self, name: str) -> Record:
        for record in self.mitdb:
            if record.name == name:
                return record
        raise ValueError(f"{self.folder / 'mitdb'} has no annotated record {name}")

    def noise(self, name: str) -> Signal:
        """The first channel of a noise record, scaled to 1 mV RMS."""
        noise = qrsfast.read(self.folder / "nstdb" / name, channels=[0]).signal[:, 0].astype(np.float64)
        return np.asarray((noise - noise.mean()) / noise.std())


def mains(hertz: int, length: int, fs: int) -> Signal:
    """Hum of 1 mV RMS."""
    return np.asarray(np.sqrt(2) * np.sin(2 * np.pi * hertz * np.arange(length) / fs))


def detector(method: str, rules: str, wavelet: str | None = None) -> Detect:
    return lambda signal, fs: qrsfast.detect(signal, fs, method, rules=rules, wavelet=wavelet)


def estimates(engine: str, signal: Signal, fs: float) -> NDArray[Any]:
    """The beats of a method of the C engine, including those that exist only for these experiments."""
    return stream.run(engine, fs, 1, [signal[:, None]]).beats


def control(engine: str) -> Detect:
    return lambda signal, fs: estimates(engine, signal, fs)["sample"].astype(np.int64)


def gross(scores: Iterable[qrsfast.Score]) -> qrsfast.Score:
    first, *others = scores
    return sum(others, first)


def errors(score: qrsfast.Score) -> int:
    return score.fp + score.fn


SCORE_HEADINGS = ("FP", "FN", "Se %", "PPV %", "F1 %")


def score_cells(score: qrsfast.Score) -> list[str]:
    shares = (score.sensitivity, score.positive_predictivity, score.f1)
    return [f"{score.fp:,}", f"{score.fn:,}", *(f"{100 * share:.2f}" for share in shares)]
