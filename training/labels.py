"""Rebuilds the weights of the beat labels, or cross-validates the recipe by record."""

import argparse
import itertools
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import qrsfast
from qrsfast.holter import labels
from qrsfast.holter.beats import find_beats

from . import c_table, databases, label_examples
from .arrays import Array, Random

WEIGHTS = Path(__file__).parent.parent / "src" / "qrsfast" / "holter" / "label_weights.txt"
VARIANTS, DRAWN = 14, 300
WIDTHS, HEAD = (96, 48), 16
STEPS, BATCH = 6000, 512
INPUT_DROPOUT, INPUT_NOISE = 0.1, 0.15
FOLDS = 5


def fit(rng: Random, inputs: Array, classes: Array, weights: Array) -> tuple[Array, ...]:
    """The layers as qrsfast.holter.labels runs them. Patients are few, so noise checks overfitting."""
    import jax
    import optax

    sample = inputs[rng.integers(len(inputs), size=50_000)].astype(np.float32)
    mean, deviation = sample.mean(axis=0), np.maximum(sample.std(axis=0), 0.05)
    sizes = [inputs.shape[1], *WIDTHS, len(labels.CLASSES)]
    model = [
        (rng.normal(0, 0.5 / np.sqrt(a), (a, b)).astype(np.float32), np.zeros(b, np.float32))
        for a, b in itertools.pairwise(sizes)
    ]
    optimiser = optax.adamw(optax.warmup_cosine_decay_schedule(0, 4e-3, STEPS // 30, STEPS), weight_decay=0.2)

    def loss(model: Any, x: Any, y: Any) -> Any:
        for w, b in model[:-1]:
            x = jax.nn.relu(x @ w + b)
        return optax.softmax_cross_entropy_with_integer_labels(x @ model[-1][0] + model[-1][1], y).mean()

    def step(model: Any, state: Any, x: Any, y: Any, gain: Any, noise: Any) -> Any:
        updates, state = optimiser.update(
            jax.grad(loss)(model, (x - mean) / deviation * gain + noise, y), state, model
        )
        return optax.apply_updates(model, updates), state

    step = jax.jit(step)
    shape = (16 * BATCH, inputs.shape[1])
    gains = ((rng.random(shape) > INPUT_DROPOUT) / (1 - INPUT_DROPOUT)).astype(np.float32)
    noise, state = rng.normal(0, INPUT_NOISE, shape).astype(np.float32), optimiser.init(model)
    for picks in rng.choice(len(inputs), (STEPS, BATCH), p=weights / weights.sum()):
        a, b = rng.integers(15 * BATCH, size=2)
        model, state = step(
            model, state, inputs[picks], classes[picks], gains[a : a + BATCH], noise[b : b + BATCH]
        )

    layers = [np.vstack(layer) for layer in model]
    layers[0][:-1] /= deviation[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    layers[-1] = np.pad(layers[-1], ((0, 0), (0, HEAD - len(labels.CLASSES))))
    return tuple(c_table.rounded(layer.ravel()).reshape(layer.shape) for layer in layers)


def train(seed: int, examples: list[label_examples.Labelled]) -> tuple[Array, ...]:
    inputs, classes, weights = map(np.concatenate, zip(*examples, strict=True))
    return fit(np.random.default_rng(seed), inputs, classes, weights.astype(np.float64))


def cross_validate(
    seed: int, patients: list[tuple[str, str]], examples: list[label_examples.Labelled]
) -> None:
    """Each record is labelled by a network that saw none of its variants."""
    scores: dict[str, list[qrsfast.Score]] = {}
    for fold in range(FOLDS):
        held_out = [p for p in patients if p[0] != "drawn"][fold::FOLDS]
        layers = train(seed, [e for p, e in zip(patients, examples, strict=True) if p not in held_out])
        for database, name in held_out:
            record = databases.load(database, name)
            found = find_beats(label_examples.as_source(record.signal, record.fs), layers)
            scored = record.scored(found.peaks)
            score = qrsfast.evaluate(
                record.beats,
                found.peaks[scored],
                record.fs,
                reference_labels=record.symbols,
                test_labels=found.labels[scored],
            )
            scores.setdefault(database, []).append(score)
    for database, (first, *others) in scores.items():
        gross = sum(others, first)
        for letter, counts in (("V", gross.ventricular), ("S", gross.supraventricular)):
            print(f"{database} {letter}: Se {counts.sensitivity:.1%}, PPV {counts.positive_predictivity:.1%}")


def write(layers: tuple[Array, ...], command: str) -> None:
    blocks = ["\n".join(" ".join(f"{w:.4g}" for w in row) for row in layer) for layer in layers]
    WEIGHTS.write_text("\n\n".join([c_table.header(command).strip(), *blocks]) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.labels", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cross-validate", action="store_true", help="print figures, and write nothing")
    options = parser.parse_args()
    patients = [(database, name) for database in ("svdb", "mitdb") for name in databases.names(database)]
    patients += [("drawn", str(i)) for i in range(DRAWN // VARIANTS)]
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        tasks = [
            pool.submit(label_examples.collect, *p, [options.seed, i], VARIANTS)
            for i, p in enumerate(patients)
        ]
        examples = [task.result() for task in tasks]
    if options.cross_validate:
        cross_validate(options.seed, patients, examples)
    else:
        write(train(options.seed, examples), " ".join([parser.prog, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
