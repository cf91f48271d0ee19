"""Rebuilds the weights of the watch and of the decision on the signal, or cross-validates them by patient."""

import argparse
from collections import Counter

from .. import export
from . import lessons, recipe, records, score

FOLDERS = {
    "watch": "detectors/watch",
    "glance": "detectors/watch",
    "signal": "holter/evidence/signal",
    "whole": "holter/evidence/signal",
    "signal_costs": "holter/decide",
}
INTEGER = ("watch", "glance", "signal")


def write(weights: recipe.Weights, command: str) -> None:
    for name, layers in weights.items():
        export.write(FOLDERS[name], name, layers, command, integer=name in INTEGER)


def cross_validate(seed: int, learned: lessons.Lessons, steps: int) -> None:
    """Each record is analysed with networks and costs that were fitted to no block of it."""
    tally: Counter[str] = Counter()
    for fold in range(records.FOLDS):
        others = lessons.Lessons(*(lessons.where(table, table["fold"] != fold) for table in learned))
        with recipe.running(recipe.train(seed, others, steps)):
            tally += score.of_fold(fold)
    print(score.describe(tally))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.watch", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--scenes", type=int, default=20000)
    parser.add_argument("--steps", type=int, default=5000)
    parser.add_argument(
        "--cross-validate", action="store_true", help="print figures by fold, and write nothing"
    )
    options = parser.parse_args()
    learned = recipe.draw_lessons(options.seed, options.scenes, options.steps)
    if options.cross_validate:
        cross_validate(options.seed, learned, options.steps)
    else:
        write(recipe.train(options.seed, learned, options.steps), f"{parser.prog} --seed {options.seed}")


if __name__ == "__main__":
    main()
