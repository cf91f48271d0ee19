"""Rebuilds the weights of the beat labels, or cross-validates the recipe by patient."""

import argparse
import sys

from .. import export
from . import recipe, validation
from .lessons import make_lessons

FOLDERS = {"kin": "holter/evidence/shapes", "label": "holter/evidence/shapes", "label_costs": "holter/decide"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.labels", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cross-validate", action="store_true", help="print figures, and write nothing")
    options = parser.parse_args()
    lessons = make_lessons(options.seed)
    if options.cross_validate:
        validation.cross_validate(lessons, recipe.blind_networks(options.seed, lessons))
        return
    for name, layers in recipe.train(options.seed, lessons).items():
        command = " ".join([parser.prog, *sys.argv[1:]])
        export.write(FOLDERS[name], name, layers, command, integer=name == "label")


if __name__ == "__main__":
    main()
