"""HRV of results and their folders, and of many files in one table."""

from dataclasses import astuple

import pytest

import qrsfast
from qrsfast import hrv
from qrsfast.holter import Editor
from tests.hrv.test_use import rows_of


@pytest.fixture(scope="module")
def result():
    ecg = qrsfast.synthetic.generate(400, 250, events=[("af", 200, 400)])
    return qrsfast.analyze(ecg.signal, ecg.fs)


def test_a_result_counts_its_sinus_rhythm_alone(result):
    found = hrv.measure(result)
    assert astuple(found) == pytest.approx(astuple(result.summary.hrv))
    assert found.nn_time_percent == pytest.approx(50, abs=5)
    assert found.rmssd_ms < hrv.measure(result.peaks, 250, labels=result.labels).rmssd_ms / 2
    first, *_, last = hrv.windows(result, window_s=100)
    assert (first.nn_time_percent > 95, last.nn_intervals) == (True, 0)


def test_a_folder_comes_with_its_edits(result, tmp_path, qrsfast_command):
    result.save(tmp_path / "r")
    Editor(tmp_path / "r").mark("af", 0, 100)
    expected = qrsfast.load_result(tmp_path / "r").summary.hrv.nn_intervals
    assert expected < result.summary.hrv.nn_intervals - 50
    for path in (tmp_path / "r", tmp_path / "r/beats.csv"):
        assert hrv.measure(str(path)).nn_intervals == expected
        assert rows_of(qrsfast_command("hrv", path).stdout)[0]["nn_intervals"] == str(expected)
    assert "is an input" in qrsfast_command("hrv", tmp_path / "r", "-o", tmp_path / "r/beats.csv").stderr


def test_what_a_result_has_is_not_passed_again(result):
    for arguments, words in [((result, 250), "leave out fs"), ((result.peaks,), "pass their rate")]:
        with pytest.raises(TypeError, match=words):
            hrv.measure(*arguments)


def test_a_folder_of_many_gives_one_table(result, tmp_path, qrsfast_command):
    result.save(tmp_path / "r")
    (tmp_path / "=a.csv").write_text("RR\n" + "800\n840\n" * 80)
    (tmp_path / "b.csv").write_text("HR (bpm)\n" + "60\n61\n" * 80)
    (tmp_path / "notes.txt").write_text("Recorded at rest.\n")
    for _ in range(2):  # the table of the first run is no input of the second
        run = qrsfast_command("hrv", tmp_path, "-o", tmp_path / "hrv.csv")
        assert (run.exit_code, "1 of 3 could not be measured" in run.stderr) == (1, True)
        a, b, r = rows_of((tmp_path / "hrv.csv").read_text())
        assert (a["recording"], a["rmssd_ms"], a["error"]) == ("'=a", "40.0", "")
        assert (b["rmssd_ms"], "heart rates in bpm" in b["error"]) == ("", True)
        assert (r["recording"], int(r["nn_intervals"])) == ("r", result.summary.hrv.nn_intervals)
    rows = rows_of(qrsfast_command("hrv", tmp_path / "=a.csv", tmp_path / "r", "--window", 130).stdout)
    assert [row["recording"] for row in rows] == ["'=a", "r", "r", "r"]


def test_the_commands_options(tmp_path, qrsfast_command):
    (path := tmp_path / "a.rr").write_text("750\n1000\n" * 180)
    (row,) = rows_of(qrsfast_command("hrv", path, "--band", "hf=0.15-0.57", "--detrend", 500).stdout)
    expected = hrv.measure(path, bands={"hf": (0.15, 0.57)}, detrend=500)
    assert (float(row["hf_ms2"]), float(row["sdnn_ms"])) == pytest.approx(
        (expected.hf_ms2, expected.sdnn_ms), abs=1e-4
    )
    assert qrsfast_command("hrv", path, "--heart-rate").stdout.startswith(
        "time_s,bpm\n0.75,80.0\n1.75,60.0\n"
    )
    assert qrsfast_command("hrv", path, "--heart-rate", "--step", 1).stdout.startswith(
        "time_s,bpm\n0.0,\n1.0,75.0\n"
    )
    assert "as in hf=0.24-1.04" in qrsfast_command("hrv", path, "--band", "hf").stderr
    assert "too many" in qrsfast_command("hrv", path, "--window", "0.000001").stderr
