"""The searches themselves are compared with brute force in csrc/tests/test_map_search.c."""

import numpy as np
import pytest

import qrsfast
from qrsfast import pulses

V = np.array([1, 1, -1, -1])


def drawn(arrivals, amplitudes, widths, noise):
    signal = np.random.default_rng(1).normal(0, noise, arrivals[-1] + 60)
    for q, b, t in zip(arrivals, amplitudes, widths, strict=True):
        signal[q : q + 4] += b * V
        signal[q + t : q + t + 4] -= b * V
    return signal


@pytest.mark.parametrize("exact", [False, True])
def test_recovers_pulses_drawn_from_the_model(instruction_set, exact):
    rng = np.random.default_rng(0)
    arrivals, widths = np.cumsum(rng.integers(40, 120, 500)), rng.integers(1, 9, 500)
    amplitudes = rng.uniform(1, 1.5, 500) * rng.choice([-1, 1], 500)
    found = pulses.estimate(drawn(arrivals, amplitudes, widths, 0.05), 100, exact=exact)
    np.testing.assert_array_equal(found.centres, arrivals + (widths + 3) // 2)
    np.testing.assert_allclose(found.widths_s, widths / 100, rtol=1e-6)
    np.testing.assert_allclose(found.amplitudes, amplitudes, atol=0.08)


def test_the_exact_search_prefers_two_pulses_to_one_that_would_blank_both():
    signal = drawn([50, 130, 210, 290, 305, 320], [1, 1, 1, 1, 1.1, 1], [3] * 6, 0.01)
    assert pulses.estimate(signal, 100).centres.tolist() == [53, 133, 213, 308]
    assert pulses.estimate(signal, 100, exact=True).centres.tolist() == [53, 133, 213, 293, 323]


def test_pulses_are_the_beats_of_the_method_and_pvcs_are_wide():
    ecg = qrsfast.synthetic.generate(60, events=[("trigeminy", 20, 40)])
    found = pulses.estimate(ecg.signal, ecg.fs)
    np.testing.assert_allclose(found.centres, qrsfast.detect(ecg.signal, ecg.fs, "map"), atol=0.02 * ecg.fs)
    assert found.widths_s[ecg.labels == "V"].min() > found.widths_s[ecg.labels == "N"].max()
    np.testing.assert_array_equal(found.amplitudes < 0, ecg.labels == "N")
