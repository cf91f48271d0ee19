"""What each hand-written rule is worth: the errors with it and without it, by patient.

The shipped networks have learned from these patients, so the errors are too few. The differences tell.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import qrsfast
from qrsfast._native import _core
from qrsfast.holter import Result
from qrsfast.holter.scoring import score_episodes
from qrsfast.io.writing.annotations import read_annotations

from . import databases
from .databases import DATA

Errors = dict[str, float]
HAND_HELD_RHYTHMS = {"N": "sinus", "A": "af", "O": "other", "~": "unreadable"}


class Case(NamedTuple):
    patient: str
    recording: qrsfast.Recording
    errors: Callable[[Result], Errors]


def _annotated(database: str, name: str) -> Case:
    truth = read_annotations(DATA / database / name)

    def errors(result: Result) -> Errors:
        episodes = score_episodes(truth, result)
        seconds = {
            "s of AF": (episodes.stated_af, episodes.found_af),
            "s of flutter": (episodes.stated_flutter, episodes.found_flutter),
            "s of block": (episodes.stated_block, episodes.found_block),
            "s of VF": (episodes.stated_vf, episodes.found_vf),
        }
        wrong = {title: round(sum(c.seconds - c.met_s for c in sides)) for title, sides in seconds.items()}
        if database == "vfdb":  # it marks no beats, and of rhythms only the dangerous ones reliably
            return {"s of VF": wrong["s of VF"]}
        fs = result.info.fs
        score = qrsfast.evaluate(
            truth.samples, result.peaks, fs, reference_labels=truth.symbols, test_labels=result.labels
        )
        counts = {"beats": score, "V beats": score.ventricular, "S beats": score.supraventricular}
        beats: Errors = {title: each.fp + each.fn for title, each in counts.items()}
        return beats | (wrong if database == "mitdb" else {})

    return Case(f"{database}/{name}", qrsfast.read(DATA / database / name), errors)


def _resting(name: str, known: databases.Resting) -> Case:
    def errors(result: Result) -> Errors:
        s = result.summary
        said = {"af": result.rhythm == "af", "flutter": bool(s.flutter_s), "pvc": s.ventricular.beats > 0}
        if not known.labels & {"af", "flutter", "svt"}:
            said["pac"] = s.supraventricular.beats > 0
        wrong: Errors = {
            f"resting {label}": found != (label in known.labels) for label, found in said.items()
        }
        dangerous_sinus = result.rhythm == "sinus" and bool(known.labels & {"af", "flutter", "paced", "svt"})
        return wrong | {"resting called sinus": dangerous_sinus}

    return Case(f"resting/{known.patient}", qrsfast.read(DATA / "resting" / name), errors)


def _hand_held(name: str, label: str) -> Case:
    def errors(result: Result) -> Errors:
        return {"hand-held rhythms": result.rhythm != HAND_HELD_RHYTHMS[label]}

    return Case(f"cinc2017/{name}", qrsfast.read(DATA / "cinc2017" / f"{name}.mat", 300), errors)


def _cases() -> Iterator[Case]:
    for database in ("mitdb", "svdb", "vfdb"):
        yield from (_annotated(database, name) for name in databases.names(database))
    yield from (_resting(*item) for item in databases.resting_labels().items())
    yield from (_hand_held(*item) for item in databases.hand_held_labels().items())


def _errors(case: Case, rules_off: list[str]) -> Errors:
    _core.switch_rules_off(rules_off)
    try:
        return case.errors(qrsfast.analyze(case.recording))
    finally:
        _core.switch_rules_off([])


def _describe(measure: str, savings: Counter[str]) -> str:
    helped = [saved for saved in savings.values() if saved > 0]
    harmed = [-saved for saved in savings.values() if saved < 0]
    patient, most = max(savings.items(), key=lambda item: abs(item[1]))
    return (
        f"  {measure:22} saves {sum(helped):5.0f} in {len(helped):3} patients, "
        f"costs {sum(harmed):5.0f} in {len(harmed):3}; most in {patient}: {most:+.0f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.ablate", description=__doc__)
    parser.add_argument("rules", nargs="*", help=f"of {', '.join(_core.rule_names())}; all by default")
    rules = parser.parse_args().rules or _core.rule_names()
    if unknown := set(rules) - set(_core.rule_names()):
        parser.error(f"no rule is named {', '.join(sorted(unknown))}")
    savings: dict[str, dict[str, Counter[str]]] = {rule: {} for rule in rules}
    for case in _cases():
        with_all = _errors(case, [])
        for rule in rules:
            for measure, wrong in _errors(case, [rule]).items():
                if saved := int(wrong - with_all[measure]):
                    savings[rule].setdefault(measure, Counter())[case.patient] += saved
    for rule, measures in savings.items():
        print(rule)
        print("\n".join(_describe(*item) for item in measures.items()) or "  changes nothing here")


if __name__ == "__main__":
    main()
