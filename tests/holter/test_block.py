import numpy as np
import pytest

import qrsfast
from qrsfast._native import _core
from qrsfast.holter.findings import Findings
from qrsfast.synthetic import generate
from training.block import cases, donors, records

FS = 250


def findings(signal, fs=FS, chunk=None):
    signal = signal.reshape(len(signal), -1)
    holter = _core.Pass(fs, signal.shape[1])
    for start in range(0, len(signal), chunk or len(signal)):
        holter.push(signal[start : start + (chunk or len(signal))])
    return Findings.of_pass(holter.flush())


def seconds(found, kind):
    return np.diff(found.spans[kind]).sum()


def has_block(found):
    return seconds(found, "av_block_2") + seconds(found, "av_block_3") > 0


def share_near(samples, others):
    return np.mean(np.abs(samples[:, None] - others).min(axis=1) < 0.05 * FS)


@pytest.mark.parametrize("leads", [1, 2, 12])
@pytest.mark.parametrize(
    ("kind", "detail"),
    [
        ("wenckebach", "wenckebach"),
        ("mobitz_2", "mobitz_2"),
        ("av_block_2", "two_to_one"),
        ("high_grade_block", "high_grade"),
    ],
)
def test_second_degree_block_is_one_episode_of_its_type(kind, detail, leads):
    ecg = generate(200, FS, leads=leads, events=[(kind, 120, 170)])
    result = qrsfast.analyze(ecg.signal, FS)
    (episode,) = [episode for episode in result.episodes if episode.kind.startswith("av_block")]
    assert (episode.kind, episode.detail) == ("av_block_2", detail)
    assert (episode.start, episode.end) == pytest.approx((121, 169), abs=3.5)
    assert len(result.blocked_p) == len(ecg.blocked_p)
    assert share_near(ecg.blocked_p, result.blocked_p) == 1


@pytest.mark.parametrize("rate_bpm", [50, 70, 110])
def test_one_dropped_beat_in_steady_rhythm_is_found(rate_bpm):
    ecg = generate(1200, 128, rate_bpm=rate_bpm, events=[("dropped_beat", 1000, 1003)])
    found = findings(ecg.signal, 128)
    after = np.searchsorted(ecg.peaks, ecg.blocked_p[0])
    assert found.spans["av_block_2"].ravel() == pytest.approx(
        ecg.peaks[after - 1 : after + 1] / 128, abs=0.03
    )
    assert found.blocked_p == pytest.approx(ecg.blocked_p, abs=3)
    assert seconds(found, "no_p_waves") == 0


@pytest.mark.parametrize("leads", [1, 12])
@pytest.mark.parametrize("duration_s", [10, 120])
@pytest.mark.parametrize(
    ("kind", "degree", "other"),
    [
        ("av_block_2", "av_block_2", "av_block_3"),
        ("av_block_3", "av_block_3", "av_block_2"),
        ("av_block_3_wide", "av_block_3", "av_block_2"),
    ],
)
def test_block_needs_no_sinus_rhythm_to_learn_from(kind, degree, other, duration_s, leads):
    ecg = generate(duration_s, FS, leads=leads, events=[(kind, 0, 999)])
    found = findings(ecg.signal)
    assert seconds(found, degree) > duration_s - 4
    assert seconds(found, other) == 0
    assert share_near(found.blocked_p, ecg.blocked_p) > 0.95


@pytest.mark.parametrize("length_s", [4, 12, 70])
def test_p_waves_are_followed_through_a_standstill(length_s):
    ecg = generate(200, FS, leads=2, events=[("asystole", 60, 60 + length_s)])
    found = findings(ecg.signal)
    assert share_near(ecg.blocked_p, found.blocked_p) > 0.9
    assert set(found.spans.details("av_block_2")) == {"high_grade"}


@pytest.mark.parametrize("leads", [1, 2])
@pytest.mark.parametrize("kind", ["bradycardia", "pause", "bigeminy", "trigeminy", "paced_rhythm"])
def test_a_long_interval_without_a_p_wave_is_no_block(kind, leads):
    ecg = generate(120, FS, leads=leads, events=[(kind, 40, 44 if kind == "pause" else 80)])
    found = findings(ecg.signal)
    assert not has_block(found)
    assert len(found.blocked_p) == 0


def test_a_sinus_pause_is_known_to_hold_no_p_wave():
    found = findings(generate(120, FS, events=[("pause", 40, 44)]).signal)
    assert seconds(found, "no_p_waves") == 0


def test_a_blocked_premature_p_wave_is_marked_and_is_no_block():
    ecg = generate(120, FS, leads=2, events=[("blocked_premature_p", 40, 80)])
    found = findings(ecg.signal)
    assert not has_block(found)
    assert share_near(ecg.blocked_p, found.blocked_p) > 0.8


@pytest.mark.parametrize("kind", ["af", "variable_flutter"])
def test_without_p_waves_block_is_not_judged(kind):
    found = findings(generate(900, FS, events=[(kind, 0, 999)]).signal)
    assert not has_block(found)
    assert seconds(found, "no_p_waves") > 800


@pytest.mark.parametrize("chunk", [97, 11_000])
def test_any_chunking_gives_the_same_block(chunk):
    events = [("wenckebach", 20, 60), ("asystole", 100, 190), ("av_block_3", 230, 280)]
    signal = generate(300, FS, leads=2, events=events).signal
    whole, parts = findings(signal), findings(signal, chunk=chunk)
    assert has_block(whole)
    np.testing.assert_array_equal(whole.blocked_p, parts.blocked_p)
    for kind in ("av_block_2", "av_block_3", "no_p_waves"):
        np.testing.assert_array_equal(whole.spans[kind], parts.spans[kind])


@pytest.mark.parametrize(("fs", "scale"), [(56, 1), (100, -1), (FS, 1e-3), (1000, 1e6)])
def test_rate_unit_and_polarity_do_not_matter(fs, scale):
    ecg = generate(100, fs, events=[("av_block_2", 30, 70)])
    assert seconds(findings(scale * ecg.signal, fs), "av_block_2") == pytest.approx(40, abs=3)


def test_a_dead_lead_does_not_hide_block():
    signal = generate(100, FS, leads=3, events=[("av_block_2", 30, 70)]).signal
    signal[:, 0] = 0
    signal[:, 2] = np.nan
    assert seconds(findings(signal), "av_block_2") == pytest.approx(40, abs=3)


def test_p_waves_that_march_through_a_paced_rhythm_are_no_episode():
    paced = generate(60, FS, leads=2, events=[("paced_rhythm", 0, 99)])
    atria = generate(60, FS, leads=2, seed=1, rate_bpm=115, events=[("asystole", 0, 99)])
    signal, slowed_fs = paced.signal + atria.signal, 0.72 * FS
    assert not has_block(findings(signal, slowed_fs))
    _core.switch_rules_off(["PACED_IS_NO_BLOCK"])
    try:
        assert has_block(findings(signal, slowed_fs))
    finally:
        _core.switch_rules_off([])


def test_real_block_is_of_its_degree(data):
    assert (data / "resting").is_dir()
    assert (data / "cinc2015").is_dir()
    for record, kind in records.records_with_block():
        assert seconds(findings(record.signal, record.fs), kind) > 5, record.kind


@pytest.fixture(scope="module")
def real_donors(data):
    assert (data / "mitdb").is_dir()
    rng = np.random.default_rng(0)
    names = ["101", "106", "108", "109", "112", "115", "116", "119", "122", "205", "220", "223", "230"]
    return [donor for name in names for donor in donors.donors_of(rng, records.annotated(name))[:2]]


@pytest.mark.parametrize("rhythm", ["single_drops", "two_to_one", "wenckebach", "complete"])
def test_block_cut_from_real_sinus_rhythm_is_found_by_its_p_waves(real_donors, rhythm):
    rng = np.random.default_rng(0)

    def found(control):
        recipe = cases.Recipe(rhythm, control, composed=False, leads=2)
        made = (cases.make(rng, donor, recipe) for donor in real_donors)
        return [findings(case.signal, case.fs) for case in made]

    degree = "av_block_3" if rhythm == "complete" else "av_block_2"
    assert np.mean([seconds(each, degree) > 0 for each in found(control=False)]) >= 0.85
    assert np.mean([has_block(each) for each in found(control=True)]) <= 0.08
