"""Edits keep each field of a result or update it, and cost an analysis nothing."""

import subprocess
import sys
from dataclasses import fields

import numpy as np
import pytest

from qrsfast import analyze, load_result, synthetic
from qrsfast.holter import Editor, Result


def test_every_stored_field_outlasts_an_edit_that_changes_nothing(folder, tmp_path):
    automatic = load_result(folder)
    editor = Editor(folder)
    editor.add(automatic.peaks[5] + 80)
    editor.delete(automatic.peaks[5] + 80)
    editor.result.save(tmp_path / "exported")
    for result in (editor.result, load_result(folder), load_result(tmp_path / "exported")):
        assert result.edit_count == 2
        for name in {field.name for field in fields(Result)} - {"edit_count", "review"}:
            assert getattr(automatic, name) is not None, name
            np.testing.assert_equal(getattr(result, name), getattr(automatic, name), err_msg=name)


@pytest.fixture
def editor(tmp_path):
    """Of three minutes of sinus rhythm, with a point of the waves' trend in each."""
    ecg = synthetic.generate(180, 250)
    analyze(ecg.signal, ecg.fs).save(tmp_path)
    assert len(load_result(tmp_path).waves.time_s) == 3
    return Editor(tmp_path)


def test_an_averaged_beat_that_is_not_normal_takes_its_point_out_of_the_trend(editor, tmp_path):
    waves = editor.result.waves
    editor.relabel(waves.beats[0, 3], "V")
    editor.delete(waves.beats[2, 0])
    editor.relabel(waves.beats[1, 0], "N")
    result = load_result(tmp_path)
    assert result.waves.time_s.tolist() == [waves.time_s[1]]
    assert result.summary.qt_ms == waves.qt_ms[1]


def test_marked_af_has_no_pr_interval_and_no_hrv(editor):
    assert editor.result.summary.pr_ms > 100
    editor.mark("af", 0, 180)
    summary = editor.result.summary
    assert (summary.rhythm, summary.pr_ms, summary.hrv.nn_intervals) == ("af", None, 0)


def test_analysing_loads_neither_the_server_nor_the_kinds_of_edit(analysed, tmp_path):
    code = """
import atexit, sys
from qrsfast.cli import main
atexit.register(lambda: print(*sys.modules))
main()
"""
    command = [sys.executable, "-c", code, "analyze", analysed / "a.ecg", "-o", tmp_path]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "qrsfast.holter.storage.saving" in loaded
    assert not loaded & {"flask", "waitress", "qrsfast.review", "qrsfast.holter.edits.actions"}
