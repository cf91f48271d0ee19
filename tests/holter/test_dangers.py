"""Ventricular tachycardia, fibrillation and asystole are never passed over, and noise is none of them."""

import numpy as np
import pytest

import qrsfast
from qrsfast import synthetic
from training.watch import score

RECORDERS = pytest.mark.parametrize(("fs", "leads"), [(360, 2), (250, 1), (128, 1)])
# In the middle, from the start, and to the end of a recording of 120 s.
TIMES = pytest.mark.parametrize(("start", "end"), [(50, 80), (0, 30), (90, 120)])


def spans(result, *kinds):
    return [(e.start, e.end) for e in result.episodes if e.kind in kinds]


def share(found, start, end):
    return sum(max(min(b, end) - max(a, start), 0) for a, b in found) / (end - start)


def beats_within(result, start, end):
    times = result.peaks / result.info.fs
    return int(((times >= start) & (times < end)).sum())


def analysed(kind, start, end, fs, leads, duration_s=120):
    ecg = synthetic.generate(duration_s, fs, seed=41, leads=leads, events=[(kind, start, end)])
    return qrsfast.analyze(ecg.signal, fs)


@RECORDERS
@TIMES
def test_tachycardia_is_one_ventricular_run_with_its_rate(fs, leads, start, end):
    result = analysed("ventricular_tachycardia", start, end, fs, leads)
    (run,) = [e for e in result.episodes if e.kind == "ventricular_run"]
    assert (run.start, run.end) == pytest.approx((start, end), abs=2)
    assert run.rate_bpm == pytest.approx(200, rel=0.08)
    assert not spans(result, "supraventricular_run", "ventricular_fibrillation", "af")


def test_half_an_hour_of_tachycardia_does_not_become_the_dominant_beat():
    result = analysed("ventricular_tachycardia", 60, 1860, 250, 1, duration_s=1920)
    np.testing.assert_allclose(spans(result, "ventricular_run"), [(60, 1860)], atol=2)


@pytest.mark.parametrize("rate_bpm", [150, 200, 240])
@pytest.mark.parametrize("millivolts", [0.5, 2])
def test_each_cycle_of_a_sinusoidal_tachycardia_is_a_beat(rate_bpm, millivolts):
    fs = 360
    phase = 2 * np.pi * rate_bpm / 60 * np.arange(40 * fs) / fs
    wave = millivolts / 2 * (np.sin(phase) + 0.15 * np.sin(2 * phase + 1))
    signal = np.r_[
        synthetic.generate(30, fs).signal, wave + np.random.default_rng(0).normal(0, 0.01, len(wave))
    ]
    times = qrsfast.detect(signal, fs) / fs
    assert ((times >= 35) & (times < 65)).sum() == pytest.approx(rate_bpm / 2, abs=2)


@RECORDERS
@TIMES
def test_fibrillation_is_found_and_holds_no_beats(fs, leads, start, end):
    result = analysed("ventricular_fibrillation", start, end, fs, leads)
    found = spans(result, "ventricular_fibrillation")
    assert share(found, start, end) > 0.8
    assert share(found, 0, 120) * 120 < end - start + 3
    assert not any(beats_within(result, *span) for span in found)
    assert len(result.silent) == 0


@RECORDERS
@TIMES
@pytest.mark.parametrize("kind", ["asystole", "failed_capture"])
def test_a_qrs_that_stops_is_a_pause_or_possible_asystole(kind, fs, leads, start, end):
    result = analysed(kind, start, end, fs, leads)
    assert share(spans(result, "pause") + list(result.silent), start, end) > 0.8
    # Until it has seen a QRS, the watch needs several blocks to tell spikes from narrow beats.
    unsure_s = 12 if (kind, start) == ("failed_capture", 0) else 3
    assert beats_within(result, start + unsure_s, end - 1.5) == 0  # a block lasts 1.4 s


@RECORDERS
def test_spikes_that_never_capture_again_are_possible_asystole(fs, leads):
    events = [("paced_rhythm", 0, 60), ("failed_capture", 60, 180)]
    result = qrsfast.analyze(synthetic.generate(180, fs, leads=leads, events=events).signal, fs)
    assert share(list(result.silent), 60, 180) > 0.9


@pytest.mark.parametrize("wave_hz", [0.3, 5], ids=["wander", "flutter waves"])
def test_a_standstill_is_seen_under_other_waves(wave_hz):
    signal = synthetic.generate(120, 250, seed=42, events=[("pause", 50, 70)]).signal
    signal += (0.8 if wave_hz < 1 else 0.1) * np.sin(2 * np.pi * wave_hz * np.arange(len(signal)) / 250)
    result = qrsfast.analyze(signal, 250)
    assert share(spans(result, "pause") + list(result.silent), 51, 69) > 0.8


def test_tachycardia_whose_crests_are_missing_stays_one_run():
    signal = synthetic.generate(120, 250, seed=43, events=[("ventricular_tachycardia", 50, 80)]).signal
    signal[signal < -0.9] = np.nan
    assert share(spans(qrsfast.analyze(signal, 250), "ventricular_run"), 50, 80) > 0.9


def test_small_beats_that_open_a_recording_are_no_asystole():
    ecg = synthetic.generate(120, 250, seed=44)
    ecg.signal[: 30 * 250] /= 10
    result = qrsfast.analyze(ecg.signal, 250)
    assert len(result.silent) == 0
    assert beats_within(result, 0, 28) == (ecg.peaks < 28 * 250).sum()


@pytest.fixture(scope="module")
def vfdb(data):
    return sorted(path.stem for path in (data / "vfdb").glob("*.hea"))


@pytest.mark.parametrize("recorder", score.RECORDERS)
def test_malignant_rhythms_are_found(vfdb, recorder):
    """These records were trained on, so this only guards against a step back."""
    tally = score.malignant(vfdb, score.RECORDERS[recorder])
    assert tally["episodes found"] > 0.92 * tally["episodes"]
    assert tally["any V found"] > 0.85 * tally["any V"]
    assert tally["VT supraventricular"] < 0.03 * tally["VT"]
    assert tally["ASYS stopped"] > (0.7 if recorder == "both leads" else 0.5) * tally["ASYS"]
    assert tally["PM ventricular"] < 0.03 * tally["PM"]


def test_the_flutter_of_record_207_is_shown(data):
    result = qrsfast.analyze(data / "mitdb" / "207.hea")
    assert share(spans(result, "ventricular_run", "ventricular_fibrillation"), 1541, 1638) > 0.95
    assert spans(result, "ventricular_fibrillation")
    assert len(result.silent) == 0


def test_electrode_motion_is_unreadable(data):
    """The second channel, which was trained on."""
    result = qrsfast.analyze(data / "nstdb" / "em.hea", channels=[1])
    assert result.summary.analysable_s <= 0.05 * result.summary.duration_s
    assert {episode.kind for episode in result.episodes} == {"unreadable"}
