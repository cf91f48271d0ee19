import os
import shutil

import pandas as pd
import pytest

from qrsfast import analyze_batch, load_result
from qrsfast.holter import Editor
from qrsfast.holter.storage.lock import study_locked
from tests.batch.running import batch, table


def edited(path, out):
    (outcome,) = analyze_batch(path, out)
    editor = Editor(outcome.folder)
    editor.relabel(editor.result.peaks[5:7], "V")
    return outcome.folder


def test_a_rerun_keeps_the_edits_and_lists_the_corrected_figures(write, out):
    path = write("a.ecg")
    folder = edited(path, out)
    for options, status in (({}, "skipped"), ({"run_beats": 2}, "done")):
        (outcome,) = analyze_batch(path, out, **options)
        assert (outcome.status, outcome.edit_count, outcome.warnings) == (status, 1, ())
        (row,) = pd.read_csv(out / "summary.csv").itertuples()
        assert (row.ventricular_beats, row.edit_count) == (2, 1)
    assert [episode.kind for episode in load_result(folder).episodes] == ["ventricular_run"]


def test_a_changed_recording_sets_the_edits_aside_and_says_so_each_time(write, out, tmp_path):
    folder = edited(write("a.ecg"), out)
    write("a.ecg", rate_bpm=90)
    for status in ("done", "skipped"):
        (outcome,) = analyze_batch(tmp_path, out)  # the output lies among the inputs
        assert (outcome.status, outcome.edit_count, outcome.summary.ventricular.beats) == (status, 0, 0)
        assert "kept with their result in earlier-edits-1" in outcome.warnings[0]
    assert load_result(folder / "earlier-edits-1").summary.ventricular.beats == 2


def test_a_rerun_names_the_report_that_has_the_figures_which_it_prints(write, out, qrsfast_command):
    path = write("a.ecg")
    folder = edited(path, out)
    Editor(folder).sign("A. Reader")
    line = qrsfast_command("analyze", path, "-o", out).stdout.splitlines()[0]
    assert line.startswith(f"{folder / 'edited' / 'report.html'}: signed by A. Reader, 1 edit: ")
    assert " 2 V, " in line
    assert load_result(folder / "edited").review.status == "signed"
    Editor(folder).delete(load_result(folder).peaks[5])
    line = qrsfast_command("analyze", path, "-o", out, "--no-report").stdout.splitlines()[0]
    assert line.startswith(f"{folder}: in review, signature withdrawn (edited since), 2 edits: ")
    analyze_batch(path, out)
    assert load_result(folder / "edited").review.withdrawn.reviewer == "A. Reader"


def test_the_table_follows_each_edit_and_keeps_words_as_text(write, out):
    batch([write("a.ecg"), write("b.ecg")], out, report=False)
    before = table(out)
    assert [row["review"] for row in before] == ["untouched"] * 2
    editor = Editor(out / "b")
    editor.mark("atrial_flutter", 0, 10)
    assert (table(out)[1]["review"], table(out)[1]["flutter_s"]) == ("in review", "10.0")
    editor.note(3, '"x",\ny')
    editor.sign("=1+1 علی\u200cپور", conclusion="-fine")
    first, second = table(out)
    texts = [second[name] for name in ("review", "reviewer", "conclusion", "notes")]
    assert texts == ["signed", "'=1+1 علی\u200cپور", "'-fine", '3.0 s: "x", y']
    assert first == before[0]
    followed = (out / "summary.csv").read_bytes()
    batch(out.parent / "in", out, report=False)
    assert (out / "summary.csv").read_bytes() == followed


def test_the_table_of_an_earlier_release_gains_its_columns_with_an_edit(write, out):
    batch([write("a.ecg"), write("b.ecg")], out, report=False)
    lines = (out / "summary.csv").read_text().splitlines()
    released = 75
    assert lines[0].split(",")[released - 1] == "species"
    (out / "summary.csv").write_text("".join(",".join(line.split(",")[:released]) + "\n" for line in lines))
    Editor(out / "b").sign("A")
    assert [row["review"] for row in table(out)] == ["untouched", "signed"]


def test_an_edit_stands_and_warns_if_the_table_cannot_be_written(write, out, monkeypatch):
    batch(write("a.ecg"), out, report=False)
    monkeypatch.setattr("qrsfast.holter.edits.standing.PATIENCE_S", 0.01)
    with (
        study_locked(out),
        pytest.warns(UserWarning, match=r"edits are saved, but .*summary\.csv does not show them"),
    ):
        Editor(out / "a").sign("A")
    assert load_result(out / "a").review.status == "signed"


@pytest.mark.parametrize(
    ("damage", "cause"),
    [(lambda text: text[:-9], "is damaged"), (lambda text: text.replace('n": 2', 'n": 9'), "version 9")],
)
def test_edits_that_cannot_be_read_are_named_as_that(write, out, damage, cause):
    path = write("a.ecg")
    journal = edited(path, out) / "edits.json"
    journal.write_text(damaged := damage(journal.read_text()))
    (outcome,) = analyze_batch(path, out)
    assert (outcome.status, cause in outcome.error, journal.read_text()) == ("failed", True, damaged)
    assert {row["status"] for row in table(out)} == {"failed"}
    ((warning,),) = (outcome.warnings for outcome in analyze_batch(path, out, pause_s=3))
    assert (cause in warning, "beats differ" in warning) == (True, False)
    assert (out / "a" / "earlier-edits-1" / "edits.json").read_text() == damaged


def test_a_result_that_an_earlier_release_left_hidden_comes_back_with_its_edits(write, out):
    path = write("a.ecg")
    folder = edited(path, out)
    stranded = shutil.move(folder, out.parent / "stranded")
    folder.mkdir()
    (folder / ".edits.lock").touch()
    (afresh,) = analyze_batch(path, out)
    Editor(afresh.folder).sign("A")
    os.utime(afresh.folder / "edits.json", (9, 9))
    shutil.move(stranded, out / ".a.old")
    (outcome,) = analyze_batch(path, out)
    assert (outcome.status, outcome.folder, outcome.edit_count) == ("skipped", folder, 1)
    assert "had a second result" in outcome.warnings[0]
    assert load_result(folder / "earlier-edits-1").review.status == "signed"
    assert sorted(path.name for path in out.iterdir()) == ["a", "summary.csv"]
