import csv
from dataclasses import astuple

import numpy as np
import pytest

import qrsfast
from qrsfast import delineation
from tests.waves.made import drawn


def marks_of(waves):
    """(beats, 7), in ms from each peak."""
    return (np.column_stack(astuple(waves)[2:]) - waves.peaks[:, None]) * 1000 / waves.fs


@pytest.mark.parametrize("fs", [100, 128, 250, 360, 1000, 8000])
def test_drawn_waves_are_found_at_any_rate(fs):
    signal, peaks = drawn(12, fs)
    waves = qrsfast.delineate(signal, fs, peaks)
    assert np.median(marks_of(waves)[:-1], axis=0)[[0, 1, 2, 3, 4, 6]] == pytest.approx(
        [-200, -150, -100, -40, 50, 360], abs=15
    )


@pytest.mark.parametrize(("pr_s", "qt_s", "rr_s"), [(0.12, 0.3, 0.5), (0.3, 0.4, 1), (0.16, 0.6, 1.2)])
def test_intervals_follow_the_heart(pr_s, qt_s, rr_s):
    signal, _ = drawn(15, 500, rr_s, pr_s, qt_s)
    found = qrsfast.delineate(signal, 500).frame()[2:-2].median(skipna=False)
    assert (found.pr_ms, found.qrs_ms, found.qt_ms) == pytest.approx(
        (1000 * pr_s, 90, 1000 * qt_s), abs=20, rel=0.05
    )
    assert (found.qtc_ms, found.qtc_bazett_ms) == pytest.approx(
        (found.qt_ms / rr_s ** (1 / 3), found.qt_ms / rr_s**0.5), abs=0.5
    )


def test_unit_polarity_offset_hum_and_kernels_change_nothing(instruction_set):
    signal, peaks = drawn(12, 500)
    expected = marks_of(qrsfast.delineate(signal, 500, peaks))[1:-1]
    hum = 0.1 * np.sin(2 * np.pi * 50 * np.arange(len(signal)) / 500)
    for changed in (5 - signal / 1000, np.rint(4000 * signal).astype(np.int16), signal + hum):
        assert marks_of(qrsfast.delineate(changed, 500, peaks))[1:-1] == pytest.approx(expected, abs=4)


def test_there_is_no_p_wave_in_af_before_a_pvc_or_in_a_junctional_rhythm():
    ecg = qrsfast.synthetic.generate(120, 250, events=[("af", 0, 40), ("trigeminy", 60, 120)])
    has_p = np.isfinite(qrsfast.delineate(ecg.signal, ecg.fs, ecg.peaks).p_peak)
    assert has_p[ecg.peaks < 38 * ecg.fs].mean() < 0.1
    assert not has_p[ecg.labels == "V"].any()
    assert has_p[(ecg.peaks > 46 * ecg.fs) & (ecg.labels == "N")].all()
    assert np.isnan(qrsfast.delineate(drawn(12, 250, p_mv=0)[0], 250).pr_ms).all()


def test_a_wave_that_a_gap_or_the_end_cuts_off_is_nan():
    signal, peaks = drawn(12, 250)
    signal[peaks[3] + 50 : peaks[4] - 35] = np.nan
    signal[peaks[7] - 5 : peaks[7] + 5] = np.inf
    waves = qrsfast.delineate(signal[: peaks[-1] + 50], 250, peaks)
    assert np.flatnonzero(np.isnan(waves.t_offset)).tolist() == [3, 7, len(peaks) - 1]
    assert np.flatnonzero(np.isnan(waves.p_onset)).tolist() == [4, 7]
    assert np.flatnonzero(np.isnan(waves.qrs_onset)).tolist() == [7]


def test_dead_and_noisy_leads_leave_the_marks_to_the_good_one():
    signal, peaks = drawn(12, 250)
    noise = np.random.default_rng(1).normal(0, 0.3, len(signal))
    leads = np.column_stack([np.zeros(len(signal)), signal + noise, signal, np.full(len(signal), np.nan)])
    alone, together = (marks_of(qrsfast.delineate(x, 250, peaks))[1:-1] for x in (signal, leads))
    assert together == pytest.approx(alone, abs=10)
    assert np.isnan(marks_of(qrsfast.delineate(leads[:, 0], 250, peaks))).all()


def test_marks_are_in_order_even_in_noise():
    noise = np.random.default_rng(0).normal(size=50_000).cumsum()
    marks = marks_of(qrsfast.delineate(noise, 250, np.arange(0, 50_000, 130)))
    assert not (np.fmax.accumulate(marks, axis=1) > marks).any()


def test_the_parts_of_a_long_recording_join_without_a_seam(monkeypatch):
    ecg = qrsfast.synthetic.generate(120, 250, ectopy=0.1)
    whole = marks_of(qrsfast.delineate(ecg.signal, 250))
    monkeypatch.setattr(delineation, "_PART_S", 7)
    np.testing.assert_array_equal(marks_of(qrsfast.delineate(ecg.signal, 250)), whole)


def test_no_beats_give_empty_arrays_and_bad_peaks_are_named():
    waves = qrsfast.delineate(np.zeros(0), 250)
    assert (len(waves.frame()), len(waves.qtc_ms), "no PR" in repr(waves)) == (0, 0, True)
    for peaks, words in (
        ([5, 100], "has 100 samples"),
        ([-1], "from -1"),
        ([5, 2], "rising"),
        ([0.5], "whole"),
    ):
        with pytest.raises(ValueError, match=words):
            qrsfast.delineate(np.zeros(100), 250, peaks)


def test_the_command_writes_the_table_and_the_picture(qrsfast_command, tmp_path):
    signal, _ = drawn(12, 250)
    file = tmp_path / "ecg.npy"
    np.save(file, signal)
    run = qrsfast_command("delineate", file, "--fs", 250, "--plot", tmp_path / "waves.png")
    heading, *rows = csv.reader(run.stdout.splitlines())
    expected = qrsfast.delineate(signal, 250).frame()
    assert heading == list(expected)
    np.testing.assert_allclose([[float(cell or "nan") for cell in row] for row in rows], expected, atol=0.06)
    assert (tmp_path / "waves.png").read_bytes().startswith(b"\x89PNG")
    assert "ends in .png" in qrsfast_command("delineate", file, "--fs", 250, "--plot", file).stderr


@pytest.mark.parametrize(
    ("database", "most_ms"), [("ludb", [9, 9, 8, 8, 13]), ("qtdb", [15, 13, 10, 11.5, 23])]
)
def test_the_shipped_weights_hold_on_the_records_that_they_learned_from(data, database, most_ms):
    from training.waves import scoring

    for errors, most in zip(
        scoring.errors_ms(scoring.marked(database), scoring.one_lead).T, most_ms, strict=True
    ):
        found = errors[np.isfinite(errors)]
        assert np.abs(found).mean() <= most
        assert len(found) >= 0.95 * np.count_nonzero(~np.isnan(errors))


def test_the_table_is_the_same_however_many_rows_are_written_at_once(monkeypatch):
    ecg = qrsfast.synthetic.generate(20, 250)
    waves = qrsfast.delineate(ecg.signal, ecg.fs)
    whole = "".join(qrsfast.delineation.waves_csv(waves))
    monkeypatch.setattr("qrsfast.delineation.ROWS_AT_ONCE", 5)
    assert "".join(qrsfast.delineation.waves_csv(waves)) == whole
    assert whole.partition("\n")[0].split(",") == list(waves.frame())
