"""The fast path for steady rhythm must not hide a beat, and marks must keep to one wave."""

import numpy as np
import pytest

import qrsfast
from qrsfast import detect
from qrsfast._native import stream
from tests.detection.test_cascade_signals import errors, noise, waves
from training import live

# Each is (delay, width, height) of Gaussian waves.
ODD_BEATS = {
    "small": [(0, 0.009, 0.35), (0.025, 0.01, -0.1), (0.24, 0.045, 0.08)],
    "small and wide": [(0, 0.028, -0.6), (0.26, 0.06, 0.2)],
    "of the usual size": [(0, 0.009, 1.1), (0.025, 0.01, -0.25), (0.24, 0.045, 0.25)],
    "large": [(0, 0.03, -2.5), (0.28, 0.06, 0.8)],
}
USUAL_BEAT = [(-0.17, 0.02, 0.12), *ODD_BEATS["of the usual size"]]


def steady_share(signal, fs=360):
    """Beats that skip the networks all have the confidence of a log-odds of 7."""
    confidence = stream.run("cascade", fs, 1, [signal[:, None]]).beats["confidence"]
    return np.mean(abs(confidence - 1 / (1 + np.exp(-7))) < 1e-6)


def with_odd_beats(kind, after_s, *, replaces, size=1):
    usual, n = np.arange(200, 54000, 360), 54200
    before = np.array([50, 85, 120])
    odd = usual[before] + round(after_s * 360)
    if replaces:
        usual = np.delete(usual, before + 1)
    signal = waves(usual, n, 360, *USUAL_BEAT) + size * waves(odd, n, 360, *ODD_BEATS[kind]) + 0.01 * noise(n)
    assert steady_share(signal) > 0.7
    return np.sort(np.r_[usual, odd]), signal


@pytest.mark.parametrize("kind", ODD_BEATS)
@pytest.mark.parametrize("after_s", [0.45, 0.7, 1])
def test_an_odd_beat_in_place_of_a_steady_one_is_found(kind, after_s):
    assert errors(*with_odd_beats(kind, after_s, replaces=True)) == (0, 0)


@pytest.mark.parametrize("kind", ["of the usual size", "large"])
@pytest.mark.parametrize("after_s", [0.42, 0.55])
def test_an_extra_beat_between_two_steady_ones_is_found(kind, after_s):
    assert errors(*with_odd_beats(kind, after_s, replaces=False)) == (0, 0)


@pytest.mark.parametrize("kind", ["small", "small and wide"])
@pytest.mark.parametrize("after_s", [0.42, 0.55])
@pytest.mark.parametrize("size", [1.5, 2])
def test_a_small_extra_beat_is_left_to_the_networks(kind, after_s, size):
    """They take one of under half the usual size for an artefact, if it leaves the rhythm alone."""
    peaks, signal = with_odd_beats(kind, after_s, replaces=False, size=size)
    with live.observed("cascade_screen"):  # which turns the fast path off
        beats = stream.run("cascade", 360, 1, [signal[:, None]]).beats
    likely = beats["sample"][beats["confidence"] > 0.6]  # a toss-up may fall either way
    assert errors(peaks, signal)[0] <= qrsfast.evaluate(peaks, likely, 360, window_s=0.05).fn


@pytest.mark.parametrize("share", [0.1, 0.15, 0.2, 0.3, 0.5])
def test_the_fast_path_finds_every_shrunken_beat_that_the_networks_find(case, share):
    shrunken = case.peaks[40::15]
    for peak in shrunken:
        complex_ = case.signal[peak - 25 : peak + 25]
        baseline = np.linspace(complex_[0], complex_[-1], len(complex_))
        complex_[:] = baseline + share * (complex_ - baseline)
    with live.observed("cascade_screen"):
        assert steady_share(case.signal) < 0.02
        missed_by_networks = case.errors(detect(case.signal, case.fs))[0]
    assert steady_share(case.signal) > 0.5
    assert case.errors(detect(case.signal, case.fs))[0] <= (missed_by_networks if share < 0.3 else 0)


@pytest.mark.parametrize("rate_bpm", [200, 240, 270, 300])
@pytest.mark.parametrize("fs", [128, 250, 360])
def test_a_narrow_tachycardia_that_breaks_into_steady_rhythm_is_followed(rate_bpm, fs):
    slow = np.round(fs * np.r_[0.5:30:0.8, 51:60:0.8])
    fast = np.round(fs * np.arange(30.5, 50, 60 / rate_bpm))
    qrs = [(0, 0.009, 1.1), (0.025, 0.01, -0.25)]
    signal = waves(slow, 61 * fs, fs, *USUAL_BEAT) + waves(fast, 61 * fs, fs, *qrs, (0.12, 0.028, 0.2))
    peaks = np.sort(np.r_[slow, fast]).astype(int)
    missed, extra = errors(peaks, signal + 0.02 * noise(61 * fs), fs)
    assert missed <= (1 if rate_bpm > 250 else 0)  # the refractory period takes two beats to shrink
    assert extra == 0


@pytest.mark.parametrize(
    ("first", "second", "between"),
    [
        pytest.param((0, 0.011, 1), (0.04, 0.011, -1), [], id="R and S"),
        pytest.param((0, 0.011, -1), (0.04, 0.011, 1), [], id="Q and R"),
        pytest.param((0, 0.016, 1), (0.06, 0.016, -1), [], id="wide R and S"),
        pytest.param((0, 0.01, 1), (0.055, 0.01, 1), [(0.027, 0.009, -0.3)], id="two R"),
        pytest.param((0, 0.009, -1), (0.05, 0.009, -1), [(0.025, 0.008, 0.5)], id="Q and S"),
    ],
)
@pytest.mark.parametrize("fs", [128, 360])
def test_the_mark_does_not_hop_as_breathing_makes_one_wave_larger_and_then_the_other(
    first, second, between, fs
):
    n = 120 * fs
    peaks = np.round(fs * np.cumsum(0.85 + 0.03 * noise(135))).astype(int)
    breath = 0.2 * np.sin(2 * np.pi * np.arange(n) / (4.3 * fs))
    signal = (1 + breath) * waves(peaks, n, fs, first) + (1 - breath) * waves(peaks, n, fs, second)
    signal += waves(peaks, n, fs, *between, (0.3, 0.05, 0.25)) + 0.02 * noise(n)
    hops = abs(np.diff(detect(signal, fs) - peaks)) > 0.02 * fs
    assert not hops[10:].any()


@pytest.mark.parametrize("record", ["108", "114"])
def test_a_lead_of_two_equal_waves_gives_the_rmssd_of_the_other_lead(annotated, record):
    signal, fs, samples, symbols = annotated(f"mitdb/{record}")
    normal = np.array(symbols) == "N"

    def rmssd(lead):
        peaks = qrsfast.detect(signal[:, lead], fs)
        nearest = peaks[abs(peaks - samples[:, None]).argmin(axis=1)]
        usable = normal & (abs(nearest - samples) < 0.15 * fs)
        return np.sqrt(np.mean(np.diff(nearest, 2)[usable[2:] & usable[1:-1] & usable[:-2]] ** 2.0))

    assert rmssd(0) == pytest.approx(rmssd(1), rel=0.05)
