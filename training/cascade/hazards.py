"""What makes a detector find beats where there are none, or lose those that there are."""

from dataclasses import replace

import numpy as np
from scipy import signal as dsp

from .. import hearts
from ..arrays import Array, Random
from ..databases import FS
from ..hearts import Example, log_uniform

# A one-sample glitch cannot be told from a QRS at a lower rate.
LOWEST_GLITCH_RATE_HZ = 110


def _size(lead: Array) -> float:
    """The typical range within a second and a half."""
    starts = np.arange(0, max(len(lead) - FS, 1), 3 * FS // 2)
    return float(np.median(np.maximum.reduceat(lead, starts) - np.minimum.reduceat(lead, starts))) + 1e-4


def _stretch(rng: Random, n: int, shortest_s: float, longest_s: float) -> slice:
    start = int(rng.integers(n))
    return slice(
        start, n if rng.random() < 0.4 else start + int(log_uniform(rng, shortest_s, longest_s) * FS)
    )


def _without_complexes(rng: Random, e: Example, blocked: Array) -> Example:
    """Draws a line over the QRS and the T wave of some beats, and leaves their P waves."""
    signal = e.signal.copy()
    n = signal.shape[1]
    before_s, after_s = rng.uniform(0.055, 0.1), rng.uniform(0.38, 0.7)
    p_wave_s = rng.uniform(0.22, 0.32)
    noise = rng.normal(size=signal.shape) * rng.choice([0, log_uniform(rng, 0.001, 0.015)])
    noise *= np.array([[_size(lead)] for lead in signal])
    following = np.append(e.beats[1:], n + FS)
    for beat, after, wide in zip(e.beats[blocked], following[blocked], e.ventricular[blocked], strict=True):
        start = max(int(beat - (0.14 if wide else before_s) * FS), 0)
        stop = min(beat + (0.7 if wide else after_s) * FS, after - p_wave_s * FS)
        stop = min(int(max(stop, (beat + after) / 2)), n - 1)
        if stop > start:
            line = np.linspace(signal[:, start], signal[:, stop], stop - start, axis=1)
            signal[:, start:stop] = line + noise[:, start:stop]
    return Example(signal, e.beats[~blocked], e.ventricular[~blocked], e.unscored)


def _with_escapes(rng: Random, e: Example, intact: Example, start: float, stop: float) -> Example:
    """Slow beats between two samples, out of step with the atria: the patient's own, or wide ones."""
    time = np.arange(-FS // 2, FS) / FS
    rr_s = rng.uniform(1.3, 4)
    times = np.arange(start + rng.uniform(1, 6) * FS, min(stop, e.signal.shape[1]) - FS, rr_s * FS).astype(
        int
    )
    wide = rng.random() < 0.6
    if wide:
        shape = hearts.drawn_complex(rng, time, len(e.signal), 1.0, wide=True, ectopic=True)
        sizes = np.array([[_size(lead) * log_uniform(rng, 0.4, 2)] for lead in intact.signal])
        shape *= sizes / np.ptp(shape, axis=1, keepdims=True)
    else:
        beat = int(intact.beats[2])
        first, last = beat - FS // 11, int(max(min(beat + 0.45 * FS, intact.beats[3] - 0.2 * FS), beat + 40))
        own = intact.signal[:, first:last]
        shape = np.zeros((len(own), len(time)))
        line = np.linspace(own[:, 0], own[:, -1], last - first, axis=1)
        shape[:, FS // 2 - FS // 11 :][:, : last - first] = own - line
    signal = e.signal.copy()
    for at in times:
        signal[:, at - FS // 2 : at + FS] += shape
    beats = np.append(e.beats, times)
    order = np.argsort(beats)
    return Example(
        signal, beats[order], np.append(e.ventricular, np.full(len(times), wide))[order], e.unscored
    )


def av_block(rng: Random, e: Example) -> Example:
    """P waves that no QRS follows: standstills, 2:1 or 3:1 block, or complete block with an escape rhythm."""
    count = len(e.beats)
    if count < 14 or e.beats[2] < FS // 4:
        return e
    number = np.arange(count)
    first = int(rng.integers(6, max(count // 2, 7)))
    kind = rng.random()
    if kind < 0.12:
        return _without_complexes(rng, e, (number >= first) & (number % rng.choice([2, 2, 3]) > 0))
    start = e.beats[first]
    stop = np.inf if rng.random() < 0.35 else start + log_uniform(rng, 5, 50) * FS
    blocked = (e.beats >= start) & (e.beats < stop)
    if kind < 0.35:
        return _with_escapes(rng, _without_complexes(rng, e, blocked), e, start, stop)
    again = stop + log_uniform(rng, 1, 30) * FS
    blocked |= (e.beats >= again) & (e.beats < again + log_uniform(rng, 5, 30) * FS)
    return _without_complexes(rng, e, blocked)


def fall_in_gain(rng: Random, e: Example) -> Example:
    """Beats as small as P waves, for a while or for good."""
    signal = e.signal.copy()
    during = _stretch(rng, signal.shape[1], 2, 40)
    factor = log_uniform(rng, 1 / 16, 1 / 2)
    for lead in signal:
        if len(signal) == 1 or rng.random() < 0.8:
            part = lead[during]
            middle = np.linspace(part[0], part[-1], len(part)) if rng.random() < 0.6 else np.median(part)
            part[:] = middle + factor * (part - middle)
    return replace(e, signal=signal)


def small_qrs(rng: Random, e: Example) -> Example:
    """A QRS that is smaller than its T wave, often in muscle noise."""
    n = e.signal.shape[1]
    if len(e.beats) < 2:
        return e
    signal = e.signal.copy()
    half = int(rng.uniform(0.055, 0.08) * FS)
    starts = (e.beats[~e.ventricular] - half).astype(int)
    places = starts[(starts >= 0) & (starts + 2 * half < n), None] + np.arange(2 * half)
    for lead in signal:
        factor = log_uniform(rng, 0.15, 0.5)
        size = factor * _size(lead)
        line = np.linspace(lead[places[:, 0]], lead[places[:, -1]], 2 * half, axis=1)
        lead[places] = line + factor * (lead[places] - line)
        muscle = dsp.lfilter([1, -rng.choice([0, 1])], [1, -rng.uniform(0, 0.7)], rng.normal(size=n))
        lead += muscle / muscle.std() * size * log_uniform(rng, 0.02, 0.16)
    return replace(e, signal=signal)


def dead_lead(rng: Random, e: Example) -> Example:
    """One of several leads turns to hum or to a converter's last bits, or saturates."""
    signal = e.signal.copy()
    lead = signal[rng.integers(len(signal))]
    size = _size(lead)
    part = lead[_stretch(rng, len(lead), 3, 60)]
    kind = rng.random()
    if kind < 0.25:
        middle = np.median(part) + rng.normal(0, 0.3) * size
        part[:] = middle + np.clip((part - middle) * log_uniform(rng, 1, 20), -size, size)
        return replace(e, signal=signal)
    rest = rng.choice([0, part[0], part[0] + rng.normal(0, 3) * size])
    hum = np.sin(2 * np.pi * rng.choice([50, 60]) * np.arange(len(part)) / FS) * log_uniform(rng, 0.05, 2)
    noise = rng.normal(0, log_uniform(rng, 0.2, 3), len(part))
    step = size * log_uniform(rng, 0.002, 0.02)
    part[:] = rest + step * np.round(noise + (kind < 0.6) * hum * size / step)
    return replace(e, signal=signal)


def sway(rng: Random, e: Example) -> Example:
    """A walker's or a shaken cable's rhythm under the beats."""
    signal = e.signal.copy()
    during = _stretch(rng, signal.shape[1], 5, 80)
    n = signal[:, during].shape[1]
    time = np.arange(n) / FS
    phase = 2 * np.pi * rng.uniform(1.2, 3.5) * time + rng.uniform(0, 3) * np.sin(rng.uniform(0.2, 1) * time)
    fade = np.minimum(np.minimum(time, time[::-1]) / log_uniform(rng, 0.05, 2), 1)
    for lead in signal:
        turned = phase + rng.uniform(0, 7)
        wave = np.sin(turned) + rng.choice([0, 0.15, 0.3]) * np.sin(2 * turned + rng.uniform(0, 7))
        lead[during] += fade * wave * _size(lead) * log_uniform(rng, 0.3, 2)
    return replace(e, signal=signal)


def calibration(rng: Random, e: Example) -> Example:
    """A square pulse in place of the signal, at an end or anywhere."""
    signal = e.signal.copy()
    n = signal.shape[1]
    before, width, after = (int(rng.uniform(*span) * FS) for span in ((0.02, 0.4), (0.08, 0.3), (0, 0.3)))
    length = before + width + after
    start = int(rng.choice([0, n - length, n - length, rng.integers(n - length)]))
    to_zero = rng.random() < 0.5
    for lead in signal:
        height = _size(lead) * log_uniform(rng, 0.5, 3)
        lead[start : start + length] = np.median(lead) if to_zero else lead[start]
        lead[start + before : start + before + width] += height
    edges = [[edge - 0.1 * FS, edge + 0.1 * FS] for edge in (start, start + length)]
    cut = [span for span in edges if ((e.beats > span[0]) & (e.beats < span[1])).any()]
    kept = (e.beats < start) | (e.beats >= start + length)
    return Example(signal, e.beats[kept], e.ventricular[kept], np.vstack([e.unscored, *cut]))


def machine_made(rng: Random, n: int, leads: int) -> Example:
    """No heart: a counter that wraps, or square pulses."""
    period = int(log_uniform(rng, 0.3, 3) * FS)
    phase = (np.arange(n) + rng.integers(period)) % period
    width = max(rng.uniform(0.08 * FS, 0.5 * period), 0.08 * FS)
    wave = phase / period if rng.random() < 0.5 else phase < width
    noise = rng.normal(size=(leads, n)) * rng.choice([0, log_uniform(rng, 1e-4, 0.02)])
    return Example(wave + noise, np.empty(0), np.empty(0, bool), np.empty((0, 2)))


def pulses(rng: Random, e: Example) -> Example:
    """A stimulator's pulses, or glitches of one sample, at the example's own rate."""
    if e.fs < LOWEST_GLITCH_RATE_HZ:
        return e
    signal = e.signal.copy()
    n = signal.shape[1]
    interval = log_uniform(rng, 0.4, 3) * e.fs
    if rng.random() < 0.55:
        places = np.arange(rng.uniform(0, interval), n, interval).astype(int)
        heights = np.ones(len(places))
    else:
        places = rng.integers(n, size=1 + int(n / interval * log_uniform(rng, 0.1, 1)))
        heights = rng.choice([-1, 1], len(places)) * np.exp(rng.normal(0, 0.2, len(places)))
    heights *= places >= rng.choice([0, int(rng.integers(n))])
    shape = np.ones(max(round(rng.uniform(0, 0.0045) * e.fs), 1))
    if rng.random() < 0.2:
        shape = np.append(shape, -rng.uniform(0.1, 1) * shape)
    for lead in signal:
        if len(signal) == 1 or rng.random() < 0.85:
            size = rng.choice([-1, 1]) * _size(lead) * log_uniform(rng, 1.5, 40)
            for offset, share in enumerate(shape):
                lead[np.minimum(places + offset, n - 1)] += size * share * heights
    return replace(e, signal=signal)


def newborn(rng: Random, e: Example) -> Example:
    """Every wave shorter, by stating a higher rate; up to 230 beats a minute."""
    if len(e.beats) < 3:
        return e
    most = float(np.percentile(np.diff(e.beats), 5)) / e.fs / 0.26
    return replace(e, fs=e.fs * float(np.clip(rng.uniform(1.3, 2.5), 1, max(most, 1))))
