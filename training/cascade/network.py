"""Fits one stage: a network that judges each view of a candidate, and weighs the views by their attention."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from .. import fit
from ..arrays import Array, Random
from ..export import Layer
from .labelling import Labelled
from .stages import HIDDEN, OUTPUTS, Weights

BATCH = 768
LEARNING_RATE = 0.01
WEIGHT_DECAY = 0.02
# A brief first fit finds the hard candidates. The others are drawn this much less often, and weigh more.
PILOT_SHARE = 1 / 16
EASY_CHANCE = 0.04
ROWS_AT_ONCE = 8192
LEAST_DEVIATION = 0.1


def _outputs(model: fit.Model, x: Any, slopes: int) -> Any:
    """With slopes at the end of each row, the first layer is the filters, which have no bias."""
    if not slopes:
        return fit.forward(model, x)
    magnitudes = jnp.abs(x[:, -slopes:] @ model[0][0])
    return fit.forward(model[1:], jnp.concatenate([x[:, :-slopes], magnitudes], axis=1))


def _logits(outputs: Any) -> Any:
    """From (candidates, views, OUTPUTS)."""
    return (jax.nn.softmax(outputs[..., 1], axis=1) * outputs[..., 0]).sum(axis=1)


def _summed_loss(outputs: Any, labels: list[Any], weights: list[Any]) -> Any:
    """The rows of candidates with one view come first, then those with two, and so on."""
    total = 0.0
    for views, (label, weight) in enumerate(zip(labels, weights, strict=True), 1):
        rows = views * len(label)
        logit = _logits(outputs[:rows].reshape(len(label), views, OUTPUTS))
        outputs = outputs[rows:]
        total += (weight * optax.sigmoid_binary_cross_entropy(logit, label)).sum()
    return total


def _drawer(rng: Random, groups: list[Labelled], chances: list[Array]) -> Callable[[], Any]:
    """Draws candidates by weight and chance, and makes up for the chance, so that the odds stay true."""
    sums = [np.cumsum(g.weights * chance, dtype=float) for g, chance in zip(groups, chances, strict=True)]
    totals = np.array([running[-1] if len(running) else 0 for running in sums])
    sizes = np.round(BATCH * totals / totals.sum()).astype(int)
    mean_chance = np.float32(totals.sum() / sum(g.weights.sum() for g in groups))

    def picks(running: Array, total: float, size: int) -> Iterator[Array]:
        while True:
            found = np.searchsorted(running, np.sort(rng.uniform(0, total, 1000 * size)))
            yield from rng.permutation(found).reshape(1000, size)

    sources = [picks(*group) for group in zip(sums, totals, sizes, strict=True)]

    def draw() -> tuple[Array, list[Array], list[Array]]:
        picked = [
            (g, chance, next(source)) for g, chance, source in zip(groups, chances, sources, strict=True)
        ]
        rows = np.concatenate([g.inputs[i].reshape(-1, g.inputs.shape[-1]) for g, _, i in picked])
        return rows, [g.labels[i] for g, _, i in picked], [mean_chance / chance[i] for _, chance, i in picked]

    return draw


def _chances(outputs: Callable[[Any], Any], group: Labelled) -> Array:
    """Higher where a network errs or doubts."""
    _, views, width = group.inputs.shape

    def beliefs(inputs: Any) -> Any:
        return jax.nn.sigmoid(_logits(outputs(inputs.reshape(-1, width)).reshape(-1, views, OUTPUTS)))

    compiled = jax.jit(beliefs)
    starts = range(0, max(len(group.labels), 1), ROWS_AT_ONCE)
    belief = np.concatenate([compiled(group.inputs[i : i + ROWS_AT_ONCE]) for i in starts])
    return np.asarray(EASY_CHANCE + np.sqrt(np.abs(belief - group.labels)))


def fit_stage(rng: Random, stage: str, weights: Weights, groups: list[Labelled], steps: int) -> Weights:
    """New weights for a stage, in the shapes of those that it has."""
    slopes, filters = weights["filters"][0].weights.shape if stage == "shape" else (0, 0)
    plain = groups[0].inputs.shape[-1] - slopes
    mean, deviation = fit.scale_of(rng, groups[0].inputs, LEAST_DEVIATION)
    mean[plain:] = 0

    def outputs(model: fit.Model, rows: Any) -> Any:
        return _outputs(model, (rows.astype(jnp.float32) - mean) / deviation, slopes)

    def loss(model: fit.Model, drawn: Any) -> Any:
        rows, labels, row_weights = drawn
        return _summed_loss(outputs(model, rows), labels, row_weights) / BATCH

    def fitted_on(model: fit.Model, chances: list[Array], steps: int) -> fit.Model:
        draw = _drawer(rng, groups, chances)
        return fit.fit(
            model, loss, draw, steps, learning_rate=LEARNING_RATE, weight_decay=WEIGHT_DECAY, muon=True
        )

    shapes = list(pairwise([plain + filters, *HIDDEN[stage], OUTPUTS]))
    model = fit.initial(rng, [(slopes, filters), *shapes] if slopes else shapes)
    pilot = fitted_on(model, [np.ones_like(g.weights) for g in groups], max(int(PILOT_SHARE * steps), 100))
    model = fitted_on(pilot, [_chances(partial(outputs, pilot), g) for g in groups], steps)
    fitted = {}
    if slopes:
        taps = model.pop(0)[0] / deviation[plain:, None]
        fitted["filters"] = [Layer(taps, np.zeros(filters, np.float32), relu=False)]
    # The magnitudes were not standardised.
    mean = np.pad(mean[:plain], (0, filters))
    deviation = np.pad(deviation[:plain], (0, filters), constant_values=1)
    return fitted | {stage: fit.as_layers(fit.unscaled(model, mean, deviation))}
