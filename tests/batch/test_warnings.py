"""What a batch says of its input, and to whom."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import qrsfast
from qrsfast.detection.plausibility import doubt
from qrsfast.io import ArraySource, Recording
from tests.batch.running import batch, table


def test_only_an_override_contradicts_a_file(write, out, qrsfast_command):
    stating = write("stating.ecg", 60)
    np.save(
        silent := stating.with_name("silent.npy"), qrsfast.synthetic.generate(20, 250, rate_bpm=60).signal
    )
    batch([stating, silent], out, default_fs=250, summary_only=True)
    assert [(row["duration_s"], row["warnings"]) for row in table(out)] == [("20.0", "")] * 2
    run = qrsfast_command("analyze", stating, "-o", out, "--fs", 250, "--summary-only")
    warning = "stating.ecg: it states 200 Hz but is read at the 250 Hz of --fs"
    assert warning in run.stderr
    assert [row["warnings"][: len(warning)] for row in table(out)] == [warning, ""]


@pytest.mark.parametrize("options", [{"jobs": 1}, {"jobs": 2}])
def test_a_warning_that_comes_while_reading_reaches_the_table(tmp_path, out, options):
    np.rint(200 * qrsfast.synthetic.generate(20, 360).signal).astype("<i2").tofile(tmp_path / "r.dat")
    (record := tmp_path / "r.hea").write_text("r 1 360 7200\nr.dat 16 200 16 0 0 1 0 II\n")
    qrsfast.analyze_batch(record, out, summary_only=True, **options)
    assert "checksum" in table(out)[0]["warnings"]


def doubt_of(signal, fs):
    source = ArraySource(Recording(signal, fs, ("ECG",), ("",)))
    return doubt(qrsfast.analyze(source).peaks, source, "human")


@pytest.mark.filterwarnings("ignore:the ECG looks too fast")
@pytest.mark.parametrize(
    ("factor", "words"),
    [(0.4, "rate of 2"), (0.55, "unusually wide"), (2, "unusually narrow"), (4, "too fast")],
)
def test_a_wrong_rate_is_noticed(data, factor, words):
    with qrsfast.io.open_source(data / "mitdb" / "103", channels=0) as source:
        signal = source.read(0, 60 * 360)
    assert doubt_of(signal, 360) is None
    assert words in doubt_of(signal, 360 * factor)


@pytest.mark.parametrize("rate_bpm", [40, 70, 180])
def test_a_plausible_heart_gives_no_warning(rate_bpm):
    assert doubt_of(qrsfast.synthetic.generate(30, 250, rate_bpm=rate_bpm).signal, 250) is None


def test_no_ecg_is_noticed(tmp_path, out):
    noise = np.random.default_rng(0).normal(0, 0.01, 75_000)
    np.save(tmp_path / "noise.npy", noise)
    np.save(tmp_path / "some.npy", np.r_[qrsfast.synthetic.generate(15, 250).signal.ravel(), 0 * noise])
    batch(tmp_path, out, fs=250, summary_only=True)
    assert [row["warnings"].partition(";")[0] for row in table(out)] == [
        "noise.npy: no beats were found",
        "some.npy: beats were found in under 10% of the recording",
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_what_is_passed_over_is_counted_and_named(write, qrsfast_command):
    folder = write("a.ecg").parent
    (folder / "gone.edf").symlink_to("nowhere")
    (folder / "loop").symlink_to(folder)
    for number in range(33):
        (folder / f"{number:02}.xyz").write_bytes(b"\0\1")
    for _ in range(2):  # the output of the first run is not among them
        links, folders, unknown = qrsfast_command("analyze", folder, "-o", folder / "out").stderr.splitlines()
        assert links.endswith("passed over 1 broken link: gone.edf")
        assert folders.endswith(": loop")
        assert "passed over 33 files that are no recordings of a known kind: 00.xyz, 01.xyz" in unknown
        assert unknown.endswith("29.xyz and 3 more (3 .xyz)")


def test_neither_a_closed_pipe_nor_a_narrow_encoding_stops_a_batch(write, out):
    folder = [write(name) for name in ("心電図.ecg", "b.ecg")][-1].parent
    (folder / "empty.edf").touch()
    command = [sys.executable, "-m", "qrsfast", "analyze", folder, "-o", out, "--jobs", "1", "--no-report"]
    reader, writer = os.pipe()
    os.close(reader)
    assert subprocess.run(command, stdout=writer, stderr=writer).returncode == 1
    os.close(writer)
    assert [row["status"] for row in table(out)] == ["ok", "failed", "ok"]
    (folder / "empty.edf").unlink()
    run = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"})
    assert (run.returncode, run.stderr) == (0, b"")
    assert rb"\u5fc3" in run.stdout


def test_an_error_names_no_draft(write, out, monkeypatch, qrsfast_command):
    def full(path, *_):
        raise OSError(errno.ENOSPC, "No space left on device", str(path))

    path = write("a.ecg")
    monkeypatch.setattr(Path, "write_bytes", full)
    (outcome,) = batch(path, out)
    assert outcome.error == f"its result cannot be written into {out}: No space left on device"
    monkeypatch.setattr("qrsfast.holter.storage.saving.annotate", lambda _, __, path: full(path))
    assert qrsfast_command("demo", "-o", out).stderr.startswith(f"error: {out / 'synthetic.qrs'}: No space")


@pytest.mark.parametrize(("command", "name"), [("analyze", "a.parquet"), ("analyze", "a.csv"), ("demo", "-")])
def test_a_name_that_asks_for_no_folder_is_refused(
    write, tmp_path, qrsfast_command, monkeypatch, command, name
):
    monkeypatch.chdir(tmp_path)
    run = qrsfast_command(command, *[write("a.ecg")] * (command == "analyze"), "-o", name)
    assert (run.exit_code, os.path.lexists(name)) == (1, False)
    assert "folder" in run.stderr


@pytest.mark.parametrize(
    ("command", "heading"), [("detect", "sample,time_s"), ("denoise", "time_s,"), ("hrv", "nn_")]
)
def test_a_dash_is_stdout(write, tmp_path, qrsfast_command, monkeypatch, command, heading):
    monkeypatch.chdir(tmp_path)
    assert qrsfast_command(command, write("a.ecg"), "-o", "-").stdout.startswith(heading)
    assert not Path("-").exists()
