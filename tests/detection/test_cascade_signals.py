"""Signals that break other detectors, and that only the default method has to survive."""

import numpy as np
import pytest

import qrsfast
from qrsfast import detect, synthetic


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def errors(peaks, signal, fs=360):
    score = qrsfast.evaluate(peaks, detect(signal, fs), fs, window_s=0.05)
    return score.fn, score.fp


def waves(peaks, n, fs, *shapes):
    """Gaussians (delay, width, height) at each peak."""
    signal, time = np.zeros(n), np.arange(n) / fs
    for peak in peaks:
        for delay_s, width_s, height in shapes:
            signal += height * np.exp(-0.5 * ((time - peak / fs - delay_s) / width_s) ** 2)
    return signal


@pytest.mark.parametrize("duration_s", [2, 10])
@pytest.mark.parametrize("first", range(1, 100, 11))
def test_short_records_keep_their_outer_beats(case, duration_s, first):
    margin = round(0.15 * case.fs)
    peaks = case.peaks[first:][case.peaks[first:] <= case.peaks[first] + (duration_s - 0.3) * case.fs]
    assert errors(peaks - peaks[0] + margin, case.signal[peaks[0] - margin : peaks[-1] + margin + 1]) == (
        0,
        0,
    )


def test_asystole_has_no_beats(case):
    span = (case.between_beats(40) - 0.1, case.between_beats(70) - 0.1)
    level = case.signal[round(span[0] * case.fs)]
    signal = case.replaced(*span, lambda n: level + 0.01 * noise(n))
    assert case.errors(detect(signal, case.fs), without=span) == (0, 0)


@pytest.mark.parametrize("fs", [50, 128, 360, 1000])
@pytest.mark.parametrize("leads", [1, 2])
def test_white_noise_has_at_most_a_stray_beat(fs, leads):
    assert len(detect(noise((600 * fs, leads)), fs)) <= 2


def test_a_recorder_that_is_not_worn_has_at_most_a_stray_few(data):
    recording = qrsfast.read(data / "formats" / "faros_not_worn.EDF")
    assert len(detect(recording.signal, recording.fs)) <= 5


@pytest.mark.parametrize(("hz", "mv"), [(50, 2), (60, 2), (0.4, 8)])
@pytest.mark.parametrize("phase", [0, 1.5, 4])
def test_mains_and_wander_move_no_beat(case, hz, mv, phase):
    disturbance = mv * np.sin(2 * np.pi * hz * np.arange(len(case.signal)) / case.fs + phase)
    np.testing.assert_allclose(
        detect(case.signal + disturbance, case.fs), detect(case.signal, case.fs), atol=1
    )


@pytest.mark.parametrize(("width_s", "height"), [(0.04, 1.5), (0.05, 2), (0.06, 2.5)])
def test_t_waves_taller_than_r_are_no_beats(case, width_s, height):
    tall = waves(case.peaks, len(case.signal), case.fs, (0.28, width_s, height))
    assert errors(case.peaks, case.signal + tall) == (0, 0)


@pytest.mark.parametrize("seed", range(3))
def test_the_mark_keeps_to_one_of_two_equal_waves(seed):
    peaks, n = np.arange(200, 21400, 290), 21600
    signal = waves(peaks, n, 360, (0, 0.01, 1), (0.04, 0.01, -1), (0.28, 0.05, 0.25)) + 0.04 * noise(n, seed)
    assert np.ptp(detect(signal, 360) - peaks) <= 2


@pytest.mark.parametrize("rate_bpm", [25, 40, 180, 250])
@pytest.mark.parametrize("fs", [128, 360])
def test_extreme_rates(rate_bpm, fs):
    ecg = synthetic.generate(120, fs, rate_bpm=rate_bpm)
    assert errors(ecg.peaks, ecg.signal, fs) == (0, 0)


@pytest.mark.parametrize("period_s", [0.24, 2.4])
def test_extreme_rates_of_a_recorded_beat(case, period_s):
    period, before = round(period_s * case.fs), round(min(0.3, period_s / 3) * case.fs)
    beat = case.signal[case.peaks[10] - before :][: min(period, round(0.78 * case.fs))]
    cycle = np.r_[beat - np.linspace(beat[0], beat[-1], len(beat)), np.zeros(period - len(beat))]
    assert errors(before + period * np.arange(60), np.tile(cycle, 60) + 0.01 * noise(60 * period)) == (0, 0)


@pytest.mark.parametrize("height", [-3, 6])
def test_bigeminy_with_large_pvcs(height):
    ecg = synthetic.generate(120, 360, rate_bpm=38)
    pvcs = ecg.peaks[:-1] + 180
    large = waves(pvcs, len(ecg.signal), 360, (0, 0.03, height), (0.28, 0.06, -height / 3))
    assert errors(np.sort(np.r_[ecg.peaks, pvcs]), ecg.signal + large) == (0, 0)


@pytest.mark.parametrize("leads_s", [[0.04], [0.2], [0.04, 0.22]])
def test_pacing_spikes_add_no_beats(case, leads_s):
    for lead_s in leads_s:
        case.signal[case.peaks - round(lead_s * case.fs)] += 5
    assert errors(case.peaks, case.signal) == (0, 0)


@pytest.mark.parametrize("bad", [np.zeros, lambda n: np.full(n, np.nan), noise, lambda n: 100 * noise(n)])
@pytest.mark.parametrize(("leads", "place"), [(2, 0), (2, 1), (12, 0)])
def test_a_useless_lead_does_no_harm(case, bad, leads, place):
    good = np.outer(case.signal, np.linspace(1, -2, leads - 1) + 0.1)
    signal = np.insert(good, place, bad(len(good)), axis=1)
    np.testing.assert_array_equal(detect(signal, case.fs), detect(good, case.fs))


@pytest.mark.parametrize("lost", [np.nan, noise])
def test_leads_stand_in_for_each_other(case, lost):
    signal = np.column_stack([case.replaced(10, 50, lost), -case.replaced(55, 100, lost)])
    assert errors(case.peaks, signal) == (0, 0)
