"""Every method and instruction set beside sleepecg, and the default method's gain and scaling."""

import os
import subprocess
import sys
import timeit
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sleepecg

import qrsfast
from benchmarks import speed
from qrsfast._native.methods import METHODS

FS = 360
STREAM = """
import sys, time, qrsfast
signal = qrsfast.synthetic.generate(1800, 360, ectopy=0.02).signal
detector, start = qrsfast.Detector(360), time.perf_counter()
for _ in range(int(sys.argv[1])):
    detector.push(signal)
seconds = time.perf_counter() - start
print(seconds, next(line.split()[1] for line in open("/proc/self/status") if "VmRSS" in line))
"""


def best_s(function, repeat=30):
    return min(timeit.repeat(function, number=1, repeat=repeat))


@pytest.mark.benchmark(group="30 minutes")
@pytest.mark.parametrize("method", METHODS)
def test_method(benchmark, record_100, method, instruction_set):
    assert abs(len(benchmark(qrsfast.detect, record_100, FS, method)) - 2273) <= 2


@pytest.mark.benchmark(group="30 minutes")
def test_sleepecg(benchmark, record_100):
    assert abs(len(benchmark(sleepecg.detect_heartbeats, record_100, FS)) - 2273) <= 2


@pytest.mark.parametrize("case", speed.CASES, ids=lambda case: case.title)
def test_gain_over_the_release(case):
    """QRSFAST_RELEASE names a folder from which commit 842225a can be imported."""
    if not (release := os.environ.get("QRSFAST_RELEASE")):
        pytest.skip("set QRSFAST_RELEASE")
    times = speed.measure(case, release)
    print(f"\n{speed.row(case, times)}")
    assert times.release >= case.floor * times.ours


@pytest.mark.benchmark(group="10 seconds")
@pytest.mark.parametrize("detect", [qrsfast.detect, sleepecg.detect_heartbeats], ids=["cascade", "sleepecg"])
def test_short_record(benchmark, record_100, detect):
    assert len(benchmark(detect, record_100[: 10 * FS], FS)) == 13


@pytest.mark.parametrize("method", METHODS)
def test_noise_costs_little_more_than_ecg(record_100, method):
    clean, noise = np.tile(record_100, 6), np.random.default_rng(0).normal(size=6 * len(record_100))
    ratio = best_s(lambda: qrsfast.detect(noise, FS, method), 5) / best_s(
        lambda: qrsfast.detect(clean, FS, method), 5
    )
    print(f"\n{method}: three hours of white noise take {ratio:.2f} times as long as ECG")
    assert ratio < 4


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_time_is_linear_and_memory_constant():
    results = {}
    for half_hours in (1, 48, 480):
        runs = [
            subprocess.check_output([sys.executable, "-c", STREAM, str(half_hours)]).split() for _ in range(3)
        ]
        seconds, kilobytes = np.min(np.array(runs, float), axis=0)
        ms, megabytes = results[half_hours] = (1e3 * seconds / half_hours, kilobytes / 1024)
        print(f"\n{half_hours / 2:g} h streamed: {ms:.2f} ms per 30 min, {megabytes:.1f} MB")
    assert results[480][0] < 1.3 * results[1][0]
    assert results[480][1] < results[1][1] + 2


def test_two_threads(record_100):
    signals = [record_100.copy() for _ in range(2)]

    def work(signal):
        return [qrsfast.detect(signal, FS) for _ in range(100)]

    with ThreadPoolExecutor(2) as pool:
        gain = best_s(lambda: list(map(work, signals)), 10) / best_s(
            lambda: list(pool.map(work, signals)), 10
        )
    print(f"\ntwo threads: {gain:.2f} times the throughput of one")
    assert gain > 1.5


def test_start_up():
    def seconds(*arguments):
        return best_s(
            lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True), 15
        )

    added = seconds("-c", "import numpy, qrsfast; qrsfast.detect") - seconds("-c", "import numpy")
    helping = seconds("-m", "qrsfast", "--help")
    print(f"\nimport qrsfast adds {1e3 * added:.0f} ms to NumPy; --help takes {helping:.2f} s")
    assert added < 0.03
    assert helping < 0.3
