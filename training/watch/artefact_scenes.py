"""Scenes of what is no heart's doing: noise, motion and electrodes that come off."""

from dataclasses import replace

import numpy as np
from scipy import signal as dsp

from .. import disturbances
from ..arrays import Array, Random
from ..databases import FS
from ..hearts import log_uniform
from . import drawn
from .patients import Patients, seconds, size_of
from .scenes import NOT_ECG, Allowed, Scene, uniform

# Noise with this share of its slopes' power in the band of fibrillation cannot be told from it.
VF_BAND = dsp.butter(2, (2.5, 9), "bandpass", fs=FS)
LIKE_VF_SHARE = 0.6


def noisy(patients: Patients, rng: Random, leads: int) -> Scene:
    scene = patients.beating(rng, seconds(rng, 20, 200), leads)
    if rng.random() < 0.15:
        bursts = np.clip(3 * drawn.drift(rng, scene.length, log_uniform(rng, 3, 20)), 0, 1)
        shaking = (
            drawn.tremor(rng, scene.length, leads) * bursts * size_of(scene) * log_uniform(rng, 0.2, 1.5)
        )
        return replace(scene, signal=scene.signal + shaking)
    if rng.random() < 0.1:
        walk = np.array([drawn.strides(rng, scene.length) for _ in range(leads)])
        return replace(scene, signal=scene.signal + walk * size_of(scene) * log_uniform(rng, 0.2, 1.2))
    if rng.random() < 0.75:
        return patients.with_noise(rng, scene, 1, rng.uniform(0.8, 1.2))
    scene.allowed[scene.allowed == Allowed.ORDINARY] |= Allowed.ARTEFACT.value  # the beats may be lost
    return patients.with_noise(rng, scene, 1, rng.uniform(1.5, 3))


def swaying(patients: Patients, rng: Random, leads: int) -> Scene:
    """The patient's QRS marches through a swing at the rate of a tachycardia."""
    scene = patients.beating(rng, seconds(rng, 25, 90), leads)
    start = int(rng.uniform(-0.1, 0.5) * scene.length)
    time = np.arange(scene.length)
    during = (time >= start) & (time < start + seconds(rng, 8, 120))
    swing = drawn.sway(rng, scene.length, leads, rng.uniform(90, 180)) * log_uniform(rng, 0.2, 1.8)
    return replace(
        scene, signal=scene.signal + swing * size_of(scene) * dsp.lfilter([0.1], [1, -0.9], during)
    )


def _noise_alone(signal: Array) -> Scene:
    slopes = np.diff(signal)
    like_vf = (dsp.lfilter(*VF_BAND, slopes).var(axis=1) > LIKE_VF_SHARE * slopes.var(axis=1)).any()
    return uniform(signal, Allowed.ARTEFACT | Allowed.FIBRILLATION if like_vf else Allowed.ARTEFACT)


def artefact(patients: Patients, rng: Random, leads: int) -> Scene:
    if rng.random() < 0.65:
        n = seconds(rng, 10, 150)
        if rng.random() < 0.25:
            return uniform(disturbances.no_ecg(rng, patients.noise, n, leads).signal, Allowed.ARTEFACT)
        if rng.random() < 0.35:
            starts = rng.integers(len(patients.noise["em"]), size=(leads, 1))
            return uniform(patients.noise["em"].take(starts + np.arange(n), mode="wrap"), Allowed.ARTEFACT)
        return _noise_alone(patients.floor(rng, n, leads))

    def make(n: int, size: Array) -> Scene:
        return _noise_alone(patients.floor(rng, 2 * n, leads) * size * log_uniform(rng, 0.06, 1.5))

    return patients.within_beats(rng, leads, make)


def lead_off(patients: Patients, rng: Random, leads: int) -> Scene:
    """Every lead shows an open input for a time, or nothing but zeros, which may be asystole."""
    scene = patients.beating(rng, seconds(rng, 25, 90), leads)
    size = size_of(scene)
    start = 0 if rng.random() < 0.2 else int(rng.uniform(0.1, 0.6) * scene.length)
    stop = scene.length if rng.random() < 0.35 else min(start + seconds(rng, 1, 60), scene.length)
    signal, allowed = scene.signal.copy(), scene.allowed.copy()
    baseline = np.median(signal[:, ::7], axis=1, keepdims=True)
    kind = drawn.open_input_kind(rng)
    # The watch's wave has lost the hum, and may have lost the step to a rail.
    allowed[start:stop] = (NOT_ECG if kind in ("rail", "hum") else Allowed.ARTEFACT) | Allowed.LEAD_OFF
    if rng.random() < 0.12:
        signal[:, start:stop] = baseline + size * rng.normal(0, 0.15, (leads, 1))
        if start:
            allowed[start:stop] = Allowed.STANDSTILL if stop - start > 3 * FS else Allowed.ARTEFACT
    else:
        signal[:, start:stop] = baseline + size * drawn.open_input(rng, kind, stop - start, leads)
        if rng.random() < 0.35:  # it is pulled at first
            pulled = signal[:, start : min(start + seconds(rng, 1, 8), stop)]
            swings = patients.floor(rng, scene.length, leads)[:, : pulled.shape[1]]
            pulled += swings / (swings.std() + 1e-9) * size * log_uniform(rng, 0.3, 3)
    return Scene(signal, allowed, scene.beats[(scene.beats < start) | (scene.beats >= stop)])


def spoiled(patients: Patients, rng: Random, scene: Scene) -> tuple[Array, float]:
    """The signal as some recorder gives it, perhaps with one lead lost, and its rate."""
    e = scene.as_example()
    if len(e.signal) > 1 and rng.random() < 0.25:
        signal = e.signal.copy()
        start = int(rng.uniform(-0.3, 0.7) * scene.length) if rng.random() < 0.8 else 0
        lost = signal[rng.integers(len(signal)), max(start, 0) :][: seconds(rng, 5, 400)]
        if rng.random() < 0.5:
            filler = patients.floor(rng, scene.length, 1)[0, : len(lost)] * log_uniform(rng, 0.002, 1)
        else:
            filler = drawn.open_input(rng, drawn.open_input_kind(rng), len(lost), 1)[0]
        lost[:] = lost[0] + filler * size_of(scene)[0]
        e = replace(e, signal=signal)
    mostly_ventricular = np.mean(scene.allowed & ~np.uint8(Allowed.VENTRICULAR) == 0) > 0.4
    # Hum and wander from the start would hide the very signs by which an open input is known.
    if rng.random() < 0.35 and not (scene.allowed & Allowed.LEAD_OFF).any():
        e = disturbances.add_interference(rng, replace(e, beats=np.empty(0)))
    e = disturbances.record_differently(rng, e, slowest_step=5)
    signal = e.signal
    if (
        mostly_ventricular and rng.random() < 0.2
    ):  # an amplifier at its rails, which some files mark as missing
        low, high = np.percentile(signal, [rng.uniform(0, 15), rng.uniform(85, 100)], axis=1)[..., None]
        clipped = np.clip(signal, low, high)
        signal = clipped if rng.random() < 0.6 else np.where(clipped == signal, signal, np.nan)
    elif rng.random() < 0.04:
        signal = signal.copy()
        signal[:, rng.integers(signal.shape[1]) :][:, : int(log_uniform(rng, 0.1, 10) * e.fs)] = np.nan
    return signal, e.fs
