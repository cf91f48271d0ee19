"""Episode-by-episode comparison by ANSI/AAMI EC57, following the rules of WFDB's epicmp."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..evaluation import bracketed, ratio
from ..io.database import rhythm_spans
from ..io.writing.annotations import Annotations
from . import schema
from .episodes import spans_of
from .result import Result
from .spans import Spans, common, merged, total_s, without

__all__: list[str] = []

# What AF that is reported during the reference's atrial flutter counts as.
Flutter = Literal["false", "excluded", "af"]
VENTRICULAR_RHYTHMS = ("(VF", "(VFIB", "(VFL")
BLOCK_RHYTHMS = ("(BII", "(B3", "(BIII", "(CHB")


@dataclass(frozen=True)
class Coverage:
    """How far one side's episodes are met by the other's: sensitivity for the reference's, and positive
    predictivity for the test's. Coverages add up to a gross one."""

    episodes: int = 0
    met: int = 0
    seconds: float = 0.0
    met_s: float = 0.0

    @property
    def by_episode(self) -> float:
        return ratio(self.met, self.episodes)

    @property
    def by_duration(self) -> float:
        return ratio(self.met_s, self.seconds)

    def __add__(self, other: "Coverage") -> "Coverage":
        return Coverage(
            self.episodes + other.episodes,
            self.met + other.met,
            self.seconds + other.seconds,
            self.met_s + other.met_s,
        )


@dataclass(frozen=True)
class EpisodeScore:
    """`flutter` is the reference's atrial flutter as far as it was called AF. Scores add up."""

    stated_af: Coverage = Coverage()
    found_af: Coverage = Coverage()
    flutter: Coverage = Coverage()
    stated_vf: Coverage = Coverage()
    found_vf: Coverage = Coverage()
    stated_flutter: Coverage = Coverage()
    found_flutter: Coverage = Coverage()
    stated_block: Coverage = Coverage()
    found_block: Coverage = Coverage()

    def __add__(self, other: "EpisodeScore") -> "EpisodeScore":
        return EpisodeScore(**{name: value + getattr(other, name) for name, value in vars(self).items()})


def coverage(episodes: Spans, others: Spans, unscored: Spans, shortest_s: float = 0) -> Coverage:
    """Any overlap meets an episode. Only its scored time counts, and only if that is long enough."""
    total = Coverage()
    for episode in episodes:
        scored = without(episode[None], unscored)
        if len(scored) and total_s(scored) >= shortest_s:
            met_s = total_s(common(scored, others))
            total += Coverage(1, int(met_s > 0), total_s(scored), met_s)
    return total


def _stated(truth: Annotations, length: int, *rhythms: str) -> Spans:
    """In samples. One of the rhythms that turns into another is one episode."""
    return merged(np.concatenate([rhythm_spans(truth, rhythm, length) for rhythm in rhythms]).astype(float))


def _found(result: Result, *kinds: schema.Kind) -> Spans:
    return merged(np.concatenate([spans_of(result.episodes, kind.name) for kind in kinds]))


def _stated_fibrillation(truth: Annotations, length: int) -> Spans:
    """In samples: between "[" and "]", or by the rhythm notes of a reference that has no brackets."""
    brackets = bracketed(truth.samples.tolist(), truth.symbols.tolist())
    if not brackets:
        return _stated(truth, length, *VENTRICULAR_RHYTHMS)
    return merged(np.array(brackets, float).clip(0, length))


def score_episodes(
    truth: Annotations,
    result: Result,
    *,
    start_s: float = 0,
    shortest_s: float = 0,
    flutter: Flutter = "false",
) -> EpisodeScore:
    """Compare the episodes of AF, flutter, AV block and VF with annotations at the result's rate."""
    fs = result.info.fs
    length = result.info.length
    learning = np.array([[-1.0, start_s]])
    stated_flutter = _stated(truth, length, "(AFL") / fs
    stated_af = _stated(truth, length, *(("(AFIB", "(AFL") if flutter == "af" else ("(AFIB",))) / fs
    stated_vf = _stated_fibrillation(truth, length) / fs
    stated_block = _stated(truth, length, *BLOCK_RHYTHMS) / fs
    found_flutter = _found(result, schema.FLUTTER)
    found_af = _found(result, *((schema.AF, schema.FLUTTER) if flutter == "af" else (schema.AF,)))
    found_vf = _found(result, schema.VENTRICULAR_FIBRILLATION)
    found_block = _found(result, schema.AV_BLOCK_2, schema.AV_BLOCK_3)
    excluded = merged(np.concatenate([learning, stated_flutter])) if flutter == "excluded" else learning
    return EpisodeScore(
        stated_af=coverage(stated_af, found_af, learning, shortest_s),
        found_af=coverage(found_af, stated_af, excluded, shortest_s),
        flutter=coverage(stated_flutter, _found(result, schema.AF), learning),
        stated_vf=coverage(stated_vf, found_vf, learning, shortest_s),
        found_vf=coverage(found_vf, stated_vf, learning, shortest_s),
        stated_flutter=coverage(stated_flutter, found_flutter, learning, shortest_s),
        found_flutter=coverage(found_flutter, stated_flutter, learning, shortest_s),
        stated_block=coverage(stated_block, found_block, learning, shortest_s),
        found_block=coverage(found_block, stated_block, learning, shortest_s),
    )
