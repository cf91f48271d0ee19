"""Variants of a patient's recording, with the labelling network's inputs for the beats that we detect."""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qrsfast import Recording, synthetic
from qrsfast.evaluation import pair_beats
from qrsfast.holter import beats
from qrsfast.io import ArraySource, Source

from . import databases, disturbances, hearts
from .arrays import Array, Random
from .databases import FS, Record, inside
from .hearts import Example

# Indices into N, S, V, Q. Paced beats are N, as conducted ones; Q is a detection that is no beat.
_CLASS_OF = {
    symbol: index for index, symbols in enumerate(("NLRB/fjen", "AaJS", "VrE")) for symbol in symbols
}
_NO_BEAT, _UNUSED = 3, -1
_NORMALS_KEPT = 0.25
# Deep in a run of S beats nothing nearby tells them from N; holter.paroxysms labels those.
_LONG_RUN = 24
# Ectopic beats weigh more, but less so in a patient who has very many.
_ECTOPIC_WEIGHT, _MANY = 1.6, 250

_recorded_noise = functools.cache(databases.recorded_noise)


class Labelled(NamedTuple):
    inputs: Array
    classes: Array
    weights: Array


def as_source(signal: Array, fs: float) -> Source:
    return ArraySource(Recording(signal.T, fs, ("ECG",) * len(signal), ("mV",) * len(signal)))


def collect(database: str, name: str, seed: list[int], variants: int) -> Labelled:
    rng, parts = np.random.default_rng(seed), []
    record = None if database == "drawn" else databases.load(database, name)
    common = record and databases.at_common_rate(record)
    for variant in range(variants):
        if record is None or common is None:
            parts.append(_labelled(rng, *_drawn(rng), weight=1))
        elif variant == 0:
            e = Example(record.signal, record.beats, np.empty(0), record.unscored, record.fs)
            parts.append(_labelled(rng, e, record.symbols, weight=4))
        else:
            parts.append(_labelled(rng, *_variant(rng, common), weight=1))
    return Labelled(*map(np.concatenate, zip(*parts, strict=True)))


def _variant(rng: Random, record: Record) -> tuple[Example, Array]:
    """Other leads, noise, filters and speed, and sometimes a change of conduction."""
    n = record.signal.shape[1] // rng.choice([1, 2, 2, 4, 20])
    start = rng.integers(record.signal.shape[1] - n + 1)
    signal, leads = record.signal[:, start : start + n], rng.choice([1, 2, 2])
    mixed = (
        rng.normal(size=(leads, 2)) if rng.random() < 0.7 else np.eye(2)[rng.permutation(2)[:leads]]
    ) @ signal
    if rng.random() < 0.25:
        other = rng.normal(size=(leads, 2)) @ signal
        for at in rng.integers(n, size=rng.integers(1, 5)):
            span = slice(at, min(at + int(n * rng.uniform(0.01, 0.15)), n))
            mixed[:, span] = other[:, span] - other[:, at, None] + mixed[:, at, None]
    within = (record.beats >= start) & (record.beats < start + n)
    e = Example(mixed, record.beats[within] - start, np.empty(0), record.unscored - start)
    return _disturbed(rng, e), record.symbols[within]


def _drawn(rng: Random) -> tuple[Example, Array]:
    """The synthetic ECG in other leads. It has the long runs and steady bigeminy that records lack."""
    kinds = ["ventricular_run", "supraventricular_run", "bigeminy", "trigeminy"]
    kinds += ["bradycardia", "bradycardia", "tachycardia", "pause", "af"]
    events = [
        (str(kind), start, start + hearts.log_uniform(rng, 1, 8 if kind == "pause" else 40))
        for start, kind in zip(range(20, 400, 60), rng.choice(kinds, 7), strict=False)
    ]
    options = {
        "rate_bpm": rng.uniform(45, 100),
        "ectopy": rng.choice([0, 0.02, 0.1]),
        "noise_mv": rng.uniform(0, 0.03),
    }
    ecg = synthetic.generate(440, FS, seed=int(rng.integers(1 << 30)), leads=3, events=events, **options)
    leads = rng.integers(1, 3)
    signal = (rng.normal(size=(leads, 3)) if rng.random() < 0.6 else np.eye(3)[:leads]) @ ecg.signal.T
    return _disturbed(rng, Example(signal, ecg.peaks, np.empty(0), np.empty((0, 2)))), ecg.labels


def _disturbed(rng: Random, e: Example) -> Example:
    if rng.random() < 0.45:
        noisy = disturbances.add_noise(rng, e, _recorded_noise()).signal
        e = replace(e, signal=e.signal + rng.uniform(0.2, 0.8) * (noisy - e.signal))
    if len(e.signal) > 1 and rng.random() < 0.1:
        start, stop = np.sort(rng.integers(e.signal.shape[1], size=2))
        e.signal[rng.integers(2), start:stop] *= rng.choice([0, 0.1])
    return disturbances.record_differently(rng, e, slowest_step=4)


def _labelled(rng: Random, e: Example, symbols: Array, weight: float) -> Labelled:
    source = as_source(e.signal, e.fs)
    peaks, confidence, _ = beats.readable_beats(source)
    if not len(peaks):
        return _labelled(rng, *_drawn(rng), weight=0)
    inputs = np.concatenate([part.inputs for part in beats.parts(source, peaks, confidence)])
    classes = np.full(len(peaks), _NO_BEAT)
    for i, j in pair_beats(e.beats.round().astype(int).tolist(), peaks.tolist(), round(0.15 * e.fs)):
        if i is not None and j is not None:
            classes[j] = _CLASS_OF.get(symbols[i], _UNUSED)
    classes[np.convolve(classes == 1, np.ones(_LONG_RUN))[: len(classes)] > _LONG_RUN - 3] = _UNUSED
    classes[inside(e.unscored, peaks)] = _UNUSED
    kept = (classes > 0) | ((classes == 0) & (rng.random(len(peaks)) < _NORMALS_KEPT))
    counts = np.bincount(classes[kept], minlength=4)
    weights = _ECTOPIC_WEIGHT * np.sqrt(_MANY / np.maximum(counts, _MANY))
    weights[0] = 1 / _NORMALS_KEPT
    return Labelled(inputs[kept].astype(np.float16), classes[kept], weight * weights[classes[kept]])
