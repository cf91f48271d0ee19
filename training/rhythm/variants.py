"""The same heart as another recorder would see it: other leads, noise and speed."""

import functools
from dataclasses import replace

import numpy as np
from scipy import signal as dsp

from .. import databases
from ..arrays import Array, Random
from .patterns import log_uniform
from .truth import Case


@functools.cache
def _noises(fs: int) -> dict[str, Array]:
    """Half an hour of each recorded noise and of white noise, with a deviation of 1."""
    noises = {name: dsp.resample_poly(x, fs, databases.FS) for name, x in databases.recorded_noise().items()}
    noises["white"] = np.random.default_rng(0).normal(size=len(noises["em"]))
    return {name: (x / x.std()).astype(np.float32) for name, x in noises.items()}


def noise(rng: Random, name: str, fs: float, samples: int) -> Array:
    source = _noises(round(fs))[name]
    start = rng.integers(len(source))
    piece = np.take(source, np.arange(start, start + samples), mode="wrap")
    return np.asarray(piece[:: rng.choice([-1, 1])] * rng.choice([-1, 1]).item())


def _bursts(rng: Random, fs: float, samples: int) -> Array:
    """A gain that is on throughout, or now and then."""
    step = round(log_uniform(rng, 1, 20) * fs)
    knots = np.clip(2 * (rng.normal(size=samples // step + 2) - rng.uniform(-1, 1)), 0, 1)
    return np.asarray(np.interp(np.arange(samples) / step, np.arange(len(knots)), knots), np.float32)


def with_noise(rng: Random, case: Case, strength: float) -> Case:
    """At a strength of 1, noise now and then makes the detector err."""
    signal = case.signal.copy()
    second = round(case.fs)
    for lead in signal.T:
        size = strength * float(
            np.median(np.ptp(lead[: len(lead) // second * second].reshape(-1, second), axis=1))
        )
        for name, largest in (("white", 0.02), ("bw", 0.4), ("ma", 0.12), ("em", 0.3)):
            if name != "white" and rng.random() < 0.45:
                continue
            added = noise(rng, name, case.fs, len(lead)) * (size * largest * log_uniform(rng, 0.06, 1))
            lead += added * _bursts(rng, case.fs, len(lead)) if name in ("ma", "em") else added
    return replace(case, signal=signal)


def at_other_speed(rng: Random, case: Case, spread: float) -> Case:
    """Stating a wrong rate stretches time at no cost."""
    stretch = float(np.exp(rng.normal(0, spread)))
    return replace(case, fs=case.fs / stretch, beats=case.beats and case.beats.retimed(0, stretch))


def in_other_leads(rng: Random, case: Case, choices: tuple[int, ...] = (1, 2, 2)) -> Case:
    """So many of its leads, or mixtures of two."""
    leads = rng.choice(choices)
    each = np.eye(case.signal.shape[1])
    mixture = each[:, rng.permutation(len(each))[:leads]]
    if rng.random() < 0.6:
        others = each[:, (mixture.argmax(axis=0) + rng.integers(1, len(each), leads)) % len(each)]
        mixture = mixture * rng.normal(size=leads) + others * rng.normal(size=leads)
    return replace(case, signal=case.signal @ mixture.astype(np.float32))


def excerpt(rng: Random, case: Case, length_s: float) -> Case:
    samples = min(round(length_s * case.fs), len(case.signal))
    start = int(rng.integers(len(case.signal) - samples + 1))
    beats = case.beats and case.beats.retimed(start / case.fs)
    beats = beats and beats[(beats.times >= 0) & (beats.times < samples / case.fs)]
    return replace(case, signal=case.signal[start : start + samples], beats=beats)
