"""Trains the three networks in turn. Each learns behind scores from networks that never saw the patient,
so that it trusts them no more than a new patient's deserve."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np

from .. import fit, live
from ..arrays import Random
from ..export import Layer
from . import examples
from .costs import fit_costs
from .examples import Rows
from .lessons import FOLDS, Lesson

Networks = dict[str, list[Layer]]


def fit_kin(rng: Random, rows: Rows) -> list[Layer]:
    return fit.fit_classifier(rng, *rows, (48, 16), 2500, batch=256, input_noise=0.15, weight_decay=0.1)


def fit_label(rng: Random, rows: Rows) -> list[Layer]:
    """Patients are few, so noise on the inputs checks overfitting."""
    return fit.fit_classifier(
        rng, *rows, (64, 32), 2200, input_dropout=0.1, input_noise=0.2, weight_decay=0.05, muon=True
    )


FITS: dict[str, Callable[[Random, Rows], list[Layer]]] = {
    "kin": fit_kin,
    "label": fit_label,
    "label_costs": fit_costs,
}


@contextmanager
def installed(networks: Networks) -> Iterator[None]:
    with ExitStack() as stack:
        for name, layers in networks.items():
            stack.enter_context(live.replaced(name, layers))
        yield


def rows_by_fold(name: str, lessons: Sequence[Lesson], blind: Sequence[Networks]) -> list[Rows]:
    """Each fold's rows for a network, behind the networks that are blind to that fold."""
    rows = []
    for fold, networks in enumerate(blind):
        members = (lesson for lesson in lessons if lesson.fold == fold)
        with installed(networks):
            rows.append(examples.joined(examples.rows_of(name, one.case, one.weight) for one in members))
    return rows


def without(rows: Sequence[Rows], fold: int) -> Rows:
    return examples.joined([*rows[:fold], *rows[fold + 1 :]])


def train(seed: int, lessons: Sequence[Lesson]) -> tuple[Networks, list[Networks]]:
    """The networks of all folds, and for each fold those that were fitted to the others."""
    rng = np.random.default_rng(seed)
    blind: list[Networks] = [{} for _ in range(FOLDS)]
    trained = {}
    for name, fit_network in FITS.items():
        rows = rows_by_fold(name, lessons, blind)
        trained[name] = fit_network(rng, examples.joined(rows))
        for fold, networks in enumerate(blind):
            networks[name] = fit_network(rng, without(rows, fold))
    return trained, blind
