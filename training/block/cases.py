"""Makes recordings of a rhythm from a donor's waves.

A *cut* recording keeps the donor's own P waves, rate and noise, and has QRS complexes taken out or moved. A
*composed* one has the donor's waves at any rate, on its noise. Waves are taken out by a straight line or by
subtracting the usual one, and every block has a twin without its blocked P waves, so that no splice tells.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..arrays import Array, Random
from . import rhythms
from .donors import Donor, in_p_band, lifted
from .rhythms import Plan
from .truth import Case, State

CONTROL = " without P"
# P waves with less energy than the first, over that of the noise, do not show. Below the second they may not.
UNSEEN_CLARITY, SEEN_CLARITY = 1.2, 3.0
# How much of a donor is used.
CUT_S, COMPOSED_FROM_S = 40, 15
_NOISE_FS = 360


@dataclass(frozen=True)
class Recipe:
    """`noise` holds recorded noises; with none, nothing is added to the donor's own."""

    rhythm: str
    control: bool
    composed: bool
    leads: int
    noise: dict[str, Array] | None = None


def _add(signal: Array, wave: Array, start: float) -> None:
    first = math.floor(start + 0.5)
    if first < 0:
        wave, first = wave[-first:], 0
    target = signal[first : first + len(wave)]
    target += wave[: len(target)]


def _stretched(wave: Array, factor: float) -> Array:
    places = np.arange(0, len(wave) - 1, 1 / factor)
    whole = np.minimum(places.astype(int), len(wave) - 2)
    return np.asarray(wave[whole] + (places - whole)[:, None] * (wave[whole + 1] - wave[whole]))


def _with_leads(rng: Random, donor: Donor, count: int) -> Donor:
    """The first lead of two is the usual single one."""
    leads = donor.signal.shape[1]
    chosen = (
        [0] if (leads, count) == (2, 1) and rng.random() < 0.7 else np.sort(rng.permutation(leads)[:count])
    )
    return replace(
        donor,
        signal=donor.signal[:, chosen],
        usual=donor.usual[:, chosen],
        p_energy=donor.p_energy[chosen],
        noise_energy=donor.noise_energy[chosen],
    )


def _shortened(rng: Random, donor: Donor, length_s: float) -> Donor:
    count = int(length_s * donor.fs / np.mean(np.diff(donor.beats)))
    beats = donor.beats[rng.integers(max(len(donor.beats) - count, 0) + 1) :][:count]
    start = max(beats[0] - donor.samples(0.45), 0)
    return replace(donor, signal=donor.signal[start : beats[-1] + donor.samples(0.45)], beats=beats - start)


def _take_apart(rng: Random, donor: Donor, by_line: bool) -> tuple[Array, list[Array], list[Array]]:
    """What is left of the signal without its waves, each P wave, and each QRS with its T wave."""
    p_start, p_end = donor.p_bounds
    rr = float(np.median(np.diff(donor.beats)))
    t_end = donor.samples(rng.uniform(0.44, 0.7) * np.sqrt(rr / donor.fs))
    t_end = min(t_end, int(np.quantile(np.diff(donor.beats), 0.1)) + p_start)
    usual_p, usual_beat = donor.usual_wave(p_start, p_end), donor.usual_wave(-donor.qrs_onset, t_end)
    left = np.pad(donor.signal, ((0, t_end), (0, 0)), "edge")
    p_waves, beats = [], []
    for mark in donor.beats:
        atria = left[max(mark + p_start, 0) : mark + p_end]
        p_waves.append(lifted(atria) if by_line and len(atria) == len(usual_p) else usual_p)
        _add(left, -p_waves[-1], mark + p_start)
        ventricles = left[max(mark - donor.qrs_onset, 0) : mark + t_end]
        whole = ventricles.copy()
        if not by_line and len(ventricles) == len(usual_beat):
            ventricles -= usual_beat
        bridged = ventricles if by_line else ventricles[: donor.qrs_onset + donor.samples(0.12)]
        bridged -= lifted(bridged)
        beats.append(whole - ventricles)
    return left[: len(donor.signal)], p_waves, beats


def _noise_of(donor: Donor, left: Array, length: int) -> Array:
    """What is left without the waves, less all that still recurs with each beat, mirrored to any length."""
    starts = donor.beats[1:-1] + donor.p_bounds[0]
    cycle = np.arange(int(np.median(np.diff(donor.beats))))
    cycles = left[np.minimum(starts[:24, None] + cycle, len(left) - 1)]
    recurring = lifted((cycles - cycles[:, :1]).mean(axis=0))
    for start in starts:
        _add(left, -recurring, start)
    noise = left[starts[0] : donor.beats[-1] + donor.p_bounds[0]][:length]
    return np.pad(noise, ((0, length - len(noise)), (0, 0)), "symmetric")


def _with_new_t(rng: Random, donor: Donor, beats: list[Array], rr_s: float) -> list[Array]:
    """A few of the beats, with a QT interval that suits another rate, and at times with a U wave."""
    factor = np.sqrt(rr_s * donor.fs / np.median(np.diff(donor.beats))) * rng.uniform(0.9, 1.1)
    factor, joint = float(np.clip(factor, 0.55, 1.3)), donor.qrs_onset + donor.samples(0.08)
    size = np.exp(rng.uniform(-0.9, 0.3, beats[0].shape[1])) if rng.random() < 0.5 else 1
    beats = [np.concatenate([beat[:joint], _stretched(beat[joint:], factor)]) for beat in beats[:6]]
    for beat in beats:
        beat[joint:] += (size - 1) * lifted(beat[joint:])
    if rng.random() < 0.7:
        return beats
    centre_s = np.sqrt(min(rr_s, 1.5)) * rng.uniform(0.48, 0.6)
    u_wave = _bump(
        donor.samples(1), donor.qrs_onset + centre_s * donor.fs, rng.uniform(0.04, 0.065) * donor.fs
    )
    u_wave = u_wave * np.abs(donor.usual_wave(*donor.p_bounds)).max(axis=0) * rng.uniform(-0.5, 1.3)
    return [np.pad(beat, ((0, len(u_wave)), (0, 0)))[: len(u_wave)] + u_wave for beat in beats]


def _sinus_times(rng: Random, recipe: Recipe) -> Array:
    slow = recipe.rhythm in ("sinus", "dissociation") or rng.random() < 0.12
    pp = (
        rng.uniform(0.95, 1.9 if recipe.rhythm in rhythms.OTHERS else 1.3)
        if slow
        else rng.uniform(0.52, 1.05)
    )
    count = int((10 if rng.random() < 0.25 else 32) / pp)
    breathing = np.sin(np.arange(count) * pp * rng.uniform(0.9, 2) + rng.uniform(0, 6))
    depth = rng.uniform(0, 0.25 if recipe.rhythm == "sinus" else 0.08) * min(pp, 1)
    intervals = pp * (1 + depth * breathing + rng.normal(0, rng.uniform(0.003, 0.025), count))
    return np.asarray(np.cumsum(intervals) - rng.uniform(0, 0.5) * pp + 0.2)


def _shift_sinus(rng: Random, plan: Plan) -> None:
    """A P wave comes early after a QRS (ventriculophasic arrhythmia), and a pause need be no whole cycle."""
    blocked = np.isnan(plan.delays)
    follows_beat = np.r_[False, ~blocked[:-1]]
    if plan.escapes or plan.wide:
        since = plan.times[:, None] - np.array(plan.escapes + plan.wide)
        follows_beat |= ((since > 0.4) & (since < 0.4 + 0.6 * plan.pp)).any(axis=1)
    plan.times = plan.times - rng.choice([0, rng.uniform(0, 0.07)]) * plan.pp * (blocked & follows_beat)
    if plan.lasting is None and not (plan.has_p & blocked).any():
        steps = np.r_[0, blocked[:-1] & ~plan.has_p[:-1]] * rng.uniform(-0.4, 0.1) * plan.pp

        def shifted(times: list[float]) -> list[float]:
            return [time + steps[plan.times < time].sum() for time in times]

        plan.early_p, plan.early_beats = shifted(plan.early_p), shifted(plan.early_beats)
        plan.marks = [(shifted([time])[0], state) for time, state in plan.marks]
        plan.times = plan.times + np.cumsum(steps)


def _plan(rng: Random, donor: Donor, recipe: Recipe) -> Plan:
    plan = Plan.sinus(_sinus_times(rng, recipe) if recipe.composed else donor.beats / donor.fs)
    cycles = np.arange(len(plan.times))
    if len(cycles) > 24 and rng.random() < 0.65:
        cycles = cycles[rng.integers(4, len(cycles) // 3) : -rng.integers(2, len(cycles) // 4)]
    (rhythms.BLOCKS | rhythms.OTHERS)[recipe.rhythm](rng, plan, cycles)
    if recipe.control:
        plan.take_blocked_p_out()
    if recipe.composed:
        _shift_sinus(rng, plan)
    return plan


def _bump(length: int, centre: float, width: float) -> Array:
    return np.asarray(np.exp(-0.5 * ((np.arange(length) - centre) / width) ** 2)[:, None])


def _widened(rng: Random, donor: Donor, beat: Array) -> tuple[Array, float]:
    """A ventricular beat, with a T wave against its QRS, and the place of its mark."""
    factor = max(rng.uniform(0.18, 0.25) / (donor.qrs_onset / donor.fs + 0.07), 1)
    qrs = _stretched(lifted(beat[: donor.qrs_onset + donor.samples(0.07)]), factor)
    gains = rng.choice([-1, 1], beat.shape[1]) * rng.uniform(0.7, 1.5, beat.shape[1])
    qrs = gaussian_filter1d(qrs * gains, 0.007 * donor.fs, axis=0)
    mark = donor.qrs_onset * factor
    t_wave = _bump(
        donor.samples(0.9), mark + rng.uniform(0.26, 0.44) * donor.fs, rng.uniform(0.045, 0.08) * donor.fs
    )
    wave = -rng.uniform(0.15, 0.5) * t_wave * np.sign(qrs.sum(axis=0)) * np.abs(qrs).max(axis=0)
    _add(wave, qrs, 0)
    return wave, mark


def _atrial_waves(rng: Random, plan: Plan, time: Array, leads: int) -> Array:
    """The waves of AF or flutter, of a size of about 1."""
    if plan.flutter:
        start, end, cycle_s = plan.flutter
        phase = 2 * np.pi * (time - start) / cycle_s
        sizes = np.exp(0.5 * rng.normal(size=(1, leads)))
    else:
        start, end = plan.fibrillation or (0, 0)
        knots = np.arange(0, time[-1] + 1, 0.3)
        phase = 2 * np.pi * rng.uniform(4, 8) * time + np.interp(
            time, knots, rng.normal(0, 1, len(knots)).cumsum()
        )
        wander = np.interp(time, knots, np.exp(rng.normal(0, 0.5, len(knots))))
        sizes = wander[:, None] * rng.uniform(0.05, 0.7, leads)
    waves = sum(
        rng.uniform(0.2, 1) ** (harmonic - 1)
        / harmonic
        * np.sin(harmonic * phase[:, None] + rng.uniform(0, 6, leads))
        for harmonic in (1, 2, 3, 4)
    )
    return np.asarray(waves * sizes * ((time > start) & (time < end))[:, None])


def _recorded_noise(rng: Random, noises: dict[str, Array], fs: float, shape: tuple[int, ...]) -> Array:
    """With an energy of 1 in the band of P waves."""
    kind = rng.choice(["ma", "em", "white"], p=[0.5, 0.3, 0.2])
    if kind == "white":
        noise = rng.normal(size=shape)
    else:
        places = (np.arange(shape[0]) * _NOISE_FS / fs).astype(int)
        noise = noises[kind].take(
            places[:, None] + rng.integers(len(noises[kind]), size=shape[1]), mode="wrap"
        )
    return np.asarray(noise / np.sqrt(np.mean(in_p_band(noise[: round(8 * fs)], fs) ** 2, axis=0)))


def _states(plan: Plan, beats_s: Array, clarity: float) -> Array:
    states = np.full(len(beats_s) + 1, State.CONDUCTS.value)
    if plan.lasting:
        start, end, state = plan.lasting
        middles = (np.r_[-0.1, beats_s] + np.r_[beats_s, beats_s[-1] + 0.1]) / 2
        within = np.flatnonzero((middles > start) & (middles < end))
        states[within] = state
        # The intervals that join it to sinus rhythm are neither.
        states[within[:1]] |= State.CONDUCTS | (State.SECOND_DEGREE if state == State.THIRD_DEGREE else 0)
        states[within[-1:]] |= State.CONDUCTS | (State.SECOND_DEGREE if state == State.THIRD_DEGREE else 0)
    for time, state in plan.marks:
        states[np.searchsorted(beats_s, time)] = state
    states[[0, -1]] |= State.CONDUCTS
    if clarity < SEEN_CLARITY:
        states |= State.NO_P_WAVES
    return states if clarity >= UNSEEN_CLARITY else np.full_like(states, State.NO_P_WAVES)


def make(rng: Random, donor: Donor, recipe: Recipe) -> Case:
    donor = _shortened(
        rng, _with_leads(rng, donor, recipe.leads), COMPOSED_FROM_S if recipe.composed else CUT_S
    )
    fs, leads = donor.fs, donor.signal.shape[1]
    plan = _plan(rng, donor, recipe)
    signal, p_waves, beats = _take_apart(rng, donor, by_line=not recipe.composed and rng.random() < 0.6)
    inner, p_size = beats[1:-1], 1.0
    if recipe.composed:
        signal = _noise_of(donor, signal, donor.samples(plan.times[-1] + 0.5))
        p_size = float(np.exp(rng.uniform(-0.5, 0.4)))
        p_waves = [p_size * rng.normal(1, 0.08) * p_waves[0] for _ in plan.times]
        # The QT interval lags behind the rate of the ventricles.
        conducted_share = max(np.isfinite(plan.delays).mean(), 0.5)
        inner = _with_new_t(rng, donor, inner, plan.pp / conducted_share ** rng.random())
        beats = [inner[i % len(inner)] for i in range(len(plan.times))]

    for cycle in plan.small:
        beats[cycle] = beats[cycle] * rng.uniform(0.12, 0.25)
    p_start = donor.p_bounds[0]
    for time, p_wave, has_p, beat, delay in zip(
        plan.times, p_waves, plan.has_p, beats, plan.delays, strict=True
    ):
        if has_p:
            _add(signal, p_wave, time * fs + p_start)
        if not np.isnan(delay):
            _add(signal, beat, (time + delay) * fs - donor.qrs_onset)
    usual_p = donor.usual_wave(*donor.p_bounds)
    ectopic_p = (
        _stretched(usual_p, rng.uniform(0.75, 1.1))
        * rng.choice([-1, 1], leads)
        * rng.uniform(0.45, 1.3, leads)
    )
    for time in plan.early_p:
        _add(signal, p_size * ectopic_p, time * fs + p_start)
    for number, time in enumerate(plan.escapes + plan.early_beats):
        _add(signal, inner[number % len(inner)], time * fs - donor.qrs_onset)
    wide, mark = _widened(rng, donor, inner[0])
    for time in plan.wide:
        _add(signal, rng.normal(1, 0.04) * wide, time * fs - mark)
    if plan.fibrillation or plan.flutter:
        signal += np.abs(usual_p).max() * _atrial_waves(rng, plan, np.arange(len(signal)) / fs, leads)

    p_energy, noise_energy = p_size**2 * donor.p_energy, donor.noise_energy
    if recipe.noise and rng.random() < 0.5:
        added = p_energy.max() * np.exp(rng.uniform(-4.5, 0.5) + rng.normal(0, 0.7, leads))
        signal += np.sqrt(added) * _recorded_noise(rng, recipe.noise, fs, signal.shape)
        noise_energy = noise_energy + added
    clarity = float(np.sort(p_energy / noise_energy)[-2:].sum())
    conducted = (plan.times + plan.delays)[~np.isnan(plan.delays)]
    beats_s = np.sort(np.r_[conducted, plan.escapes, plan.early_beats, plan.wide])
    beats_s = beats_s[(beats_s > 0) & (beats_s < len(signal) / fs)]
    unconducted = np.r_[
        plan.times[plan.has_p & np.isnan(plan.delays)], [] if plan.early_beats else plan.early_p
    ]
    kind = recipe.rhythm + CONTROL * recipe.control
    states = _states(plan, beats_s, clarity)
    return Case(kind, donor.patient, signal, fs, beats_s, states, unconducted - donor.p_peak / fs, clarity)
