"""rules="paper": each paper's own algorithm."""

import numpy as np
import pytest
from scipy.signal import resample_poly

from qrsfast import Detector, detect, synthetic
from qrsfast._native.methods import METHODS, WAVELETS
from training.databases import MITDB_TRAINING_HALF

from . import transcriptions
from .conftest import Case

TRANSCRIPTIONS = {
    "lot": transcriptions.lot,
    "wavelet": transcriptions.wavelet,
    "map": transcriptions.maximum_a_posteriori,
    "phase": transcriptions.phase,
    "pan-tompkins": transcriptions.pan_tompkins,
    "max-mean": transcriptions.max_mean,
}
PAPER_RATES = {"lot": 360, "wavelet": 300, "map": 100, "phase": 360, "pan-tompkins": 200, "max-mean": 200}
# As documented: the delay of an ordinary beat, and of any beat.
DELAYS_S = {
    "lot": (0.5, 2.5),
    "wavelet": (2.5, 4.5),
    "map": (3.2, 3.2),
    "phase": (0.5, 2.5),
    "pan-tompkins": (0.6, 7),
    "max-mean": (2, 2),
}


@pytest.fixture(params=[*(name for name in METHODS if name != "cascade"), "max-mean"])
def method(request):
    return request.param


def options_of(method):
    """One paper has two rules."""
    if method == "max-mean":
        return {"method": "pan-tompkins", "rules": "max-mean"}
    return {"method": method, "rules": "paper"}


def by_paper(signal, fs, method):
    return detect(signal, fs, **options_of(method))


def troubled(fs, seed=0):
    """Ectopy, noise and a pause, then a fall in gain after which every rule starts again."""
    events = [("unreadable", 12, 16), ("pause", 30, 34), ("ventricular_run", 50, 54)]
    signal = synthetic.generate(80, fs, seed=seed, ectopy=0.1, noise_mv=0.05, events=events).signal
    signal[round(60 * fs) :] /= 30
    return signal


def dithered(signal, fs):
    """Three minutes at this rate. Whole ADC counts make exact ties, which rounding could break either way."""
    signal = resample_poly(signal[: 180 * 360, 0], fs, 360, padtype="line")
    return signal + np.random.default_rng(0).normal(0, 0.002, len(signal))


def assert_same_beats(found, expected, method):
    assert len(found) == len(expected) > 40
    # A mark that is moved onto R is interpolated, which the transcription leaves out.
    np.testing.assert_allclose(found, expected, rtol=0, atol=1 if method in ("lot", "wavelet") else 0)


@pytest.mark.parametrize("record", ["108", "203", "207"])
def test_equals_the_transcription_on_hard_records(method, annotated, record):
    for fs in {360, PAPER_RATES[method]}:
        signal = dithered(annotated(f"mitdb/{record}")[0], fs)
        assert_same_beats(by_paper(signal, fs, method), TRANSCRIPTIONS[method](signal, fs), method)


@pytest.mark.parametrize("fs", [128, 500])
def test_equals_the_transcription_at_other_rates(method, fs, instruction_set):
    signal = troubled(fs)
    assert_same_beats(by_paper(signal, fs, method), TRANSCRIPTIONS[method](signal, fs), method)


@pytest.mark.parametrize("name", WAVELETS)
def test_each_wavelet_equals_the_transcription(name):
    signal = troubled(300)
    found = detect(signal, 300, "wavelet", rules="paper", wavelet=name)
    assert_same_beats(found, transcriptions.wavelet(signal, 300, name), "wavelet")


def test_accuracy_on_mit_bih(gross_score, method):
    floor = {"lot": 0.9, "max-mean": 0.99}.get(method, 0.995)
    records = [str(name) for name in MITDB_TRAINING_HALF] if method == "max-mean" else None
    assert gross_score("mitdb", records=records, **options_of(method)).f1 > floor


def test_equation_15_drops_the_smaller_beats_of_a_fast_rhythm():
    slow, fast = (synthetic.generate(60, 360, rate_bpm=rate) for rate in (70, 110))
    assert len(by_paper(slow.signal, 360, "lot")) == len(slow.peaks)
    assert len(by_paper(fast.signal, 360, "lot")) < 0.8 * len(fast.peaks)


@pytest.mark.parametrize("fs", [50, 128, 360, 513.625, 4000])
def test_any_chunking_gives_the_beats_of_one_call(method, fs):
    signal, rng = troubled(fs), np.random.default_rng(1)
    signal[round(20 * fs) : round(23 * fs)] = np.nan
    signal[round(42 * fs) : round(44 * fs)] = 0
    expected = by_paper(signal, fs, method)
    assert len(expected) > 30
    for count in (3, 50, 2000):
        detector, cuts = Detector(fs, **options_of(method)), np.sort(rng.integers(0, len(signal), count))
        found = [detector.push(chunk) for chunk in np.split(signal, cuts)]
        np.testing.assert_array_equal(np.concatenate([*found, detector.flush()]), expected)


def delays_s(signal, fs, method):
    detector, step = Detector(fs, **options_of(method)), round(fs / 20)
    delays = [i + step - detector.push(signal[i : i + step]) for i in range(0, len(signal), step)]
    return np.concatenate(delays) / fs


@pytest.mark.parametrize("fs", [50, 57, 215, 360])
def test_beats_are_final_within_the_documented_delay(method, fs):
    ordinary, longest = DELAYS_S[method]
    assert delays_s(synthetic.generate(30, fs).signal, fs, method)[5:].max() <= ordinary
    assert delays_s(troubled(fs), fs, method).max() <= longest


@pytest.mark.parametrize("signal", [[], [1.0], np.full(9000, 3.3), np.full(9000, np.nan)])
def test_no_signal_gives_no_beats(method, signal):
    assert by_paper(signal, 360, method).shape == (0,)


@pytest.fixture
def case():
    """A steady rhythm, since eq. 15 loses premature beats."""
    ecg = synthetic.generate(120, 360, seed=5)
    return Case(ecg.signal, ecg.fs, ecg.peaks)


def test_unit_polarity_and_offset_change_nothing(method, case):
    expected = by_paper(case.signal, case.fs, method)
    assert case.errors(expected) == (0, 0)
    for signal in (-case.signal, case.signal / 1000, case.signal * 1000, case.signal + 1e6):
        np.testing.assert_array_equal(by_paper(signal, case.fs, method), expected)


@pytest.mark.parametrize(("start_s", "end_s", "value"), [(40, 70, np.nan), (0, 45, 0), (10, 110, 32767)])
def test_gap_or_flat_stretch_has_no_beats_and_loses_no_others(method, case, start_s, end_s, value):
    span = (start_s and case.between_beats(start_s), case.between_beats(end_s))
    assert case.errors(by_paper(case.replaced(*span, value), case.fs, method), without=span) == (0, 0)


@pytest.mark.parametrize("fs", [50, 57, 64, 100, 128, 250, 513.625, 1000, 4000, 20000])
def test_any_rate_gives_the_same_times(method, case, fs):
    assert case.errors(by_paper(case.resampled(fs), fs, method), fs=fs) == (0, 0)


@pytest.mark.parametrize("time_s", [0.05, 1.4, 3.1])
def test_recovers_from_a_huge_spike(method, case, time_s):
    peaks = by_paper(case.replaced(time_s, time_s + 0.02, 300), case.fs, method)
    assert case.errors(peaks, start_s=case.between_beats(time_s + 9)) == (0, 0)


@pytest.mark.parametrize("time_s", [60, 60.5, 61])
def test_recovers_from_a_fall_in_gain(method, case, time_s):
    case.signal[round(time_s * case.fs) :] /= 12
    assert case.errors(by_paper(case.signal, case.fs, method), start_s=case.between_beats(time_s + 9)) == (
        0,
        0,
    )


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"rules": "paper"}, "cascade has no paper.*lot, wavelet"),
        ({"method": "lot", "rules": "printed"}, "one of tuned, paper"),
        ({"method": "wavelet", "rules": "paper", "wavelet": "db2"}, "one of johnston24"),
        ({"method": "wavelet", "wavelet": "haar"}, "only with .* 'paper'"),
        ({"method": "lot", "rules": "paper", "wavelet": "haar"}, "only with the method 'wavelet'"),
        ({"rules": "max-mean"}, "only with the method 'pan-tompkins'"),
        ({"method": "paper-lot"}, "unknown method"),
    ],
)
def test_options_that_do_not_go_together_say_what_to_pass(options, advice):
    with pytest.raises(ValueError, match=advice):
        detect(np.zeros(1000), 360, **options)
    with pytest.raises(ValueError, match=advice):
        Detector(360, **options)
