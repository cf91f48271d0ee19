"""The beat network as JAX runs it, the twin of csrc/holter/evidence/atria/beats.c, and its fitting."""

import functools
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from .. import fit
from ..arrays import Array, Random
from ..export import Layer
from ..inputs import input_names
from .truth import MAY_ANY

HIDDEN = 32
MEMORY = 16
# The beats that each round's mixing layer sees.
TAPS = (3, 1)
CLASSES = 3
CROP = 128
CROPS = 24
LEARNING_RATE = 0.02
WEIGHT_DECAY = 0.03
INPUT_NOISE = 0.08
# The level of these inputs tells recorders and patients apart, and few of those with two leads have AF. Each
# crop shifts them by so many deviations, which leaves the network their changes from beat to beat.
LEVEL_SHIFTS = {"noise": 1.2, "qrs_change": 1.2, "t_change": 1.2, "activity": 0.6, "doubt": 0.3}


class Stream(NamedTuple):
    """The beats of many recordings in a row. A row whose classes are 0 parts two recordings."""

    inputs: Array
    classes: Array


@functools.cache
def beat_inputs() -> list[str]:
    return input_names("holter/evidence/atria/inputs.h", "qf_beat_rhythm_inputs")


def _convolve(layer: tuple[Any, Any], x: Any) -> Any:
    """Along the first axis, with zeros beyond the ends."""
    weights, bias = layer
    taps = len(weights) // x.shape[-1]
    padded = jnp.pad(x, ((taps // 2, taps // 2), (0, 0), (0, 0)))
    windows = jnp.concatenate([padded[tap : tap + len(x)] for tap in range(taps)], axis=-1)
    return (windows.reshape(-1, len(weights)) @ weights + bias).reshape(*x.shape[:2], -1)  # quicker in 2-D


def _remember(offers: Any, present: Any) -> Any:
    forward_value, forward_gate, backward_value, backward_gate = jnp.split(offers, 4, axis=-1)

    def both(forward: Any, backward: Any) -> Any:
        return jnp.concatenate([forward, backward[::-1]], axis=-1)

    def step(memory: Any, row: Any) -> Any:
        kept, added = row
        memory = kept * memory + added
        return memory, memory

    here = jnp.broadcast_to(present, forward_gate.shape)
    here = both(here, here)
    weight = (0.5 + 0.5 * jax.nn.soft_sign(both(forward_gate, backward_gate))) ** 2
    added = here * weight * both(forward_value, backward_value)
    _, memories = jax.lax.scan(step, jnp.zeros_like(added[0]), (here * (1 - weight), added))
    return both(memories[..., :MEMORY], memories[..., MEMORY:])


def log_odds(model: fit.Model, x: Any, present: Any) -> Any:
    """`x` is (beats, crops, inputs), and `present` is (beats, crops, 1)."""
    hidden = jax.nn.relu(_convolve(model[0], x))
    for offering, mixing in zip(model[1:-1:2], model[2:-1:2], strict=True):
        memories = _remember(_convolve(offering, hidden), present)
        hidden = jax.nn.relu(_convolve(mixing, jnp.concatenate([hidden * present, memories], axis=-1)))
    return _convolve(model[-1], hidden)


def _initial(rng: Random, inputs: int) -> fit.Model:
    shapes = [(3 * inputs, HIDDEN)]
    for taps in TAPS:
        shapes += [(HIDDEN, 4 * MEMORY), (taps * (HIDDEN + 2 * MEMORY), HIDDEN)]
    model = fit.initial(rng, [*shapes, (HIDDEN, CLASSES)])
    for _, bias in model[1:-1:2]:  # memories of 2 to 60 beats
        bias.reshape(2, 2, MEMORY)[:, 1] = np.linspace(0.7, -3, MEMORY)
    return model


def fit_beats(rng: Random, streams: list[Stream], shares: list[float], steps: int) -> list[Layer]:
    """Each batch holds crops of every stream, by its share."""
    inputs = np.concatenate([stream.inputs for stream in streams])
    classes = np.concatenate([stream.classes for stream in streams])
    mean, deviation = fit.scale_of(rng, inputs, least_deviation=0.15)
    ends = np.cumsum([0] + [len(stream.classes) for stream in streams])
    sources = np.searchsorted(np.cumsum(shares), (np.arange(CROPS) + 0.5) / CROPS)
    noise = rng.normal(0, INPUT_NOISE, (8 * CROP, CROPS, inputs.shape[1])).astype(np.float32)
    spreads = np.array([LEVEL_SHIFTS.get(name.rpartition(".")[2], 0) for name in beat_inputs()], np.float32)

    def draw() -> tuple[Array, ...]:
        rows = rng.integers(ends[sources], ends[sources + 1] - CROP) + np.arange(CROP)[:, None]
        shifts = spreads * rng.standard_normal((CROPS, len(spreads)), np.float32)
        return inputs[rows], classes[rows], noise[rng.integers(7 * CROP) :][:CROP] + shifts

    def loss(model: fit.Model, batch: Any) -> Any:
        x, possible, added = batch
        present = (possible > 0)[..., None].astype(jnp.float32)
        scaled = (x.astype(jnp.float32) - mean) / deviation + added
        # Beyond a recording's ends, C has inputs of zero.
        padded = jnp.where(present, scaled, -mean / deviation)
        chances = jax.nn.softmax(log_odds(model, padded, present))
        allowed = (jnp.where(possible, possible, MAY_ANY)[..., None] >> np.arange(CLASSES)) & 1
        return -jnp.log((chances * allowed).sum(axis=-1) + 1e-4).mean()

    start = _initial(rng, inputs.shape[1])
    model = fit.fit(
        start, loss, draw, steps, learning_rate=LEARNING_RATE, weight_decay=WEIGHT_DECAY, muon=True
    )
    model = fit.unscaled(model, np.tile(mean, 3), np.tile(deviation, 3))
    return [
        Layer(*layer, relu=index % 2 == 0 and index + 1 < len(model)) for index, layer in enumerate(model)
    ]
