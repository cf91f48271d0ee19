"""Heart rate variability of the normal-to-normal (NN) intervals."""

from dataclasses import dataclass

import numpy as np

from .intervals import Floats, Indices, Intervals

__all__: list[str] = []

# The least NN time for each measure.
LEAST_S, LEAST_TRIANGULAR_S = 60.0, 1200.0
WINDOW_S, LEAST_FOR_MEAN_S, LEAST_FOR_SPECTRUM_S = 300.0, 150.0, 240.0
LEAST_SDANN_WINDOWS = 3
BINS_PER_S = 128
BANDS_HZ = ((0.04, 0.15), (0.15, 0.4))
WINDOW_POINTS, WINDOWS_AT_ONCE = 1024, 256


@dataclass(frozen=True)
class HRV:
    """Variability of `nn_intervals` intervals. A measure is None where they are too few for it."""

    nn_intervals: int
    mean_nn_ms: float | None = None
    sdnn_ms: float | None = None
    sdann_ms: float | None = None
    rmssd_ms: float | None = None
    pnn50_percent: float | None = None
    triangular_index: float | None = None
    lf_ms2: float | None = None
    hf_ms2: float | None = None


def _band_powers(times: Floats, nn_ms: Floats, windows: Indices, mean_nn_ms: Floats) -> Floats:
    """LF and HF power in ms² of each of the numbered windows, by a Hann periodogram."""
    series = np.interp(WINDOW_S * (windows[:, None] + np.arange(WINDOW_POINTS) / WINDOW_POINTS), times, nn_ms)
    taper, hertz = np.hanning(WINDOW_POINTS), np.arange(round(BANDS_HZ[-1][1] * WINDOW_S)) / WINDOW_S
    spectrum = np.fft.rfft((series - series.mean(axis=1, keepdims=True)) * taper)[:, : len(hertz)]
    power = 2 * np.abs(spectrum) ** 2 / (WINDOW_POINTS * np.sum(taper**2))
    # Straight lines between beats weaken power by sinc⁴, and above half the heart rate add only images.
    cycles_a_beat = hertz * mean_nn_ms[:, None] / 1000
    power *= (cycles_a_beat <= 0.5) / np.sinc(np.minimum(cycles_a_beat, 0.5)) ** 4
    return np.column_stack([power[:, (low <= hertz) & (hertz < high)].sum(axis=1) for low, high in BANDS_HZ])


def measure_hrv(intervals: Intervals) -> HRV:
    normal, fs = intervals.normal, intervals.fs
    samples = np.diff(intervals.peaks)  # whole numbers, so that exactly 50 ms is never more than 50 ms
    nn, steps = samples[normal], np.diff(samples)[normal[1:] & normal[:-1]]
    if nn.sum() < LEAST_S * fs or len(nn) < 2:
        return HRV(len(nn))
    times, nn_ms = intervals.times[1:][normal], 1000 * nn / fs
    measures = {"mean_nn_ms": nn_ms.mean(), "sdnn_ms": nn_ms.std(ddof=1)}
    if 2 * len(steps) >= len(nn) or len(steps) * nn.mean() >= LEAST_S * fs:
        measures["rmssd_ms"] = np.sqrt(np.mean((1000 * steps / fs) ** 2))
        measures["pnn50_percent"] = 100 * np.mean(1000 * np.abs(steps) > 50 * fs)
    if nn.sum() >= LEAST_TRIANGULAR_S * fs:
        bins = (nn * BINS_PER_S / fs).astype(np.int64)
        measures["triangular_index"] = len(nn) / np.bincount(bins).max()
    window = (times / WINDOW_S).astype(np.int64)
    seconds = np.bincount(window, nn_ms) / 1000
    means = 1000 * seconds / np.maximum(np.bincount(window), 1)
    if np.sum(seconds >= LEAST_FOR_MEAN_S) >= LEAST_SDANN_WINDOWS:
        measures["sdann_ms"] = means[seconds >= LEAST_FOR_MEAN_S].std(ddof=1)
    if len(full := np.flatnonzero(seconds >= LEAST_FOR_SPECTRUM_S)):
        parts = np.split(full, range(WINDOWS_AT_ONCE, len(full), WINDOWS_AT_ONCE))
        powers = np.vstack([_band_powers(times, nn_ms, part, means[part]) for part in parts])
        measures["lf_ms2"], measures["hf_ms2"] = powers.mean(axis=0)
    return HRV(len(nn), **{name: float(value) for name, value in measures.items()})
