"""Rebuilds the weights that find AV block, or cross-validates the recipe by patient."""

import argparse
import itertools
import sys

import numpy as np

from .. import export
from . import figures, recipe, records
from .donors import Donor, donors_of
from .truth import Case

FOLDERS = {"block": "holter/evidence/conduction", "block_costs": "holter/decide"}


def cross_validate(seed: int, lessons: list[recipe.Lesson], real: list[Case], donors: list[Donor]) -> None:
    """Each recording is judged by weights that saw no wave of its patient."""
    trials = [*figures.trials(np.random.default_rng([seed, 1]), donors), *real]
    outcomes = {}
    for fold in range(recipe.FOLDS):
        weights = recipe.train(seed, [lesson for lesson in lessons if lesson.fold != fold])
        with recipe.installed(weights):
            for number, case in enumerate(trials):
                if recipe.fold_of(case.patient) == fold:
                    outcomes[number] = figures.outcome(case)
    print("\n".join(figures.describe([outcomes[number] for number in sorted(outcomes)])))
    with recipe.installed(weights):
        print("\n".join(figures.describe_real_block()))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.block", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cross-validate", action="store_true", help="print figures, and write nothing")
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    real = [*records.long_records(), *records.short_records()]
    donors = [donor for record in real for donor in donors_of(rng, record)]
    drawn = list(records.drawn_records(rng))
    made = recipe.made_cases(
        rng, donors + [donor for record in drawn[::3] for donor in donors_of(rng, record)]
    )
    lessons = recipe.lessons_of(itertools.chain(made, recipe.real_cases(rng, real + drawn)))
    if options.cross_validate:
        cross_validate(options.seed, lessons, real, donors)
        return
    for name, layers in recipe.train(options.seed, lessons)._asdict().items():
        export.write(FOLDERS[name], name, layers, " ".join([parser.prog, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
