import numpy as np
import pytest
from scipy.signal import resample_poly

from qrsfast import Recording, analyze, evaluate, synthetic
from qrsfast.holter.analysis import find_beats
from qrsfast.io import ArraySource, open_source


def beats_of(signal, fs):
    leads = 1 if signal.ndim == 1 else signal.shape[1]
    return find_beats(ArraySource(Recording(signal, fs, ("ECG",) * leads, ("mV",) * leads)))


def scored(ecg, signal=None):
    found = beats_of(ecg.signal if signal is None else signal, ecg.fs)
    return evaluate(ecg.peaks, found.peaks, ecg.fs, reference_labels=ecg.labels, test_labels=found.labels)


@pytest.mark.parametrize(("fs", "leads"), [(100, 1), (250, 2), (1000, 12)])
def test_premature_beats_are_told_apart(fs, leads):
    score = scored(synthetic.generate(600, fs, seed=11, leads=leads, ectopy=0.1))
    assert score.ventricular.f1 == 1
    assert score.supraventricular.f1 > 0.95


def test_unit_polarity_and_a_dead_lead_change_no_label():
    ecg = synthetic.generate(300, seed=12, ectopy=0.1)
    expected = beats_of(ecg.signal, ecg.fs).labels
    for signal in (-1000 * ecg.signal + 5e4, np.column_stack([np.full(len(ecg.signal), np.nan), ecg.signal])):
        np.testing.assert_array_equal(beats_of(signal, ecg.fs).labels, expected)


def test_the_narrow_beat_is_dominant_even_when_outnumbered():
    ecg = synthetic.generate(300, seed=13, events=[("bigeminy", 5, 200), ("ventricular_run", 210, 270)])
    assert np.mean(ecg.labels == "V") > 0.5
    assert scored(ecg).ventricular.f1 > 0.99


def test_a_long_run_that_starts_abruptly_is_supraventricular_throughout():
    ecg = synthetic.generate(600, seed=14, events=[("supraventricular_run", 100, 400)])
    assert scored(ecg).supraventricular.f1 > 0.99


@pytest.mark.parametrize(("start_s", "end_s"), [(0, 200), (300, 500), (700, 900)])
def test_a_lasting_change_of_shape_is_not_ventricular(start_s, end_s):
    """The other shape is a wide one, at about the sinus rate."""
    ecg = synthetic.generate(900, seed=17, leads=2)
    wide = synthetic.generate(900, seed=17, leads=2, events=[("ventricular_run", 0, 900)]).signal
    slowed = resample_poly(wide, 2, 1)
    changed = slice(round(start_s * ecg.fs), round(end_s * ecg.fs))
    ecg.signal[changed] = slowed[changed]
    assert np.sum(beats_of(ecg.signal, ecg.fs).labels == "V") < 5


@pytest.mark.parametrize("seconds", [10, 40, 100])
def test_a_passing_turn_of_the_axis_is_not_ventricular(seconds):
    ecg = synthetic.generate(300, seed=17, leads=2)
    turned = slice(round(100 * ecg.fs), round((100 + seconds) * ecg.fs))
    ecg.signal[turned] = ecg.signal[turned] @ np.array([[-0.8, 0.3], [0.2, -1.1]])
    assert np.sum(beats_of(ecg.signal, ecg.fs).labels == "V") <= 2


def test_minutes_of_ventricular_tachycardia_stay_ventricular():
    ecg = synthetic.generate(900, seed=18, leads=2, events=[("ventricular_run", 300, 500)])
    assert scored(ecg).ventricular.f1 > 0.99


@pytest.mark.parametrize("start_s", [0, 60])
def test_half_an_hour_of_tachycardia_is_one_run_with_its_rate(start_s):
    ecg = synthetic.generate(1900, 128, seed=19, events=[("ventricular_run", start_s, 1860)])
    times = ecg.peaks[ecg.labels == "V"] / ecg.fs
    (run,) = (e for e in analyze(ecg.signal, ecg.fs).episodes if e.kind.endswith("ventricular_run"))
    assert run.kind == "ventricular_run"
    assert (run.start, run.end) == pytest.approx((times[0], times[-1]), abs=1)
    assert run.rate_bpm == pytest.approx(60 / np.diff(times).mean(), rel=0.01)


def test_groups_follow_shape_through_a_long_recording():
    ecg = synthetic.generate(3 * 3600, 128, seed=15, leads=2, ectopy=0.05)
    found = beats_of(ecg.signal, ecg.fs)
    assert np.mean(found.beats["groups"][found.labels != "V"] == 0) > 0.99
    assert np.mean(found.beats["groups"][found.labels == "V"] == 1) > 0.99


@pytest.mark.parametrize("seconds", [0, 0.01, 1, 2, 3, 5])
def test_very_short_recordings(seconds):
    ecg = synthetic.generate(seconds, seed=16)
    assert beats_of(ecg.signal, ecg.fs).labels.tolist() == ecg.labels.tolist()


def test_bundle_branch_block_and_pacing_are_not_ventricular(data, annotated):
    scores = []
    for record in ("102", "107", "109", "118", "124"):
        _, fs, samples, symbols = annotated(f"mitdb/{record}")
        with open_source(data / "mitdb" / record) as source:
            found = find_beats(source)
        scores.append(evaluate(samples, found.peaks, fs, reference_labels=symbols, test_labels=found.labels))
    confusion = np.array(sum(scores).confusion)
    assert confusion[[0, 4], 2].sum() < 0.005 * confusion[[0, 4]].sum()
