"""Clean training signals: real excerpts bent to rates and shapes that the databases lack, and drawn ones."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import signal as dsp

from .arrays import Array, Random
from .databases import FS, Record

_BASELINE = dsp.butter(1, 0.6, fs=FS)


@dataclass(frozen=True)
class Example:
    """A (leads, n) signal. Beats and unscored spans are in samples."""

    signal: Array
    beats: Array
    ventricular: Array
    unscored: Array
    fs: float = FS


def log_uniform(rng: Random, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def excerpt(rng: Random, record: Record, n: int, leads: int) -> Example:
    """Some leads of a record, or mixtures of them. Half the excerpts are placed on a ventricular beat."""
    if record.signal.shape[1] < max(n, 20 * FS):
        record = _looped(record, n)
    ventricular = np.isin(record.symbols, list("VrEF"))
    start = int(rng.integers(record.signal.shape[1] - n + 1))
    if ventricular.any() and rng.random() < 0.5:
        start = int(
            np.clip(rng.choice(record.beats[ventricular]) - rng.integers(n), 0, record.signal.shape[1] - n)
        )
    available = len(record.signal)
    mixing = np.eye(available)[np.resize(rng.permutation(available), leads)]
    for row in range(leads):
        if row >= available or rng.random() < 0.3:
            mixing[row] = rng.normal(size=available) * (rng.permutation(available) < 3)
    inside = (record.beats >= start) & (record.beats < start + n)
    signal = mixing @ record.signal[:, start : start + n]
    return Example(signal, record.beats[inside] - start, ventricular[inside], record.unscored - start)


def _looped(record: Record, n: int) -> Record:
    """A short record repeated from its first marked beat to its last."""
    first, last = (int(beat - 0.08 * FS) for beat in record.beats[[0, -1]])
    cycle = record.signal[:, first:last]
    cycle = cycle - np.outer(record.signal[:, last] - cycle[:, 0], np.linspace(0, 1, last - first))
    repeats = n // (last - first) + 2
    beats = np.add.outer(np.arange(repeats) * (last - first), record.beats[:-1] - first).ravel()
    symbols = np.tile(record.symbols[:-1], repeats)
    return Record(record.name, np.tile(cycle, repeats), FS, beats, symbols, np.empty((0, 2)))


def change_rate(rng: Random, e: Example) -> Example:
    """Shortens or lengthens the time between complexes, and leaves the complexes as they are."""
    n, keep = e.signal.shape[1], 0.085 * FS
    if len(e.beats) < 3 or np.diff(e.beats).min() < 2 * keep + 4:
        return e
    old = np.r_[0, np.column_stack([e.beats[1:-1] - keep, e.beats[1:-1] + keep]).ravel(), n - 1]
    lengths = np.diff(old)
    factors = log_uniform(rng, 0.25, 2.2) * np.exp(
        rng.normal(0, rng.choice([0, 0.1, 0.4]), len(lengths[::2]))
    )
    lengths[::2] = np.maximum(lengths[::2] * factors, np.minimum(lengths[::2], 0.11 * FS))
    new = np.r_[0, np.cumsum(lengths)]
    source = np.interp(np.arange(min(int(new[-1]), 2 * n)), new, old)
    signal = np.array([np.interp(source, np.arange(n), lead) for lead in e.signal])
    beats = np.interp(e.beats, old, new)
    inside = beats < len(source)
    return Example(signal, beats[inside], e.ventricular[inside], np.interp(e.unscored, old, new))


def reshape_waves(rng: Random, e: Example) -> Example:
    """Scales the QRS against the P and T waves, and from beat to beat."""
    n = e.signal.shape[1]
    if len(e.beats) < 3:
        return e
    time, leads = np.arange(n), []
    nearest = np.diff(np.ceil((e.beats[1:] + e.beats[:-1]) / 2).clip(0, n), prepend=0, append=n)
    distance = abs(time - np.repeat(e.beats, nearest.astype(int))) / FS
    in_qrs = np.clip((0.13 - distance) / 0.07, 0, 1)
    for lead in e.signal:
        baseline = dsp.filtfilt(*_BASELINE, lead)
        sizes = np.exp(rng.normal(0, rng.choice([0, 0.1, 0.3]), len(e.beats)))
        sizes[e.ventricular] *= log_uniform(rng, 0.5, 2.5)
        gain = np.interp(time, e.beats, sizes) * (1 + (log_uniform(rng, 0.3, 1.3) - 1) * in_qrs)
        leads.append(baseline + gain * (lead - baseline))
    return replace(e, signal=np.array(leads))


def block_beats(rng: Random, e: Example) -> Example:
    """Removes some complexes with their T waves, singly or in runs, with or without their P waves."""
    if len(e.beats) < 8:
        return e
    signal, kept = e.signal.copy(), np.ones(len(e.beats), bool)
    for _ in range(rng.integers(1, 8)):
        first, with_p = int(rng.integers(1, len(e.beats) - 2)), rng.random() < 0.5
        for i in range(first, min(first + int(log_uniform(rng, 1, 12)), len(e.beats) - 1)):
            start = int(max(e.beats[i] - (0.3 if with_p else 0.08) * FS, e.beats[i - 1] + 0.2 * FS))
            stop = int(e.beats[i + 1] - 0.24 * FS)
            if stop > e.beats[i] + 0.2 * FS and start < e.beats[i] - 0.07 * FS:
                line = np.linspace(signal[:, start], signal[:, stop], stop - start, axis=1)
                signal[:, start:stop] = line + rng.normal(0, 0.005, line.shape) * signal.std()
                kept[i] = False
    return Example(signal, e.beats[kept], e.ventricular[kept], e.unscored)


def drawn(rng: Random, n: int, leads: int) -> Example:
    """Sums of Gaussian waves, from 20 to 280 beats a minute, with ectopy, block, flutter and pacing."""
    rr_s = log_uniform(rng, 0.215, 3) if rng.random() < 0.6 else rng.uniform(0.5, 1.2)
    times, kinds = _rhythm(rng, n / FS, rr_s)
    signal, time = np.zeros((leads, n + 3 * FS)), np.arange(-FS // 2, FS) / FS
    wide_rhythm = rng.random() < 0.2
    for kind in range(3):
        shape = drawn_complex(rng, time, leads, rr_s, wide=kind > 0 or wide_rhythm, ectopic=kind > 0)
        for at in times[kinds == kind]:
            signal[:, int(at * FS) + FS // 2 :][:, : len(time)] += shape * rng.normal(1, 0.06)
    signal, time = signal[:, FS : FS + n], np.arange(n) / FS
    size = np.ptp(signal, axis=1, keepdims=True) * rng.uniform(0.3, 1, (leads, 1))
    atria = rng.random()
    if atria < 0.1:  # flutter
        signal += rng.uniform(0.03, 0.15) * size * dsp.sawtooth(2 * np.pi * rng.uniform(4, 6) * time, 0.7)
    elif atria < 0.2:  # P waves that are not conducted
        phase = (time % rng.uniform(0.5, 1.1) - 0.25) / rng.uniform(0.018, 0.03)
        signal += rng.uniform(0.05, 0.3) * size * np.exp(-0.5 * phase**2)
    signal += rng.normal(0, log_uniform(rng, 1e-4, 0.02), signal.shape)
    return Example(signal, np.floor(times * FS), (kinds > 0) | wide_rhythm, np.empty((0, 2)))


def _rhythm(rng: Random, duration_s: float, rr_s: float) -> tuple[Array, Array]:
    """Beat times, and kinds: 0 for the usual beat, 1 and 2 for ectopic ones."""
    irregularity, ectopy = rng.choice([0.005, 0.03, 0.25]), rng.choice([0, 0.05, 0.2])
    period, pauses = rng.choice([0, 0, 0, 2, 3]), rng.choice([0, 0, 0.03])
    coupling_s, run_rr_s = rng.uniform(0.3, max(min(0.75 * rr_s, 0.7), 0.3)), rng.uniform(0.23, 0.5)
    times, kinds, run = [rng.uniform(0, rr_s)], [0], 0
    while times[-1] < duration_s:
        interval, kind = rr_s * np.exp(rng.normal(0, irregularity)), 0
        if run:
            interval, kind, run = run_rr_s * rng.normal(1, 0.04), kinds[-1], run - 1
        elif kinds[-1]:
            interval = max(rng.choice([2, 2, 2, 1]) * rr_s - coupling_s, 0.35)
        elif rr_s > 0.4 and ((period and len(times) % period == 0) or rng.random() < ectopy):
            interval, kind = coupling_s, 1 if period else int(rng.integers(3))
            run = int(log_uniform(rng, 1, 40)) if rng.random() < 0.1 else 0
        elif rng.random() < pauses:
            interval += log_uniform(rng, 1, 40)
        times.append(times[-1] + max(interval, 0.215))
        kinds.append(kind)
    return np.array(times[:-1]), np.array(kinds[:-1])


def drawn_complex(rng: Random, time: Array, leads: int, rr_s: float, *, wide: bool, ectopic: bool) -> Array:
    def wave(at: float, width: float) -> Array:
        return np.exp(-0.5 * ((time - at) / width) ** 2)

    width = rng.uniform(0.016, 0.042) if wide else rng.uniform(0.006, 0.016)
    qt = min(np.sqrt(rr_s), 1.15)
    t_at, p_at = rng.uniform(0.2, 0.36) * qt + width, -rng.uniform(0.12, 0.26) * qt
    shapes = []
    for _ in range(leads):
        gap = rng.uniform(1.3, 3) * min(width, 0.025)
        qrs = wave(0, width) - rng.uniform(-0.1, 0.4) * wave(-gap, 0.8 * width)
        qrs -= rng.uniform(-0.3, 1.1) * wave(gap, rng.uniform(0.7, 1.3) * width)
        t_size = -rng.uniform(0.1, 0.7) if wide else rng.choice([-1, 1, 1]) * log_uniform(rng, 0.1, 2.2)
        t_wave = t_size * wave(t_at, max(rng.uniform(0.032, 0.07) * qt, (1.5 if wide else 2.6) * width))
        p_wave = 0 if ectopic else rng.uniform(-0.1, 0.3) * wave(p_at, rng.uniform(0.017, 0.03))
        shapes.append(
            rng.choice([-1, 1]) * log_uniform(rng, 0.5, 4 if ectopic else 1.5) * (qrs + t_wave + p_wave)
        )
    return np.array(shapes)
