"""S beats, AF and the rhythm of a recording, on hearts that are drawn here and were not trained on."""

import numpy as np
import pytest
import wfdb

import qrsfast
from qrsfast import synthetic
from qrsfast._native import _core

FS = 250
# The height in mV of the P wave of each kind of beat; F is a beat in AF.
P_WAVES = {"N": 0.14, "S": -0.08, "F": 0}


def drawn(*parts):
    """Each part is a list of (kind, interval before it in seconds). Returns the signal, times and kinds."""
    kinds, intervals = map(np.array, zip(*(beat for part in parts for beat in part), strict=True))
    rng = np.random.default_rng(1)
    times = np.cumsum(intervals * rng.normal(1, 0.008, len(intervals)))
    clock = np.arange(round((times[-1] + 0.6) * FS)) / FS
    signal = rng.normal(0, 0.012, len(clock)) + 0.1 * np.sin(1.3 * clock)
    for time, kind, interval in zip(times, kinds, intervals, strict=True):
        near = slice(max(round((time - 0.3) * FS), 0), round((time + 0.5) * FS))
        pace = min(interval, 1) ** 0.4
        waves = [
            (-0.17 * pace, 0.02, P_WAVES[kind]),
            (0, 0.011, 1.1),
            (0.03, 0.01, -0.3),
            (0.28 * pace, 0.045, 0.25),
        ]
        for centre, width, height in waves:
            signal[near] += height * np.exp(-0.5 * ((clock[near] - time - centre) / width) ** 2)
    return signal, times, kinds


def sinus(count, interval=0.85):
    return [("N", interval)] * count


def fibrillation(count, interval, spread):
    return [("F", interval * factor) for factor in np.random.default_rng(2).lognormal(0, spread, count)]


def analysed(*parts):
    """The result, the true kinds and times. Every beat must have been found."""
    signal, times, kinds = drawn(*parts)
    result = qrsfast.analyze(signal, FS)
    np.testing.assert_allclose(result.peaks / FS, times, atol=0.05)
    return result, kinds, times


def s_errors(result, kinds):
    return np.sum((result.labels == "S") != (kinds == "S"))


@pytest.mark.parametrize("beats_to_rise", [20, 150])
def test_a_gradual_rise_is_no_paroxysm(beats_to_rise):
    rise = [("N", interval) for interval in np.geomspace(0.85, 0.44, beats_to_rise)]
    result, _, _ = analysed(sinus(60), rise, sinus(1000, 0.44), rise[::-1], sinus(60))
    assert set(result.labels) == {"N"}
    assert len(result.fibrillation) == 0


def test_a_premature_beat_does_not_turn_sinus_tachycardia_into_a_run():
    early = [("S", 0.34), ("N", 0.6)]
    result, kinds, _ = analysed(sinus(100, 0.46), early * 3, sinus(600, 0.46))
    assert s_errors(result, kinds) <= 1


@pytest.mark.parametrize("length", [5, 30, 1500])
def test_a_paroxysm_is_supraventricular_throughout(length):
    result, kinds, _ = analysed(sinus(60), [("S", 0.4)] * length, [("N", 1.2)], sinus(60))
    assert s_errors(result, kinds) <= 1
    assert len(result.fibrillation) == 0


@pytest.mark.parametrize("order", [1, -1])
def test_one_abrupt_edge_is_enough_where_the_recording_hides_the_other(order):
    result, kinds, _ = analysed(*[sinus(80), [("S", 0.38)] * 400][::order])
    assert s_errors(result, kinds) <= 2


def test_mild_atrial_bigeminy_is_found_for_minutes():
    result, kinds, _ = analysed(sinus(40), [("S", 0.75), ("N", 0.88)] * 200, sinus(40))
    assert s_errors(result, kinds) <= 4
    assert result.rhythm == "other"


def test_s_beats_may_outnumber_the_others():
    runs = [[("N", 1.6)] + [("S", 0.68)] * length for length in np.random.default_rng(3).integers(1, 8, 80)]
    result, kinds, _ = analysed(*runs)
    assert np.mean(kinds == "S") > 0.75
    assert s_errors(result, kinds) < 0.05 * len(kinds)
    assert len(result.fibrillation) == 0


def test_the_beats_between_blocked_ones_are_not_premature():
    result, _, _ = analysed(*[[("N", 1.6), *sinus(3, 0.8)]] * 60)
    assert np.mean(result.labels == "S") < 0.02


@pytest.mark.parametrize(("interval", "spread"), [(0.36, 0.13), (0.7, 0.2), (1.25, 0.2)])
def test_paroxysmal_af_is_found_at_any_rate_and_holds_no_s_beats(interval, spread):
    result, kinds, times = analysed(sinus(100), fibrillation(100, interval, spread), sinus(100))
    np.testing.assert_allclose(result.fibrillation, [times[[99, 199]]], atol=3)
    assert s_errors(result, kinds) <= 2
    assert result.rhythm == "other"


def test_a_slow_irregular_rhythm_with_p_waves_is_no_af():
    result, _, _ = analysed([("N", interval) for _, interval in fibrillation(300, 1.2, 0.15)])
    assert len(result.fibrillation) == 0


def test_sinus_arrhythmia_is_neither_af_nor_ectopy():
    result, _, _ = analysed([("N", 1 + 0.17 * np.sin(1.1 * beat)) for beat in range(300)])
    assert len(result.fibrillation) == 0
    assert np.mean(result.labels == "S") < 0.01


def test_frequent_ectopy_is_no_af():
    events = [("bigeminy", 100, 200), ("trigeminy", 300, 400)]
    ecg = synthetic.generate(900, FS, seed=32, ectopy=0.4, events=events)
    assert len(qrsfast.analyze(ecg.signal, FS).fibrillation) == 0


def test_af_stops_at_unreadable_signal():
    signal = synthetic.generate(400, FS, seed=33, events=[("af", 0, 400)]).signal
    signal[150 * FS : 200 * FS] = np.nan
    result = qrsfast.analyze(signal, FS)
    np.testing.assert_allclose(result.fibrillation, [[0, 150], [200, 400]], atol=3)
    assert result.rhythm == "af"


@pytest.mark.parametrize("seconds", [10, 30, 60, 600])
@pytest.mark.parametrize(("kind", "rhythm"), [(None, "sinus"), ("af", "af"), ("bigeminy", "other")])
def test_the_rhythm_of_a_recording_of_any_length(seconds, kind, rhythm):
    ecg = synthetic.generate(seconds, FS, seed=34, events=[(kind, 0, seconds)] if kind else [])
    result = qrsfast.analyze(ecg.signal, FS)
    assert result.rhythm == rhythm
    np.testing.assert_allclose(result.fibrillation, np.reshape([0, seconds] * (kind == "af"), (-1, 2)))


@pytest.mark.parametrize("seconds", [0, 1, 30, 300])
@pytest.mark.parametrize("size", [0, 1])
def test_noise_and_a_flat_line_are_unreadable(seconds, size):
    result = qrsfast.analyze(np.random.default_rng(4).normal(0, size, seconds * FS), FS)
    assert result.rhythm == "unreadable"
    assert len(result.fibrillation) == 0


def test_sustained_ventricular_tachycardia_is_never_sinus_rhythm():
    ecg = synthetic.generate(900, FS, seed=35, events=[("ventricular_run", 400, 440)])
    assert qrsfast.analyze(ecg.signal, FS).rhythm == "other"


def test_a_pause_in_a_strip_is_not_sinus_rhythm():
    assert analysed(sinus(15), [("N", 3.5)], sinus(15))[0].rhythm == "other"


def test_af_is_found_from_intervals_alone():
    _, times, _ = drawn(sinus(1000), fibrillation(500, 0.6, 0.2), sinus(1000))
    labels, af = _core.rhythm_of_intervals(np.round(times * FS).astype(np.int64), FS)
    np.testing.assert_allclose(af, [times[[999, 1499]]], atol=3)
    assert np.sum(labels == b"S") <= 2


def test_sinus_tachycardia_between_spells_of_two_to_one_block_is_no_run():
    result, _, _ = analysed(sinus(60, 1.0), sinus(300, 0.5), sinus(60, 1.0))
    assert set(result.labels) == {"N"}


def test_the_edges_of_a_bradycardia_are_no_runs():
    result, _, _ = analysed(sinus(100), sinus(60, 1.5), sinus(100))
    assert set(result.labels) == {"N"}


def test_a_run_is_found_by_its_step_where_the_p_wave_stays_the_same():
    result, _, _ = analysed(sinus(60, 0.7), sinus(400, 0.41), sinus(60, 0.7))
    assert np.sum(result.labels[60:460] == "S") >= 398
    assert np.sum(result.labels == "S") <= 401


@pytest.mark.parametrize("seconds", [20, 30])
def test_a_short_recording_of_af_has_an_episode(seconds):
    ecg = synthetic.generate(seconds, FS, seed=36, events=[("af", 0, seconds)])
    assert "af" in [episode.kind for episode in qrsfast.analyze(ecg.signal, FS).episodes]


def test_electrode_motion_is_no_af(data):
    result = qrsfast.analyze(data / "nstdb" / "em", channels=[1])
    assert result.rhythm == "unreadable"
    assert len(result.fibrillation) == 0


def test_strips_of_electrode_motion_are_unreadable(data):
    signal = wfdb.rdrecord(str(data / "nstdb" / "em"), channels=[1], sampto=60 * 30 * 360).p_signal
    results = [qrsfast.analyze(strip, 360) for strip in signal.reshape(60, -1)]
    assert not any(len(result.fibrillation) for result in results)
    unreadable = [result for result in results if result.rhythm == "unreadable"]
    assert len(unreadable) >= 57
    assert all(result.summary.analysable_s < 15 and result.quality.mean() < 0.3 for result in unreadable)


@pytest.mark.parametrize("seconds", [30, 300])
@pytest.mark.parametrize("kind", ["wenckebach", "av_block_2", "av_block_3", "paced_rhythm"])
def test_block_or_pacing_that_prevails_is_neither_af_nor_sinus_rhythm(kind, seconds):
    ecg = synthetic.generate(seconds, FS, seed=39, leads=2, events=[(kind, 0, seconds)])
    result = qrsfast.analyze(ecg.signal, FS)
    assert result.rhythm == "other"
    assert len(result.fibrillation) == 0
    assert "S" not in result.labels


def test_a_newborn_has_its_beats_and_no_af(data):
    result = qrsfast.analyze(data / "field" / "newborn_164bpm.csv")
    assert len(result.peaks) == 37
    assert len(result.fibrillation) == 0
    assert "atrial_flutter" not in [episode.kind for episode in result.episodes]
