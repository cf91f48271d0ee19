"""Fits the decoder's costs: each in turn is moved for as long as the C decoder then errs less."""

import functools
from typing import NamedTuple

import numpy as np

from qrsfast._native import _core

from .. import live
from ..arrays import Array
from ..export import Layer
from ..inputs import input_names
from .truth import Case

SINUS, AF, FLUTTER, SVT = range(4)
# Where the search starts, the size of its steps, and how many it may take to either side.
START = {
    "af_switch": (3, 0.5, 3),
    "af_bias": (0, 0.1, 3),
    "summary_pull": (0.35, 0.1, 1),
    "window_pull": (0.3, 0.1, 1),
    "flutter_gain": (0.25, 0.05, 2),
    "flutter_threshold": (1.4, 0.3, 2),
    "short_flutter_threshold": (1.1, 0.2, 2),
    "flutter_switch": (3.5, 0.5, 3),
    "gradual_flutter": (4, 1, 3),
    "svt_start": (5.2, 0.4, 2),
    "svt_end": (5.2, 0.4, 2),
    "svt_step_gain": (20, 1, 2),
    "svt_unseen_edge": (3, 0.7, 3),
    "svt_gain": (0.4, 0.1, 3),
    "svt_stay": (0.002, 0.001, 2),
    "s_threshold": (0.45, 0.05, 3),
}
ROUNDS = 2
# A step must lower the loss by this much, where a short recording with the wrong rhythm costs 1.
LEAST_GAIN = 0.3
# A recording with few S beats is scored as if it had this many more.
FEW_BEATS = 6


@functools.cache
def _names(struct: str) -> list[str]:
    return input_names("holter/decide/rhythm_path.h", struct)


class Decoded(NamedTuple):
    """The steps of a recording. Each of the truths is 1, 0, or NaN where it is not known."""

    steps: Array
    is_s: Array
    is_af: Array
    is_flutter: Array
    weight: float


def observed(case: Case, weight: float) -> Decoded:
    with live.observed("rhythm_costs") as seen:
        case.analysed()
    if case.beats is None:
        kinds = np.full(len(seen.positions), "?" if case.has_s is not False else "N")
        atria = np.full(len(kinds), {"af": "F", "flutter": "L"}.get(str(case.rhythm), "-"))
    else:
        truth = case.beats.at(seen.positions / case.fs)
        kinds, atria = truth.kinds, truth.atria
    is_s = np.where(np.isin(kinds, ["?", "E"]), np.nan, kinds == "S")
    is_af = np.where(np.isin(atria, ["U", "L"]) | (kinds == "P"), np.nan, atria == "F")
    return Decoded(seen.inputs, is_s, is_af, np.where(atria == "U", np.nan, atria == "L"), weight)


class _Loss:
    """Each recording counts alike, whatever its length: by its S beats' F1, and by its share of time in the
    wrong rhythm. A root makes a little false AF or flutter cost much."""

    def __init__(self, recordings: list[Decoded]) -> None:
        self.steps, is_s, is_af, is_flutter = (
            np.concatenate(column) for column in list(zip(*recordings, strict=True))[:4]
        )
        self.edges = np.cumsum([0, *(len(recording.steps) for recording in recordings)])
        self.weights = np.array([recording.weight for recording in recordings])
        column = dict(zip(_names("qf_rhythm_step"), self.steps.T.copy(), strict=True))
        self.ectopic = column["ectopic"]
        beats = np.maximum(column["duration_s"] / np.maximum(column["interval_s"], 0.1), 1)
        own = beats * (column["ventricular"] == 0)
        self.s_beats, self.other_beats = own * (is_s == 1), own * (is_s == 0)
        self.s_total = self._sums(self.s_beats)
        self.truths = {AF: (is_af == 1, is_af == 0), FLUTTER: (is_flutter == 1, is_flutter == 0)}
        self.shares = beats / np.repeat(self._sums(beats), np.diff(self.edges)).astype(np.float32)

    def _sums(self, values: Array) -> Array:
        return np.add.reduceat(values, self.edges[:-1])

    def __call__(self, costs: dict[str, float]) -> float:
        states = _core.decode_rhythm(self.steps, self.edges, as_layers(costs)[0].bias)
        called_s = (states == SVT) | ((states == SINUS) & (self.ectopic > costs["s_threshold"]))
        right, false = self._sums(self.s_beats * called_s), self._sums(self.other_beats * called_s)
        loss = (self.s_total - right + false) / (self.s_total + right + false + FEW_BEATS)
        for state, (true, untrue) in self.truths.items():
            called = states == state
            loss += self._sums(self.shares * (true & ~called)) + np.sqrt(
                self._sums(self.shares * (untrue & called))
            )
        return float(loss @ self.weights)


def as_layers(costs: dict[str, float]) -> list[Layer]:
    values = np.array([costs[name] for name in _names("qf_rhythm_costs")], np.float32)
    return [Layer(np.zeros((1, len(values)), np.float32), values, relu=False)]


def fit_costs(recordings: list[Decoded]) -> dict[str, float]:
    loss_of = _Loss([recording for recording in recordings if len(recording.steps)])
    costs = {name: float(start) for name, (start, _, _) in START.items()}
    least = loss_of(costs)
    for name in list(START) * ROUNDS:
        start, size, reach = START[name]
        for step in (size, -size):
            while abs(costs[name] + step - start) < (reach + 0.5) * size:
                tried = costs | {name: costs[name] + step}
                loss = loss_of(tried)
                if loss > least - LEAST_GAIN:
                    break
                costs, least = tried, loss
    return costs
