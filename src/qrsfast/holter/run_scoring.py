"""Run-by-run comparison by ANSI/AAMI EC57, counting as WFDB's rxr does."""

import bisect
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..evaluation import beat_class, ratio
from ..io.writing.annotations import Annotations

__all__: list[str] = []

WINDOW_S = 0.15
# Longer runs count as this long, and so does fibrillation.
LONG = 6
# The fewest and most beats of each.
LENGTHS = {"couplet": (2, 2), "short": (3, 5), "long": (LONG, LONG)}
# Both bits of a noise mark's subtype are set where no signal can be read.
SHUT_DOWN = 0x30


class Step(NamedTuple):
    """A beat, or an episode of fibrillation. One of no `beats` ends a run."""

    start: float
    end: float
    beats: int


@dataclass(frozen=True)
class Met:
    """How many of one side's runs the other side has at that length or more. They add up."""

    runs: int = 0
    met: int = 0

    @property
    def share(self) -> float:
        return ratio(self.met, self.runs)

    def __add__(self, other: "Met") -> "Met":
        return Met(self.runs + other.runs, self.met + other.met)


def _rhythm_after(rhythm: str, symbol: str, note: str) -> str:
    """Of "V" for ventricular flutter or fibrillation, "S" for atrial, and "" for any other."""
    if symbol == "+" and note:
        return {"(AF": "S", "(VF": "V"}.get(note[:3], "")
    if symbol == "]" and rhythm == "V":
        return ""
    return "V" if symbol == "[" else rhythm


def _steps(notes: Annotations, label: str) -> list[Step]:
    """For the runs of "V" or of "S". Fusion beats count as V, and the normal beats of AF as S."""
    ectopic = {"V": "VF", "S": "S"}[label]
    subtypes = notes.subtypes or [0] * len(notes.aux)
    steps: list[Step] = []
    rhythm = ""
    episode = 0
    for sample, symbol, note, subtype in zip(
        notes.samples.tolist(), notes.symbols.tolist(), notes.aux, subtypes, strict=True
    ):
        before = rhythm
        rhythm = _rhythm_after(rhythm, symbol, note)
        if rhythm == label != before:
            episode = len(steps)
            steps.append(Step(sample, math.inf, LONG))
        elif before == label != rhythm:
            steps[episode] = steps[episode]._replace(end=sample)
        elif symbol == "~" and subtype & SHUT_DOWN == SHUT_DOWN:
            steps.append(Step(sample, sample, 0))
        elif kind := beat_class(symbol):
            kind = "S" if kind == "N" and rhythm == "S" else kind
            steps.append(Step(sample, sample, int(kind in ectopic)))
    return steps


def _runs(steps: list[Step], start: float) -> Iterator[Step]:
    """From the start on. Fibrillation makes a run long only if the run begins with it."""
    run = None
    for step in steps:
        if step.end < start:
            continue
        if step.beats and run:
            run = Step(run.start, step.end, min(run.beats + (step.beats == 1), LONG))
        elif step.beats:
            run = step._replace(start=max(step.start, start))
        elif run:
            yield run
            run = None
    if run:
        yield run


def _met(own: list[Step], others: list[Step], start: float, window: float) -> dict[str, Met]:
    times = [step.start for step in others]
    episodes = [step for step in others if step.beats == LONG]
    counts = dict.fromkeys(LENGTHS, Met())
    for run in _runs(own, start):
        first = run.start - window
        last = run.end + window
        inside = others[bisect.bisect_left(times, first) : bisect.bisect_right(times, last)]
        longest = max((other.beats for other in _runs(inside, first)), default=0)
        if any(episode.start <= last and episode.end > first for episode in episodes):
            longest = LONG
        for name, (fewest, most) in LENGTHS.items():
            if fewest <= run.beats <= most:
                counts[name] += Met(1, int(longest >= fewest))
    return counts


def score_runs(truth: Annotations, test: Annotations, fs: float, start_s: float = 0) -> dict[str, Met]:
    """By names such as "V_couplet_Se" and "S_long_PPV". Both sides count samples at `fs`."""
    start = int(start_s * fs + 0.5)
    window = int(WINDOW_S * fs + 0.5)
    scores: dict[str, Met] = {}
    for label in "VS":
        stated = _steps(truth, label)
        found = _steps(test, label)
        sides = {"Se": _met(stated, found, start, window), "PPV": _met(found, stated, start, window)}
        scores |= {f"{label}_{name}_{side}": met[name] for name in LENGTHS for side, met in sides.items()}
    return scores
