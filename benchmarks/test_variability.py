"""Heart rate variability of a very long list."""

import time

import numpy as np

from qrsfast import hrv


def test_a_million_intervals_with_fractions_of_a_millisecond():
    beats = np.arange(1_000_000)
    noise = np.random.default_rng(0).normal(0, 10, len(beats))
    rr_ms = 800 + 120 * np.sin(beats / 9000) + 30 * np.sin(beats / 2) + noise
    start = time.process_time()
    found = hrv.from_intervals(rr_ms)
    seconds = time.process_time() - start
    print(f"\n{found.nn_intervals:,} intervals: {seconds:.1f} s")
    assert found.sample_entropy
    assert seconds < 6
