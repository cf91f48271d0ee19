"""The five papers' detectors in plain NumPy and float64, on a whole signal. They share no code with qrsfast.

What a paper leaves open has the value that docs/papers.md lists.
"""

from collections import deque
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import dct
from scipy.signal import deconvolve

PAD = 10560  # held samples at each end; a multiple of every step used here


class Candidate(NamedTuple):
    time: int
    mark: int
    heights: np.ndarray


def padded(x):
    return np.pad(x - x[0], PAD, "edge")


def maxima(x, radius):
    """Where x exceeds the `radius` values before it, and is not below those after it."""
    sides = sliding_window_view(x, radius).max(axis=1)
    inner = x[radius:-radius]
    return radius + np.flatnonzero((inner > sides[: -radius - 1]) & (inner >= sides[radius + 1 :]))


def within(places, step, x):
    """The places, counted in steps of the padded signal, that lie in x."""
    return places[(places * step >= PAD) & (places * step < PAD + len(x))]


def argmax_near(values, centre, radius):
    return centre - radius + int(np.argmax(values[centre - radius : centre + radius + 1]))


def triangle(half_width):
    reach = int(np.ceil(half_width)) - 1
    weights = half_width - np.abs(np.arange(-reach, reach + 1))
    return weights / weights.sum()


def started(rule, candidates, fs):
    """Begins a rule from the largest heights of 2 s, and again after 6 s without a beat."""
    beats, queue = [], deque(candidates)

    def until_silence(first):
        while queue and queue[0].time < max([first, *(beat.time for beat in beats[-1:])]) + 6 * fs:
            yield queue.popleft()

    while queue:
        first = queue[0].time
        learnt = [c.heights for c in takewhile(lambda c, end=first + 2 * fs: c.time < end, queue)]
        for beat in rule(until_silence(first), np.max(learnt, axis=0)):
            beats.append(beat)  # one at a time, since until_silence reads the last
    return np.array([beat.mark - PAD for beat in beats])


def above_recent_beats(shares, refractory):
    def rule(candidates, largest):
        recent, earliest = deque([largest] * 8, 8), 0
        for c in candidates:
            if c.mark >= earliest and np.all(c.heights > np.multiply(shares, np.mean(recent, axis=0))):
                recent.append(c.heights)
                earliest = c.mark + refractory
                yield c

    return rule


def lot_bands(m):
    """Basis functions 1 to 3 of eq. 9."""
    d = dct(np.eye(m), norm="ortho", axis=0)
    a = (d[0::2] - d[1::2]) / 2
    even, odd = np.hstack([a, a[:, ::-1]]), np.hstack([a, -a[:, ::-1]])
    for k, angle in enumerate(np.pi * np.array([0.13, 0.16])):
        odd[k : k + 2] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]] @ odd[k : k + 2]
    return np.array([odd[0], even[1], odd[1]])


def on_r(x, fs, rough):
    """Not the paper's: moves each beat to the larger deflection within 80 ms. Two that meet there are one."""
    x, tap, radius, habit, marks = padded(x), int(0.033 * fs + 0.5), round(0.08 * fs), 0, [-1]
    high_pass = np.array([-0.15, -0.5, -0.85, 3, -0.85, -0.5, -0.15])
    for i in rough + PAD:
        slope = (x[i + 3 * tap] + x[i + 4 * tap] - x[i - 3 * tap] - x[i - 4 * tap]) / (14 * tap)
        near = np.arange(i - radius, i + radius + 1)
        high, low = near[np.argmax(x[near] - slope * near)], near[np.argmin(x[near] - slope * near)]
        up, down = high_pass @ x[high + tap * np.arange(-3, 4)], -high_pass @ x[low + tap * np.arange(-3, 4)]
        upward = habit > 0 if habit else high < low
        upward ^= down > 1.3 * up if upward else up > 1.3 * down
        if max(up, down) < 3 * min(up, down):
            habit += ((1 if upward else -1) - habit) / 8
        if (mark := (high if upward else low) - PAD) > marks[-1]:
            marks.append(mark)
    return np.array(marks[1:])


def lot(x, fs):
    hop = round(fs / 22.5)
    frames = sliding_window_view(padded(x), 4 * hop)[::hop]
    feature = np.abs(frames @ lot_bands(2 * hop).T).sum(axis=1)  # eq. 13

    def rule(frames, largest):
        threshold, intervals, last, best = 0.3 * largest, deque([fs] * 8, 8), None, None
        crossing = waits = 0
        for frame in frames:
            if best and frame.time - crossing <= round(0.12 * fs):
                best = max(best, frame, key=lambda c: c.heights)
                continue
            noise = (
                best and last and best.time - last.time <= 0.7 * fs and best.heights <= last.heights
            )  # eq. 15
            if best and not noise:
                threshold = best.heights * (0.6 if 0.25 * best.heights < threshold else 0.3)  # eq. 16
                intervals.extend([best.time - last.time] if last else [])
                last, waits = best, 1
                yield best
            if last and waits * 1.5 * np.mean(intervals) <= frame.time - last.time:  # eq. 14
                threshold, waits = 0.7 * threshold, waits + 1
            best, crossing = frame if frame.heights > threshold else None, frame.time

    middles = within(np.arange(len(feature)) + 2, hop, x)
    return on_r(x, fs, started(rule, [Candidate(f * hop, f * hop, feature[f - 2]) for f in middles], fs))


JOHNSTON = [4.698426e-3, -1.0614e-2, -1.571418e-3, 1.97638e-2, -4.013781e-3, -3.295839e-2]  # table 2
JOHNSTON += [1.547393e-2, 5.402985e-2, -4.089222e-2, -9.984422e-2, 1.301121e-1, 4.654288e-1]


def wavelet(x, fs, name="johnston24"):
    h = np.array(JOHNSTON + JOHNSTON[::-1] if name == "johnston24" else pywt.Wavelet(name).rec_lo)
    k = np.arange(len(h))
    g = (-1) ** k * h[::-1]  # eq. 3
    low, origin, scales = padded(x), 0.0, []  # origin: the sample on which low[0] is centred
    for step in 2 ** np.arange(5 + round(np.log2(fs / 300))):
        detail = np.convolve(low, g[::-1])
        times = origin + step * (np.arange(len(detail)) - np.average(k[::-1], weights=g**2))
        scales.insert(0, (detail, np.floor(times + 0.25).astype(int)))
        low = np.convolve(low, h[::-1])[1::2]
        origin += step * (1 - np.average(k[::-1], weights=h))

    def follow(i):
        heights, time = [abs(scales[0][0][i])], scales[0][1][i]
        start = time
        for (_, times), modulus in zip(scales[1:4], moduli[1:4], strict=True):  # steps 2 and 3
            step = times[1] - times[0]
            i = argmax_near(modulus, int((time - times[0]) / step + 0.5), 5)
            heights.append(modulus[i])
            time = times[i]
        w, radius = scales[len(heights) - 1][0], round(0.066 * fs / step)
        opposite = -np.sign(w[i]) * w[i - radius : i + radius + 1]
        heights[-1] = min(heights[-1], opposite.max())
        partner = i - radius + opposite.argmax()
        return Candidate(start, (time + times[partner] + 1) // 2, np.array(heights))

    moduli, coarse_times = [np.abs(w) for w, _ in scales], scales[0][1]
    starts = maxima(moduli[0], round(0.22 * fs / (coarse_times[1] - coarse_times[0])))  # step 1
    lines = [follow(i) for i in starts if PAD <= coarse_times[i] < PAD + len(x)]
    shares = [0.2, 0.3, 0.3, 0.05] if name == "haar" else [0.2, 0.2, 0.1, 0.05]
    return on_r(x, fs, started(above_recent_beats(shares, round(0.2 * fs)), lines, fs))


def maximum_a_posteriori(x, fs):
    hop = max(int(fs / 90), 1)
    rate, smooth = fs / hop, triangle(fs / 50)
    v = np.convolve(smooth, np.r_[1, np.zeros(hop - 1), -1])  # 1, 1, -1, -1 at 100 Hz
    widths = np.arange(1, round(0.08 * rate) + 1)
    g = np.array([v[t * hop :] @ v[: max(len(v) - t * hop, 0)] for t in widths]) / (v @ v)
    y = -np.diff(np.convolve(padded(x), smooth, "same")[::hop])
    free = np.abs(y[: -len(widths), None] - sliding_window_view(y[1:], len(widths))) / (1 - g)
    best_width = np.argmax((1 - g) * free**2, axis=1)
    amplitude = free[np.arange(len(free)), best_width]

    def m(arrivals, b1, b2):  # eq. 9
        b = free[arrivals]
        above = (2 * b2 * b - b2**2 + b1**2) / (2 * b1)
        f = np.select([b < b1, b < b2], [b, (b**2 + b1**2) / (2 * b1)], above)
        return np.max((1 - g) * f + g * b1 / 2, axis=1)

    spacing, interval, final = int(0.25 * rate), round(3 * rate), round(2 * rate)
    beats, last, learning = [], PAD // hop - spacing, True
    for start in range(PAD // hop, (PAD + len(x)) // hop, final):
        if learning or start - last > 6 * rate:
            recent, learning = deque([amplitude[start : start + interval].max()] * 8, 8), True
        b1, b2 = 0.9 * np.mean(recent), 2 * np.mean(recent)
        arrivals = np.arange(max(start, last + spacing) - 1, start + interval + 1)
        values, chosen = m(arrivals, b1, b2), []
        for i in sorted(maxima(values, 1), key=lambda i: -values[i]):  # section IV
            if values[i] > b1 / 2 and all(abs(arrivals[i] - q) >= spacing for q in chosen):
                chosen.append(arrivals[i])
        for q in sorted(q for q in chosen if q < start + final):
            beats.append((2 * q + 1 + widths[best_width[q]]) * hop // 2 - PAD)
            recent.append(min(amplitude[q], b2))
            last, learning = q, False
    return np.array(beats)


def phase(x, fs):
    hop = max(int(fs / 90), 1)
    rate = fs / hop
    low, lag = np.convolve(padded(x), triangle(fs / 60), "same")[::hop], round(0.02 * rate)
    offset, dx, dy = low[lag:] - low[:-lag], np.diff(low[:-lag]), np.diff(low[lag:])
    codes = np.round(np.arctan2(dy, dx) / (np.pi / 4)).astype(int) % 8  # anticlockwise from east
    heading = np.array([1, 1, 1, 0, -1, -1, -1, 0])[codes]  # up the diagonal, across it, or down
    eighths, length = np.abs((np.diff(codes) + 4) % 8 - 4), np.abs(dx) + np.abs(dy)
    curvature = np.r_[0, eighths / np.maximum(length[1:] + length[:-1], 1e-30)]

    def loop(i):
        way, other, farthest = np.sign(offset[i]), i, 0
        for direction in (-1, 1):
            steps = i + direction * np.arange(1, round(0.14 * rate) + 1)
            steps = steps[np.argmax(heading[steps] == -way) :]
            for j in takewhile(lambda j: heading[j] == -way, steps):
                if -way * offset[j] > farthest:
                    other, farthest = j, -way * offset[j]
        turn = min(i, other) + np.argmax(curvature[min(i, other) : max(i, other) + 1])
        return Candidate(i * hop, (2 * turn + lag) * hop // 2, np.array([abs(offset[i]), farthest]))

    loops = map(loop, within(maxima(np.abs(offset), int(0.25 * rate + 0.5)), hop, x))
    return started(above_recent_beats([0.4, 0.05], int(0.25 * fs + 0.5)), loops, fs)


def filtered(x, taps, delay, rate):
    """Applies the taps of a 200 Hz filter, less its delay, with each tap spread over its 5 ms."""
    edges = (np.arange(len(taps) + 1) - delay - 0.5) * rate / 200
    spread = np.diff(np.interp(np.arange(-40, 42) - 0.5, edges, np.r_[0, np.cumsum(taps)]))
    return np.convolve(x, spread, "same")


def integrated(x, fs):
    """The peaks of Pan and Tompkins' integral, that integral, and its step in samples."""
    hop = max(int(fs / 120), 1)
    rate = fs / hop
    low = np.convolve(padded(x), triangle(6 * fs / 200), "same")[::hop]  # eq. 1
    high_pass = deconvolve([-1, *[0] * 15, 32, -32, *[0] * 14, 1], [1, -1])[0]  # eq. 2
    band = filtered(low, high_pass, 16, rate)
    slope = filtered(band, [1, 2, 0, -2, -1], 2, rate)
    integral = filtered(slope**2, np.ones(30), 15, rate)  # eq. 3 and 4
    band, slope, half_window = np.abs(band), np.abs(slope), round(15.5 * rate / 200 - 1e-6)

    def peak(i):
        top, steepest = argmax_near(band, i, half_window), argmax_near(slope, i, half_window)
        return Candidate(i * hop, top * hop, np.array([integral[i], band[top], slope[steepest]]))

    return map(peak, within(maxima(integral, round(0.175 * rate)), hop, x)), integral, hop


def max_mean(x, fs):
    peaks, integral, hop = integrated(x, fs)
    around = sliding_window_view(integral, 2 * (radius := int(1.5 * fs / hop + 0.5)) + 1)

    def threshold(peak):
        window = around[peak.time // hop - radius]
        return window.mean() + 0.05 * (window.max() - window.mean())

    return np.array([peak.mark - PAD for peak in peaks if peak.heights[0] > threshold(peak)])


def pan_tompkins(x, fs):
    def rule(peaks, largest):
        spk, npk, regular = largest[:2].copy(), np.zeros(2), True
        rr1, rr2, last, reserved = deque(maxlen=8), deque(maxlen=8), None, None

        def accept(beat, gain):
            nonlocal regular, last, reserved
            spk[:] = gain * beat.heights[:2] + (1 - gain) * spk
            if last:
                rr = beat.mark - last.mark
                rr1.extend([rr] * (1 if rr1 else 8))
                rr2.extend([rr] if rr2 and 0.92 <= rr / np.mean(rr2) <= 1.16 else [])
                regular = min(rr1) >= 0.92 * np.mean(rr1) and max(rr1) <= 1.16 * np.mean(rr1)
                rr2.extend(rr1 if regular else [])
            last, reserved = beat, None
            return beat

        for p in peaks:
            if reserved and rr2 and p.mark - last.mark > 1.66 * np.mean(rr2):
                yield accept(reserved, 0.25)
            since = (p.mark - last.mark) / fs if last else np.inf
            if since < 0.2:
                continue
            t_wave = since < 0.36 and p.heights[2] < 0.5 * last.heights[2]
            threshold = (npk + 0.25 * (spk - npk)) * (1 if regular else 0.5)
            if not t_wave and np.all(p.heights[:2] > threshold):
                yield accept(p, 0.125)
                continue
            if not t_wave and np.all(p.heights[:2] > threshold / 2):
                reserved = max(reserved or p, p, key=lambda c: c.heights[0])
            npk = 0.125 * p.heights[:2] + 0.875 * npk

    return started(rule, integrated(x, fs)[0], fs)
