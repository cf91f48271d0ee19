import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import qrsfast
from qrsfast.batch.workers import Workers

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
        assert (folder / "report.html").read_bytes().endswith(b"</html>")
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


def test_dask_finishes_a_batch_although_a_worker_is_killed(folder, out, start, tmp_path):
    from distributed import Client

    contact = tmp_path / "scheduler.json"
    start("distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", contact)
    options = ["--no-nanny", "--nthreads", 1, "--scheduler-file", contact, "--local-directory", tmp_path]
    workers = [start("distributed.cli.dask_worker", *LOOPBACK, *options) for _ in range(2)]
    with Client(scheduler_file=str(contact), timeout=120, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    batch = start(
        "qrsfast", "analyze", folder, "-o", out, "--scheduler", json.loads(contact.read_text())["address"]
    )
    wait_for(lambda: any(out.glob("?/report.html")))
    workers[0].kill()
    kept = whole_results(out)
    assert len(kept) < COUNT
    assert batch.wait(120) == 0
    results = whole_results(out)
    assert len(results) == COUNT
    assert kept.items() <= results.items()
