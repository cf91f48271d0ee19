"""Own bands, ULF, detrending, the heart rate, deceleration capacity and turbulence."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from qrsfast import hrv
from tests.hrv.made import lifelike, peaks_of, tones


def test_own_bands_move_a_tone():
    found = hrv.from_intervals(tones(600), bands={"lf": (0.04, 0.08), "HF": (0.08, 0.3)})
    assert (found.lf_ms2, found.hf_ms2) == pytest.approx((0, 650), abs=10)
    infant = 400 + 10 * np.sin(2 * np.pi * 0.7 * 0.4 * np.arange(1500))
    assert hrv.from_intervals(infant).hf_ms2 < 1
    (window, _) = hrv.windows_from_intervals(infant, bands={"hf": (0.24, 1.04)})
    assert window.hf_ms2 == pytest.approx(50, rel=0.02)


def test_own_bands_are_in_true_hertz_for_an_animal():
    mouse = hrv.from_intervals(tones(600) / 7, species="mouse", bands={"hf": (1.7, 1.8)})
    assert mouse.hf_ms2 == pytest.approx(200 / 49, rel=0.05)


def test_ulf_is_the_power_of_what_is_slower_than_0_003_hz():
    def excess_s(time_s):
        waves = [(0.08, 86_400), (0.03, 600), (0.04, 100)]
        return sum(amplitude * np.sin(2 * np.pi * time_s / period_s) for amplitude, period_s in waves)

    time_s = np.arange(0, 86_400, 0.5)
    beats = np.cumsum(0.5 / (1 + excess_s(time_s)))
    rr = 1000 * np.diff(np.interp(np.arange(1, int(beats[-1])), beats, time_s)).round(3)
    assert hrv.from_intervals(rr).ulf_ms2 == pytest.approx(80**2 / 2 + 30**2 / 2, rel=0.01)
    assert hrv.from_intervals(rr, bands={"ulf": (0.001, 0.003)}).ulf_ms2 == pytest.approx(450, rel=0.03)
    rr[::20] = np.nan
    assert hrv.from_intervals(rr).ulf_ms2 == pytest.approx(3650, rel=0.02)
    assert hrv.from_intervals(rr[:60_000]).ulf_ms2 is None


def test_detrending_is_tarvainens_formula():
    rr = lifelike(200)
    ends_s = np.cumsum(rr) / 1000
    grid_s = np.arange(ends_s[0], ends_s[-1] + 0.25, 0.25)
    second = np.diff(np.eye(len(grid_s)), 2, axis=0)
    trend = np.linalg.solve(np.eye(len(grid_s)) + 500**2 * second.T @ second, np.interp(grid_s, ends_s, rr))
    stationary = rr - np.interp(ends_s, grid_s, trend)
    found = hrv.from_intervals(rr, detrend=500)
    expected = rr.mean(), stationary.std(ddof=1), np.sqrt(np.mean(np.diff(stationary) ** 2))
    assert (found.mean_nn_ms, found.sdnn_ms, found.rmssd_ms) == pytest.approx(expected, rel=1e-5)


def test_detrending_keeps_lf_and_hf_across_a_gap():
    rr = np.r_[tones(600, 500, slow_ms=40), 300_000, tones(600, 1200, slow_ms=40)]
    plain, found = hrv.from_intervals(rr), hrv.from_intervals(rr, detrend=500)
    assert (found.lf_ms2, found.hf_ms2) == pytest.approx((plain.lf_ms2, plain.hf_ms2), rel=0.06)
    assert (found.vlf_ms2 < plain.vlf_ms2 / 20, found.sdnn_ms < 28, found.sdann_ms) == (True, True, None)


def test_the_heart_rate_by_beat_and_evenly():
    peaks, labels = peaks_of([1000, 500, 1500, 750, 20_000, 600]), "NNVNNNN"
    by_beat = hrv.heart_rate(peaks, 1000, labels=labels)
    assert_allclose(by_beat.time_s, peaks[1:] / 1000)
    assert_allclose(by_beat.bpm, [60, np.nan, np.nan, 80, np.nan, 100])
    even = hrv.heart_rate(peaks, 1000, labels=labels, step_s=1)
    assert_allclose(even.time_s, range(25))
    assert_allclose(even.bpm, [np.nan, 60, 60 + 20 / 2.75, 60 + 40 / 2.75, *[np.nan] * 21])


def test_deceleration_capacity_by_hand():
    # Only 820 is an anchor: 900 is over 5% longer than the one before it.
    found = hrv.from_intervals([810, 800, 820, 900] * 30)
    assert found.deceleration_capacity_ms == (820 + 900 - 800 - 810) / 4


def test_deceleration_capacity_is_that_of_the_averaged_segments():
    rr = lifelike(600)
    rr[::37] = np.nan
    segments = np.lib.stride_tricks.sliding_window_view(rr, 4)
    segments = segments[~np.isnan(segments).any(axis=1)]
    x = segments[(segments[:, 2] > segments[:, 1]) & (segments[:, 2] <= 1.05 * segments[:, 1])].mean(axis=0)
    assert hrv.from_intervals(rr).deceleration_capacity_ms == pytest.approx((x[2] + x[3] - x[1] - x[0]) / 4)


def turbulent(count=5, coupling=500, pause=1100, after=(), after_labels="N"):
    answer = [780, 772, 770, 775, 785, 800, 815, 830, 835, 830, 820, 810, 800, 800, 800]
    answer[: len(after)] = after
    rr = ([800] * 5 + [coupling, pause, *answer]) * count
    labels = "N" + ("NNNNNVN" + after_labels.ljust(15, "N")) * count
    return hrv.measure(peaks_of(rr), 1000, labels=labels)


def test_turbulence_by_hand():
    found = turbulent()
    assert (found.turbulence_beats, found.turbulence_onset_percent) == (5, pytest.approx(-3))
    assert found.turbulence_slope_ms == pytest.approx(np.polyfit(range(5), [775, 785, 800, 815, 830], 1)[0])
    assert (turbulent(4).turbulence_beats, turbulent(4).turbulence_slope_ms) == (4, None)


@pytest.mark.parametrize(
    "flaw",
    [
        {"coupling": 650},
        {"pause": 950},
        {"pause": 1900},
        {"after": [970]},
        {"after": [900, 690]},
        {"after_labels": "NS"},
    ],
)
def test_turbulence_leaves_out_beats_that_the_consensus_does(flaw):
    assert turbulent(**flaw).turbulence_beats == 0


def test_sample_entropy_of_many_distinct_values():
    from scipy.spatial import cKDTree

    rr = np.random.default_rng(0).normal(800, 50, 28_000).round(2)
    rr[::400] *= 2.2  # these widen the tolerance to several buckets
    runs = np.lib.stride_tricks.sliding_window_view(rr, 3)
    trees = cKDTree(runs[:, :2]), cKDTree(runs)
    in_two, in_three = (t.count_neighbors(t, 0.2 * rr.std(ddof=1), np.inf) - len(runs) for t in trees)
    assert hrv.from_intervals(rr, pause_s=9).sample_entropy == pytest.approx(
        np.log(in_two / in_three), rel=1e-12
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bands": {"mf": (0.1, 0.2)}}, "no band 'mf'"),
        ({"bands": {"hf": (0.4, 0.2)}}, "must rise"),
        ({"bands": {"hf": (0.2, 1e9)}}, "must rise"),
        ({"bands": {"lf": (0.04, 0.2)}}, "above the start of hf"),
        ({"detrend": True}, "500 is usual"),
        ({"window_s": 1e-6}, "too many"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        hrv.windows_from_intervals([800] * 100, **options)
