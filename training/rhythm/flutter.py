"""The window network as JAX runs it, the twin of csrc/holter/evidence/atria/flutter.c, and its fitting."""

import functools
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from .. import fit
from ..arrays import Array, Random
from ..export import Layer
from ..inputs import input_names
from .examples import WINDOW_CLASSES, WindowExample

HIDDEN = 32
SIGNS = 16
MOST_LEADS = 8
BATCH = 192
STEPS = 1200
INPUT_NOISE = 0.3
WEIGHT_DECAY = 0.3
# The share of each batch: of neither, AF and flutter, from each kind of recording.
SHARES = {
    "resting": (0.24, 0.10, 0.06),
    "cinc2017": (0.10, 0.05, 0),
    "holter": (0.13, 0.03, 0.005),
    "drawn": (0.12, 0.05, 0.115),
}
_KINDS = {"resting": "resting", "cinc2017": "cinc2017", "mitdb": "holter", "svdb": "holter", "vfdb": "holter"}


@functools.cache
def lead_inputs() -> list[str]:
    return input_names("holter/evidence/atria/periodicity.h", "qf_lead_inputs")


def log_odds(model: fit.Model, x: Any, present: Any) -> Any:
    """`x` is (windows, leads, inputs), and `present` is (windows, leads, 1)."""
    signs = (
        jax.nn.relu(fit.forward(model[:2], x.reshape(-1, x.shape[-1]))).reshape(*x.shape[:2], -1) * present
    )
    pooled = jnp.concatenate([signs.max(axis=1), signs.sum(axis=1) / present.sum(axis=1)], axis=-1)
    return fit.forward(model[2:], pooled)


def _chances(examples: list[WindowExample], inputs: Array) -> Array:
    """Most windows without flutter are plain, so those at a rate that flutter may have are drawn more."""
    kinds = np.array([_KINDS.get(origin[0], "drawn") if origin else "drawn" for origin, _, _ in examples])
    wanted = np.array([example.wanted for example in examples])
    is_fast = np.exp(inputs[:, 0, lead_inputs().index("timing.interval")]) < 0.58
    chances = np.where(is_fast & (wanted == 0), 4.0, 1.0)
    for kind, shares in SHARES.items():
        for index, share in enumerate(shares):
            members = (kinds == kind) & (wanted == index)
            chances[members] *= share / max(chances[members].sum(), 1)
    return np.asarray(chances / chances.sum())


def fit_windows(rng: Random, examples: list[WindowExample]) -> list[Layer]:
    """Each lead is inverted at random, and now and then only some are shown."""
    inputs = np.zeros((len(examples), MOST_LEADS, len(lead_inputs())), np.float32)
    for row, example in zip(inputs, examples, strict=True):
        row[: len(example.inputs)] = example.inputs
    present = np.asarray(inputs.any(axis=-1))
    wanted = np.array([example.wanted for example in examples])
    mean, deviation = fit.scale_of(rng, inputs[present])
    signed = np.array([name.startswith(("before_qrs", "after_qrs")) for name in lead_inputs()])
    mean[signed] = 0
    scaled = (inputs - mean) / deviation
    picks = iter(rng.choice(len(examples), (STEPS, BATCH), p=_chances(examples, inputs)))
    noise = rng.normal(0, INPUT_NOISE, (16 * BATCH, *inputs.shape[1:])).astype(np.float32)

    def draw() -> tuple[Array, ...]:
        rows = next(picks)
        luck = (rng.random((BATCH, MOST_LEADS)) + 1) * present[rows]
        shown = (luck > rng.choice([1, 1, 1.4, 1.7], (BATCH, 1))) | (luck == luck.max(axis=1, keepdims=True))
        inverted = rng.random((BATCH, MOST_LEADS, 1)) < 0.5
        return scaled[rows], noise[rng.integers(15 * BATCH) :][:BATCH], inverted, shown, wanted[rows]

    def loss(model: fit.Model, batch: Any) -> Any:
        x, added, inverted, shown, classes = batch
        logits = log_odds(
            model, jnp.where(inverted & signed, -x, x) + added, shown[..., None].astype(jnp.float32)
        )
        return optax.softmax_cross_entropy_with_integer_labels(logits, classes).mean()

    shapes = [(len(mean), HIDDEN), (HIDDEN, SIGNS), (2 * SIGNS, SIGNS), (SIGNS, len(WINDOW_CLASSES))]
    model = fit.fit(
        fit.initial(rng, shapes), loss, draw, STEPS, learning_rate=0.01, weight_decay=WEIGHT_DECAY
    )
    return fit.as_layers(fit.unscaled(model, mean, deviation))
