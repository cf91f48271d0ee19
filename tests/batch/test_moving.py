"""Studies that are moved, renamed or copied between runs. Each patient has their own heart rate."""

import json
import os
import shutil

import numpy as np
import pytest

from qrsfast import load_result, synthetic
from qrsfast.holter import Editor
from tests.batch.running import batch, statuses, table
from tests.io.files import write_wfdb


@pytest.fixture
def study(write, tmp_path):
    """Of recordings that have one name and one size. The second has an edit, and is signed."""
    paths = [write(f"{ward}/ecg.ecg", rate) for ward, rate in zip("abc", (60, 75, 90), strict=True)]
    for path in paths:
        os.utime(path, (9, 9))
    editor = Editor(batch(paths, tmp_path / "in" / "out", report=False)[1].folder)
    editor.relabel(editor.result.peaks[5], "V")
    editor.sign("A")
    return tmp_path / "in"


def as_released(out):
    for path in out.glob("*/origin.json"):
        origin = json.loads(path.read_text())
        path.write_text(
            json.dumps({key: origin[key] for key in origin.keys() - {"study", "digests", "diary"}})
        )


def copy_without_times(source, target):
    shutil.copytree(source, target, copy_function=shutil.copy)


def to_another_disk(source, target):
    copy_without_times(source, target)
    shutil.rmtree(source)


def assert_each_once(study):
    rows = table(study / "out")
    assert [row["path"] for row in rows] == [str(study / ward / "ecg.ecg") for ward in "abc"]
    assert [float(row["mean_bpm"]) for row in rows] == pytest.approx([60, 75, 90], abs=3)
    assert [(row["edit_count"], row["review"]) for row in rows][:2] == [("0", "untouched"), ("1", "signed")]
    assert len(list((study / "out").iterdir())) == 4


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize(
    ("move", "status"), [(shutil.move, "skipped"), (copy_without_times, "done"), (to_another_disk, "done")]
)
def test_a_study_keeps_its_results_and_edits_wherever_it_goes(study, tmp_path, move, status, released):
    if released:
        as_released(study / "out")
    move(study, moved := tmp_path / "moved")
    assert statuses(moved, moved / "out", report=False) == [status] * 3
    assert_each_once(moved)


def test_a_study_that_an_earlier_release_has_listed_twice_is_listed_once_again(study, tmp_path):
    moved = shutil.move(study, tmp_path / "moved")
    as_released(moved / "out")
    batch(moved, tmp_path / "second", report=False)
    for folder in (tmp_path / "second").glob("ecg*"):
        shutil.move(folder, moved / "out")
    assert statuses(moved, moved / "out", report=False) == ["skipped"] * 3
    assert_each_once(moved)


def test_a_renamed_recording_keeps_its_edits_under_its_new_name(study):
    renamed = (study / "b" / "ecg.ecg").rename(study / "b" / "102.ecg")
    (outcome,) = batch(renamed, study / "out", report=False)
    assert (load_result(outcome.folder).info.name, outcome.edit_count) == ("102", 1)
    assert sorted(row["recording"] for row in table(study / "out")) == ["102", "ecg", "ecg"]


@pytest.mark.parametrize("released", [False, True])
def test_another_patient_of_the_same_name_and_size_takes_over_nothing(study, write, released):
    if released:
        as_released(study / "out")
    shutil.rmtree(study / "b")
    os.utime(other := write("d/ecg.ecg", 107), (9, 9))
    (outcome,) = batch(other, study / "out", report=False)
    assert (outcome.edit_count, outcome.warnings) == (0, ())
    assert [row["review"] for row in table(study / "out")] == [
        "untouched",
        "signed",
        "untouched",
        "untouched",
    ]


def test_a_copy_of_a_recording_or_of_a_result_within_the_study_stays_apart(study):
    shutil.copytree(study / "b", study / "d")
    edited = next(study.glob("out/*/edits.json")).parent
    shutil.copytree(edited, study / "out" / "my-copy")
    assert [outcome.edit_count for outcome in batch(study / "d", study / "out", report=False)] == [0]
    assert len(table(study / "out")) == 5


@pytest.mark.parametrize("route", [{"report": False}, {"summary_only": True}])
def test_a_record_of_several_files_is_followed_too(tmp_path, route):
    (old := tmp_path / "old").mkdir()
    write_wfdb(old, np.rint(200 * synthetic.generate(20, 250, leads=2).signal).astype(int))
    batch(old, old / "out", **route)
    new = old.rename(tmp_path / "new")
    assert statuses(new, new / "out", **route) == ["skipped"]
    assert [row["path"] for row in table(new / "out")] == [str(next(new.glob("*.hea")))]
