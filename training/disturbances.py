"""What happens to an ECG on its way into a file: noise, artefacts, filters and other rates."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import signal as dsp

from .arrays import Array, Random
from .databases import FS
from .hearts import Example, log_uniform

_QRS_BAND = dsp.butter(2, (6, 28), "bandpass", fs=FS)
# Each kind's share of the examples, and its largest size.
_NOISES = {
    "em": (0.28, 0.75),
    "ma": (0.11, 0.3),
    "bw": (0.02, 0.2),
    "coloured": (0.09, 0.22),
    "white": (0.04, 0.17),
    "pops": (0.08, 0.4),
    "jolts": (0.38, 0.85),
}


@cache
def _butter(order: int, kind: str, *edges_hz: float) -> tuple[Array, Array]:
    numerator, denominator = dsp.butter(order, np.squeeze(edges_hz), kind, fs=FS)
    return numerator, denominator


def _filtered(x: Array, order: int, kind: str, *edges_hz: float) -> Array:
    """The edges are rounded to a sixth of an octave, since a design costs more than the filtering."""
    edges = (2 ** (round(6 * np.log2(edge)) / 6) for edge in edges_hz)
    return np.asarray(dsp.lfilter(*_butter(order, kind, *edges), x - x[..., :1]))


def _in_band(x: Array) -> Array:
    return np.asarray(dsp.lfilter(*_QRS_BAND, x - x[0]))


def _qrs_size(lead: Array) -> float:
    """The typical largest amplitude in the QRS band within two seconds."""
    band = np.abs(_in_band(lead))
    peaks = np.maximum.reduceat(band, np.arange(0, max(len(band) - FS, 1), 2 * FS))
    return float(np.sort(peaks)[round(0.6 * (len(peaks) - 1))]) + 1e-4


def noise(rng: Random, recorded: dict[str, Array], n: int) -> tuple[Array, float]:
    """Noise with unit power in the QRS band, and the largest share of a QRS that beats survive under."""
    kind = rng.choice(list(_NOISES), p=[share for share, _ in _NOISES.values()])
    if kind in recorded:
        x = _varied(rng, recorded[kind], n)
    elif kind == "pops":
        x = _impulses(rng, n, log_uniform(rng, 0.05, 2))
        for seconds in (log_uniform(rng, 0.003, 0.8), log_uniform(rng, 0.001, 0.03)):
            x = dsp.lfilter([1], [1, -np.exp(-1 / (seconds * FS))], x)
        x += rng.normal(0, 0.002 * x.std() + 1e-9, n)
    elif kind == "jolts":
        x, floor = _jolts(rng, n), _varied(rng, recorded["em"], n)
        x = x / (_in_band(x).std() + 1e-12) + log_uniform(rng, 0.1, 1.5) * floor / _in_band(floor).std()
    else:
        x = rng.normal(size=n)
        if kind == "coloured":
            low = log_uniform(rng, 0.3, 25)
            x = _filtered(x, int(rng.integers(1, 3)), "bandpass", low, low * rng.uniform(1.5, 6))
            x *= np.exp(rng.choice([0, 0.4, 0.8]) * _drift(rng, n, log_uniform(rng, 0.1, 2)))
    return rng.choice([-1, 1]) * (x - x.mean()) / (_in_band(x).std() + 1e-12), _NOISES[kind][1]


def _varied(rng: Random, source: Array, n: int) -> Array:
    """Half an hour of recorded noise is soon learned by heart, so change its speed, colour and phase."""
    speed = log_uniform(rng, 0.55, 1.8)
    places = rng.integers(len(source)) + np.arange(n) * speed
    whole = places.astype(int)
    before, after = source.take(whole, mode="wrap"), source.take(whole + 1, mode="wrap")
    x = (before - before[0] + (places - whole) * (after - before))[:: rng.choice([-1, 1])]
    if rng.random() < 0.7:
        zero, pole = (np.exp(-2 * np.pi * log_uniform(rng, 1.5, 40) / FS) for _ in range(2))
        x = dsp.lfilter([1, -zero] if rng.random() < 0.5 else [-zero, 1], [1, -pole], x - x[0])
    if rng.random() < 0.3:
        x = _filtered(x, 2, "lowpass", log_uniform(rng, 10, 40))
    if rng.random() < 0.4:
        x = x * np.exp(rng.uniform(0.2, 0.6) * _drift(rng, n, log_uniform(rng, 0.15, 2)))
    return np.asarray(x)


def _impulses(rng: Random, n: int, per_s: float) -> Array:
    x, places = np.zeros(n), rng.integers(n, size=1 + int(n / FS * per_s))
    x[places] = rng.normal(size=len(places)) * np.exp(rng.normal(0, 0.5, len(places)))
    return x


def _jolts(rng: Random, n: int) -> Array:
    """Lopsided bumps that may ring, often in bouts: tugs at an electrode, which pass for ectopic beats."""
    time = np.arange(-FS // 2, FS // 2, dtype=np.float32) / FS
    rise_s, fall_s = log_uniform(rng, 0.012, 0.06), log_uniform(rng, 0.015, 0.1)
    ringing_hz, sign = rng.choice([0, 2, 6, 12]), rng.choice([0, 0.5, 1.5])
    impulses = _impulses(rng, n, log_uniform(rng, 0.2, 4)) * (_drift(rng, n, 5) > rng.uniform(-2, 0.5))
    places = np.flatnonzero(impulses)
    widths = (np.array([rise_s, fall_s]) * np.exp(rng.normal(0, 0.35, (len(places), 2)))).astype(np.float32)
    speeds = rng.uniform(0, 2 * np.pi * ringing_hz, (len(places), 1)).astype(np.float32)
    phases = rng.uniform(-1, 1, (len(places), 1)).astype(np.float32)
    bells = np.exp(-0.5 * np.minimum((time / np.repeat(widths, FS // 2, axis=1)) ** 2, 60))
    bumps = (impulses[places, None] + sign) * (bells * np.cos(speeds * time + phases))
    x = np.bincount((places[:, None] + np.arange(FS)).ravel(), bumps.ravel(), n + FS)
    return np.asarray(x[FS // 2 :][:n], float)


def no_ecg(rng: Random, recorded: dict[str, Array], n: int, leads: int) -> Example:
    white = rng.random() < 0.5
    signal = np.array([rng.normal(size=n) if white else noise(rng, recorded, n)[0] for _ in range(leads)])
    if rng.random() < 0.4:  # being handled
        signal += noise(rng, recorded, n)[0] * _bursts(rng, n) * log_uniform(rng, 1, 100)
    return add_interference(rng, Example(signal, np.empty(0), np.empty(0, bool), np.empty((0, 2))))


def _drift(rng: Random, n: int, step_s: float) -> Array:
    knots = rng.normal(size=int(n / FS / step_s) + 2)
    return np.asarray(np.interp(np.arange(n) / FS / step_s, np.arange(len(knots)), knots))


def _bursts(rng: Random, n: int) -> Array:
    """A gain that is on throughout, from some time on, or now and then."""
    style = rng.random()
    if style < 0.2:
        return np.ones(n)
    if style < 0.6:
        return np.clip((np.arange(n) - rng.uniform(0.1, 0.4) * n) / 30, 0, 1)
    return np.clip(4 * (_drift(rng, n, log_uniform(rng, 0.4, 8)) - rng.uniform(0, 1)), 0, 1)


def add_noise(rng: Random, e: Example, recorded: dict[str, Array]) -> Example:
    signal, n = e.signal.copy(), e.signal.shape[1]
    gain = _bursts(rng, n)
    last = None
    for lead in signal:
        if len(signal) > 1 and rng.random() < 0.25:
            continue
        x, limit = last = last if last and rng.random() < 0.1 else noise(rng, recorded, n)
        lead += (
            x
            * _qrs_size(lead)
            * limit
            * log_uniform(rng, 0.1, 1)
            * (gain if rng.random() < 0.6 else _bursts(rng, n))
        )
    return replace(e, signal=signal)


def lose_signal(rng: Random, e: Example, recorded: dict[str, Array]) -> Example:
    """Replaces a stretch by noise or by nothing, in one lead or in all; it may be the whole example."""
    signal, n = e.signal.copy(), e.signal.shape[1]
    start = 0 if rng.random() < 0.3 else int(rng.integers(n))
    stop = n if rng.random() < 0.5 else min(start + int(log_uniform(rng, 3, 40) * FS), n)
    everywhere = len(signal) == 1 or rng.random() < 0.4
    for lead in signal if everywhere else signal[rng.integers(len(signal))][None]:
        x = noise(rng, recorded, n)[0][start:stop] * _qrs_size(lead) * log_uniform(rng, 0.002, 3)
        lead[start:stop] = lead[start] + x if rng.random() < 0.85 else np.nan
    if not everywhere:
        return replace(e, signal=signal)
    kept = (e.beats < start) | (e.beats >= stop)
    edges = [
        [edge - 0.1 * FS, edge + 0.1 * FS] for edge in (start, stop) if np.any(abs(e.beats - edge) < 0.1 * FS)
    ]
    return Example(signal, e.beats[kept], e.ventricular[kept], np.vstack([e.unscored, *edges]))


def add_interference(rng: Random, e: Example) -> Example:
    """Mains, wander, pacing spikes, jumps in gain, huge spikes and clipping."""
    signal, n = e.signal.copy(), e.signal.shape[1]
    time = np.arange(n) / FS
    paced = rng.random() < 0.08
    spikes = [
        e.beats - rng.uniform(*span) * FS for span in ((0.01, 0.08), (0.14, 0.28)) if rng.random() < 0.7
    ]
    jump, factor = (rng.integers(n), log_uniform(rng, 1 / 20, 20)) if rng.random() < 0.1 else (0, 1)
    for lead in signal:
        size = _qrs_size(lead)
        lead[jump:] = (lead[jump:] - rng.choice([0, lead[jump]])) * factor + lead[jump] * (factor != 1)
        if rng.random() < 0.2:
            lead += (
                size
                * log_uniform(rng, 0.2, 10)
                * np.sin(2 * np.pi * rng.choice([50, 60]) * time + rng.uniform(0, 7))
            )
        if rng.random() < 0.15:
            lead += (
                size
                * log_uniform(rng, 0.5, 25)
                * np.sin(2 * np.pi * rng.uniform(0.1, 0.6) * time + rng.uniform(0, 7))
            )
        for places in spikes if paced else ():
            height = rng.choice([-1, 1]) * size * log_uniform(rng, 1, 25)
            for offset in range(rng.integers(1, 3)):
                lead[np.clip(places.astype(int) + offset, 0, n - 1)] += height
        if rng.random() < 0.04:
            lead[rng.integers(n) :][: rng.integers(1, 20)] += size * log_uniform(rng, 5, 1000)
        if rng.random() < 0.04:
            np.clip(lead, *np.percentile(lead, [rng.uniform(0, 2), 100 - rng.uniform(0, 2)]), out=lead)
    return replace(e, signal=signal)


def record_differently(rng: Random, e: Example, slowest_step: int = 7) -> Example:
    """Another recorder's filters and rate. Stating a wrong rate stretches time at no cost."""
    signal = e.signal
    if rng.random() < 0.15:
        signal = _filtered(signal, 1, "highpass", log_uniform(rng, 0.5, 5))
    if rng.random() < 0.1:
        signal = _filtered(signal, 2, "lowpass", rng.uniform(18, 45))
    step = min(rng.choice([1, 2, 3, 4, 5, 6, 7], p=[0.76, 0.04, 0.06, 0.04, 0.03, 0.03, 0.04]), slowest_step)
    if step > 1:
        signal = (
            dsp.resample_poly(signal, 1, step, axis=1, padtype="edge")
            if rng.random() < 0.8
            else signal[:, ::step]
        )
    fs = max(FS / step * np.exp(rng.normal(0, 0.1)), 50)
    return Example(signal, e.beats / step, e.ventricular, e.unscored / step, fs)
