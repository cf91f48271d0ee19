"""From recordings to the network and the decoder's costs."""

import itertools
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from qrsfast._native import _core
from qrsfast.holter.findings import Findings

from .. import databases, fit, inputs, live
from ..arrays import Array, Random
from ..export import Layer
from . import cases, rhythms
from .donors import Donor
from .truth import BLOCK, NO_BLOCK, Case, State

FOLDS = 3
MADE = 7000
SHARES = {
    "single_drops": 3,
    "mobitz_2": 1,
    "two_to_one": 4,
    "wenckebach": 3,
    "high_grade": 1,
    "standstill": 1.5,
    "complete": 5,
    "sinus": 2,
    "small_beats": 1,
    "dissociation": 0.7,
    "blocked_premature": 2.5,
    "premature_beats": 1.5,
    "slow_af": 1.5,
    "slow_flutter": 1.5,
}
CONTROL_SHARE = 0.35
# Real recordings are also played this much slower, which makes more of their intervals long.
SLOWED = 0.72
# Complete block teaches only where this share of the P waves was found.
LEAST_SEEN = 0.4
WIDTHS = (64, 32)
STEPS = (500, 1500)
# A real interval that the first round takes for block is drawn up to this much more often in the second.
HARD_WEIGHT = 30
BATCH = 384
# The share of a batch that comes from real recordings.
REAL_SHARE = 0.35
# As in csrc/holter/decide/block.c.
STEADY_RATIO = 1.18
# The network has seen an interval's neighbours, so a change of state costs only part of its log-odds. But its
# errors last as long as a scene, so block that begins or ends at a steady rate costs more.
CHANGE_WEIGHTS = (0.5, 1.5)
# Block is far rarer than among the examples. This is paid where it begins.
ONSET_COST = 1.3
NAMES = inputs.input_names("holter/evidence/conduction/inputs.h", "qf_block_inputs")


class Lesson(NamedTuple):
    """The intervals of one recording, with the states that each may be called."""

    fold: int
    is_real: bool
    inputs: Array
    states: Array


class Weights(NamedTuple):
    block: list[Layer]
    block_costs: list[Layer]


def fold_of(patient: str) -> int:
    return zlib.crc32(patient.encode()) % FOLDS


def analyse(case: Case) -> Findings:
    holter = _core.Pass(case.fs, case.signal.shape[1])
    holter.push(case.signal)
    return Findings.of_pass(holter.flush())


def pick(rng: Random, donors: Sequence[Donor], count: int) -> list[Donor]:
    """The long recordings are few, but it is they that have a Holter's leads and noise."""
    is_long = np.array([len(donor.signal) > 11 * donor.fs and donor.signal.shape[1] == 2 for donor in donors])
    chances = np.where(is_long, 1 / is_long.sum(), 1 / (~is_long).sum()) / 2
    return [donors[index] for index in rng.choice(len(donors), count, p=chances)]


def made_cases(rng: Random, donors: Sequence[Donor]) -> Iterator[Case]:
    noise = databases.recorded_noise()
    shares = np.array(list(SHARES.values()))
    for donor in pick(rng, donors, MADE):
        rhythm = str(rng.choice(list(SHARES), p=shares / shares.sum()))
        control = rhythm in rhythms.BLOCKS and rng.random() < CONTROL_SHARE
        composed = rhythm == "sinus" or rng.random() < 0.55
        leads = int(rng.choice([1, 2, 12], p=[0.4, 0.48, 0.12]))
        yield cases.make(rng, donor, cases.Recipe(rhythm, control, composed, leads, noise))


def real_cases(rng: Random, records: Iterable[Case]) -> Iterator[Case]:
    """Each as it is, and in one lead; half of those are slowed down."""
    for record in records:
        yield record
        one_lead = replace(record, signal=record.signal[:, [rng.integers(record.signal.shape[1])]])
        if rng.random() < 0.5:
            yield replace(one_lead, fs=record.fs * SLOWED, edges_s=record.edges_s / SLOWED)
        elif record.signal.shape[1] > 1:
            yield one_lead


def _as_found(case: Case, times_s: Array, states: Array, found: dict[str, Array]) -> Array:
    """The states of a made recording's intervals, or 0 for one that is not to be learned from.

    A blocked P wave teaches only where it was found, lest a long interval alone come to suggest one.
    """
    start_s, end_s = case.spans()[np.searchsorted(case.edges_s, times_s)].T
    stray_s = start_s + found["stray.after_beat_s"]
    stray_is_p = (np.abs(stray_s[:, None] - case.blocked_p_s) < 0.07).any(axis=1)
    states = np.where((states & State.PREMATURE_P > 0) & ~stray_is_p, NO_BLOCK, states)
    # The detector may have missed a beat, or taken a P wave for one.
    shown = (np.abs(np.exp(found["rr"]) - (end_s - start_s)) < 0.15) | (end_s - start_s > 4.5)
    shown &= (found["steps_seen"] > 0) | (states & BLOCK != State.SECOND_DEGREE)
    shown &= (found["scene.march_seen"] > LEAST_SEEN) | (states & State.THIRD_DEGREE == 0)
    return np.where(shown | (states & BLOCK == 0), states, 0)


def _lesson(case: Case) -> Lesson:
    with live.observed("block") as seen:
        analyse(case)
    rows = seen.inputs.reshape(-1, len(NAMES))
    times_s = seen.positions / case.fs
    states = case.states_at(times_s)
    is_real = bool(np.isnan(case.clarity))
    if is_real:
        # Where blocked premature P waves are not marked, a long interval may hold one.
        is_short = rows[:, NAMES.index("over_short")] < 0.2
        states = np.where((states == NO_BLOCK) & is_short, State.CONDUCTS | State.NO_P_WAVES, states)
        return Lesson(fold_of(case.patient), True, rows.astype(np.float16), states)
    states = _as_found(case, times_s, states, dict(zip(NAMES, rows.T, strict=True)))
    return Lesson(fold_of(case.patient), False, rows[states > 0].astype(np.float16), states[states > 0])


def lessons_of(recordings: Iterable[Case]) -> list[Lesson]:
    """A network that is always in doubt has every scene examined."""
    doubting = [Layer(np.zeros((len(NAMES), len(State))), np.zeros(len(State)), False)]
    with live.replaced("block", doubting):
        return [lesson for lesson in map(_lesson, recordings) if len(lesson.states)]


def _chances(lessons: Sequence[Lesson]) -> Array:
    """Of being drawn. Short intervals say little, and a long recording counts for less than its length."""
    weights = []
    for lesson in lessons:
        rr, over_short = (lesson.inputs[:, NAMES.index(name)] for name in ("rr", "over_short"))
        weight = np.where((rr > -0.1) | ((over_short > 0.2) & (rr > -0.3)), 1, 0.15)
        weights.append(weight / np.sqrt(weight.sum() + 5))
    return np.concatenate(weights)


def _chance_of_block(model: fit.Model, x: Array) -> Array:
    for weights, bias in model[:-1]:
        x = np.maximum(x @ weights + bias, 0)
    odds = np.exp((x @ model[-1][0] + model[-1][1]).clip(max=60))
    return np.asarray(odds[:, np.array(list(State)) & BLOCK > 0].sum(axis=1) / odds.sum(axis=1))


def _loss(model: fit.Model, batch: Any) -> Any:
    x, allowed = batch
    log_chances = jax.nn.log_softmax(fit.forward(model, x))
    return -jax.nn.logsumexp(jnp.where(allowed, log_chances, -1e4), axis=1).mean()


def fit_network(rng: Random, lessons: Sequence[Lesson]) -> list[Layer]:
    """Block is rare, so each round after the first dwells on the real intervals that were taken for it."""
    rows = np.concatenate([lesson.inputs for lesson in lessons]).astype(np.float32)
    allowed = np.concatenate([lesson.states for lesson in lessons])[:, None] & np.array(list(State)) > 0
    is_real = np.repeat([lesson.is_real for lesson in lessons], [len(lesson.states) for lesson in lessons])
    chances = _chances(lessons)
    mean, deviation = fit.scale_of(rng, rows[~is_real], least_deviation=0.02)
    rows -= mean
    rows /= deviation
    noise = rng.normal(0, 0.1, (17 * BATCH, len(NAMES))).astype(np.float32)

    def batches(steps: int) -> Iterator[tuple[Array, Array]]:
        real, made = chances * is_real, chances * ~is_real
        mixed = REAL_SHARE * real / real.sum() + (1 - REAL_SHARE) * made / made.sum()
        for drawn in rng.permutation(
            np.repeat(np.arange(len(rows)), rng.multinomial(steps * BATCH, mixed))
        ).reshape(steps, BATCH):
            yield rows[drawn] + noise[rng.integers(16 * BATCH) :][:BATCH], allowed[drawn]

    model = fit.initial(rng, list(itertools.pairwise([len(NAMES), *WIDTHS, len(State)])))
    for number, steps in enumerate(STEPS):
        if number:
            chances[is_real] *= 1 + HARD_WEIGHT * np.sqrt(_chance_of_block(model, rows[is_real]))
        model = fit.fit(
            model, _loss, batches(steps).__next__, steps, learning_rate=0.02, weight_decay=0.05, muon=True
        )
    return fit.as_layers(fit.unscaled(model, mean, deviation))


def fit_costs(lessons: Sequence[Lesson]) -> list[Layer]:
    """From how often one state follows another, where the interval changes and where it does not."""
    counts = np.ones((2, len(State), len(State)))
    for lesson in lessons:
        certain = lesson.states & (lesson.states - 1) == 0
        numbers = np.log2(lesson.states[certain]).astype(int)
        steady = np.abs(np.diff(lesson.inputs[certain, NAMES.index("rr")])) < np.log(STEADY_RATIO)
        np.add.at(counts, (steady.astype(int), numbers[:-1], numbers[1:]), 1)
    staying = np.diagonal(counts, axis1=1, axis2=2)[..., None]
    costs = np.log(staying / counts).clip(min=0) * np.array(CHANGE_WEIGHTS)[:, None, None]
    is_block = np.array(list(State)) & BLOCK > 0
    costs[1, ~is_block[:, None] & ~is_block] *= CHANGE_WEIGHTS[0] / CHANGE_WEIGHTS[1]
    costs[0, ~is_block[:, None] & is_block] += ONSET_COST
    costs[0, 0, 1] = 0  # a premature P wave is no alarm, so the network alone decides
    return [Layer(costs.reshape(-1, len(State)), np.zeros(len(State)), False)]


def train(seed: int, lessons: Sequence[Lesson]) -> Weights:
    return Weights(fit_network(np.random.default_rng(seed), lessons), fit_costs(lessons))


@contextmanager
def installed(weights: Weights) -> Iterator[None]:
    with live.replaced("block", weights.block), live.replaced("block_costs", weights.block_costs):
        yield
