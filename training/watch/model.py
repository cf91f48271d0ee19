"""Fits the watch's two networks to labelled blocks."""

import itertools
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from .. import fit
from ..arrays import Array, Random
from ..export import Layer
from ..inputs import input_names
from .lessons import Table, where
from .scenes import Allowed
from .targets import UNKNOWN, watch_input

WIDTHS = (96, 48)
VERDICTS = 5
# The outputs that follow the verdicts.
ATTENTION = 5
FAINTEST = 6
BATCH = 384
INPUT_NOISE = 0.2
# Ordinary beats are by far the commonest thing behind the gate too.
ORDINARY_WEIGHT = 2.5
# A new patient's fibrillation is less like the known ones than new noise is like the known noise.
VENTRICULAR_WEIGHT = 1.3
WAVE_HZ = 90
LAGS = 64
GLANCE_WIDTH = 32
# The share of the dangers that begin in a block which the glance may leave for the next block to find.
GLANCE_MISSES = 0.01


def sharpened(blocks: Table) -> Array:
    """Where the annotators leave tachycardia or fibrillation open, plain cases are settled by periodicity."""
    strengths = watch_input(blocks["inputs"], "near.strength")
    periods = watch_input(blocks["inputs"], "near.period")[
        np.arange(len(strengths)), strengths.argmax(axis=1)
    ]
    rate_bpm = 60 * WAVE_HZ / (LAGS * periods)
    open_question = blocks["allowed"] == Allowed.VENTRICULAR
    regular = (strengths.max(axis=1) > 0.75) & (rate_bpm < 235)
    allowed = blocks["allowed"].copy()
    allowed[open_question & regular] = Allowed.TACHYCARDIA
    allowed[open_question & ((strengths.max(axis=1) < 0.45) | (rate_bpm > 285))] = Allowed.FIBRILLATION
    allowed[(blocks["allowed"] == Allowed.FIBRILLATION) & regular & (strengths.max(axis=1) > 0.88)] = (
        Allowed.VENTRICULAR
    )
    return allowed


def loss_of_any(log_odds: Any, right: Any) -> Any:
    """Of the sum of the classes whose bits are set in `right`."""
    is_right = right[:, None] >> jnp.arange(log_odds.shape[1]) & 1
    return -jax.nn.logsumexp(jnp.where(is_right, jax.nn.log_softmax(log_odds), -1e4), axis=1)


def _fused(model: fit.Model, x: Any) -> Any:
    """The outputs for (blocks, 2, width) inputs, with the leads fused as in C."""
    outputs = fit.forward(model, x.reshape(2 * len(x), -1)).reshape(len(x), 2, -1)
    return (jax.nn.softmax(outputs[..., ATTENTION, None], axis=1) * outputs).sum(axis=1)


def train(rng: Random, blocks: Table, steps: int) -> list[Layer]:
    allowed = sharpened(blocks)
    mean, deviation = fit.scale_of(rng, blocks["inputs"])
    chances = np.select(
        [allowed & Allowed.ORDINARY > 0, allowed & Allowed.VENTRICULAR > 0],
        [ORDINARY_WEIGHT, VENTRICULAR_WEIGHT],
        1,
    )
    picks = iter(rng.choice(len(allowed), (steps, BATCH), p=chances / chances.sum()))
    noise = rng.normal(0, INPUT_NOISE, (16 * BATCH, 1, len(mean))).astype(np.float32)

    def draw() -> tuple[Array, ...]:
        rows = next(picks)
        return (
            blocks["inputs"][rows],
            allowed[rows],
            blocks["faintest_is_false"][rows],
            noise[rng.integers(15 * BATCH) :][:BATCH],
        )

    def loss(model: fit.Model, batch: Any) -> Any:
        x, right, is_false, added = batch
        scaled = (x.astype(jnp.float32) - mean) / deviation + added
        fused = _fused(model, scaled)
        of_faintest = optax.sigmoid_binary_cross_entropy(fused[:, FAINTEST], is_false == 1)
        return (loss_of_any(fused[:, :VERDICTS], right) + of_faintest * (is_false != UNKNOWN)).mean()

    shapes = list(itertools.pairwise([len(mean), *WIDTHS, FAINTEST + 1]))
    model = fit.fit(
        fit.initial(rng, shapes), loss, draw, steps, learning_rate=0.02, weight_decay=0.2, muon=True
    )
    return fit.as_layers(fit.unscaled(model, mean, deviation))


def train_glance(rng: Random, blocks: Table, watch: list[Layer], steps: int) -> list[Layer]:
    """It learns where the large network sees anything but ordinary beats. An output below 0 passes."""
    blocks = where(blocks, blocks["glanced"])
    fused = np.asarray(_fused([layer[:2] for layer in watch], blocks["inputs"].astype(np.float32)))
    chances = np.asarray(jax.nn.softmax(fused[:, :VERDICTS]))
    worrying = (chances[:, 0] < 0.7) | (fused[:, FAINTEST] > -1)
    inputs = blocks["inputs"][:, 0, : len(input_names("detectors/watch/glance.h", "glance_inputs"))]
    hidden, last = fit.fit_classifier(
        rng,
        inputs,
        worrying.astype(int),
        np.where(worrying, 4, 1),
        [GLANCE_WIDTH],
        steps,
        input_noise=0.05,
        muon=True,
    )
    weights, bias = np.diff(last.weights), np.diff(last.bias)
    worry = np.asarray(fit.forward([hidden[:2], (weights, bias)], inputs.astype(np.float32)))[:, 0]
    dangerous = (chances[:, 1:4].sum(axis=1) > 0.55) & (blocks["allowed"] & Allowed.ORDINARY == 0)
    dangerous |= (fused[:, FAINTEST] > 0) & (blocks["faintest_is_false"] == 1)
    return [hidden, Layer(weights, bias - np.quantile(worry[dangerous], GLANCE_MISSES), relu=False)]
