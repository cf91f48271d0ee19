"""Fits the decision on the signal: the scores of a block, the costs of a change, and the noise of a whole."""

import itertools
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from .. import fit
from ..arrays import Array, Random
from ..export import Layer
from .lessons import Table
from .model import loss_of_any
from .targets import State

STATES = len(State)
WIDTHS = (32, 16)
BATCH = 512
INPUT_NOISE = 0.15
# Most blocks that are not plain are readable all the same, and more so in life than in the scenes.
READABLE_WEIGHT = 2
PATH_BLOCKS = 24
PATHS = 128
COST_STEPS = 250
WHOLE_WIDTH = 32
WHOLE_STEPS = 1000
# The drawn short recordings only fill in what cinc2017 lacks, so together they weigh this much against it.
DRAWN_WEIGHT = 0.5
# Noisy recordings are rare, and to miss one is as bad as to refuse a clean one.
NOISY_WEIGHT = 1.6


def _scores(rng: Random, blocks: Table, steps: int) -> fit.Model:
    mean, deviation = fit.scale_of(rng, blocks["inputs"], least_deviation=0.1)
    chances = np.where(blocks["states"] & State.READABLE, READABLE_WEIGHT, 1)
    picks = iter(rng.choice(len(chances), (steps, BATCH), p=chances / chances.sum()))
    noise = rng.normal(0, INPUT_NOISE, (16 * BATCH, len(mean))).astype(np.float32)

    def draw() -> tuple[Array, ...]:
        rows = next(picks)
        return blocks["inputs"][rows], blocks["states"][rows], noise[rng.integers(15 * BATCH) :][:BATCH]

    def loss(model: fit.Model, batch: Any) -> Any:
        x, right, added = batch
        return loss_of_any(
            fit.forward(model, (x.astype(jnp.float32) - mean) / deviation + added), right
        ).mean()

    start = fit.initial(rng, list(itertools.pairwise([len(mean), *WIDTHS, STATES])))
    model = fit.fit(start, loss, draw, steps, learning_rate=0.02, weight_decay=0.1, muon=True)
    return fit.unscaled(model, mean, deviation)


def _log_sum_of_paths(log_odds: Any, costs: Any, follows: Any) -> Any:
    """`log_odds` is (blocks, paths, states). A block that does not follow the last starts afresh."""

    def step(totals: Any, block: Any) -> Any:
        own, linked = block
        return own + jax.nn.logsumexp(totals[..., None] - linked[:, None, None] * costs, axis=1), None

    return jax.nn.logsumexp(jax.lax.scan(step, log_odds[0], (log_odds[1:], follows[1:]))[0], axis=1)


def _costs(rng: Random, blocks: Table, scores: fit.Model) -> tuple[Array, Array]:
    """The cost of each change and the scale of the scores that make the right paths likeliest."""

    def draw() -> tuple[Array, ...]:
        rows = np.arange(PATH_BLOCKS)[:, None] + rng.integers(len(blocks["states"]) - PATH_BLOCKS, size=PATHS)
        return blocks["inputs"][rows], blocks["states"][rows], blocks["follows"][rows]

    def loss(model: fit.Model, batch: Any) -> Any:
        x, right, follows = batch
        ((costs, scale),) = model
        log_odds = scale * fit.forward(scores, x.astype(jnp.float32))
        only_right = jnp.where(right[..., None] >> jnp.arange(STATES) & 1, log_odds, -1e3)
        sums = _log_sum_of_paths(jnp.hstack([log_odds, only_right]), costs, jnp.hstack([follows, follows]))
        return (sums[:PATHS] - sums[PATHS:]).mean() / PATH_BLOCKS

    start = [(2 * (1 - np.eye(STATES, dtype=np.float32)), np.ones(1, np.float32))]
    return fit.fit(start, loss, draw, COST_STEPS, learning_rate=0.05, weight_decay=0)[0]


def train(rng: Random, blocks: Table, steps: int) -> tuple[list[Layer], list[Layer]]:
    """The signal network, and the table of costs as a layer."""
    *hidden, (weights, bias) = scores = _scores(rng, blocks, steps)
    costs, scale = _costs(rng, blocks, scores)
    table = Layer(costs, np.zeros(STATES, np.float32), relu=False)
    return fit.as_layers([*hidden, (scale * weights, scale * bias)]), [table]


def train_whole(rng: Random, recordings: Table) -> list[Layer]:
    hand_held = recordings["kind"] == b"hand_held"
    weights = np.where(hand_held, 1, DRAWN_WEIGHT * hand_held.sum() / (~hand_held).sum())
    weights = weights * np.where(recordings["too_noisy"], NOISY_WEIGHT, 1)
    classes = recordings["too_noisy"].astype(int)
    return fit.fit_classifier(
        rng,
        recordings["inputs"],
        classes,
        weights,
        [WHOLE_WIDTH],
        WHOLE_STEPS,
        input_noise=0.3,
        weight_decay=0.3,
    )
