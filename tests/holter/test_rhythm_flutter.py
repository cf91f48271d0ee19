"""Atrial flutter apart from AF and from sinus tachycardia, on hearts that were not trained on."""

import numpy as np
import pytest

import qrsfast
from qrsfast import synthetic
from qrsfast.holter.contents import findings_of

from .test_rhythm import FS, drawn, fibrillation, sinus

CYCLE_S = 0.21


def flutter_spans(result):
    return findings_of(result).spans["atrial_flutter"]


def conducted(ratios):
    return [("F", ratio * CYCLE_S) for ratio in ratios]


def with_flutter(before, ratios, after=()):
    """The signal with a sawtooth that keeps step with the conducted beats, one without, and its span."""
    plain, times, _ = drawn(before, conducted(ratios), after)
    during = np.r_[0, times][len(before) : len(before) + len(ratios) + 1]
    phase = np.interp(np.arange(len(plain)) / FS, during, np.cumsum([0, *ratios])) % 1
    return plain + np.interp(phase, [0, 0.3, 0.6, 1], [0, 0.09, -0.12, 0]), plain, during[[0, -1]]


def varying(count):
    return np.random.default_rng(5).choice([2, 3, 4, 4], count).tolist()


@pytest.mark.parametrize("ratios", [[2] * 400, [4] * 200, varying(250)], ids=["2:1", "4:1", "varying"])
def test_a_spell_of_flutter_is_neither_af_nor_ectopy(ratios):
    signal, _, span = with_flutter(sinus(400, 1.0), ratios, sinus(200, 1.0))
    result = qrsfast.analyze(signal, FS)
    np.testing.assert_allclose(flutter_spans(result), [span], atol=15)
    assert np.diff(result.fibrillation).sum() < 15
    assert np.sum(result.labels == "S") < 25
    assert result.rhythm == "other"
    assert "atrial_flutter" in [episode.kind for episode in result.episodes]


@pytest.mark.parametrize("ratios", [[2] * 23, [4] * 12, varying(15)], ids=["2:1", "4:1", "varying"])
def test_ten_seconds_of_flutter_are_flutter_from_edge_to_edge(ratios):
    signal, _, _ = with_flutter([], ratios)
    result = qrsfast.analyze(signal, FS)
    np.testing.assert_allclose(flutter_spans(result), [[0, len(signal) / FS]])
    assert result.rhythm == "other"


def test_flutter_is_found_in_a_lead_that_shows_the_qrs_worst():
    signal, plain, _ = with_flutter([], [4] * 70)
    leads = np.column_stack([plain, -2 * plain, signal - 0.7 * plain])
    assert np.diff(flutter_spans(qrsfast.analyze(leads, FS))).sum() > 50
    assert len(flutter_spans(qrsfast.analyze(leads[:, :2], FS))) == 0


def test_flutter_is_found_within_af():
    signal, _, span = with_flutter(fibrillation(400, 0.7, 0.2), varying(400), fibrillation(200, 0.7, 0.2))
    result = qrsfast.analyze(signal, FS)
    np.testing.assert_allclose(flutter_spans(result), [span], atol=65)
    assert len(result.fibrillation) == 2


@pytest.mark.parametrize("seconds", [10, 300])
@pytest.mark.parametrize("rate_bpm", [120, 135, 150, 165])
def test_sinus_tachycardia_is_no_flutter(rate_bpm, seconds):
    signal, _, _ = drawn(sinus(seconds * rate_bpm // 60, 60 / rate_bpm))
    other = synthetic.generate(seconds, FS, seed=37, rate_bpm=rate_bpm, leads=2).signal
    for result in (qrsfast.analyze(signal, FS), qrsfast.analyze(other, FS)):
        assert len(flutter_spans(result)) == 0
        assert "S" not in result.labels


@pytest.mark.parametrize("kind", ["atrial_flutter", "variable_flutter"])
def test_a_recording_in_which_flutter_prevails_is_other(kind):
    result = qrsfast.analyze(synthetic.generate(300, FS, seed=38, events=[(kind, 0, 300)]).signal, FS)
    assert np.diff(flutter_spans(result)).sum() > 280
    assert result.rhythm == "other"
