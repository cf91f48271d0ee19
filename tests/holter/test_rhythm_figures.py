"""Guards the weights, on records that they learned from. docs/models.md has the cross-validated figures."""

import numpy as np
import pytest

import qrsfast
from training.rhythm import records, scores

pytestmark = pytest.mark.usefixtures("data")


def test_the_training_half():
    found = scores.Scores()
    found.add("mitdb", records.names("mitdb"))
    assert np.greater(found.gross("S beats, mitdb"), (63, 92)).all()
    assert np.greater(found.gross("AF time, mitdb"), (93, 93)).all()


def test_s_beats_of_svdb():
    found = scores.Scores()
    found.add("svdb", records.names("svdb"))
    assert min(found.gross("S beats, svdb")) > 85


def test_af_from_the_intervals_of_days():
    found = scores.Scores()
    found.add("ltafdb", ["01", "100"])
    assert min(found.gross("AF time, ltafdb")) > 93


def test_plain_af_that_was_not_trained_as_af_is_found_throughout(data):
    """svdb marks no rhythms. This record is irregular, with no P wave and no S beat."""
    assert qrsfast.analyze(data / "svdb" / "804").summary.af_burden_percent > 95


def test_hand_held_recordings():
    found = scores.Scores()
    found.add("cinc2017", records.names("cinc2017")[::2])
    assert np.greater(found.f1_of_rhythms(), (0.92, 0.92, 0.82, 0.8)).all()
    *readable, noisy = found.mostly_unreadable / found.verdicts.sum(axis=1)
    assert noisy > 0.8
    assert max(readable) < 0.04


def test_a_hand_held_recording_has_an_af_episode_whenever_its_rhythm_is_af():
    names = [name for name, rhythm in records.hand_held_rhythms().items() if rhythm == "af"]
    results = [qrsfast.analyze(records.hand_held(name).signal, 300) for name in names[::3]]
    in_af = [result for result in results if result.rhythm == "af"]
    assert len(in_af) > 0.9 * len(results)
    assert all(any(episode.kind == "af" for episode in result.episodes) for result in in_af)


def test_a_paced_rhythm_is_not_sinus_rhythm(data):
    assert qrsfast.analyze(data / "mitdb" / "102").rhythm == "other"


def test_resting_ecgs():
    labels = records.resting_labels()
    rare = [name for name in labels if labels[name].labels & {"flutter", "af", "pac"}]
    found = scores.Scores()
    found.add("resting", sorted({*rare, *list(labels)[::12]}))
    assert found.f1("resting, has AF") > 0.94
    assert found.f1("resting, has an S beat") > 0.8
    assert found.f1("resting, has flutter") > 0.65
    assert found.gross("resting, flutter is not called sinus")[0] > 97
