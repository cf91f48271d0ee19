"""Runs the C detector on examples, and labels what one of its networks saw."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from .. import databases
from ..arrays import Array
from ..hearts import Example
from . import stages
from .examples import Weighted

MATCH_S = 0.14
# A paced beat is marked at its spike, and its envelope may peak only this much later. That is no T wave
# unless the rhythm is fast.
LATE_MATCH_S = 0.19
SLOW_RR_S = 0.55
# A missed ventricular beat is the costliest error.
VENTRICULAR_WEIGHT = 2.0
# The screen should dismiss hours of noise by itself.
NO_ECG_WEIGHT = 4.0


@dataclass(frozen=True)
class Labelled:
    """Candidates with the same number of views: inputs is (candidates, views, width)."""

    inputs: Array
    labels: Array
    weights: Array


def _joined(parts: Sequence[Labelled]) -> Labelled:
    return Labelled(
        np.concatenate([part.inputs for part in parts]),
        np.concatenate([part.labels for part in parts]),
        np.concatenate([part.weights for part in parts]),
    )


def _label(candidates: Array, e: Example) -> tuple[Array, Array]:
    """The candidate nearest to a beat is that beat; others close to it count neither way."""
    latest_s = np.where(np.diff(e.beats, append=np.inf) > SLOW_RR_S * e.fs, LATE_MATCH_S, MATCH_S)
    first = np.searchsorted(candidates, e.beats - MATCH_S * e.fs, "right")
    end = np.searchsorted(candidates, e.beats + latest_s * e.fs)
    places = len(candidates) + 1
    close = np.cumsum(np.bincount(first, minlength=places) - np.bincount(end, minlength=places))[:-1] > 0
    found = first < end
    nearest = np.searchsorted((candidates[1:] + candidates[:-1]) / 2, e.beats[found])
    nearest = np.clip(nearest, first[found], end[found] - 1)
    labels = np.zeros(len(candidates), np.float32)
    labels[nearest] = 1
    weights = (~close).astype(np.float32)
    weights[nearest] = np.where(e.ventricular[found], VENTRICULAR_WEIGHT, 1)
    weights[databases.inside(e.unscored, candidates)] = 0
    return labels, weights


def _dismissed(candidates: Array, run: stages.Run, fs: float) -> Array:
    """Those that neither became a beat nor were left in doubt."""
    first, end = (np.searchsorted(run.beats, candidates + side * MATCH_S * fs) for side in (-1, 1))
    return np.asarray((first == end) & ~np.isin(candidates, run.doubtful))


def collect(weights: stages.Weights, stage: str, examples: Iterable[Weighted]) -> list[Labelled]:
    """The candidates that reach a stage, for one, two and three views.

    The screen is not blamed for a beat that the shape network dismisses too: beats that no lead shows would
    keep it from ever being sure.
    """
    filters = len(weights["filters"][0].bias)
    parts: list[list[Labelled]] = [[] for _ in range(stages.MOST_VIEWS)]
    with stages.running_with(weights):
        for e, weight in examples:
            run = stages.observe(e.signal, e.fs, stage, filters)
            if not len(run.samples):
                continue
            labels, shares = _label(run.candidates, e)
            if stage == "screen":
                shares[(labels > 0) & _dismissed(run.candidates, run, e.fs)] = 0
                shares *= 1 if len(e.beats) else NO_ECG_WEIGHT
            places = np.searchsorted(run.candidates, run.samples)
            labels, shares = labels[places], weight * shares[places]
            first_rows = np.cumsum(run.views) - run.views
            for views, part in enumerate(parts, 1):
                chosen = (shares > 0) & (run.views == views)
                inputs = run.inputs[first_rows[chosen, None] + np.arange(views)].astype(np.float16)
                part.append(Labelled(inputs, labels[chosen], shares[chosen]))
    return [_joined(part) for part in parts]
