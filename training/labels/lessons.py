"""The recordings to learn from, in folds by patient."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .. import databases
from ..arrays import Random
from . import cases, patients, unannotated
from .patients import CONDUCTED, PACED, UNUSED, Case, Patient

FOLDS = 5
_ANNOTATED = ("svdb", "mitdb", "ludb")
# The mean number of variants of a recording.
_VARIANTS = {"svdb": 11, "mitdb": 14, "vfdb": 6, "ludb": 2, "cinc2015": 1, "resting": 0.3, "cinc2017": 0.5}
# For a short recording with beats that are paced, ventricular, or conducted and wide.
_RARE_VARIANTS = 3
_SINUS_STRIPS = 300
_DRAWN = 100
_ORIGINAL_WEIGHT = 3


class Lesson(NamedTuple):
    """A recording to learn from. Its host and its donors all belong to its fold."""

    case: Case
    fold: int
    original: tuple[str, str] | None = None  # the database and the name, if it is unchanged

    @property
    def weight(self) -> float:
        return _ORIGINAL_WEIGHT if self.original else 1


def _members(rng: Random, fold: int) -> Iterator[Patient]:
    names = [(database, name) for database in _ANNOTATED for name in databases.names(database)]
    yield from filter(None, (patients.load(rng, *name) for name in names[fold::FOLDS]))
    for name in databases.names("vfdb")[fold::FOLDS]:
        yield unannotated.malignant(rng, name)
    for name in unannotated.sinus_strips()[fold:_SINUS_STRIPS:FOLDS]:
        yield unannotated.hand_held(rng, name)
    for name, alarm in list(databases.alarm_labels().items())[fold::FOLDS]:
        yield unannotated.alarmed(rng, name, alarm)
    resting = databases.resting_labels()
    of_fold = set(sorted({known.patient for known in resting.values()})[fold::FOLDS])
    for name, known in resting.items():
        if known.patient in of_fold:
            yield unannotated.resting(rng, name, known.labels)


def _is_rare(patient: Patient) -> bool:
    grafts = [graft for of_kind in patient.grafts.values() for graft in of_kind]
    return any(graft.kind != CONDUCTED or graft.blocked for graft in grafts)


def _variants(rng: Random, patient: Patient, donors: list[Patient]) -> Iterator[Case]:
    if np.all(patient.original.kinds == UNUSED):
        return
    rare = _is_rare(patient)
    count = max(_VARIANTS[patient.database], _RARE_VARIANTS * rare)
    count *= 1 + (np.mean(patient.original.kinds == PACED) > 0.5)
    yield from cases.variants(rng, patient, donors, int(count + rng.random()))
    if patient.database == "resting":
        yield from (cases.in_other_leads(rng, patient) for _ in range(1 + _RARE_VARIANTS * rare))


def make_lessons(seed: int) -> list[Lesson]:
    rng = np.random.default_rng(seed)
    lessons = [Lesson(cases.drawn(rng), number % FOLDS) for number in range(_DRAWN)]
    for fold in range(FOLDS):
        members = list(_members(rng, fold))
        for patient in members:
            if patient.database != "ludb":
                lessons.append(Lesson(patient.original, fold, (patient.database, patient.name)))
            lessons += [Lesson(case, fold) for case in _variants(rng, patient, members)]
    return lessons
