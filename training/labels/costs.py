"""Fits the costs of csrc/holter/decide/labels.c, so that the true path through some beats is a cheap one."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from .. import fit
from ..arrays import Array, Random
from ..export import Layer
from .examples import Rows
from .patients import UNUSED

STATES = 4
OWN, VENTRICULAR, PACED = 0, 1, 2
# The first fields of qf_step_inputs.
SETTLED, AFTER_SETTLED = 0, 1
_HIDDEN = 32
_STEPS = 1500
_PATHS, _PATH_LENGTH = 96, 12
_INPUT_NOISE = 0.1
_RULED_OUT = 1e4
# The true path must win by this much more where the other misses a V beat, or finds a false paced one.
_MISSED_V_MARGIN = 0.25
_BROKEN_RUN_MARGIN = 0.6  # on top, between two V beats
_FALSE_PACED_MARGIN = 0.5
# The network learns a cost for each state, and one for each change on top. C gets their sums.
_SUMS = np.vstack([np.tile(np.eye(STATES), STATES), np.eye(STATES * STATES)]).astype(np.float32)


def _soft_cheapest(costs: Any) -> Any:
    """The soft minimum over all paths, from costs (step, path, from, to)."""

    def step(totals: Any, cost: Any) -> tuple[Any, None]:
        return -jax.nn.logsumexp(-(totals[:, :, None] + cost), axis=1), None

    totals, _ = jax.lax.scan(step, jnp.zeros(costs.shape[1:3]), costs)
    return -jax.nn.logsumexp(-totals, axis=1)


def fit_costs(rng: Random, rows: Rows) -> list[Layer]:
    """A conditional random field. A beat of unknown kind may be in any state."""
    mean, deviation = fit.scale_of(rng, rows.inputs)
    centres = iter(rng.choice(len(rows.inputs), (_STEPS, _PATHS), p=rows.weights / rows.weights.sum()))
    noise = rng.normal(0, _INPUT_NOISE, (_PATH_LENGTH, 32 * _PATHS, len(mean))).astype(np.float32)
    states = np.arange(STATES)

    def draw() -> tuple[Array, ...]:
        places = (next(centres) + np.arange(_PATH_LENGTH)[:, None] - _PATH_LENGTH // 2) % len(rows.inputs)
        return rows.inputs[places], rows.classes[places], noise[:, rng.integers(31 * _PATHS) :][:, :_PATHS]

    def loss(model: fit.Model, drawn: Any) -> Any:
        x, classes, added = drawn
        costs = fit.forward(model, (x.astype(jnp.float32) - mean) / deviation + added) @ _SUMS
        costs = costs.reshape(*classes.shape, STATES, STATES)
        costs = jnp.where(x[..., AFTER_SETTLED, None, None] > 0, costs[..., OWN : OWN + 1, :], costs)
        settled = x[..., SETTLED, None] > 0
        costs += (_RULED_OUT * (settled & (states != OWN)))[..., None, :]
        wrong = ~settled & (classes[..., None] != UNUSED) & (classes[..., None] != states)
        margins = _MISSED_V_MARGIN * (classes[..., None] == VENTRICULAR) + _FALSE_PACED_MARGIN * (
            states == PACED
        )
        is_v = classes == VENTRICULAR
        margins += _BROKEN_RUN_MARGIN * (is_v & jnp.roll(is_v, 1, 0) & jnp.roll(is_v, -1, 0))[..., None]
        margins *= wrong
        both = jnp.concatenate(
            [costs + (_RULED_OUT * wrong)[..., None, :], costs - margins[..., None, :]], axis=1
        )
        true, any_path = jnp.split(_soft_cheapest(both), 2)
        return (true - any_path).mean() / _PATH_LENGTH

    model = fit.initial(rng, [(len(mean), _HIDDEN), (_HIDDEN, len(_SUMS))])
    hidden, (weights, bias) = fit.fit(model, loss, draw, _STEPS, learning_rate=8e-3, weight_decay=0.2)
    return fit.as_layers(fit.unscaled([hidden, (weights @ _SUMS, bias @ _SUMS)], mean, deviation))
