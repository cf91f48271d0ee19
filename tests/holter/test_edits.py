import json
import os
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import wfdb

from qrsfast import load_result, write_report
from qrsfast.holter import Editor, Thresholds
from qrsfast.holter.interpretation import findings_of, interpret
from qrsfast.holter.storage.journal import fingerprint
from tests.holter.made import from_intervals, from_labels

FORMAT_1 = Path(__file__).with_name("format1")
STEADY = "N" * 20 + "VVVV" + "N" * 30 + "V" + "N" * 100  # at 1000 Hz: a beat every 800 samples from 1000


@pytest.fixture
def edit(tmp_path):
    def edit(result=None):
        (result or from_labels(STEADY)).save(tmp_path)
        return Editor(tmp_path)

    return edit


def kinds(result):
    return [episode.kind for episode in result.episodes]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def changed(result, **findings):
    return interpret(replace(findings_of(result), **findings), result.info, result.thresholds)


def test_edits_give_the_result_of_the_corrected_beats_and_leave_the_automatic_one(edit, tmp_path):
    editor = edit()
    before = files(tmp_path)
    editor.relabel_group(1, "N")
    editor.relabel(editor.result.peaks[40:43], "S")
    editor.delete(editor.result.peaks[[70, 71]])
    editor.move(1000 + 800 * 100, 1100 + 800 * 100)
    editor.add(1400 + 800 * 120, "V")
    rr = [0.8] * 69 + [2.4] + [0.8] * 27 + [0.9, 0.7] + [0.8] * 19 + [0.4, 0.4] + [0.8] * 33
    expected = from_intervals(rr, "N" * 40 + "SSS" + "N" * 76 + "V" + "N" * 34)
    for result in (editor.result, load_result(tmp_path), Editor(tmp_path).result):
        assert result.peaks.tolist() == expected.peaks.tolist()
        assert result.labels.tolist() == expected.labels.tolist()
        assert (result.episodes, result.summary) == (expected.episodes, expected.summary)
        assert (result.edit_count, result.groups[119], result.confidence[119]) == (5, -1, 1)
    assert kinds(editor.result) == ["supraventricular_run", "pause"]
    assert editor.result.summary.hrv.rmssd_ms > 10
    automatic = load_result(tmp_path, edited=False)
    assert ("".join(automatic.labels), automatic.edit_count) == (STEADY, 0)
    assert before.items() <= files(tmp_path).items()


def test_undo_and_redo_outlast_the_editor(edit, tmp_path):
    editor = edit()
    editor.relabel_group(1, "S")
    editor.delete(1000)
    Editor(tmp_path).undo()
    Editor(tmp_path).undo()
    assert load_result(tmp_path).summary == from_labels(STEADY).summary
    editor = Editor(tmp_path)
    with pytest.raises(ValueError, match="no edit to undo"):
        editor.undo()
    editor.redo()
    assert "".join(load_result(tmp_path).labels) == STEADY.replace("V", "S")
    editor.relabel(1000, "Q")
    with pytest.raises(ValueError, match="no edit to redo"):
        editor.redo()


def test_a_beat_may_move_past_its_neighbour(edit):
    editor = edit(from_labels("NVNN"))
    editor.move(1800, 3000)
    assert editor.result.peaks.tolist() == [1000, 2600, 3000, 3400]
    assert ("".join(editor.result.labels), editor.result.groups.tolist()) == ("NNVN", [0, 0, 1, 0])


@pytest.mark.parametrize("kind", ["unreadable", "ventricular_fibrillation"])
def test_a_marked_span_hides_its_beats_until_it_is_unmarked(edit, kind):
    editor = edit()
    editor.mark(kind, 15.1, 25.1)
    assert [(e.kind, e.start, e.end) for e in editor.result.episodes] == [(kind, 15.1, 25.1)]
    assert (editor.result.summary.beats, editor.result.summary.pauses) == (len(STEADY) - 13, 0)
    with pytest.raises(ValueError, match="unmark it first"):
        editor.add(20_500)
    editor.reject(editor.result.episodes[0])
    assert editor.result.summary == from_labels(STEADY).summary


def test_marked_af_counts_and_decides_the_rhythm(edit):
    editor = edit(changed(from_labels("N" * 150), rhythm="sinus"))
    editor.mark("af", 10, 100)
    assert (kinds(editor.result), editor.result.summary.af_s, editor.result.rhythm) == (["af"], 90, "af")
    editor.unmark("af", 50, 110)
    assert (editor.result.fibrillation.tolist(), editor.result.rhythm) == ([[10, 50]], "sinus")
    editor.mark("unreadable", 30, 120)
    assert (editor.result.summary.af_s, editor.result.rhythm) == (20, "unreadable")


@pytest.mark.parametrize(
    ("result", "left", "figure"),
    [
        (from_labels("NNVVVVNN"), [], lambda s: (s.ventricular.runs, s.unclassified_beats) == (0, 4)),
        (from_labels("NNSSSNN"), [], lambda s: s.supraventricular.beats == 0),
        (from_labels("NVNVNVNN"), [], lambda s: (s.normal_beats, s.unclassified_beats) == (5, 3)),
        (
            from_intervals([0.8, 3, 0.8]),
            ["unreadable"],
            lambda s: (s.pauses, s.beats, s.mean_bpm) == (0, 4, 75),
        ),
        (from_intervals([1.5] * 40), [], lambda s: s.mean_bpm == 40),
        (from_labels("N" * 60, af=[(2, 40)]), [], lambda s: s.af_s == 0),
        (from_labels("N" * 20, silent=[(5.1, 9.1)]), ["pause"], lambda s: s.silent_spans == 0),
        (
            from_labels("N" * 30, vf=[(5.1, 15.1)]),
            ["unreadable"],
            lambda s: s.pauses == 0,
        ),
    ],
    ids=lambda value: value.episodes[0].kind if hasattr(value, "episodes") else "",
)
def test_a_rejected_episode_leaves_the_summary_too(edit, tmp_path, result, left, figure):
    editor = edit(result)
    (episode,) = editor.result.episodes
    editor.reject(episode)
    assert kinds(load_result(tmp_path)) == left
    assert figure(editor.result.summary)
    with pytest.raises(ValueError, match=r"pass one of result\.episodes"):
        editor.reject(episode)


def test_marking_unreadable_overrules_fibrillation(edit):
    editor = edit(from_labels("N" * 30, vf=[(5.1, 15.1)]))
    editor.mark("unreadable", 10, 16)
    assert [(e.start, e.end) for e in editor.result.episodes] == [(5.1, 10), (10, 16)]


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("relabel", (1001, "V"), "no beat at sample 1001"),
        ("relabel", ([1000, 10**9], "V"), "no beat at sample 1000000000"),
        ("relabel", (1000, "VV"), "one of N, S, V, Q"),
        ("relabel", ([], "V"), "one or more whole sample numbers"),
        ("delete", ([True, False],), "whole sample numbers"),
        ("delete", (1000.5,), "whole sample numbers"),
        ("relabel_group", (7, "V"), "no group 7"),
        ("add", (1010,), "within 30 ms"),
        ("add", ([1400, 1410],), "within 30 ms"),
        ("add", (-1,), "within the recording"),
        ("move", (1000, 1800), "within 30 ms"),
        ("move", (1000, 10**9), "within the recording"),
        ("mark", ("pause", 1, 2), "one of ventricular_fibrillation, .*atrial_flutter"),
        ("mark", ("af", 5, 2), "start before it ends"),
        ("mark", ("af", 5, 1e6), "within the recording"),
        ("mark", ("af", 5, np.nan), "time in seconds"),
    ],
)
def test_an_impossible_edit_is_refused_and_not_stored(edit, tmp_path, method, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(edit(), method)(*arguments)
    assert not (tmp_path / "edits.json").exists()


def test_of_editors_that_write_at_once_only_one_succeeds(edit, tmp_path):
    edit()
    editors = [Editor(tmp_path) for _ in range(4)]
    start = threading.Barrier(len(editors))
    refusals = []

    def delete(index):
        start.wait()
        try:
            editors[index].delete(1000 + 800 * index)
        except ValueError as error:
            refusals.append(str(error))

    threads = [threading.Thread(target=delete, args=[index]) for index in range(len(editors))]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert ["edited or analysed elsewhere" in refusal for refusal in refusals] == [True] * 3
    (winner,) = (editor for editor in editors if editor.result.edit_count)
    assert load_result(tmp_path).peaks.tolist() == winner.result.peaks.tolist()


def test_an_edit_that_does_not_reach_the_disk_is_not_made(edit, tmp_path, monkeypatch):
    editor = edit()
    editor.delete(1000)
    before = files(tmp_path)

    def full_disk(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        editor.delete(1800)
    assert (files(tmp_path), editor.result.edit_count) == (before, 1)


def test_edits_in_format_1_load_with_a_result_in_format_1(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    shutil.copy(FORMAT_1.with_name("edits_format1.json"), tmp_path / "edits.json")
    result = load_result(tmp_path)
    assert (result.peaks[:3].tolist(), "".join(result.labels[:9])) == ([100, 370, 972], "QVSSSNSNQ")
    assert kinds(result) == ["supraventricular_run", "ventricular_fibrillation", "unreadable", "unreadable"]
    assert (result.edit_count, result.rhythm) == (8, None)
    editor = Editor(tmp_path)
    editor.redo()
    assert editor.result.labels[0] == "N"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:-20], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: text.replace('"delete"', '"erase"'), "damaged.*action"),
        (lambda text: text.replace('version": 2', 'version": 3'), "version 3.*upgrade qrsfast"),
        (lambda text: text.replace('"analysis": "', '"analysis": "0'), "another analysis"),
    ],
)
def test_edits_that_cannot_be_used_are_an_error_and_are_kept(edit, tmp_path, damage, message):
    edit().delete(1000)
    damaged = damage((tmp_path / "edits.json").read_text())
    (tmp_path / "edits.json").write_text(damaged)
    with pytest.raises(ValueError, match=message):
        load_result(tmp_path)
    with pytest.warns(UserWarning, match="earlier-edits-1"):
        load_result(tmp_path, edited=False).save(tmp_path)
    assert (tmp_path / "earlier-edits-1" / "edits.json").read_text() == damaged


@pytest.mark.filterwarnings("error")
def test_edits_stay_in_force_over_a_result_with_the_same_beats(edit, tmp_path):
    stale = edit()
    stale.delete([1800, 2600])
    from_labels(STEADY, pause_s=3).save(tmp_path)
    result = load_result(tmp_path)
    assert (result.edit_count, result.summary.pauses, result.thresholds) == (1, 0, Thresholds(pause_s=3))
    with pytest.raises(ValueError, match="analysed elsewhere"):
        stale.delete(1000)


def test_other_beats_set_the_edits_aside_with_their_result(edit, tmp_path):
    for number, labels in enumerate(["NNV", "NVN"], 1):
        edit(from_labels(labels)).relabel(1000, "S")
        with pytest.warns(UserWarning, match=f"kept with their result in earlier-edits-{number}"):
            from_labels("NNN").save(tmp_path)
    assert "".join(load_result(tmp_path).labels) == "NNN"
    kept = [load_result(tmp_path / f"earlier-edits-{number}") for number in (1, 2)]
    assert ["".join(result.labels) for result in kept] == ["SNV", "SVN"]


def test_a_saved_edited_result_says_so_and_cannot_replace_the_automatic_one(edit, tmp_path):
    editor = edit()
    editor.delete(1000)
    with pytest.raises(ValueError, match="would replace the automatic one"):
        editor.result.save(tmp_path)
    assert fingerprint(load_result(tmp_path, edited=False)) == fingerprint(from_labels(STEADY))
    editor.result.save(tmp_path / "copy")
    assert json.loads((tmp_path / "copy" / "summary.json").read_text())["edit_count"] == 1
    assert load_result(tmp_path / "copy").summary == editor.result.summary
    assert wfdb.rdann(str(tmp_path / "copy" / "made"), "qrs").aux_note[0] == "edited by a person; edits: 1"
    with pytest.raises(ValueError, match="is an export"):
        Editor(tmp_path / "copy")
    signal = np.zeros(editor.result.info.length)
    info = replace(editor.result.info, leads=("ECG 0",))
    write_report(replace(editor.result, info=info), signal, tmp_path / "report.html")
    assert "has edited it: 1 edit." in (tmp_path / "report.html").read_text(encoding="utf-8")
