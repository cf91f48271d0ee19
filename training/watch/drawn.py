"""Rhythms that the databases have few of, drawn from waves or built from recorded beats."""

import numpy as np
from scipy import signal as dsp

from ..arrays import Array, Random
from ..databases import FS
from ..hearts import log_uniform
from .scenes import Allowed, Scene, uniform

# Faster and sinusoidal is flutter; in between either verdict is right.
FASTEST_TACHYCARDIA_BPM = 255
SLOWEST_FLUTTER_BPM = 290


def drift(rng: Random, n: int, step_s: float) -> Array:
    """A smooth random curve of about unit size."""
    knots = rng.normal(size=int(n / FS / step_s) + 2)
    place = np.arange(n) / FS / step_s
    whole = place.astype(int)
    share = place - whole
    return np.asarray(knots[whole] + np.diff(knots)[whole] * share * share * (3 - 2 * share))


def _phase(rng: Random, n: int, rate_bpm: float, jitter: float) -> Array:
    """In cycles."""
    change = jitter * drift(rng, n, 60 / rate_bpm) + rng.uniform(0, 0.05) * drift(rng, n, 6)
    return np.asarray(np.cumsum(np.exp(change)) * rate_bpm / 60 / FS)


def _harmonic_cycle(rng: Random) -> Array:
    """One cycle as a complex table, whose real part is a lead and whose imaginary part is another."""
    decay = rng.choice([rng.uniform(0, 0.15), rng.uniform(0.1, 0.6)])
    orders = np.arange(1, 7)
    angles = rng.uniform(0, 7) * orders + rng.uniform(0, 7) + rng.normal(0, rng.choice([0.2, 1.5]), 6)
    sizes = decay ** (orders - 1) * np.r_[1, rng.uniform(0.5, 1.3, 5)]
    return np.asarray(np.exp(1j * (2 * np.pi * np.outer(np.arange(256) / 256, orders) + angles)) @ sizes)


def _wide_cycle(rng: Random, rate_bpm: float) -> Array:
    """Likewise, of a wide QRS with an opposite T wave."""
    time = (np.arange(256) / 256 - 0.3) * 60 / rate_bpm

    def wave(at_s: float, width_s: float) -> Array:
        turns = np.array([[-1], [0], [1]]) * 60 / rate_bpm
        return np.asarray(np.exp(-0.5 * ((time + turns - at_s) / width_s) ** 2).sum(axis=0))

    width = rng.uniform(0.027, 0.055)
    cycle = wave(0, width) + rng.uniform(-0.7, 0.5) * wave(
        rng.uniform(-2, 2) * width, rng.uniform(0.5, 1) * width
    )
    t_at = min(rng.uniform(0.16, 0.27), rng.uniform(0.45, 0.62) * 60 / rate_bpm)
    cycle -= rng.uniform(0.2, 0.9) * wave(t_at, rng.uniform(0.04, 0.075))
    return np.asarray(dsp.hilbert(cycle - cycle.mean()))


def wide_beat(rng: Random, leads: int) -> tuple[Array, int]:
    """One smooth, wide QRS with an opposite T wave, as (leads, samples), and the sample of its mark."""
    mark = FS // 4
    time = (np.arange(mark + int(0.65 * FS)) - mark) / FS
    width = rng.uniform(0.022, 0.045)
    waves = (
        (0, width),
        (rng.uniform(1, 2) * width, width),
        (rng.uniform(0.3, 0.42), rng.uniform(0.05, 0.08)),
    )
    sizes = np.column_stack([np.ones(leads), rng.uniform(-0.7, 0.4, leads), -rng.uniform(0.2, 0.6, leads)])
    shapes = np.array([np.exp(-0.5 * ((time - at_s) / width_s) ** 2) for at_s, width_s in waves])
    return rng.choice([-1, 1], (leads, 1)) * sizes @ shapes, mark


def tachycardia(rng: Random, n: int, leads: int) -> Scene:
    """Monomorphic or twisting, from a plain sine to a wide QRS."""
    rate_bpm = rng.uniform(115, 340)
    sinusoidal = rng.random() < 0.55 or rate_bpm > 280
    phase = _phase(rng, n, rate_bpm, rng.choice([0, 0.015, 0.04, 0.07]))
    twisting = rng.random() < 0.35 and rate_bpm > 150
    turn = np.arange(n) / FS * np.pi / rng.uniform(1.3, 5) + 0.3 * drift(rng, n, 2)
    rows = []
    for _ in range(leads):
        table = _harmonic_cycle(rng) if sinusoidal else _wide_cycle(rng, rate_bpm)
        cycles = np.interp(phase % 1, np.arange(257) / 256, np.r_[table, table[0]]) / np.abs(table).max()
        own_turn = turn + rng.uniform(0, 7)
        axis = np.cos(own_turn) + 1j * rng.uniform(0, 0.7) * np.sin(own_turn) if twisting else 1
        size = np.exp(rng.choice([0, 0.1, 0.25]) * drift(rng, n, log_uniform(rng, 0.3, 3)))
        rows.append(rng.choice([-1, 1]) * size * (cycles * axis).real)
    allowed = Allowed.TACHYCARDIA if rate_bpm < FASTEST_TACHYCARDIA_BPM else Allowed.VENTRICULAR
    if rate_bpm > SLOWEST_FLUTTER_BPM:
        allowed = Allowed.FIBRILLATION
    if rate_bpm < 130 and not sinusoidal:
        allowed |= Allowed.ORDINARY
    return uniform(np.array(rows), allowed)


def fibrillation(rng: Random, n: int, leads: int) -> Scene:
    """Waves of 3 to 8 Hz whose phase and size wander: filtered noise, or a few oscillators that compete."""
    centre_hz = log_uniform(rng, 3.3, 7.5)
    rows = []
    for _ in range(leads):
        if rng.random() < 0.5:
            band = centre_hz * np.exp(rng.uniform(0.15, 0.45) * np.array([-1, 1]))
            x = dsp.lfilter(*dsp.butter(2, band, "bandpass", fs=FS), rng.normal(size=n + FS))[FS:]
        else:
            x = np.zeros(n)
            for size in (1, rng.uniform(0.3, 1), rng.uniform(0, 0.7)):
                phase = _phase(rng, n, 60 * centre_hz * np.exp(rng.normal(0, 0.15)), rng.uniform(0.08, 0.25))
                x += size * np.exp(0.35 * drift(rng, n, 0.7)) * np.sin(2 * np.pi * phase)
        x /= x.std()
        rows.append(0.5 * (x + rng.uniform(-0.2, 0.2) * x * x))
    return uniform(np.array(rows), Allowed.FIBRILLATION)


def repeated(rng: Random, beat: Array, mark: int, n: int, rate_bpm: float, allowed: Allowed) -> Scene:
    """A recorded beat (leads, samples) over and over. Its P and T waves close in on the QRS with the rate."""
    squeeze = min(np.sqrt(60 / rate_bpm / 0.8), 1)
    offsets = np.arange(beat.shape[1]) - mark
    kept = 0.07 * FS
    places = np.clip(offsets, -kept, kept) + (offsets - np.clip(offsets, -kept, kept)) * squeeze**1.5
    grid = np.arange(int(places[0]), int(places[-1]))
    shape = np.array(
        [np.interp(grid, places, lead - np.linspace(lead[0], lead[-1], len(lead))) for lead in beat]
    )
    irregularity = rng.choice([0.005, 0.02, 0.04 if allowed & Allowed.TACHYCARDIA else 0.18])
    intervals = np.exp(rng.normal(0, irregularity, int(n / FS * rate_bpm / 40) + 3)) * 60 / rate_bpm
    beats = np.cumsum(np.maximum(intervals, 0.195) * FS).astype(int)
    beats = beats[beats < n]
    signal = np.zeros((len(beat), n + 2 * FS))
    for at, size in zip(beats + FS + grid[0], rng.normal(1, rng.uniform(0, 0.1), len(beats)), strict=True):
        signal[:, at : at + len(grid)] += size * shape
    return uniform(signal[:, FS : FS + n], allowed, beats)


def atrial_waves(rng: Random, n: int, leads: int, *, flutter: bool) -> Array:
    """P waves, or flutter waves, of unit height."""
    if flutter:
        phase = _phase(rng, n, rng.uniform(230, 400), rng.choice([0.005, 0.02, 0.04, 0.15]))
        if rng.random() < 0.25:
            return 0.5 * np.sin(2 * np.pi * (phase + rng.random((leads, 1))))
        rows = [0.5 * dsp.sawtooth(2 * np.pi * phase, rng.uniform(0.15, 0.85)) for _ in range(leads)]
        return np.asarray(dsp.lfilter(*dsp.butter(1, rng.uniform(8, 40), fs=FS), rows))
    rate_bpm = rng.uniform(35, 140)
    time = (_phase(rng, n, rate_bpm, 0.02) % 1 - 0.5) * 60 / rate_bpm
    rows = []
    for _ in range(leads):
        width = rng.uniform(0.016, 0.035)
        second = rng.choice([0, rng.uniform(-0.8, 0.7)]) * np.exp(-0.5 * (time / width - 2) ** 2)
        rows.append(rng.choice([-1, 1]) * (np.exp(-0.5 * (time / width) ** 2) + second))
    return np.array(rows)


def spikes(rng: Random, places: Array, n: int, leads: int) -> Array:
    """Pacing spikes of unit height, perhaps with the tail of a recharge."""
    x = np.zeros(n)
    places = places[(places >= 0) & (places < n - 3)].astype(int)
    sizes = rng.normal(1, rng.choice([0, 0.25]), len(places))
    for offset, share in enumerate([1, rng.choice([0, 1, -0.5]), rng.choice([0, 0, 0.3])]):
        x[places + offset] += share * sizes
    tail = dsp.lfilter([1], [1, -np.exp(-1 / (log_uniform(rng, 0.01, 0.08) * FS))], x)
    return np.outer(
        rng.choice([-1, 1], leads) * rng.uniform(0.4, 1, leads), x - rng.choice([0, 0.03, 0.1]) * tail
    )


def tremor(rng: Random, n: int, leads: int) -> Array:
    """Shaking, scratching or brushing: the artefact that passes for tachycardia."""
    phase = _phase(rng, n, rng.uniform(150, 480), rng.uniform(0.02, 0.2))
    gain = np.exp(0.4 * drift(rng, n, 1))
    rows = [
        gain * np.interp(phase % 1, np.arange(256) / 256, _harmonic_cycle(rng).real) for _ in range(leads)
    ]
    return np.asarray(np.array(rows) * rng.uniform(0.1, 1, (leads, 1)))


def strides(rng: Random, n: int) -> Array:
    """Electrodes tugged at each step of a walk: jolts that keep time like a heart, but not their shape."""
    x = np.zeros(n + FS)
    time = np.arange(-FS // 2, FS // 2) / FS
    cycles = np.floor(_phase(rng, n, rng.uniform(40, 130), rng.uniform(0.01, 0.06)))
    steps = np.flatnonzero(np.diff(cycles))
    for _ in range(rng.integers(1, 5)):
        delay_s = rng.uniform(0, 0.5)
        usual_widths_s = np.array([log_uniform(rng, 0.012, 0.05), log_uniform(rng, 0.012, 0.08)])
        height = rng.choice([1, 1, -0.5]) * rng.uniform(0.3, 1)
        for at in steps + (FS * rng.normal(delay_s, 0.02, len(steps))).astype(int):
            width_s = np.where(time < 0, *usual_widths_s * np.exp(rng.normal(0, 0.35, 2)))
            if 0 <= at < n:
                x[at : at + FS] += height * np.exp(rng.normal(0, 0.45) - 0.5 * (time / width_s) ** 2)
    return x[FS // 2 :][:n]


def sway(rng: Random, n: int, leads: int, rate_bpm: float) -> Array:
    """A baseline that swings smoothly, by about one to either side."""
    phase = _phase(rng, n, rate_bpm, rng.choice([0, 0, 0.02, 0.08])) + rng.random((leads, 1))
    if rng.random() < 0.4:
        phase = np.arange(n) / FS * rate_bpm / 60 + rng.random((leads, 1))
    overtone = rng.choice([0, 0, 0.25]) * np.sin(4 * np.pi * phase + rng.uniform(0, 7))
    size = np.exp(rng.choice([0, 0.25]) * drift(rng, n, 3)) * rng.uniform(0.5, 1, (leads, 1))
    return np.asarray(size * (np.sin(2 * np.pi * phase) + overtone))


def wander(rng: Random, n: int, leads: int) -> Array:
    """A slow baseline, as of breathing or at random, that moves by about one in a block."""
    time = np.arange(n + 2 * FS) / FS
    if rng.random() < 0.5:
        phases = rng.choice([0, 7]) * rng.random((leads, 1))
        rows = np.sin(2 * np.pi * log_uniform(rng, 0.04, 0.5) * time + phases)
    else:
        rows = np.array([drift(rng, len(time), log_uniform(rng, 0.8, 8)) for _ in range(leads)])
    lag = round(1.4 * FS)
    moves = np.abs(rows[:, lag:] - rows[:, :-lag]).mean(axis=1, keepdims=True)
    return np.asarray(rows[:, :n] * rng.choice([-1, 1], (leads, 1)) / (moves + 0.05))


def open_input_kind(rng: Random) -> str:
    return str(rng.choice(["rail", "hum", "pulses", "drift", "ramp"], p=[0.2, 0.2, 0.25, 0.3, 0.05]))


def open_input(rng: Random, kind: str, n: int, leads: int) -> Array:
    """What a recorder gives without a patient, in heights of the QRS."""
    time = np.arange(n) / FS
    period_s = rng.choice([1, log_uniform(rng, 0.4, 3)])
    phase = time / period_s + rng.random()
    rows = []
    for _ in range(leads):
        sign = rng.choice([-1, 1])
        if kind == "rail":
            x = sign * log_uniform(rng, 1.2, 30) * np.minimum(time / log_uniform(rng, 0.002, 0.3), 1)
        elif kind == "hum":
            x = log_uniform(rng, 0.06, 4) * np.sin(
                2 * np.pi * rng.choice([50, 60]) * rng.normal(1, 0.002) * time
            )
            x += rng.choice([0, sign * log_uniform(rng, 0.1, 3)])
        elif kind == "pulses":
            x = log_uniform(rng, 0.25, 3) * (phase % 1 < rng.choice([0.1, 0.2, 0.5, rng.uniform(0.08, 0.5)]))
            x = dsp.lfilter(*dsp.butter(1, rng.uniform(40, 170), fs=FS), x)
        elif kind == "drift":
            x = wander(rng, n, 1)[0] * log_uniform(rng, 0.15, 2.5)
            x += rng.choice([0, sign * log_uniform(rng, 0.5, 5)]) * np.exp(-time / log_uniform(rng, 1, 20))
        else:
            x = log_uniform(rng, 0.5, 100) * (phase % 1)
        rows.append(x)
    floor = 0 if kind in ("rail", "ramp") and rng.random() < 0.7 else log_uniform(rng, 0.0005, 0.015)
    return np.asarray(np.array(rows) + rng.normal(0, floor, (leads, n)))
