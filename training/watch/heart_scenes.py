"""Scenes of what a heart does: its ordinary rhythms, the ventricular ones, and standstill."""

from dataclasses import replace

import numpy as np
from scipy import signal as dsp

from ..arrays import Array, Random
from ..databases import FS
from ..hazards import excerpts
from ..hearts import log_uniform
from . import drawn
from .patients import Patients, seconds, size_of
from .scenes import NOT_ECG, Allowed, Scene, joined, uniform


def ordinary(patients: Patients, rng: Random, leads: int) -> Scene:
    scene = patients.beating(rng, seconds(rng, 4, 150), leads)
    if rng.random() < 0.1:
        flutter = drawn.atrial_waves(rng, scene.length, leads, flutter=True)
        scene = replace(scene, signal=scene.signal + flutter * size_of(scene) * log_uniform(rng, 0.1, 0.6))
    return patients.with_noise(rng, scene, 0.3, 1)


def newborn(patients: Patients, rng: Random, leads: int) -> Scene:
    """An adult, played faster."""
    scene = patients.steady(rng, seconds(rng, 20, 90), leads)
    speed = int(rng.integers(14, 26))
    signal = dsp.resample_poly(scene.signal, 10, speed, axis=1, padtype="line")
    return patients.with_noise(rng, uniform(signal, Allowed.ORDINARY, scene.beats * 10 / speed), 0.2, 0.5)


def alarm(patients: Patients, rng: Random, leads: int) -> Scene:
    scene = patients.alarms[rng.integers(len(patients.alarms))]
    scene = scene.cut(int(rng.integers(30 * FS)), scene.length)
    return replace(scene, signal=scene.signal[rng.permutation(len(scene.signal))[: rng.choice([leads, 2])]])


def narrow_tachycardia(patients: Patients, rng: Random, leads: int) -> Scene:
    beat = patients.one_beat(rng, "N", leads)
    if beat is None:
        return ordinary(patients, rng, leads)
    rate_bpm = rng.uniform(110, 305)

    def make(n: int, size: Array) -> Scene:
        scene = drawn.repeated(rng, *beat, n, rate_bpm, Allowed.ORDINARY)
        return scene.scaled(size / size_of(scene))

    return patients.with_noise(rng, patients.within_beats(rng, leads, make), 0.3, 0.6)


def smaller_beats(patients: Patients, rng: Random, leads: int) -> Scene:
    """A fall in gain, or another rhythm of any size: neither is a standstill."""
    scene = patients.beating(rng, seconds(rng, 20, 70), leads)
    cut = int(rng.uniform(0.2, 0.7) * scene.length)
    later = scene.cut(cut, scene.length) if rng.random() < 0.7 else patients.beating(rng, 30 * FS, leads)
    return joined(
        scene.cut(0, cut), later.scaled(log_uniform(rng, 0.05, 0.6) * size_of(scene) / size_of(later))
    )


def paced(patients: Patients, rng: Random, leads: int) -> Scene:
    """Spikes that capture, and sometimes stop doing so."""
    scene = patients.beating(rng, seconds(rng, 20, 70), leads)
    size = size_of(scene)
    signal = scene.signal.copy()
    allowed = scene.allowed.copy()
    if rng.random() < 0.5 and len(scene.beats) > 12:
        first = int(rng.integers(4, len(scene.beats) - 6))
        last = min(first + int(log_uniform(rng, 4, 50)), len(scene.beats) - 1)
        start, stop = int(scene.beats[first] - 0.12 * FS), int(scene.beats[last] - 0.25 * FS)
        stop = scene.length if rng.random() < 0.3 else stop
        quiet = patients.quiet(rng, stop - start, size)
        signal[:, start:stop] = quiet - quiet[:, :1] + signal[:, start, None]
        allowed[start:stop] = Allowed.STANDSTILL
    ventricle_s, atrium_s = rng.uniform(0.02, 0.08), rng.uniform(0.14, 0.28)
    delays = [[ventricle_s], [atrium_s], [ventricle_s, atrium_s]][rng.choice(3, p=[0.5, 0.2, 0.3])]
    for delay in delays:
        train = drawn.spikes(rng, scene.beats - delay * FS, scene.length, leads)
        signal += train * size * log_uniform(rng, 0.6, 10)
    return Scene(signal, allowed, np.empty(0))


def _resuscitated(patients: Patients, rng: Random, scene: Scene) -> Scene:
    """Some time into fibrillation the patient may be moved, or the chest pressed."""
    fibrillating = np.isin(scene.allowed, (Allowed.FIBRILLATION, Allowed.VENTRICULAR))
    if rng.random() > 0.3 or not fibrillating.any():
        return scene
    n, leads = scene.length, len(scene.signal)
    begun = np.cumsum(fibrillating) > rng.uniform(2, 10) * FS
    bursts = np.clip(3 * drawn.drift(rng, n, log_uniform(rng, 1, 8)) + 1, 0, 1) * fibrillating * begun
    added = (
        drawn.sway(rng, n, leads, rng.uniform(70, 150))
        if rng.random() < 0.4
        else patients.floor(rng, n, leads)
    )
    size = size_of(replace(scene, signal=scene.signal[:, np.argmax(fibrillating) :])) if begun[-1] else 0
    added *= size * log_uniform(rng, 0.15, 1.2) / added.std(axis=1, keepdims=True)
    return replace(scene, signal=scene.signal + added * dsp.lfilter([0.02], [1, -0.98], bursts))


def malignant(patients: Patients, rng: Random, leads: int) -> Scene:
    wanted = rng.choice([Allowed.VENTRICULAR, Allowed.ORDINARY, Allowed.STANDSTILL], p=[0.55, 0.35, 0.1])
    scene = patients.recorded(
        rng, Allowed(int(wanted)), seconds(rng, 10, rng.choice([60, 60, 200])), leads, inside=False
    )
    return _resuscitated(patients, rng, patients.with_noise(rng, scene, 0.25, 0.4))


def ventricular(patients: Patients, rng: Random, leads: int) -> Scene:
    """A drawn or recorded episode among another patient's beats."""

    def make(n: int, size: Array) -> Scene:
        choice = rng.random()
        beat = patients.one_beat(rng, "V", leads) if choice < 0.16 else None
        if beat is not None:
            rate_bpm = rng.uniform(125, 250)
            # Where the cascade follows a sharp beat, the labels make it a ventricular run.
            scene = drawn.repeated(rng, *beat, n, rate_bpm, Allowed.TACHYCARDIA | Allowed.ORDINARY)
        elif choice < 0.48:
            scene = drawn.tachycardia(rng, n, leads)
        elif choice < 0.68:
            scene = drawn.fibrillation(rng, n, leads)
        else:
            scene = patients.recorded(rng, Allowed.VENTRICULAR, n, leads, inside=True)
            scene = replace(
                scene,
                allowed=np.where(scene.allowed & Allowed.ORDINARY, Allowed.ANY, scene.allowed).astype(
                    np.uint8
                ),
            )
        gain = size / size_of(scene) * log_uniform(rng, 0.12, 2.5) * rng.uniform(0.5, 1, (leads, 1))
        floor = rng.normal(0, log_uniform(rng, 0.001, 0.03), (leads, scene.length))
        signal = gain * (scene.signal + floor * size_of(scene))
        if rng.random() < 0.1:  # a pacemaker that does not sense the rhythm
            places = np.arange(rng.integers(FS), scene.length, rng.uniform(0.6, 1.2) * FS)
            signal += drawn.spikes(rng, places, scene.length, leads) * size * log_uniform(rng, 0.6, 8)
        return _resuscitated(patients, rng, replace(scene, signal=signal))

    return patients.with_noise(rng, patients.within_beats(rng, leads, make), 0.3, 0.3)


def standstill(patients: Patients, rng: Random, leads: int) -> Scene:
    lasting_flutter = rng.random() < 0.25

    def make(n: int, size: Array) -> Scene:
        return uniform(patients.quiet(rng, n, size, atria_beat=not lasting_flutter), Allowed.STANDSTILL)

    scene = patients.within_beats(rng, leads, make)
    if lasting_flutter:
        flutter = drawn.atrial_waves(rng, scene.length, leads, flutter=True)
        scene = replace(scene, signal=scene.signal + flutter * size_of(scene) * log_uniform(rng, 0.1, 0.5))
    if rng.random() < 0.35:
        swing = drawn.wander(rng, scene.length, leads) * log_uniform(rng, 0.03, 1.2)
        scene = replace(scene, signal=scene.signal + swing * size_of(scene))
    if (scene.allowed == Allowed.STANDSTILL).all():  # with no beat, there is no size to go by
        scene.allowed[scene.allowed == Allowed.STANDSTILL] = NOT_ECG
    return scene


def _p_waves_alone(rng: Random, scene: Scene, start: int, stop: int) -> Scene:
    """The beats from one sample to another lose their QRS and T wave."""
    excerpt = excerpts.Excerpt(scene.signal.T, FS, scene.beats / FS)
    made = excerpts.without_qrs(rng, excerpt, start / FS, stop / FS, t_end=rng.uniform(0.44, 0.58))
    beats = made.beats_s * FS
    earlier, later = beats[beats < start], beats[beats >= stop]
    first = int(earlier[-1] + 0.15 * FS) if len(earlier) else 0
    after = int(later[0] - 0.05 * FS) if len(later) else scene.length
    signal, allowed = made.signal.T, scene.allowed.copy()
    allowed[first:after] = Allowed.STANDSTILL
    atrial = signal[:, first + FS // 3 if first else 0 : after - FS // 20]
    line = np.linspace(atrial[:, 0], atrial[:, -1], atrial.shape[1], axis=1)
    atrial[:] = line + (atrial - line) * rng.choice([1, log_uniform(rng, 0.7, 2)])
    return Scene(signal, allowed, beats)


def _with_escapes(patients: Patients, rng: Random, scene: Scene, size: Array) -> Scene:
    """Slow beats of another shape fill the standstill."""
    beat = patients.one_beat(rng, rng.choice(["V", "N"]), len(size))
    shape, mark = drawn.wide_beat(rng, len(size)) if beat is None or rng.random() < 0.35 else beat
    shape = shape - np.linspace(shape[:, 0], shape[:, -1], shape.shape[1], axis=1)
    shape *= size * log_uniform(rng, 0.4, 1.6) / (np.ptp(shape, axis=1, keepdims=True) + 1e-3)
    still = np.flatnonzero(scene.allowed == Allowed.STANDSTILL)
    interval = log_uniform(rng, 1.1, rng.choice([2.4, 4.5])) * FS
    places = np.arange(still[0] + rng.uniform(0.3, 1.5) * interval, still[-1] - 0.7 * FS, interval).astype(
        int
    )
    signal, allowed = scene.signal.copy(), scene.allowed.copy()
    for at in places:
        signal[:, at - mark : at - mark + shape.shape[1]] += shape
    if len(places) and interval < 3 * FS:
        allowed[still] = Allowed.ORDINARY | Allowed.STANDSTILL
    return Scene(signal, allowed, np.sort(np.r_[scene.beats, places]))


def complete_block(patients: Patients, rng: Random, leads: int) -> Scene:
    """Escape beats under P waves, from the start to the end."""
    scene = patients.steady(rng, seconds(rng, 12, 50), leads)
    if len(scene.beats) < 8:
        return scene
    alone = _p_waves_alone(rng, scene, 0, scene.length)
    return patients.with_noise(rng, _with_escapes(patients, rng, alone, size_of(scene)), 0.15, 0.3)


def blocked(patients: Patients, rng: Random, leads: int) -> Scene:
    """A patient's own P waves go on without a QRS, perhaps with an escape rhythm."""
    scene = patients.steady(rng, seconds(rng, 25, 70), leads)
    if len(scene.beats) < 12:
        return scene
    size = size_of(scene)
    start = 0 if rng.random() < 0.1 else int(rng.uniform(0.1, 0.6) * scene.length)
    stop = start + seconds(rng, 3, 35)
    scene = _p_waves_alone(rng, scene, start, stop if start else min(stop, scene.length // 2))
    if rng.random() < 0.3:
        scene = _with_escapes(patients, rng, scene, size)
    if start and rng.random() < 0.2:
        scene = scene.cut(0, min(stop + int(rng.uniform(-1, 1.5) * FS), scene.length))
    return patients.with_noise(rng, scene, 0.15, 0.15)
