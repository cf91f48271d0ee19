"""Times `detect` over whole databases, beside the release of commit 842225a and sleepecg.

QRSFAST_RELEASE names a folder from which that commit can be imported. Each contestant has its own process.
They take turns, record by record, on one pinned core. A record's time is the median processor time of its
turns, and a figure is the mean over the records.
"""

import argparse
import functools
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import wfdb
from scipy import signal as dsp

from training.arrays import Array
from training.databases import DATA, FS

# Reads a rate and a path, and answers with the processor time of a call. A first call warms the caches.
CONTESTANT = """
import sys, time, numpy as np
from {module} import {function} as detect
loaded = None
for line in sys.stdin:
    fs, path = line.strip().split(" ", 1)
    if line != loaded:
        loaded, signal = line, np.load(path)
    if {warm}:
        detect(signal, int(fs))
    start = time.process_time()
    detect(signal, int(fs))
    print(time.process_time() - start, flush=True)
"""
REPEATS = 5

Timer = Callable[[Path, int], float]


class Case(NamedTuple):
    title: str
    from_counts: Callable[[Array], Array]
    floor: float  # times the release
    database: str = "mitdb"
    fs: int = FS
    sleepecg: bool = False


class Times(NamedTuple):
    """In milliseconds a record."""

    ours: float
    release: float
    sleepecg: float | None = None


def first_in_mv(counts: Array) -> Array:
    return counts[:, 0] / 200


def resampled(fs: int, counts: Array) -> Array:
    return np.asarray(dsp.resample_poly(first_in_mv(counts), fs, FS, padtype="line"))


CASES = (
    Case("MIT-BIH, one lead of float64", first_in_mv, 1.4, sleepecg=True),
    Case("MIT-BIH, two leads of float64", lambda counts: counts / 200, 1.4),
    Case("MIT-BIH, one lead of int16", lambda counts: counts[:, 0], 1.4),
    Case("MIT-BIH, two leads of int16", lambda counts: counts, 1.4),
    Case("NSTDB, one lead of float64", first_in_mv, 1.1, "nstdb", sleepecg=True),
    *(
        Case(f"MIT-BIH at {fs:,} Hz", functools.partial(resampled, fs), 1.25, fs=fs)
        for fs in (128, 250, 500, 1000)
    ),
)


@functools.cache
def counts_of(database: str) -> list[Array]:
    paths = sorted(str(path.with_suffix("")) for path in (DATA / database).glob("*.atr"))
    return [wfdb.rdrecord(path, physical=False, return_res=16).d_signal for path in paths]


def start(stack: ExitStack, module: str, function: str, folder: str | None = None) -> Timer:
    """sleepecg takes too long to be called twice a turn, and too long for the caches to matter."""
    process = subprocess.Popen(
        [sys.executable, "-c", CONTESTANT.format(module=module, function=function, warm=module == "qrsfast")],
        env=os.environ | ({"PYTHONPATH": folder} if folder else {}),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    stack.enter_context(process)

    def seconds(path: Path, fs: int) -> float:
        print(fs, path, file=process.stdin, flush=True)
        assert process.stdout
        return float(process.stdout.readline())

    return seconds


@contextmanager
def one_core() -> Iterator[None]:
    """For this process and those that it starts, where the system allows it."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_setaffinity") else None
    if cores:
        os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        if cores:
            os.sched_setaffinity(0, cores)


def measure(case: Case, release: str, repeats: int = REPEATS) -> Times:
    """Each case has new processes, since one build varies from one process to the next."""
    medians = []
    with one_core(), ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        timers = [start(stack, "qrsfast", "detect"), start(stack, "qrsfast", "detect", release)]
        timers += [start(stack, "sleepecg", "detect_heartbeats")] if case.sleepecg else []
        for number, counts in enumerate(counts_of(case.database)):
            path = folder / f"{number}.npy"
            np.save(path, np.ascontiguousarray(case.from_counts(counts)))
            turns = [[seconds(path, case.fs) for seconds in timers] for _ in range(repeats)]
            medians.append([statistics.median(times) for times in zip(*turns, strict=True)])
            path.unlink()
    return Times(*(1000 * np.mean(medians, axis=0)))


def row(case: Case, times: Times) -> str:
    over_peer = f"{times.sleepecg / times.ours:.1f}" if times.sleepecg else ""
    gain = times.release / times.ours
    return f"| {case.title} | {times.ours:.2f} | {times.release:.2f} | {gain:.2f} | {over_peer} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("--repeats", type=int, default=REPEATS)
    parser.add_argument("--only", default="", help="the cases with this text in their title")
    options = parser.parse_args()
    release = os.environ.get("QRSFAST_RELEASE", "")
    if not release or not (Path(release) / "qrsfast").is_dir():
        parser.error("set QRSFAST_RELEASE to the folder that holds the qrsfast of commit 842225a")

    print("| `detect` | ms per 30 min | Release, ms | × release | × sleepecg |")
    print("|---|--:|--:|--:|--:|")
    missed = []
    for case in (case for case in CASES if options.only in case.title):
        times = measure(case, release, options.repeats)
        print(row(case, times), flush=True)
        if times.release < case.floor * times.ours:
            missed.append(f"{case.title}: under {case.floor}×")
    sys.exit("\n".join(missed) or None)


if __name__ == "__main__":
    main()
