from dataclasses import dataclass

import numpy as np
import pytest
from scipy.signal import resample_poly

import qrsfast
from qrsfast._native.methods import METHODS


@dataclass
class Case:
    """Two minutes of ECG whose beats are known."""

    signal: np.ndarray
    fs: float
    peaks: np.ndarray

    def errors(self, found, start_s=0, end_s=np.inf, without=(0, 0), fs=None):
        """Missed and extra beats between two times, taking it that none lies in the span `without`."""
        truth, times = self.peaks / self.fs, found / (fs or self.fs)
        truth = truth[(truth < without[0]) | (truth >= without[1])]
        truth, times = (np.round(1000 * t[(t >= start_s) & (t < end_s)]) for t in (truth, times))
        score = qrsfast.evaluate(truth, times, 1000, window_s=0.05)
        return score.fn, score.fp

    def between_beats(self, time_s):
        """A time near this one that is well clear of any QRS."""
        after = np.searchsorted(self.peaks, time_s * self.fs)
        return (0.4 * self.peaks[after - 1] + 0.6 * self.peaks[after]) / self.fs

    def replaced(self, start_s, end_s, values):
        signal = self.signal.copy()
        span = slice(round(start_s * self.fs), round(end_s * self.fs))
        signal[span] = values(len(signal[span])) if callable(values) else values
        return signal

    def resampled(self, fs):
        return resample_poly(self.signal, round(8 * fs), round(8 * self.fs), padtype="line")


@pytest.fixture(params=["synthetic", "record 100"])
def case(request):
    if request.param == "synthetic":
        ecg = qrsfast.synthetic.generate(120, 360, seed=5)
        return Case(ecg.signal, ecg.fs, ecg.peaks)
    signal, fs, samples, _ = request.getfixturevalue("annotated")("mitdb/100")
    beats = samples[1:]  # the first annotation is a rhythm
    return Case(signal[: 120 * fs, 0].copy(), fs, beats[beats < 120 * fs])


@pytest.fixture(params=METHODS)
def method(request):
    return request.param
