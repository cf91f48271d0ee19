"""Marking spans as rhythms, and beats as paced or fusion."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from qrsfast import load_result
from qrsfast.holter import Editor, schema
from qrsfast.holter.interpretation import findings_of, interpret
from tests.holter.made import from_labels

STEADY = "N" * 150  # at 1000 Hz: a beat every 800 samples from 1000
RHYTHMS = [name for name, kind in schema.ALL_KINDS.items() if kind.rhythm]


@pytest.fixture
def edit(tmp_path):
    def edit(labels=STEADY, spans=(), **findings):
        result = from_labels(labels)
        found = replace(findings_of(result), rhythm="sinus", **findings)
        for kind, start, end in spans:
            found = replace(found, spans=found.spans.adding(kind, np.array([[start, end]], float)))
        interpret(found, result.info, result.thresholds).save(tmp_path)
        return Editor(tmp_path)

    return edit


def episodes(result):
    return [(episode.kind, episode.start, episode.end) for episode in result.episodes]


@pytest.mark.parametrize("kind", RHYTHMS)
def test_a_marked_rhythm_is_an_episode_leaves_the_hrv_and_is_not_called_sinus(edit, tmp_path, kind):
    editor = edit()
    editor.mark(kind, 10.1, 15.1)
    assert episodes(load_result(tmp_path)) == [(kind, 10.1, 15.1)]
    assert (editor.result.summary.hrv.nn_intervals, editor.result.rhythm) == (149 - 7, "sinus")
    editor.mark(kind, 10.1, 110)
    assert editor.result.rhythm == editor.result.summary.rhythm == ("af" if kind == "af" else "other")
    editor.reject(editor.result.episodes[0])
    assert editor.result.summary == load_result(tmp_path, edited=False).summary


def test_flutter_takes_the_place_of_af_and_sinus_that_of_both(edit):
    editor = edit(spans=[("af", 0, 120)])
    editor.mark("atrial_flutter", 40, 120)
    summary = editor.result.summary
    assert (summary.af_s, summary.flutter_s, summary.rhythm) == (40, 80, "other")
    assert summary.flutter_burden_percent == pytest.approx(100 * 80 / summary.analysable_s)
    editor.mark("sinus", 0, 120)
    assert (editor.result.episodes, editor.result.rhythm) == ([], "sinus")


def test_svt_labels_its_beats_and_ends_af(edit):
    editor = edit(spans=[("af", 0, 120)])
    editor.mark("supraventricular_run", 40.1, 120)
    summary = editor.result.summary
    assert (summary.supraventricular.longest_run, summary.af_s, summary.rhythm) == (100, 40.1, "other")
    with pytest.raises(ValueError, match="at least 3 beats"):
        editor.mark("supraventricular_run", 2, 3)


def test_a_detail_is_a_known_type_or_for_another_rhythm_any_words(edit, tmp_path):
    editor = edit()
    editor.mark("av_block_2", 10, 20, detail="mobitz_2")
    editor.mark("other_rhythm", 30, 40, detail='=ectopic "atrial", 心房')
    editor.result.save(tmp_path / "copy")
    details = [episode.detail for episode in load_result(tmp_path / "copy").episodes]
    assert details == ["mobitz_2", '=ectopic "atrial", 心房']
    assert "Mobitz II" in repr(editor.result)
    with pytest.raises(ValueError, match="must be one of high_grade, mobitz_2"):
        editor.mark("av_block_2", 10, 20, detail="Mobitz")


def test_paced_and_fusion_beats_are_no_longer_ectopic_and_are_counted(edit):
    editor = edit("N" * 10 + "VVVV" + "N" * 10 + "V" + "N" * 25)
    editor.mark_beats(editor.result.peaks[10:13], "paced")
    editor.mark_beats(editor.result.peaks[13], "fusion")
    summary = editor.result.summary
    assert (summary.paced_beats, summary.fusion_beats, summary.ventricular.beats) == (3, 1, 1)
    assert (editor.result.episodes, summary.hrv.nn_intervals) == ([], 49 - 5 - 2)
    editor.relabel(editor.result.peaks[12:14], "N")
    assert (editor.result.paced.sum(), editor.result.fusion.sum()) == (2, 0)
    editor.mark("paced_rhythm", 0, 41)
    assert (editor.result.summary.paced_beats, editor.result.summary.ventricular.beats) == (49, 1)
    with pytest.raises(ValueError, match="one of paced, fusion"):
        editor.mark_beats(1000, "labels")


def test_blocked_p_waves_go_with_their_block_or_with_an_added_beat(edit):
    blocks = [("av_block_2", 9, 11.4), ("av_block_2", 49, 51.4)]
    editor = edit(spans=blocks, blocked_p=np.array([10_000, 50_000, 50_800, 90_000]))
    editor.reject(editor.result.episodes[0])
    editor.add(50_200)
    editor.mark("unreadable", 89, 91)
    assert editor.result.blocked_p.tolist() == [50_800]
    editor.unmark("unreadable", 89, 91)
    assert editor.result.summary.blocked_p_waves == 2


def test_edits_of_format_1_give_what_they_gave_in_the_release_that_wrote_them(tmp_path):
    shutil.copytree(Path(__file__).with_name("edited_format2"), tmp_path, dirs_exist_ok=True)
    released = json.loads((tmp_path / "as_released.json").read_text())
    editor = Editor(tmp_path)
    editor.sign("A. Reader")  # which writes them in the present format
    for result in (editor.result, load_result(tmp_path)):
        assert (result.peaks.tolist(), "".join(result.labels)) == (released["peaks"], released["labels"])
        assert [[e.kind, e.start, e.end, e.beats] for e in result.episodes] == released["episodes"]
        assert result.fibrillation.tolist() == released["fibrillation"]
        assert {name: getattr(result.summary, name) for name in released["summary"]} == released["summary"]
        assert result.summary.hrv.nn_intervals == released["nn_intervals"]
        assert (result.edit_count, result.review.status) == (released["edit_count"], "signed")
