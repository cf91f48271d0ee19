"""Rebuilds the weights of the beat labels, or cross-validates the recipe by record."""

import argparse
import sys

import qrsfast

from .. import databases, export
from . import examples, recipe
from .figures import Calls, calls_in, describe, describe_calls
from .patients import Case


def score(database: str, name: str, case: Case) -> qrsfast.Score:
    record = databases.load(database, name)
    found = examples.run_pass(case)
    scored = record.scored(found.peaks)
    return qrsfast.evaluate(
        record.beats,
        found.peaks[scored],
        record.fs,
        reference_labels=record.symbols,
        test_labels=found.labels[scored],
    )


def cross_validate(seed: int, lessons: list[recipe.Lesson]) -> None:
    """Each record is labelled by networks that saw no beat of it."""
    scores: dict[str, list[qrsfast.Score]] = {}
    calls: list[Calls] = []
    for fold in range(recipe.FOLDS):
        with recipe.installed(recipe.train(seed, [lesson for lesson in lessons if lesson.fold != fold])):
            calls += map(calls_in, databases.names("vfdb")[fold :: recipe.FOLDS])
            for lesson in lessons:
                if lesson.fold == fold and lesson.original:
                    scores.setdefault(lesson.original[0], []).append(score(*lesson.original, lesson.case))
    for database, of_records in scores.items():
        print(f"{database}: {describe(of_records)}")
    print(describe_calls(calls))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.labels", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cross-validate", action="store_true", help="print figures, and write nothing")
    options = parser.parse_args()
    lessons = recipe.make_lessons(options.seed)
    if options.cross_validate:
        cross_validate(options.seed, lessons)
        return
    for name, layers in recipe.train(options.seed, lessons)._asdict().items():
        export.write("holter/evidence/shapes", name, layers, " ".join([parser.prog, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
