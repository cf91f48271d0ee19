import numpy as np
import pytest
from scipy.signal import resample_poly

import qrsfast
from qrsfast import analyze, synthetic
from qrsfast._native import _core
from qrsfast.holter.findings import Findings
from training import databases

FS = 360


def drawn(*events, fs=FS, seconds=180, seed=21, **options):
    return synthetic.generate(seconds, fs, seed=seed, leads=2, events=list(events), **options)


def episodes(result, kind):
    return [episode for episode in result.episodes if episode.kind == kind]


def with_pulses(signal, samples, height_mv=2.0, width=1):
    signal = signal.copy()
    for offset in range(width):
        signal[np.asarray(samples, int) + offset] += height_mv
    return signal


@pytest.mark.parametrize("fs", [250, 360, 1000])
@pytest.mark.parametrize(("kind", "chamber"), [("paced_rhythm", "ventricular"), ("atrial_pacing", "atrial")])
def test_a_paced_stretch_is_one_episode_with_its_chamber(fs, kind, chamber):
    result = analyze(drawn((kind, 60, 140), fs=fs).signal, fs)
    (paced,) = episodes(result, "paced_rhythm")
    assert paced.detail == chamber
    # Atrial spikes are found by spot checks, so their span may start some beats late.
    assert paced.start == pytest.approx(60, abs=22 if chamber == "atrial" else 2)
    assert paced.end == pytest.approx(140, abs=2)
    assert np.array_equal(result.paced, (result.peaks / fs >= paced.start) & (result.peaks / fs <= paced.end))
    assert "V" not in result.labels
    assert not episodes(result, "failure_to_capture")


def test_two_spikes_a_beat_are_dual_pacing():
    ecg = drawn(("paced_rhythm", 0, 180))
    result = analyze(with_pulses(ecg.signal, ecg.spikes[1:] - 0.16 * FS, 1.0), FS)
    assert [episode.detail for episode in episodes(result, "paced_rhythm")] == ["dual"]
    assert not episodes(result, "failure_to_capture")


def test_fusion_and_own_beats_of_a_paced_patient_are_not_ventricular():
    ecg = drawn(("paced_fusion", 0, 180))
    result = analyze(ecg.signal, FS)
    assert len(result.peaks) == len(ecg.peaks)
    assert "V" not in result.labels
    assert np.mean(result.paced == ecg.paced) > 0.9
    assert np.mean(result.fusion == ecg.fusion) > 0.8
    assert result.paced[result.fusion].all()


@pytest.mark.parametrize("fs", [250, 360, 1000])
def test_each_spike_without_a_qrs_is_a_failure_to_capture(fs):
    ecg = drawn(("paced_rhythm", 0, 60), ("failure_to_capture", 60, 120), ("paced_rhythm", 120, 180), fs=fs)
    waits = ecg.peaks[np.searchsorted(ecg.peaks, ecg.spikes[:-1])] - ecg.spikes[:-1]
    failed_s = ecg.spikes[:-1][waits > 0.5 * fs] / fs
    found = episodes(analyze(ecg.signal, fs), "failure_to_capture")
    assert len(found) == len(failed_s) > 10
    assert all(episode.start < time_s < episode.end for episode, time_s in zip(found, failed_s, strict=True))


@pytest.mark.parametrize("end_s", [70, 180])
def test_a_lasting_loss_of_capture_is_found_whole_in_any_chunks(end_s):
    ecg = drawn(("paced_rhythm", 0, 60), ("failed_capture", 60, end_s))
    found = []
    for chunk in (len(ecg.signal), 997):
        holter = _core.Pass(FS, 2)
        for start in range(0, len(ecg.signal), chunk):
            holter.push(ecg.signal[start : start + chunk])
        found.append(Findings.of_pass(holter.flush()).spans["failure_to_capture"])
    np.testing.assert_array_equal(*found)
    np.testing.assert_allclose(found[0], [[60, end_s]], atol=2)


@pytest.mark.parametrize("rate_bpm", [45, 60, 75])
@pytest.mark.parametrize("width_s", [0.003, 0.2])
def test_a_stimulator_or_calibration_is_no_failure_to_capture(rate_bpm, width_s):
    ecg = drawn(rate_bpm=rate_bpm, ectopy=0.05)
    pulses = np.arange(FS // 3, len(ecg.signal) - FS, FS)
    result = analyze(with_pulses(ecg.signal, pulses, 1.0, round(width_s * FS)), FS)
    assert not episodes(result, "failure_to_capture")
    if width_s < 0.01:  # the edge of a broad pulse, just before a QRS, can pass for a blurred spike
        assert not episodes(result, "paced_rhythm")


def test_spikes_do_not_hide_a_tachycardia():
    ecg = drawn(("paced_rhythm", 0, 60), ("ventricular_run", 60, 90), ("paced_rhythm", 90, 180))
    result = analyze(with_pulses(ecg.signal, np.arange(60, 90, 60 / 70) * FS, 1.5), FS)
    (run,) = episodes(result, "ventricular_run")
    assert run.end - run.start > 27


@pytest.mark.parametrize("fs", [360, 128])
@pytest.mark.parametrize("name", ["102", "107"])
def test_real_paced_beats_are_paced_and_capture(data, name, fs):
    record = databases.load("mitdb", name)
    result = analyze(resample_poly(record.signal.T, fs, FS, padtype="line"), fs)
    assert result.paced.sum() == pytest.approx(np.isin(record.symbols, ["/", "f"]).sum(), rel=0.03)
    assert not episodes(result, "failure_to_capture")
    assert not episodes(result, "ventricular_run")


def test_real_spikes_with_the_qrs_taken_out_are_a_failure_to_capture(data):
    signal = qrsfast.read(data / "cinc2015" / "f493l").signal[: 100 * 250]
    sharpness = np.abs(np.diff(signal[:, 0], 2))
    spike = 50 * 250 + int(np.argmax(sharpness[50 * 250 : 51 * 250]))
    signal[spike + 8 : spike + 140] = np.linspace(signal[spike - 12], signal[spike + 140], 132)
    (failure,) = episodes(analyze(signal, 250), "failure_to_capture")
    assert failure.start < spike / 250 < failure.end
