"""Draws an ECG for any list of beats, from the P waves and complexes of LUDB's patients."""

import functools
from typing import NamedTuple

import numpy as np
import wfdb
from scipy import ndimage
from scipy import signal as dsp

from .. import databases
from ..arrays import Array, Random
from .patterns import log_uniform
from .truth import Beats, Case

FS = 250
_LUDB_FS = 500


class Patient(NamedTuple):
    """Average waves (samples at LUDB's rate, 12 leads), each from its onset to its end."""

    p: Array
    qrs: Array
    t: Array  # from the end of the QRS
    peak_s: float  # from the onset of the QRS
    interval_s: float


def _levelled(wave: Array) -> Array:
    return np.asarray(wave - np.linspace(wave[0], wave[-1], len(wave)))


def _patient(name: str) -> Patient | None:
    path = str(databases.DATA / "ludb" / name)
    notes = wfdb.rdann(path, "ii")
    symbols = "".join(notes.symbol)
    cycles = np.array(
        [notes.sample[i : i + 9] for i in range(len(symbols)) if symbols.startswith("(p)(N)(t)", i)]
    )
    if len(cycles) < 3:
        return None
    peaks = cycles[:, 4]
    p_on, _, p_off, qrs_on, _, qrs_off, _, _, t_off = np.median(cycles - peaks[:, None], axis=0).astype(int)
    signal = np.pad(wfdb.rdrecord(path).p_signal, ((0, _LUDB_FS), (0, 0)), "edge")

    def average(first: int, after: int) -> Array:
        return _levelled(np.median([_levelled(signal[at + first : at + after]) for at in peaks], axis=0))

    qrst = average(qrs_on - 4, t_off + 15)
    junction = qrs_off - qrs_on + 4
    interval_s = float(np.median(np.diff(peaks))) / _LUDB_FS
    return Patient(
        average(p_on - 4, p_off + 4), qrst[:junction], qrst[junction:], (4 - qrs_on) / _LUDB_FS, interval_s
    )


@functools.cache
def _patients() -> list[Patient]:
    return [patient for patient in map(_patient, databases.names("ludb")) if patient]


def _stretched(wave: Array, factor: float) -> Array:
    """The wave at our rate, and `factor` times as long."""
    places = np.arange(0, len(wave) - 1, _LUDB_FS / FS / factor)
    below = places.astype(int)
    part = (places - below)[:, None]
    return np.asarray((1 - part) * wave[below] + part * wave[below + 1], np.float32)


def _lead_mixture(rng: Random, leads: int) -> Array:
    mixture = np.eye(12)[:, rng.permutation(12)[:leads]]
    if rng.random() < 0.4:
        mixture[:, 0] = np.eye(12)[1]
    return np.asarray(mixture + rng.normal(0, 0.12, mixture.shape))


class _Complex:
    """One kind of QRS with its T wave, which shortens as the rate rises."""

    def __init__(self, patient: Patient, mixture: Array, width: float, t_gain: float) -> None:
        self.qrs = _stretched(patient.qrs @ mixture, width)
        self.t = patient.t @ mixture
        self.t += (t_gain - 1) * _levelled(self.t)
        self.peak = round(patient.peak_s * width * FS)
        self.interval_s = patient.interval_s
        self.drawn: dict[int, Array] = {}

    def at_rate(self, interval_s: float) -> Array:
        step = round(20 * (min(interval_s, 1.3) / self.interval_s) ** 0.55)
        if step not in self.drawn:
            self.drawn[step] = np.concatenate([self.qrs, _stretched(self.t, step / 20)])
        return self.drawn[step]


class _AtrialWave(NamedTuple):
    wave: Array
    pr_s: float


def _atrial_waves(rng: Random, patient: Patient, mixture: Array) -> list[_AtrialWave]:
    """The sinus P wave, then those of the ectopic foci: some much like it, some inverted, some absent."""
    gain = log_uniform(rng, 0.4, 1.6) if rng.random() < 0.93 else 0.05
    sinus = gain * patient.p @ mixture
    pr_s = rng.uniform(0.13, 0.21) if rng.random() < 0.8 else rng.uniform(0.2, 0.36)
    waves = [_AtrialWave(_stretched(sinus, 1), pr_s)]
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        other = gain * patient.p @ _lead_mixture(rng, mixture.shape[1])
        likeness = rng.choice([1, 0.8, 0.5, 0, 0, -0.7])
        wave = (likeness * sinus + (1 - abs(likeness)) * other) * rng.choice([1, 1, 1, 1, 1, 0.1])
        shift_s = rng.normal(0, 0.01 if likeness == 1 else 0.03)
        waves.append(_AtrialWave(_stretched(wave, rng.uniform(0.8, 1.1)), max(pr_s + shift_s, 0.1)))
    return waves


def _fibrillation_waves(rng: Random, samples: int, leads: int) -> Array:
    """From fine and disordered to coarse and nearly as regular as flutter; the size is about 1."""
    knots = np.arange(0, samples + FS, FS // 5)

    def wavering(spread: float) -> Array:
        return np.asarray(np.interp(np.arange(samples), knots, rng.normal(0, spread, len(knots))), np.float32)

    phase = np.cumsum(rng.uniform(4.2, 8.5) * (1 + wavering(rng.uniform(0.05, 0.3)))) * (2 * np.pi / FS)
    phase = (phase % (2 * np.pi)).astype(np.float32)
    waves = []
    for shift in rng.uniform(0, 6, leads).tolist():
        wave = np.sin(phase + shift) + rng.uniform(0, 0.5) * np.sin(2 * (phase + shift))
        waves.append(wave * (1 + wavering(0.4)) * rng.uniform(0.3, 1))
    return np.column_stack(waves)


def _flutter_phase(rng: Random, beats: Beats, samples: int) -> Array:
    """In cycles: a whole number between two beats, but for the AV node's wavering delay. Where that
    wavers much, the beats say nothing of the cycle."""
    intervals_s = np.diff(beats.times, prepend=0)
    cycles_s = np.arange(0.17, 0.285, 0.001)
    ratios = intervals_s[beats.atria == "L"] / cycles_s[:, None]
    misfit_s = cycles_s * abs(ratios - np.maximum(ratios.round(), 2)).mean(axis=1)
    clock_s = np.arange(samples) / FS
    if misfit_s.min() > 0.025:
        return np.asarray(clock_s / rng.triangular(0.17, 0.205, 0.28))
    cycle_s = cycles_s[np.argmin(misfit_s + 0.02 * abs(cycles_s - 0.205))]
    counts = np.where(
        beats.atria == "L", np.maximum(np.round(intervals_s / cycle_s), 1), intervals_s / cycle_s
    )
    cycles = np.cumsum(counts)
    delays_s = ndimage.uniform_filter1d(beats.times - cycle_s * cycles, 9, mode="nearest")
    return np.asarray((clock_s - np.interp(clock_s, beats.times, delays_s)) / cycle_s)


def _flutter_cycle(rng: Random) -> Array:
    """One lead's cycle: a sawtooth, or a P wave of one or two phases on a flat line. Its range is 2."""
    phase = np.arange(64) / 64
    if rng.random() < 0.6:
        turn = rng.uniform(0.2, 0.5)
        wave = np.interp(phase, [0, turn, rng.uniform(turn, 1), 1], [-1, 1, rng.uniform(-0.5, 1), -1])
    else:
        x = (phase - 0.5) / rng.uniform(0.06, 0.16)
        wave = np.exp(-0.5 * x**2) * (1 + rng.choice([0, 0.7, 3]) * x)
    wave = ndimage.gaussian_filter1d(wave, rng.uniform(1, 6), mode="wrap")
    wave = np.roll(wave[:: rng.choice([-1, 1])] - wave.mean(), rng.integers(64))
    return np.asarray(rng.choice([-2, 2]) * wave / np.ptp(wave))


def _flutter_waves(rng: Random, beats: Beats, samples: int, leads: int) -> Array:
    """The size is about 1 in the leads that show them best."""
    phase = _flutter_phase(rng, beats, samples) % 1
    breath = 1 + rng.uniform(0, 0.2) * np.sin(np.arange(samples) / FS * rng.uniform(1, 2))
    sizes = [1, *(log_uniform(rng, 0.15, 1) for _ in range(leads - 1))]
    waves = [size * np.interp(phase, np.arange(64) / 64, _flutter_cycle(rng), period=1) for size in sizes]
    return np.asarray(rng.permutation(waves).T * breath[:, None], np.float32)


def drawn(rng: Random, beats: Beats, lead_counts: tuple[int, ...] = (1, 2, 2)) -> Case:
    """A clean recording, with one of these numbers of leads."""
    patients = _patients()
    patient, other = (patients[i] for i in rng.integers(len(patients), size=2))
    leads = int(rng.choice(lead_counts))
    mixture = _lead_mixture(rng, leads)
    width = rng.uniform(0.85, 1.1) if rng.random() < 0.85 else rng.uniform(1.2, 1.6)
    own = _Complex(patient, mixture, width, log_uniform(rng, 0.5, 1.4))
    wide = _Complex(other, _lead_mixture(rng, leads), rng.uniform(1.6, 2.1), 1)
    scale = np.ptp(own.qrs) / np.ptp(wide.qrs) * rng.uniform(0.8, 1.8)
    slur = (scale * wide.qrs * np.hanning(len(wide.qrs))[:, None]).astype(np.float32)
    sinus, *foci = _atrial_waves(rng, patient, mixture)

    beats = beats.retimed(beats.times[0] - 0.7)
    signal = np.zeros((round((beats.times[-1] + 1.5) * FS), leads), np.float32)
    intervals_s = np.diff(beats.times, prepend=0)
    recent_s = dsp.lfilter([0.15], [1, -0.85], intervals_s - intervals_s[1]) + intervals_s[1]
    sizes = 1 + rng.uniform(0, 0.12) * np.sin(beats.times * rng.uniform(1, 2))
    pr_shifts_s = rng.normal(0, rng.uniform(0, 0.005), len(sizes))
    # A long interval rests the AV node, or lets it beat before the P wave has come through.
    pr_shifts_s += np.clip(np.log(intervals_s / recent_s), 0, 0.6) * rng.choice([0, 0, -0.02, -0.05, 0.02])
    # The complex varies a little from beat to beat, and more when it comes early.
    earliness = np.clip(1 - intervals_s / recent_s, 0, 0.5)
    aberrancy = rng.normal(0, log_uniform(rng, 0.003, 0.06), len(sizes)) + earliness * log_uniform(
        rng, 0.01, 0.4
    )
    focus = foci[0]
    for i, (kind, atria) in enumerate(zip(beats.kinds.tolist(), beats.atria.tolist(), strict=True)):
        conducted = kind not in "VP"
        shape = own if conducted else wide
        wave = shape.at_rate(0.7 * recent_s[i] + 0.3 * intervals_s[i])
        onset = round(beats.times[i] * FS) - shape.peak
        place = signal[onset : onset + len(wave)]
        place += wave[: len(place)] * float(sizes[i] * (1 if conducted else scale))
        changed = place[: len(slur)]
        changed += slur[: len(changed)] * float(aberrancy[i])
        if kind == "S" and beats.kinds[i - 1] != "S":
            focus = foci[rng.integers(len(foci))]
        if conducted and atria == "-":
            p = focus if kind == "S" else sinus
            start = onset - round((p.pr_s * min(recent_s[i] / 0.7, 1) ** 0.3 + pr_shifts_s[i]) * FS)
            signal[start : start + len(p.wave)] += p.wave

    size = np.ptp(own.qrs, axis=0).mean()
    for state in sorted(set(beats.atria.tolist()) & {"F", "L"}):
        during = np.interp(np.arange(len(signal)), beats.times * FS, beats.atria == state).astype(np.float32)
        if state == "F":
            waves = log_uniform(rng, 0.005, 0.08) * _fibrillation_waves(rng, len(signal), leads)
        else:
            waves = log_uniform(rng, 0.02, 0.2) * _flutter_waves(rng, beats, len(signal), leads)
        signal += size * during[:, None] * waves
    return Case(signal[:-FS], FS, beats)
