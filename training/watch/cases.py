"""Draws seeded scenes of every kind, as some recorder would give them."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Random
from ..databases import FS
from . import artefact_scenes, heart_scenes, records
from .patients import Patients
from .scenes import NOT_ECG, Allowed, Scene, uniform

BLOCK_FRAMES = 32
# Each kind's weight among the scenes.
KINDS: dict[Callable[[Patients, Random, int], Scene], float] = {
    heart_scenes.ordinary: 7,
    Patients.short_resting: 3,
    heart_scenes.newborn: 2,
    heart_scenes.narrow_tachycardia: 5,
    heart_scenes.smaller_beats: 4,
    heart_scenes.paced: 6,
    heart_scenes.alarm: 8,
    heart_scenes.malignant: 16,
    heart_scenes.ventricular: 18,
    heart_scenes.standstill: 9,
    heart_scenes.blocked: 13,
    heart_scenes.complete_block: 4,
    artefact_scenes.noisy: 8,
    artefact_scenes.swaying: 4,
    artefact_scenes.artefact: 6,
    artefact_scenes.lead_off: 11,
}


@dataclass(frozen=True)
class Case:
    """An (n, leads) signal, and its truth, which is counted at FS and holds no signal."""

    signal: Array
    fs: float
    truth: Scene
    kind: str
    fold: int
    too_noisy: bool | None = None  # as a whole, where its publishers say

    @property
    def stretch(self) -> float:
        """Samples of the truth to one of the signal."""
        return self.truth.length / len(self.signal)

    @property
    def block_length(self) -> float:
        """In samples of the truth."""
        return BLOCK_FRAMES * int(self.fs / 22.5 + 0.5) * self.stretch


patients_of = functools.cache(Patients)


def drawn(seed: int, count: int) -> Iterator[Case]:
    makers = list(KINDS)
    chances = np.array(list(KINDS.values())) / sum(KINDS.values())
    for number in range(count):
        rng = np.random.default_rng([seed, number])
        fold = number % records.FOLDS
        make = makers[rng.choice(len(makers), p=chances)]
        scene = make(patients_of(fold), rng, int(rng.choice([1, 2], p=[0.55, 0.45])))
        signal, fs = artefact_scenes.spoiled(patients_of(fold), rng, scene)
        yield Case(
            signal.T.astype(np.float32), fs, replace(scene, signal=np.empty((0, 0))), make.__name__, fold
        )


def hand_held() -> Iterator[Case]:
    """Every recording of cinc2017, as it is. None holds a ventricular tachycardia."""
    for fold in range(records.FOLDS):
        for name in records.of_fold("cinc2017", fold):
            signal = records.hand_held_signal(name).T.astype(np.float32)
            label = records.hand_held_labels()[name]
            allowed = Allowed.ORDINARY | (NOT_ECG if label == "O" else Allowed.ARTEFACT)
            truth = uniform(np.empty((0, len(signal) * FS // records.CINC_FS)), allowed)
            yield Case(signal, records.CINC_FS, truth, "hand_held", fold, too_noisy=label == "~")
