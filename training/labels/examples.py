"""The networks' inputs, as the pass computes them for our own detections, with the right answers."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from qrsfast._native import _core
from qrsfast.holter.findings import Findings

from .. import live
from ..arrays import Array
from ..databases import inside
from .patients import CONDUCTED, FUSION, PACED, UNUSED, VENTRICULAR, Case

NO_BEAT = 4
# Each network's class for each kind of beat, as its C source numbers them.
_CLASSES = {
    "kin": {CONDUCTED: 0, VENTRICULAR: 1, PACED: 2},
    "label": {CONDUCTED: 0, VENTRICULAR: 1, PACED: 2, FUSION: 3, NO_BEAT: 4},
    "label_costs": {CONDUCTED: 0, VENTRICULAR: 1, PACED: 2, FUSION: 2, NO_BEAT: 3},
}
_MATCH_S = 0.15
# A recording counts for less than its rows once it has this many of a class.
_MANY = {"kin": 10, "label": 60, "label_costs": 60}


class Rows(NamedTuple):
    """In the order of time. A row whose class is UNUSED has no weight."""

    inputs: Array
    classes: Array
    weights: Array


def run_pass(case: Case) -> Findings:
    holter = _core.Pass(case.fs, len(case.signal))
    holter.push(case.signal.T)
    return Findings.of_pass(holter.flush())


def nearest(samples: Array, to: Array) -> Array:
    """The index of the nearest of the ascending `to` for each sample."""
    return np.searchsorted((to[1:] + to[:-1]) / 2, samples)


def kinds_at(case: Case, samples: Array) -> Array:
    match = nearest(samples, case.beats)
    is_beat = np.abs(case.beats[match] - samples) <= _MATCH_S * case.fs
    return np.where(inside(case.unscored, samples), UNUSED, np.where(is_beat, case.kinds[match], NO_BEAT))


def rows_of(network: str, case: Case, weight: float) -> Rows | None:
    with live.observed(network) as seen:
        found = run_pass(case)
    if not len(seen.positions) or not len(case.beats):
        return None
    kinds = kinds_at(case, seen.positions)
    classes = np.full(len(kinds), UNUSED)
    for kind, number in _CLASSES[network].items():
        classes[kinds == kind] = number
    classes[~np.isin(seen.positions, found.peaks)] = UNUSED
    used = classes != UNUSED
    counts = np.bincount(classes[used], minlength=1)
    weights = weight * np.sqrt(_MANY[network] / np.maximum(counts, _MANY[network]))
    return Rows(seen.inputs.astype(np.float16), classes, used * weights[classes])


def joined(parts: Iterable[Rows | None]) -> Rows:
    return Rows(*map(np.concatenate, zip(*filter(None, parts), strict=True)))
