"""Diaries and PDFs of a batch, and `qrsfast report`."""

import shutil
import sys

import pytest
from pypdf import PdfReader

from qrsfast import analyze, load_result
from qrsfast.holter import Editor
from tests.batch.running import batch, statuses, table


def first_page(path):
    return " ".join(PdfReader(path).pages[0].extract_text().split())


@pytest.mark.filterwarnings("error")
def test_a_diary_lies_beside_its_recording_and_a_change_of_it_is_a_new_job(write, out):
    folder = [write("a.ecg"), write("b.ecg")][0].parent
    diary = folder / "a.events.csv"
    assert statuses(folder, out, report=False) == ["done", "done"]
    for note in ("dizzy", "faint"):
        diary.write_text(f"elapsed,note\n00:00:05,{note}\n")
        assert statuses(folder, out, report=False) == ["done", "skipped"]
        assert [(event.time_s, event.note) for event in load_result(out / "a").events] == [(5, note)]
    assert statuses(folder, out, report=False) == ["skipped", "skipped"]
    assert statuses(folder, out, report=False, long_pr_ms=50) == ["done", "done"]
    assert [row["flags"] for row in table(out)] == ["long_pr"] * 2
    diary.write_text("elapsed,note\n05:00:00,late\n")
    assert "a.events.csv" in batch(folder, out, report=False)[0].error


def test_a_named_diary_is_for_one_recording(write, out, tmp_path, qrsfast_command):
    paths = [write("a.ecg"), write("b.ecg")]
    (diary := tmp_path / "diary.csv").write_text("elapsed,note\n00:00:05,dizzy\n")
    assert "one patient's" in qrsfast_command("analyze", *paths, "--events", diary, "-o", out).stderr
    assert qrsfast_command("analyze", paths[0], "--events", diary, "-o", out).exit_code == 0
    assert "dizzy" in (out / "a" / "report.html").read_text(encoding="utf-8")


def test_pdfs_are_written_with_the_edits_and_never_stay_outdated(write, out):
    path = write("a.ecg")
    batch(path, out, pdf=True)
    automatic = (out / "a" / "report.pdf").stat().st_mtime_ns
    Editor(out / "a").sign("A. Reader")
    assert statuses(path, out, pdf=True) == ["skipped"]
    assert "A. Reader" in first_page(out / "a" / "edited" / "report.pdf")
    assert statuses(path, out, pause_s=3) == ["done"]
    assert "analysed again since" in first_page(out / "a" / "edited" / "report.pdf")
    assert (out / "a" / "report.pdf").stat().st_mtime_ns != automatic


def test_a_missing_extra_is_named_before_any_work(write, out, monkeypatch, qrsfast_command):
    monkeypatch.setitem(sys.modules, "typst", None)
    assert '"qrsfast[pdf]"' in qrsfast_command("analyze", write("a.ecg"), "-o", out, "--pdf").stderr
    assert not out.exists()


def test_the_command_writes_the_reports_of_a_moved_study_with_their_edits(write, tmp_path, qrsfast_command):
    old = [write("a.ecg"), write("b.ecg", 90), write("c.ecg", 50)][0].parent
    batch(old, old / "out", report=False)
    Editor(old / "out" / "a").sign("A. Reader")
    out = shutil.move(old, tmp_path / "moved") / "out"
    (out.parent / "c.ecg").unlink()
    run = qrsfast_command("report", out, "--jobs", 2)
    assert run.stdout.splitlines() == [
        f"{out / 'a' / 'edited' / 'report.html'}: signed by A. Reader, 0 edits",
        f"{out / 'b' / 'report.html'}: not reviewed",
    ]
    assert (run.exit_code, "The recording has moved" in run.stderr) == (1, True)
    qrsfast_command("report", out, "-o", tmp_path / "all", "--pdf", "--jobs", 1)
    assert sorted(path.name for path in (tmp_path / "all").iterdir()) == ["a.pdf", "b.pdf"]
    assert "A. Reader" in first_page(tmp_path / "all" / "a.pdf")


def test_the_command_writes_one_file_and_names_what_is_wrong(write, out, tmp_path, qrsfast_command):
    def error(*arguments):
        run = qrsfast_command("report", *arguments)
        assert (run.exit_code, run.stdout) == (1, "")
        return run.stderr

    path = write("a.ecg")
    analyze(path).save(out / "a")
    Editor(out / "a").mark("atrial_flutter", 0, 20)
    report = tmp_path / "one.html"
    assert "--recording" in error(out / "a", "-o", report)
    assert "beats are not where" in error(out / "a", "--recording", write("other.ecg", 97))
    assert "must end in .html or .pdf" in error(out / "a", "-o", path)
    assert "names a folder" in error(out, "-o", report)
    assert "holds no result" in error(path.parent)
    assert qrsfast_command("report", out / "a", "-o", report, "--recording", path).exit_code == 0
    assert "trial flutter" in report.read_text(encoding="utf-8")
