"""Trains the rhythm networks and writes their weights, or scores them."""

import argparse
from functools import partial

import numpy as np

from .. import export
from ..arrays import Random
from . import records, scores, training
from .truth import Origin

FOLDS = 3
EVIDENCE = "holter/evidence/atria"
DATABASES = ("cinc2017", "ltafdb", "mitdb", "resting", "svdb", "vfdb")


def outside_fold(fold: int, origin: Origin) -> bool:
    return origin is None or records.fold_of(*origin, FOLDS) != fold


def cross_validate(rng: Random, material: training.Material, effort: float) -> scores.Scores:
    found = scores.Scores()
    for fold in range(FOLDS):
        allowed = partial(outside_fold, fold)
        networks = training.train(rng, material, allowed, effort)
        with training.running(networks):
            for database in DATABASES:
                found.add(
                    database, [name for name in records.names(database) if not allowed((database, name))]
                )
    return found


def write(networks: training.Networks, command: str) -> None:
    first, *others = networks["rhythm"]
    widened = np.pad(first.weights, ((0, -len(first.weights) % export.INTEGER_INPUT_STEP), (0, 0)))
    export.write(EVIDENCE, "rhythm", [first._replace(weights=widened), *others], command, integer=True)
    export.write(EVIDENCE, "flutter", networks["flutter"], command)
    export.write(EVIDENCE, "summary", networks["summary"], command)
    note = "The biases are a qf_rhythm_costs."
    export.write("holter/decide", "rhythm_costs", networks["rhythm_costs"], command, note=note)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.rhythm", description=__doc__)
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--cross-validate", action="store_true", help=f"score with {FOLDS} folds by patient")
    task.add_argument(
        "--test-half", action="store_true", help="score the built weights on MIT-BIH's test half"
    )
    parser.add_argument("--effort", type=float, default=1, help="scales the beat network's steps")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.test_half:
        scores.of_test_half().show()
        return
    rng = np.random.default_rng(options.seed)
    material = training.gather(rng)
    if options.cross_validate:
        cross_validate(rng, material, options.effort).show()
        return
    networks = training.train(rng, material, lambda origin: True, options.effort)
    write(networks, parser.prog)


if __name__ == "__main__":
    main()
