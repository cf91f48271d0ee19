"""Whole processes, from file to finished report: time against wfdb and sleepecg, memory, and two cores."""

import os
import shutil
import statistics
import subprocess
import sys
from typing import NamedTuple

import pytest

from qrsfast import load_result
from qrsfast.batch.workers import usable_cores
from tests.conftest import data as data

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs the resource module")

# A child counts the memory of its parent from before exec, so a small process starts the command.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, peak / 1e6)
"""
PEERS = """
import sys, sleepecg, wfdb
record = wfdb.rdrecord(sys.argv[1], channels=[0])
assert len(sleepecg.detect_heartbeats(record.p_signal[:, 0], record.fs)) > 100_000
"""


class Cost(NamedTuple):
    clock_s: float
    processor_s: float
    megabytes: float


def measure(*arguments):
    """Of a Python process."""
    return Cost(*map(float, subprocess.check_output([sys.executable, "-c", MEASURE, *arguments]).split()))


def median(costs):
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def analyze(source, output, *options):
    shutil.rmtree(output, ignore_errors=True)
    return measure("-m", "qrsfast", "analyze", source, "-o", output, *options)


def write_header(path, signal):
    lines = [f"{path.stem} 2 360 {signal.stat().st_size // 3} 08:00:00"]
    lines += [f"{signal.name} 212 200 11 1024 0 0 0 {lead}" for lead in ("MLII", "V1")]
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.fixture
def joined(data, tmp_path):
    """Makes a record of the 48 MIT-BIH signal files, which last 24 hours, once for each day."""

    def join(days):
        signal = tmp_path / f"days{days}.dat"
        with signal.open("wb") as file:
            file.writelines(path.read_bytes() for path in sorted((data / "mitdb").glob("*.dat")) * days)
        return write_header(signal.with_suffix(".hea"), signal)

    yield join
    shutil.rmtree(tmp_path)


@pytest.fixture
def one_core():
    if not hasattr(os, "sched_setaffinity"):
        pytest.skip("needs to pin a core")
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    yield
    os.sched_setaffinity(0, cores)


def test_a_day_beside_wfdb_and_sleepecg_finding_its_beats(joined, tmp_path, one_core):
    day = joined(1)
    runs = [
        (analyze(day, tmp_path / "out", "--jobs", "1"), measure("-c", PEERS, day.with_suffix("")))
        for _ in range(3)
    ]
    ours, peers = map(median, zip(*runs, strict=True))
    print(f"\nwfdb and sleepecg {peers.processor_s:.2f} s, {peers.megabytes:.0f} MB")
    print(f"qrsfast {peers.processor_s / ours.processor_s:.1f}× as fast")
    assert len(load_result(tmp_path / "out" / day.stem).peaks) > 100_000
    assert ours.processor_s < peers.processor_s


def test_a_day_beside_the_release(joined, tmp_path, monkeypatch, one_core):
    """QRSFAST_RELEASE names a folder from which commit 842225a can be imported."""
    if not (release := os.environ.get("QRSFAST_RELEASE")):
        pytest.skip("set QRSFAST_RELEASE")
    day = joined(1)
    runs = []
    for _ in range(7):
        own = analyze(day, tmp_path / "out", "--jobs", "1")
        with monkeypatch.context() as patch:
            patch.setenv("PYTHONPATH", release)
            runs.append((own, analyze(day, tmp_path / "out", "--jobs", "1")))
    ours, theirs = map(median, zip(*runs, strict=True))
    gain = theirs.processor_s / ours.processor_s
    print(f"\nthe release {theirs.processor_s:.2f} s, {theirs.megabytes:.0f} MB")
    print(f"this one {ours.processor_s:.2f} s ({gain:.2f}×), {ours.megabytes:.0f} MB")
    assert gain >= 1.2
    assert ours.megabytes <= 90


def test_fourteen_days_take_about_fourteen_times_one(joined, tmp_path, one_core):
    day, days = (
        min(analyze(record, tmp_path / "out", "--jobs", "1") for _ in range(2))
        for record in (joined(1), joined(14))
    )
    times = days.processor_s / day.processor_s
    print(f"\nfourteen days {days.processor_s:.1f} s ({times:.1f}× one), {days.megabytes:.0f} MB")
    assert len(load_result(tmp_path / "out" / "days14").peaks) > 1_400_000
    assert times <= 16
    assert days.megabytes <= 350


def test_delineating_fourteen_days(joined, tmp_path):
    cost = measure("-m", "qrsfast", "delineate", joined(14), "-o", tmp_path / "waves.csv")
    print(f"\ndelineating fourteen days {cost.processor_s:.0f} s, {cost.megabytes:.0f} MB")
    assert cost.megabytes < 400


def test_the_pdf_of_a_day(joined, tmp_path, one_core):
    analyze(joined(1), tmp_path / "out", "--jobs", "1")
    cost = measure("-m", "qrsfast", "report", tmp_path / "out" / "days1", "-o", tmp_path / "day.pdf")
    print(f"\na day's PDF {cost.processor_s:.1f} s, {cost.megabytes:.0f} MB")
    assert cost.clock_s < 5


@pytest.mark.skipif(usable_cores() < 2, reason="needs two cores")
def test_a_batch_on_two_cores_is_1_7_times_one(joined, tmp_path):
    signal = joined(1).with_suffix(".dat")
    for copy in range(11):
        write_header(tmp_path / f"copy{copy}.hea", signal)
    runs = [[analyze(tmp_path, tmp_path / "out", "--jobs", jobs)[0] for jobs in "12"] for _ in range(2)]
    one, two = map(min, zip(*runs, strict=True))
    print(f"\ntwelve days' recordings: one core {one:.2f} s, two {two:.2f} s ({one / two:.2f}×)")
    assert one / two >= 1.7
