"""Labels each recording by networks and costs that were fitted to the other folds, and prints the figures."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from . import examples, figures, recipe
from .lessons import Lesson
from .patients import FUSION, PACED


def _blindly(lessons: Sequence[Lesson], blind: Sequence[recipe.Networks]) -> Iterator[Lesson]:
    """Yields each lesson while its fold's networks are installed."""
    for fold, networks in enumerate(blind):
        with recipe.installed(networks):
            yield from (lesson for lesson in lessons if lesson.fold == fold)


def cross_validate(lessons: Sequence[Lesson], blind: Sequence[recipe.Networks]) -> None:
    marks: dict[str, list[figures.Marks]] = {"svdb": [], "mitdb": []}
    has_v = {}
    calls = []
    paced: dict[str, Counter[tuple[str, str]]] = {"real": Counter(), "made": Counter()}
    for lesson in _blindly(lessons, blind):
        database, name = lesson.original or ("", "")
        has_pacemaker = np.isin(lesson.case.kinds, [PACED, FUSION]).any()
        if database == "vfdb":
            calls.append(figures.calls_in(name))
        if not has_pacemaker and database not in (*marks, "resting"):
            continue
        found = examples.run_pass(lesson.case)
        if database in marks:
            marks[database].append(figures.marks_of(lesson.case, found))
        if database == "resting":
            has_v[name] = "V" in found.labels
        if has_pacemaker:
            paced["real" if lesson.original else "made"] += figures.paced_calls(lesson.case, found)
    for database, of_records in marks.items():
        print(f"{database}: {figures.describe(of_records)}")
    print(figures.describe_resting(has_v))
    print(figures.describe_calls(calls))
    for origin, counts in paced.items():
        print(f"beats of {origin} recordings with a pacemaker: {figures.describe_paced(counts)}")
