"""Signals that break other detectors, for every method."""

import numpy as np
import pandas as pd
import pytest

from qrsfast import detect


@pytest.mark.parametrize("signal", [[], [1.0], np.full(9000, 3.3), np.full(9000, np.nan), np.zeros((0, 2))])
def test_no_signal_gives_no_beats(method, signal):
    peaks = detect(signal, 360, method)
    assert peaks.dtype == np.int64
    assert peaks.shape == (0,)


def read_only(x):
    x = x.copy()
    x.flags.writeable = False
    return x


FORMS = {
    "inverted": lambda x: -x,
    "volts": lambda x: x / 200e3,
    "microvolts": lambda x: x * 5,
    "offset": lambda x: x / 200 + 1e6,
    "int16": lambda x: (x + 1024).astype(np.int16),
    "int32": lambda x: x.astype(np.int32),
    "big-endian": lambda x: x.astype(">f8"),
    "float32": lambda x: x.astype(np.float32),
    "list": list,
    "series": lambda x: pd.Series(x, index=np.arange(len(x)) + 7),
    "strided": lambda x: np.repeat(x, 3)[::3],
    "reversed view": lambda x: x[::-1].copy()[::-1],
    "column": lambda x: x[:, None],
    "read-only": read_only,
}


@pytest.mark.parametrize("form", FORMS)
def test_unit_polarity_and_container_change_nothing(method, case, form):
    counts = np.round(case.signal * 200)
    expected = detect(counts, case.fs, method)
    assert case.errors(expected) == (0, 0)
    np.testing.assert_array_equal(detect(FORMS[form](counts), case.fs, method), expected)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_one_missing_sample_loses_no_beat(method, case, value):
    case.signal[[0, 5000, case.peaks[40]]] = value
    assert case.errors(detect(case.signal, case.fs, method)) == (0, 0)


@pytest.mark.parametrize(
    ("start_s", "end_s", "value"),
    [(40, 70, np.nan), (0, 45, 0), (10, 110, 0), (0, 45, -1e6), (10, 110, 32767)],
)
def test_gap_or_flat_stretch_has_no_beats_and_loses_no_others(method, case, start_s, end_s, value):
    span = (start_s and case.between_beats(start_s), case.between_beats(end_s))
    assert case.errors(detect(case.replaced(*span, value), case.fs, method), without=span) == (0, 0)


def test_masked_samples_are_a_gap(method, case):
    gapped = case.replaced(40, 70, np.nan)
    masked = np.ma.array(case.signal, mask=np.isnan(gapped))
    np.testing.assert_array_equal(detect(masked, case.fs, method), detect(gapped, case.fs, method))


@pytest.mark.parametrize("fs", [50, 57, 64, 100, 128, 250, 513.625, 1000, 4000, 20000])
def test_any_rate_gives_the_same_times(method, case, fs):
    assert case.errors(detect(case.resampled(fs), fs, method), fs=fs) == (0, 0)


def recovery_s(method):
    return 2 if method == "cascade" else 10


@pytest.mark.parametrize("time_s", [0.05, 1.4, 3.1])
def test_recovers_from_a_huge_spike(method, case, time_s):
    peaks = detect(case.replaced(time_s, time_s + 0.02, 300), case.fs, method)
    assert case.errors(peaks, start_s=time_s + recovery_s(method)) == (0, 0)


@pytest.mark.parametrize("time_s", [60, 60.5, 61])
def test_recovers_from_a_fall_in_gain(method, case, time_s):
    case.signal[round(time_s * case.fs) :] /= 12
    peaks = detect(case.signal, case.fs, method)
    assert case.errors(peaks, end_s=time_s - 0.2) == (0, 0)
    assert case.errors(peaks, start_s=time_s + recovery_s(method)) == (0, 0)
