import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import qrsfast
from qrsfast.batch.job import run
from qrsfast.batch.workers import Workers
from tests.batch.running import batch, statuses, table

COUNT = 10
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def folder(write):
    return [write(f"{i}.ecg", repeats=90) for i in range(COUNT)][-1].parent


@pytest.fixture
def start(tmp_path):
    """Starts a module as a process that ends with the test."""
    processes = []

    def start(*arguments, **options):
        processes.append(subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def whole_results(out):
    """The visible results and when each was written; a partial one fails the test."""
    folders = [path for path in out.glob("[!.]*") if path.is_dir()]
    for folder in folders:
        assert len(qrsfast.load_result(folder).peaks) > 2000
        assert (folder / "report.html").read_bytes().rstrip().endswith(b"</html>")
    return {folder.name: (folder / "summary.json").stat().st_mtime_ns for folder in folders}


def test_a_killed_batch_keeps_what_was_finished(folder, out, start):
    batch = start("qrsfast", "analyze", folder, "-o", out, "--jobs", 2, stderr=subprocess.PIPE)
    wait_for(lambda: any(out.glob("?/report.html")) and any(out.glob(".*.tmp")))
    batch.kill()
    batch.communicate(timeout=60)  # the workers share stderr, so this returns only when they have ended too
    kept = whole_results(out)
    assert 0 < len(kept) < COUNT
    outcomes = qrsfast.analyze_batch(folder, out, jobs=1)
    assert {outcome.folder.name for outcome in outcomes if outcome.status == "skipped"} == set(kept)
    assert len(whole_results(out)) == COUNT
    assert not list(out.glob(".*"))


def test_a_batch_survives_its_worker(folder, out, monkeypatch):
    workers, popen = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: workers.append(popen(*a, **k)) or workers[-1])
    outcomes = qrsfast.analyze_batch(folder, out, jobs=1, progress=lambda *_: workers[0].kill())
    assert [outcome.status for outcome in outcomes] == ["done"] * COUNT
    assert (len(workers), len(whole_results(out))) == (2, COUNT)


def test_a_job_that_kills_every_worker_fails_alone():
    with Workers(1) as workers:
        fatal, harmless = workers.submit(os._exit, 3), workers.submit(abs, -1)
        assert harmless.result() == 1
        assert "died 2 times (status 3)" in str(fatal.exception())


def test_a_broken_executor_fails_its_recordings_but_not_the_table(write, out):
    with ProcessPoolExecutor(1, get_context("spawn"), os._exit, (1,)) as executor:
        outcomes = qrsfast.analyze_batch([write("a.ecg"), write("b.ecg")], out, executor=executor)
    assert all("BrokenProcessPool" in outcome.error for outcome in outcomes)
    assert (out / "summary.csv").read_text().count('"failed"') == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_ctrl_c_ends_a_batch_quietly_and_lists_what_was_finished(folder, out, start):
    options = {"stderr": subprocess.PIPE, "start_new_session": True}
    batch = start("qrsfast", "analyze", folder, "-o", out, "--jobs", 1, **options)
    wait_for(lambda: len(list(out.glob("?/report.html"))) > 1)
    os.killpg(batch.pid, signal.SIGINT)
    assert b"Traceback" not in batch.communicate(timeout=60)[1]
    assert batch.returncode == 130
    assert {row["folder"] for row in table(out)} == set(whole_results(out))
    assert not list(out.glob(".*"))


def test_only_the_fatal_recording_of_a_parcel_fails(write, out, monkeypatch):
    paths = [write(f"{i}.ecg") for i in range(6)]

    def run_all(jobs):
        if any(job.path.stem == "4" for job in jobs):
            raise ChildProcessError("its worker process died")
        return [run(job) for job in jobs]

    dispatch = sys.modules["qrsfast.batch.dispatch"]
    monkeypatch.setattr(dispatch, "PARCELS_AN_EXECUTOR", 2)
    monkeypatch.setattr(dispatch, "run_all", run_all)
    assert statuses(paths, out, summary_only=True) == ["done"] * 4 + ["failed", "done"]


def test_a_path_object_on_the_search_path_does_no_harm(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [tmp_path, *sys.path])
    with Workers(1) as workers:
        assert workers.submit(abs, -1).result() == 1


def test_a_worker_of_another_version_is_refused(write, out, monkeypatch):
    monkeypatch.setattr("qrsfast.batch.job.__version__", "0.0.1")
    (outcome,) = batch(write("a.ecg"), out)
    assert "its worker has qrsfast 0.0.1" in outcome.error


def test_dask_survives_a_worker_and_names_another_version_and_a_lost_cluster(
    folder, out, start, tmp_path, qrsfast_command, monkeypatch
):
    from distributed import Client

    contact = tmp_path / "scheduler.json"
    scheduler = start("distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", contact)
    options = ["--no-nanny", "--nthreads", 1, "--scheduler-file", contact, "--local-directory", tmp_path]
    workers = [start("distributed.cli.dask_worker", *LOOPBACK, *options) for _ in range(2)]
    with Client(scheduler_file=str(contact), timeout=120, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    command = ["analyze", folder, "-o", out, "--scheduler", json.loads(contact.read_text())["address"]]
    batch = start("qrsfast", *command)
    wait_for(lambda: any(out.glob("?/report.html")))
    workers[0].kill()
    kept = whole_results(out)
    assert len(kept) < COUNT
    assert batch.wait(120) == 0
    results = whole_results(out)
    assert len(results) == COUNT
    assert kept.items() <= results.items()

    with monkeypatch.context() as patch:
        patch.setattr("qrsfast.cli.cluster.__version__", "9.9")
        refusal = qrsfast_command(*command).stderr
    assert f"the scheduler has qrsfast {qrsfast.__version__}, the worker" in refusal

    batch = start("qrsfast", *command, "--pause-s", 3, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    batch.stdout.readline()
    scheduler.kill()
    errors = batch.communicate(timeout=120)[1].decode()
    assert batch.returncode == 1
    assert "as when the cluster is lost" in errors
    assert "Traceback" not in errors, errors
    assert len(whole_results(out)) == sum(row["status"] == "ok" for row in table(out)) == COUNT
