"""Batches that follow each other, run side by side or are killed. Each patient has their own heart rate."""

import errno
import json
import random
import sys
from pathlib import Path

import pytest

import qrsfast
from qrsfast.holter import Editor
from qrsfast.holter.storage import lock
from qrsfast.io.writing import atomic
from tests.batch.running import batch, batch_at, batch_killed_at, statuses, table

ROUTES = [{"report": False}, {"summary_only": True}]


def wards(write, count, beds):
    """Each ward has the same file names. Gives the rate of each path, and the wards' folders."""
    rates = {
        write(f"{ward}/ecg{bed}.ecg", rate): rate
        for ward in range(count)
        for bed in range(beds)
        for rate in [50 + 10 * (ward * beds + bed)]
    }
    return rates, sorted({path.parent for path in rates})


def assert_all_there_and_unmixed(out, rates):
    rows = table(out)
    assert sorted(row["path"] for row in rows) == sorted(map(str, rates))
    for row in rows:
        assert float(row["mean_bpm"]) == pytest.approx(rates[Path(row["path"])], rel=0.035)
        if row["folder"]:
            stored = qrsfast.load_result(out / row["folder"])
            assert stored.summary.mean_bpm == pytest.approx(float(row["mean_bpm"]), abs=0.001)
    folders = {row["folder"] for row in rows} - {""}
    assert {path.name for path in out.iterdir()} - {"summary.csv", "summaries.jsonl"} == folders


@pytest.mark.parametrize("route", ROUTES)
def test_batches_at_once_with_equal_names_and_a_recording_in_common(write, tmp_path, processes, route):
    rates, (first, second) = wards(write, 2, 4)
    for turn in range(4):
        out = tmp_path / f"out{turn % 2}"  # the later turns replace results
        barrier = processes.Barrier(3)
        batches = [
            processes.Process(target=batch_at, args=(barrier, sources, out, {**route, "pause_s": 2 + turn}))
            for sources in (first, second, [first, second])
        ]
        for process in batches:
            process.start()
        for process in batches:
            process.join()
        assert [process.exitcode for process in batches] == [0, 0, 0]
        assert_all_there_and_unmixed(out, rates)


def test_a_name_that_is_taken_while_a_batch_runs_is_left_to_its_owner(write, out):
    rates, (first, second) = wards(write, 2, 2)
    batch(first, out, progress=lambda outcome, ended, total: ended == 1 and batch(second, out))
    assert_all_there_and_unmixed(out, rates)


@pytest.mark.parametrize("route", ROUTES)
def test_a_batch_killed_at_random_points_loses_nothing(write, out, processes, route, monkeypatch):
    monkeypatch.setattr(lock, "SIGNING_S", 0.02)
    rates, (first, second) = wards(write, 2, 2)
    edited = batch(first, out, report=False)[0].folder
    (edited / "notes.txt").write_text("mine")
    editor = Editor(edited)
    editor.relabel(editor.result.peaks[5:6], "V")
    kills = 0
    for turn, step in enumerate(random.Random(0).sample(range(260), 30)):
        options = {**route, "pause_s": 3 + turn}
        process = processes.Process(target=batch_killed_at, args=(step, [first, second], out, options))
        process.start()
        process.join()
        kills += process.exitcode != 0
        assert process.exitcode != 1
        for folder in out.glob("ecg*"):
            qrsfast.load_result(folder)
        batch(second, out, **options)  # another batch, which is not about the results that were at risk
        assert_all_there_and_unmixed(out, rates)
        assert ((edited / "notes.txt").read_text(), qrsfast.load_result(edited).edit_count) == ("mine", 1)
    assert kills >= 15


def test_the_table_keeps_every_result_and_each_failure_that_stands(write, out, tmp_path):
    a, b, c = (write(f"{name}.ecg") for name in "abc")
    (broken := a.with_name("broken.edf")).touch()

    def rows_after(sources):
        batch(sources, out, report=False)
        return [f"{row['recording']} {row['status']}" for row in table(out)]

    assert rows_after([a, broken, c]) == ["a ok", "broken failed", "c ok"]
    assert rows_after(tmp_path / "typo") == ["a ok", "broken failed", "c ok", "typo failed"]
    qrsfast.load_result(out / "a").save(out / "mine")
    assert rows_after(b) == ["a ok", "broken failed", "c ok", "b ok", "mine ok"]
    broken.write_bytes(a.read_bytes())
    assert rows_after(a.parent) == ["a ok", "b ok", "broken ok", "c ok", "mine ok"]
    (out / "summary.csv").unlink()
    (out / "b" / "summary.json").write_text("{")
    c.write_bytes(b"")
    assert rows_after(c) == ["c ok", "c failed", "a ok", "b failed", "broken ok", "mine ok"]
    assert "from an earlier run" in table(out)[0]["warnings"]
    assert "damaged" in table(out)[3]["error"]


def test_another_machine_with_another_file_at_the_same_path_replaces_nothing(write, out):
    (theirs,) = batch(write("ecg.ecg", 60), out)
    origin = theirs.folder / "origin.json"
    origin.write_text(json.dumps(json.loads(origin.read_text()) | {"host": "another"}))
    assert statuses(theirs.path, out) == ["skipped"]
    batch(write("ecg.ecg", 90, repeats=2), out)
    assert [float(row["mean_bpm"]) for row in table(out)] == pytest.approx([60, 90], abs=3)


@pytest.mark.skipif(sys.platform == "win32", reason="there a claim is an open file")
def test_the_claim_of_another_machine_is_never_broken(write, out, monkeypatch):
    monkeypatch.setattr(lock, "PATIENCE_S", 0.05)
    out.mkdir()
    (out / lock.STUDY_LOCK).write_text("node7\n12 ab\n")
    with pytest.raises(TimeoutError, match=r"another batch, on node7, .* delete"):
        batch(write("a.ecg"), out)
    assert [path.name for path in out.iterdir()] == [lock.STUDY_LOCK]


@pytest.mark.skipif(sys.platform == "win32", reason="needs flock")
def test_a_file_system_without_locks_is_shared_too(write, out, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "not implemented")

    monkeypatch.setattr(lock.fcntl, "flock", unsupported)
    test_a_name_that_is_taken_while_a_batch_runs_is_left_to_its_owner(write, out)


def test_a_table_that_is_open_elsewhere_is_retried_and_then_named(write, out, monkeypatch):
    replace, refusals = Path.replace, [1]

    def refuse(source, target):
        if target.name == "summary.csv" and refusals and refusals.pop():
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(atomic, "RETRY_DELAYS_S", (0,))
    monkeypatch.setattr(Path, "replace", refuse)
    batch(write("a.ecg"), out)
    refusals += [1, 1]
    with pytest.raises(PermissionError, match=r"summary\.csv cannot be replaced; if a program has it open"):
        batch(write("b.ecg"), out)
    assert statuses(write("c.ecg"), out) == ["done"]
    assert len(table(out)) == 3
