"""Labels, windows, correction, bad input and the command."""

import csv
from dataclasses import astuple

import numpy as np
import pytest

import qrsfast
from qrsfast import hrv
from tests.hrv.made import lifelike, peaks_of, tones, with_ectopy


def test_peaks_and_intervals_give_the_same():
    rr = lifelike(1300)
    assert astuple(hrv.measure(peaks_of(rr), 1000)) == pytest.approx(astuple(hrv.from_intervals(rr)))
    assert hrv.HRV is qrsfast.holter.HRV


@pytest.mark.parametrize("label", "VSQ/")
def test_only_adjacent_intervals_between_n_beats_count(label):
    peaks = peaks_of([800] * 50 + [400, 1200] + [900] * 50 + [5000] + [700] * 50)
    found = hrv.measure(peaks, 1000, labels="N" * 51 + label + "N" * 102)
    assert (found.nn_intervals, found.rmssd_ms, found.mean_nn_ms) == (150, 0, 800)
    assert hrv.measure(peaks, 1000, pause_s=6).nn_intervals == 153


def test_labels_have_the_classes_of_evaluate():
    peaks = peaks_of([800, 840] * 50)
    labels = ["+", *"LR" * 50, "N"]
    assert hrv.measure([0, *peaks], 1000, labels=labels).nn_intervals == 100
    with pytest.warns(UserWarning, match="no beat has a label that counts as normal"):
        hrv.measure(peaks, 1000, labels=["normal"] * 101)


def test_nan_is_a_missing_interval():
    found = hrv.from_intervals([800] * 50 + [np.nan] + [900] * 50)
    assert (found.nn_intervals, found.rmssd_ms) == (100, 0)


def test_five_minutes_from_the_middle_of_a_recording_have_a_spectrum():
    assert hrv.measure(peaks_of(tones(300)) + 3_750_000, 1000).lf_ms2 == pytest.approx(450, rel=0.05)


def test_windows_follow_a_change_and_keep_their_place_in_a_gap():
    rr = np.r_[tones(300), 300_000, tones(300, 600, 10, 40), tones(100)]
    first, gap, last = hrv.windows(peaks_of(rr), 1000)
    assert (first.start_s, gap.start_s, last.start_s, last.end_s) == (0, 300, 600, 900)
    assert (first.lf_ms2, last.lf_ms2, last.hf_ms2) == pytest.approx((450, 50, 800), rel=0.1)
    assert gap.mean_nn_ms is None
    assert len(hrv.windows_from_intervals(rr, step_s=60)) == 12
    assert hrv.windows([], 250) == []


def test_a_short_window_has_only_the_bands_that_fit_it():
    minute, two = (hrv.windows_from_intervals(tones(130), window_s=length)[0] for length in (60, 120))
    assert (minute.hf_ms2, two.lf_ms2) == pytest.approx((200, 450), rel=0.1)
    assert (minute.lf_ms2, two.vlf_ms2, two.total_power_ms2) == (None, None, None)


def test_correction_reports_each_kind():
    rr = tones(200)
    rr[20:22] *= 0.7, 1.3
    rr[60] *= 2
    rr[100:102] *= 0.08, 0.92
    rr[140] *= 1.5
    found = [(artefact.index, artefact.kind) for artefact in hrv.find_artefacts(rr)]
    expected = [
        (20, "ectopic"),
        (21, "ectopic"),
        (60, "missed"),
        (100, "extra"),
        (101, "extra"),
        (140, "long"),
    ]
    assert found == expected
    assert (hrv.from_intervals(rr, correct=True).artefacts, hrv.from_intervals(rr).artefacts) == (6, None)


def test_correction_recovers_the_measures_and_spares_sinus_arrhythmia():
    peaks = peaks_of(tones(1800))
    clean, found = hrv.measure(peaks, 1000), hrv.measure(with_ectopy(peaks, 0.05)[0], 1000, correct=True)
    assert (found.rmssd_ms, found.lf_ms2, found.hf_ms2) == pytest.approx((clean.rmssd_ms, 450, 200), rel=0.05)
    assert hrv.find_artefacts(tones(600, 1000, 60, 150)) == []


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: hrv.from_intervals([0.8, 0.9]), ValueError, "not seconds"),
        (lambda: hrv.from_intervals([800, -1]), ValueError, "interval 1 is -1"),
        (lambda: hrv.from_intervals([[800, 900]]), TypeError, "one-dimensional"),
        (lambda: hrv.measure([3, 2], 250), ValueError, "rising"),
        (lambda: hrv.measure([2, 2], 250), ValueError, "twice"),
        (lambda: hrv.measure([1, 2], 0), ValueError, "sampling rate"),
        (lambda: hrv.measure([1, 2], 250, labels="N"), ValueError, "one label for each"),
        (lambda: hrv.measure([1, 2], 250, labels=[1, 1]), TypeError, "letters"),
        (lambda: hrv.measure([1, 2], 250, pause_s=np.nan), ValueError, "pause_s"),
        (lambda: hrv.windows([1, 2], 250, step_s=0), ValueError, "step_s"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


@pytest.mark.parametrize(
    ("name", "heading", "line", "flags"),
    [
        ("a.txt", "", "{ms}", ["--rr"]),
        ("a.rr", "# exported\n", "{s}", []),
        ("a.csv", "\ufeffrr_ms\n", "{ms}", []),
        ("a.csv", "Phone timestamp;RR-interval [ms]\n", "12:00;{ms}", []),
    ],
)
def test_the_command_reads_intervals(qrsfast_command, tmp_path, name, heading, line, flags):
    rr = lifelike(300)
    (tmp_path / name).write_text(heading + "".join(line.format(ms=r, s=r / 1000) + "\n" for r in rr), "utf-8")
    (row,) = rows_of(qrsfast_command("hrv", tmp_path / name, *flags).stdout)
    assert float(row["rmssd_ms"]) == pytest.approx(hrv.from_intervals(rr).rmssd_ms, abs=1e-4)
    assert row["sdann_ms"] == ""


def test_the_command_measures_a_recording_as_analyze_does(qrsfast_command, tmp_path):
    ecg = qrsfast.synthetic.generate(240, 250, ectopy=0.02)
    np.save(tmp_path / "ecg.npy", ecg.signal)
    (row,) = rows_of(qrsfast_command("hrv", tmp_path / "ecg.npy", "--fs", 250).stdout)
    assert float(row["sdnn_ms"]) == pytest.approx(
        qrsfast.analyze(ecg.signal, 250).summary.hrv.sdnn_ms, abs=1e-4
    )
    qrsfast_command("hrv", tmp_path / "ecg.npy", "--fs", 250, "--window", 120, "-o", tmp_path / "hrv.csv")
    assert [row["end_s"] for row in rows_of((tmp_path / "hrv.csv").read_text())] == ["120.0", "240.0"]


def test_the_command_says_what_it_left_out_and_what_is_wrong(qrsfast_command, tmp_path):
    file = tmp_path / "a.txt"
    file.write_text("800\n" * 90 + "1600\n" + "800\n" * 9)
    assert "left out 1 of 100 intervals: 1 missed" in qrsfast_command("hrv", file, "--rr", "--correct").stderr
    assert "pass --rr" in qrsfast_command("hrv", file).stderr
    assert "is an input" in qrsfast_command("hrv", file, "--rr", "-o", file).stderr
    file.write_text("800\nbeep\n")
    run = qrsfast_command("hrv", file, "--rr")
    assert (run.exit_code, "line 2" in run.stderr) == (1, True)
