"""Rebuilds the cascade's weights, or validates the recipe on a database that it has not seen."""

import argparse
import sys

import qrsfast

from .. import databases
from . import recipe, stages

LEADS = {"first lead": slice(0, 1), "second lead": slice(1, 2), "all leads": slice(None)}


def validate(database: str) -> None:
    records = [databases.load(database, name) for name in databases.names(database)]
    for title, leads in LEADS.items():
        scores = []
        for record in records:
            found = stages.beats_of(record.signal[leads], record.fs)
            scores.append(qrsfast.evaluate(record.beats, found[record.scored(found)], record.fs))
        print(f"{database}, {title}: {sum(scores[1:], scores[0])}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.cascade", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--effort", type=float, default=1, help="scales the examples and the steps")
    parser.add_argument("--hold-out", choices=["mitdb", "svdb", "ludb"], help="score it, and write nothing")
    options = parser.parse_args()
    weights = recipe.train(options.seed, options.hold_out, options.effort)
    if options.hold_out:
        with stages.running_with(weights):
            validate(options.hold_out)
    else:
        stages.write(weights, " ".join([parser.prog, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
