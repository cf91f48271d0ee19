"""The accuracy of the labels: V beats as EC57 counts them, runs, short recordings, alarms and pacing."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import qrsfast
from qrsfast.holter.episodes import spans_of
from qrsfast.holter.findings import Findings
from qrsfast.holter.spans import common, total_s

from .. import databases
from ..arrays import Array
from ..watch import records
from .examples import kinds_at
from .patients import CONDUCTED, FUSION, PACED, VENTRICULAR, Case

RHYTHMS = {"VT": "ventricular tachycardia", "PM": "pacing"}
CALLS = (
    "ventricular_run",
    "ventricular_fibrillation",
    "supraventricular_run",
    "paced_rhythm",
    "af",
    "unreadable",
)
# Seconds, by the stated rhythm and the kind of episode; "" stands for the rhythm's whole time.
Calls = dict[tuple[str, str], float]
_SHORTEST_RUN = 3
_SYMBOLS = {CONDUCTED: "N", VENTRICULAR: "V", PACED: "/", FUSION: "f"}


class Marks(NamedTuple):
    """Of one annotated record."""

    score: qrsfast.Score
    runs: int
    found_runs: int
    false_runs: int


def runs_of(samples: Array, ventricular: Array) -> Array:
    """The first and the last sample of each run of V beats."""
    edges = np.flatnonzero(np.diff(ventricular, prepend=False, append=False)).reshape(-1, 2)
    return np.asarray(samples[edges[edges[:, 1] - edges[:, 0] >= _SHORTEST_RUN] - np.arange(2)])


def marks_of(case: Case, found: Findings) -> Marks:
    """A run is found if one of ours overlaps it."""
    found = found.with_beats(~databases.inside(case.unscored, found.peaks))
    symbols = np.array([_SYMBOLS.get(kind, "Q") for kind in case.kinds])
    score = qrsfast.evaluate(
        case.beats, found.peaks, case.fs, reference_labels=symbols, test_labels=found.labels
    )
    true, ours = runs_of(case.beats, symbols == "V"), runs_of(found.peaks, found.labels == "V")
    overlaps = (true[:, :1] < ours[:, 1]) & (true[:, 1:] > ours[:, 0])
    return Marks(score, len(true), int(overlaps.any(axis=1).sum()), int((~overlaps.any(axis=0)).sum()))


def describe(marks: Sequence[Marks]) -> str:
    """The gross figures, and the means over the records that have V beats or V labels."""
    scores, runs, found_runs, false_runs = zip(*marks, strict=True)
    gross = sum(scores[1:], scores[0]).ventricular
    sensitivity = np.nanmean([one.ventricular.sensitivity for one in scores])
    predictivity = np.nanmean([one.ventricular.positive_predictivity for one in scores])
    return (
        f"V Se {gross.sensitivity:.1%}, PPV {gross.positive_predictivity:.1%}; "
        f"average over records Se {sensitivity:.1%}, PPV {predictivity:.1%}; "
        f"runs found {sum(found_runs)} of {sum(runs)}, false {sum(false_runs)}"
    )


def describe_resting(has_v: dict[str, bool]) -> str:
    known = databases.resting_labels()
    counts = Counter(("pvc" in known[name].labels, found) for name, found in has_v.items())
    hits, missed, false = counts[True, True], counts[True, False], counts[False, True]
    f1 = 2 * hits / (2 * hits + missed + false)
    return f'resting, "has a V beat": F1 {f1:.3f} ({hits} found, {missed} missed, {false} false)'


def paced_calls(case: Case, found: Findings) -> Counter[tuple[str, str]]:
    """How many beats of each kind are called V, paced, fusion, or none of these."""
    kinds = kinds_at(case, found.peaks)
    calls = np.select(
        [found.labels == "V", found.beats["fusion"], found.beats["paced"]], ["V", "f", "/"], "N"
    )
    return Counter(
        (_SYMBOLS[kind], str(call)) for kind, call in zip(kinds, calls, strict=True) if kind in _SYMBOLS
    )


def describe_paced(counts: Counter[tuple[str, str]]) -> str:
    return "; ".join(
        f"{true} as " + ", ".join(f"{call} {counts[true, call]}" for call in _SYMBOLS.values())
        for true in _SYMBOLS.values()
    )


def calls_in(name: str) -> Calls:
    """Of a vfdb record."""
    episodes = qrsfast.analyze(databases.DATA / "vfdb" / name).episodes
    calls = {}
    for rhythm in RHYTHMS:
        stated = np.reshape(
            [(r.start_s, r.end_s) for r in records.rhythms(name) if r.name == rhythm], (-1, 2)
        )
        calls[rhythm, ""] = total_s(stated)
        for kind in CALLS:
            calls[rhythm, kind] = total_s(common(stated, spans_of(episodes, kind)))
    return calls


def describe_calls(of_records: Sequence[Calls]) -> str:
    total = {key: sum(calls[key] for calls in of_records) for key in of_records[0]}
    return "\n".join(
        f"vfdb, time in {title}: "
        + ", ".join(f"{kind} {total[rhythm, kind] / total[rhythm, '']:.1%}" for kind in CALLS)
        for rhythm, title in RHYTHMS.items()
    )
