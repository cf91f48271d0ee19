from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qrsfast import Detector, detect, synthetic
from qrsfast._native.methods import METHODS

# As documented: the delay of an ordinary beat, and of any beat.
DELAYS_S = {
    "cascade": (15, 15),
    "lot": (1, 7),
    "wavelet": (1, 7),
    "map": (3.6, 3.6),
    "phase": (1, 7),
    "pan-tompkins": (1, 7),
}


def troubled(fs, leads, seed):
    events = [("unreadable", 12, 16), ("pause", 30, 38), ("ventricular_run", 50, 54)]
    ecg = synthetic.generate(80, fs, seed=seed, leads=leads, ectopy=0.1, noise_mv=0.05, events=events)
    ecg.signal[round(20 * fs) : round(23 * fs)] = np.nan
    ecg.signal[round(42 * fs) : round(44 * fs)] = 0
    ecg.signal[round(60 * fs) :] /= 12
    return ecg.signal


def delays_s(signal, fs, method):
    detector, step = Detector(fs, method), round(fs / 20)
    found = [(i + step, detector.push(signal[i : i + step])) for i in range(0, len(signal), step)]
    return np.concatenate([(now - peaks) / fs for now, peaks in [*found, (len(signal), detector.flush())]])


@pytest.mark.parametrize("name", METHODS)
@settings(derandomize=True, deadline=None, max_examples=25, database=None)
@given(
    fs=st.sampled_from([50, 128, 360, 513.625]),
    leads=st.integers(1, 3),
    seed=st.integers(0, 1000),
    cuts=st.lists(st.floats(0, 1), max_size=200),
)
def test_any_chunking_gives_the_beats_of_one_call(name, fs, leads, seed, cuts):
    signal = troubled(fs, leads, seed)
    detector = Detector(fs, name, leads)
    found = [detector.push(chunk) for chunk in np.split(signal, sorted(int(c * len(signal)) for c in cuts))]
    expected = detect(signal, fs, name)
    assert len(expected) > 30
    np.testing.assert_array_equal(np.concatenate([*found, detector.flush()]), expected)


@pytest.mark.parametrize("fs", [50, 57, 360])
def test_beats_are_final_within_the_documented_delay(method, fs):
    ordinary, longest = DELAYS_S[method]
    assert delays_s(synthetic.generate(60, fs).signal, fs, method)[5:].max() <= ordinary
    assert max(delays_s(troubled(fs, 1, seed), fs, method).max() for seed in range(3)) <= longest


def test_threads_do_not_disturb_each_other(method):
    signals = [troubled(360, 1, seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda signal: detect(signal, 360, method), signals))
    for signal, peaks in zip(signals, together, strict=True):
        np.testing.assert_array_equal(peaks, detect(signal, 360, method))


def test_a_flushed_stream_takes_no_more_samples():
    detector = Detector(360)
    detector.flush()
    assert len(detector.flush()) == 0
    with pytest.raises(ValueError, match="flush"):
        detector.push(np.zeros(10))
