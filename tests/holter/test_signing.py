import datetime as dt

import pytest

from qrsfast import load_result
from qrsfast.holter import Editor
from tests.holter.made import from_labels

LABELS = "N" * 20 + "VVVV" + "N" * 30
NAME = "علی\u200cپور 山田\u3000太郎"


@pytest.fixture
def editor(tmp_path):
    from_labels(LABELS).save(tmp_path)
    return Editor(tmp_path)


def test_a_signature_has_its_reviewer_time_and_conclusion_and_is_no_edit(editor, tmp_path):
    assert editor.result.review.status == "untouched"
    editor.sign(NAME, conclusion="One run.\r\nNo pause.")
    editor.result.save(tmp_path / "copy")
    for result in (editor.result, load_result(tmp_path), load_result(tmp_path / "copy")):
        signature = result.review.signature
        assert (result.review.status, result.edit_count) == ("signed", 0)
        assert (signature.reviewer, signature.conclusion) == (NAME, "One run.\nNo pause.")
        assert abs(signature.time - dt.datetime.now(dt.UTC)) < dt.timedelta(minutes=5)
    assert load_result(tmp_path, edited=False).review.status == "untouched"
    with pytest.raises(ValueError, match="is an export"):
        Editor(tmp_path / "copy")
    with pytest.raises(ValueError, match="would replace the automatic one"):
        editor.result.save(tmp_path)


@pytest.mark.parametrize(
    ("method", "arguments"), [("delete", [1000]), ("note", [5, "later"]), ("choose_strip", [1, 9])]
)
def test_any_later_edit_withdraws_the_signature_until_it_is_undone(editor, tmp_path, method, arguments):
    editor.sign("A")
    signed = editor.result.review
    getattr(editor, method)(*arguments)
    review = load_result(tmp_path).review
    assert (review.status, review.signature, review.withdrawn) == ("in review", None, signed.signature)
    assert review.withdrawn_because == "edited since"
    editor.undo()
    assert load_result(tmp_path).review == signed
    editor.redo()
    editor.sign("B")
    assert (editor.result.review.signature.reviewer, editor.result.review.withdrawn) == ("B", None)


def test_a_signature_outlasts_the_same_analysis_but_not_another_threshold(editor, tmp_path):
    editor.relabel(1000, "S")
    editor.sign("A")
    from_labels(LABELS).save(tmp_path)
    assert load_result(tmp_path).review.status == "signed"
    from_labels(LABELS, run_beats=5).save(tmp_path)
    result = load_result(tmp_path)
    assert (result.edit_count, result.review.status) == (1, "in review")
    assert result.review.withdrawn_because == "analysed again since"


def test_notes_and_strips_are_replaced_in_their_place_and_removed(editor, tmp_path):
    (run,) = editor.result.episodes
    editor.note(run, "first")
    editor.note(run, "monomorphic")
    editor.note(2.5, "lead 2 loose")
    editor.note(30, "gone")
    editor.note(30, "")
    editor.choose_strip(15, 25, "the run")
    editor.choose_strip(1, 9)
    editor.drop_strip(1)
    review = load_result(tmp_path).review
    notes = [(note.kind, note.start, note.text) for note in review.notes]
    assert notes == [("", 2.5, "lead 2 loose"), ("ventricular_run", run.start, "monomorphic")]
    assert [(strip.start, strip.end, strip.text) for strip in review.strips] == [(15, 25, "the run")]


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("sign", [" "], "needs the reviewer's name"),
        ("sign", [None], "must be text"),
        ("sign", ["a\x1b[2J"], "without control characters"),
        ("note", [1, "\ud800"], "without control characters"),
        ("note", [1e6, "late"], "within the recording"),
        ("choose_strip", [5, 5], "start before it ends"),
        ("drop_strip", [5], "no chosen strip"),
    ],
)
def test_what_cannot_stand_in_a_report_is_refused(editor, tmp_path, method, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(editor, method)(*arguments)
    assert not (tmp_path / "edits.json").exists()
