import numpy as np
import pytest

from qrsfast.synthetic import generate


def test_the_seed_decides_the_samples():
    np.testing.assert_array_equal(generate(5, seed=1).signal, generate(5, seed=1).signal)
    assert not np.array_equal(generate(5, seed=1).signal, generate(5, seed=2).signal)


def test_peaks_are_the_extremes_of_their_beats():
    ecg = generate(120, 250, ectopy=0.2, noise_mv=0)
    assert set(ecg.labels) == {"N", "S", "V"}
    for peak in ecg.peaks:
        assert abs(np.abs(ecg.signal[peak - 20 : peak + 20]).argmax() - 20) <= 1


def test_unknown_events_are_refused():
    with pytest.raises(ValueError, match="bigeminy"):
        generate(events=[("flutter", 1, 2)])


def test_a_seed_gives_what_the_first_release_gave():
    kinds = (
        "bradycardia tachycardia pause af ventricular_run supraventricular_run bigeminy trigeminy unreadable"
    )
    events = [(kind, 10 + 20 * i, 20 + 20 * i) for i, kind in enumerate(kinds.split())]
    ecg = generate(200, 250, seed=3, leads=4, ectopy=0.1, events=events)
    assert (len(ecg.peaks), ecg.peaks.sum()) == (247, 6232262)
    assert np.abs(ecg.signal).sum() == pytest.approx(41800.409487, abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "lowest_mv", "highest_mv"),
    [("ventricular_fibrillation", 1, 4), ("asystole", 0.12, 0.14), ("failed_capture", 1.49, 1.51)],
)
def test_the_beats_stop_but_the_signal_does_not(kind, lowest_mv, highest_mv):
    ecg = generate(30, 250, noise_mv=0, events=[(kind, 10, 20)])
    assert not np.any((ecg.peaks > 10 * 250) & (ecg.peaks < 20 * 250))
    assert lowest_mv < np.ptp(ecg.signal[11 * 250 : 19 * 250]) < highest_mv


def test_a_recording_may_be_tachycardia_throughout():
    ecg = generate(30, 250, events=[("ventricular_tachycardia", 0, 99)])
    assert set(ecg.labels) == {"V"}
    assert len(ecg.peaks) == pytest.approx(100, abs=3)


def drawn(kind):
    return generate(60, 250, noise_mv=0, events=[(kind, 10, 50)])


@pytest.mark.parametrize(
    ("kind", "share"),
    [("wenckebach", 1 / 4), ("mobitz_2", 1 / 4), ("av_block_2", 1 / 2), ("high_grade_block", 2 / 3)],
)
def test_second_degree_block_takes_the_qrs_and_leaves_the_p_wave(kind, share):
    ecg, sinus = drawn(kind), generate(60, 250, noise_mv=0)
    assert len(ecg.blocked_p) == pytest.approx(share * 40 * 70 / 60, abs=2)
    assert len(ecg.peaks) + len(ecg.blocked_p) == pytest.approx(len(sinus.peaks), abs=1)
    assert ecg.signal[ecg.blocked_p] == pytest.approx(0.13, abs=0.03)


def test_the_intervals_shorten_before_a_dropped_beat_in_wenckebach_alone():
    def shortening_s(ecg):
        last = np.searchsorted(ecg.peaks, ecg.blocked_p) - 1
        return np.mean(2 * ecg.peaks[last - 1] - ecg.peaks[last] - ecg.peaks[last - 2]) / ecg.fs

    assert shortening_s(drawn("wenckebach")) == pytest.approx(0.04, abs=0.01)
    assert shortening_s(drawn("mobitz_2")) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "label", "rate_bpm"),
    [
        ("av_block_3", "N", 42),
        ("av_block_3_wide", "V", 31),
        ("atrial_flutter", "N", 150),
        ("paced_rhythm", "N", 70),
        ("atrial_pacing", "N", 70),
    ],
)
def test_a_rhythm_of_its_own_may_fill_the_recording(kind, label, rate_bpm):
    ecg = generate(10, 250, events=[(kind, 0, 99)])
    assert set(ecg.labels) == {label}
    assert 60 * ecg.fs / np.diff(ecg.peaks) == pytest.approx(rate_bpm, rel=0.02)


def test_variable_flutter_conducts_whole_cycles():
    ecg = generate(60, 250, events=[("variable_flutter", 0, 99)])
    assert set(np.diff(ecg.peaks)) == {100, 150, 200}


def test_spikes_stand_before_paced_beats_and_alone_where_capture_fails():
    fused, failing = drawn("paced_fusion"), drawn("failure_to_capture")
    assert len(fused.spikes) == fused.paced.sum() == pytest.approx(2 * fused.fusion.sum(), abs=2)
    assert np.all(fused.peaks[fused.paced] - fused.spikes < 0.08 * fused.fs)
    assert failing.paced.sum() == pytest.approx(0.75 * len(failing.spikes), abs=1)
    assert not drawn("atrial_pacing").paced.any()
