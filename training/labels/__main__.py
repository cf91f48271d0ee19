"""Rebuilds the weights of the beat labels, and prints their figures, cross-validated by patient."""

import argparse
import sys

from .. import export
from . import recipe, validation
from .lessons import make_lessons

FOLDERS = {"kin": "holter/evidence/shapes", "label": "holter/evidence/shapes", "label_costs": "holter/decide"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.labels", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cross-validate", action="store_true", help="write nothing")
    options = parser.parse_args()
    lessons = make_lessons(options.seed)
    trained, blind = recipe.train(options.seed, lessons)
    validation.cross_validate(lessons, blind)
    if options.cross_validate:
        return
    command = " ".join([parser.prog, *sys.argv[1:]])
    for name, layers in trained.items():
        export.write(FOLDERS[name], name, layers, command, integer=name == "label")


if __name__ == "__main__":
    main()
