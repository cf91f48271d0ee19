import numpy as np
import pytest

import qrsfast
from qrsfast import synthetic

FS = 250


def unreadable(result):
    return np.reshape([(e.start, e.end) for e in result.episodes if e.kind == "unreadable"], (-1, 2))


def noise(n):
    return np.random.default_rng(0).normal(size=n)


@pytest.mark.parametrize(
    ("filler", "silent"),
    [
        (lambda n: np.nan, False),
        (lambda n: 0, True),
        (lambda n: 10, False),
        (lambda n: 3 * noise(n), False),
        (lambda n: np.clip(30 * np.sin(np.arange(n) / 70), -5, 5), None),
    ],
    ids=["gap", "constant", "saturated", "noise", "swinging between the rails"],
)
def test_unreadable_signal_is_found_at_its_time(filler, silent):
    signal = synthetic.generate(200, FS, seed=21).signal
    signal[80 * FS : 120 * FS] = filler(40 * FS)
    found = qrsfast.analyze(signal, FS)
    np.testing.assert_allclose(unreadable(found), [[80, 120]], atol=3)
    assert silent is None or len(found.silent) == silent
    assert not np.any((found.peaks > 80.1 * FS) & (found.peaks < 119.9 * FS))


def test_a_short_gap_that_hides_a_beat_is_unreadable():
    ecg = synthetic.generate(60, FS, seed=22, rate_bpm=50)
    ecg.signal[ecg.peaks[20] - 25 : ecg.peaks[20] + 25] = np.nan
    np.testing.assert_allclose(
        unreadable(qrsfast.analyze(ecg.signal, FS)), [ecg.peaks[[19, 21]] / FS], atol=0.15
    )


@pytest.mark.parametrize("length_s", [2.5, 6, 30])
def test_a_quiet_baseline_between_beats_is_readable(length_s):
    ecg = synthetic.generate(200, FS, seed=23, events=[("pause", 80, 80 + length_s + 1)])
    found = qrsfast.analyze(ecg.signal, FS)
    assert len(unreadable(found)) == 0
    assert np.diff(found.peaks).max() >= length_s * FS


@pytest.mark.parametrize("end_s", [200, 400])
def test_minutes_of_silence_are_unreadable_but_flagged(end_s):
    found = qrsfast.analyze(synthetic.generate(300, FS, seed=24, events=[("pause", 80, end_s)]).signal, FS)
    np.testing.assert_allclose(found.silent, [[80, min(end_s, 300)]], atol=1.2)


def test_one_good_lead_is_enough():
    signal = synthetic.generate(200, FS, seed=25, leads=2).signal
    signal[20 * FS : 60 * FS, 0] = np.nan
    signal[100 * FS : 150 * FS, 1] = 3 * noise(50 * FS)
    assert len(unreadable(qrsfast.analyze(signal, FS))) == 0


@pytest.mark.parametrize("signal", [noise(60 * FS), np.zeros(60 * FS), np.full(60 * FS, np.nan)])
def test_a_recording_with_no_ecg_is_unreadable_throughout(signal):
    found = qrsfast.analyze(signal, FS)
    assert unreadable(found).tolist() == [[0, 60]]
    assert len(found.peaks) == 0
