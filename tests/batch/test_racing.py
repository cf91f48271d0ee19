"""Edits against reruns, and either killed at any point. No edit that was acknowledged may be lost."""

import os
import random
import threading
from pathlib import Path

import pytest

from qrsfast import analyze, load_result
from qrsfast.holter import Editor
from qrsfast.holter.edits.session import ConflictError
from qrsfast.holter.storage import lock
from tests.batch.running import batch, die_at, table

PATIENCE_S = 60
SIGNING_S = 0.05


@pytest.fixture(autouse=True)
def quick_locks(monkeypatch):
    monkeypatch.setattr(lock, "SIGNING_S", SIGNING_S)


def kept_notes(folder):
    """Those in force, and those that were set aside with their result."""
    results = [load_result(folder), *map(load_result, folder.glob("earlier-edits-*"))]
    return sorted(int(note.text) for result in results for note in result.review.notes)


def note(folder, number):
    Editor(folder).note(number / 1000, str(number))


def rerun(path, out, turn):
    """Every third gives other beats."""
    (outcome,) = batch(path, out, report=False, pause_s=3 + turn, fs=200 + turn // 3)
    assert outcome.status != "failed", outcome.error


def save_again(path, out, turn):
    analyze(path, 200 + turn // 3, pause_s=3 + turn).save(out / "a")


@pytest.mark.filterwarnings("ignore:.*set aside", "ignore:.*states 200 Hz")
@pytest.mark.parametrize("replace", [rerun, save_again])
def test_edits_that_race_reruns_are_kept_or_refused(write, out, replace):
    path = write("a.ecg")
    folder = batch(path, out, report=False)[0].folder
    done = threading.Event()
    acknowledged = []
    faults = []

    def keep_editing():
        while not done.is_set():
            try:
                note(folder, len(acknowledged))
                acknowledged.append(len(acknowledged))
            except ConflictError:
                pass
            except Exception as error:
                faults.append(error)
                return

    editor = threading.Thread(target=keep_editing)
    editor.start()
    try:
        for turn in range(15):
            replace(path, out, turn)
    finally:
        done.set()
        editor.join()
    assert faults == []
    assert kept_notes(folder) == acknowledged != []
    assert sorted(entry.name for entry in out.iterdir()) == ["a", "summary.csv"]


def test_an_edit_between_any_two_steps_of_a_rerun_waits_and_is_refused(write, out, monkeypatch):
    path = write("a.ecg")
    folder = batch(path, out, report=False)[0].folder
    note(folder, 1)
    stale = Editor(folder)
    rename = os.rename
    threads = []
    refusals = []

    def edit():
        with pytest.raises(ConflictError) as refusal:
            stale.note(2, "2")
        refusals.append(refusal)

    def rename_and_edit(source, target):
        rename(source, target)
        if folder in Path(target).parents:
            threads.append(threading.Thread(target=edit))
            threads[-1].start()
            threads[-1].join(0.005)

    monkeypatch.setattr(os, "rename", rename_and_edit)
    rerun(path, out, 0)
    for thread in threads:
        thread.join()
    assert len(refusals) == len(threads) > 5
    assert kept_notes(folder) == [1]


def rerun_killed(step, barrier, path, out, turn):
    lock.SIGNING_S = SIGNING_S
    barrier.wait(PATIENCE_S)
    die_at(step, "os.rename")
    rerun(path, out, turn)


def edit_killed(step, barrier, folder, number, acknowledged):
    lock.SIGNING_S = SIGNING_S
    barrier.wait(PATIENCE_S)
    die_at(step)
    for each in range(number, number + 3):
        try:
            note(folder, each)
        except ConflictError:
            continue
        acknowledged[each] = True


def test_no_edit_is_lost_when_both_are_killed_at_random_points(write, out, processes):
    path = write("a.ecg")
    folder = batch(path, out, report=False)[0].folder
    chance = random.Random(0)
    turns = 24
    acknowledged = processes.Array("b", 4 * turns, lock=False)
    kills = [0, 0]
    for turn in range(turns):
        note(folder, 4 * turn)
        acknowledged[4 * turn] = True
        barrier = processes.Barrier(2)
        rivals = [
            processes.Process(target=rerun_killed, args=(chance.randrange(5, 24), barrier, path, out, turn)),
            processes.Process(
                target=edit_killed, args=(chance.randrange(70), barrier, folder, 4 * turn + 1, acknowledged)
            ),
        ]
        for process in rivals:
            process.start()
        for index, process in enumerate(rivals):
            process.join()
            assert process.exitcode != 1
            kills[index] += process.exitcode != 0
        kept = kept_notes(folder)
        assert {number for number, made in enumerate(acknowledged) if made} <= set(kept)
        assert len(kept) == len(set(kept))
    assert min(kills) >= turns // 3
    rerun(path, out, turns - 1)
    (row,) = table(out)
    assert row["review"] == load_result(folder).review.status
    assert list(folder.glob("earlier-edits-*"))
    assert sorted(entry.name for entry in out.iterdir()) == ["a", "summary.csv"]
