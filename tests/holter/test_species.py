import math
import warnings

import numpy as np
import pytest

import qrsfast
from qrsfast.holter import Thresholds
from qrsfast.io.writing.annotations import read_annotations

SCALES = {"dog": 1.3, "rabbit": 3, "rat": 4, "mouse": 7}
ANIMALS = {"dog": "Dog_03", "rabbit": "Rabbit_02_part_2", "mouse": "Mouse_25"}
EVENTS = [("pause", 30, 35), ("ventricular_run", 50, 55), ("tachycardia", 70, 120)]

pytestmark = pytest.mark.filterwarnings("error:.*too fast")


@pytest.fixture(scope="module")
def ecg():
    return qrsfast.synthetic.generate(400, 250, events=EVENTS, ectopy=0.02)


@pytest.mark.parametrize(("species", "scale"), SCALES.items())
def test_a_faster_heart_gives_the_same_findings_in_its_own_time(ecg, species, scale, tmp_path):
    human = qrsfast.analyze(ecg.signal, ecg.fs)
    animal = qrsfast.analyze(ecg.signal, ecg.fs * scale, species=species)
    assert np.array_equal(animal.peaks, human.peaks)
    assert [e.kind for e in animal.episodes] == [e.kind for e in human.episodes]
    assert {"pause", "ventricular_run", "tachycardia"} <= {e.kind for e in animal.episodes}
    assert [e.end * scale for e in animal.episodes] == pytest.approx([e.end for e in human.episodes])
    assert animal.summary.mean_bpm == pytest.approx(scale * human.summary.mean_bpm)
    assert animal.summary.hrv.hf_ms2 == pytest.approx(human.summary.hrv.hf_ms2 / scale**2)
    assert len(animal.quality) == math.ceil(400 / scale)
    assert animal.summary.mean_quality == pytest.approx(human.summary.mean_quality, abs=0.02)
    assert "pause (" in repr(human)
    assert "pause (" in repr(animal)
    animal.save(tmp_path)
    assert qrsfast.load_result(tmp_path).info.species == species


@pytest.mark.parametrize("method", ["cascade", "pan-tompkins"])
def test_every_detector_is_scaled(ecg, method):
    human = qrsfast.detect(ecg.signal, 250, method)
    assert np.array_equal(qrsfast.detect(ecg.signal, 1750, method, species="mouse"), human)
    detector = qrsfast.Detector(1750, method, species="mouse")
    assert np.array_equal(np.r_[detector.push(ecg.signal), detector.flush()], human)


def test_a_given_threshold_is_not_scaled(ecg):
    limits = qrsfast.analyze(ecg.signal, 1000, species="rat", pause_s=1).thresholds
    assert limits == Thresholds(
        bradycardia_bpm=240, tachycardia_bpm=400, sustained_s=7.5, af_s=7.5, pause_s=1
    )


@pytest.mark.parametrize("run", [qrsfast.detect, qrsfast.analyze])
def test_an_unknown_species_and_too_low_a_rate_are_refused(run):
    with pytest.raises(ValueError, match="unknown species 'cat': pass one of human, dog"):
        run(np.zeros(1000), 500, species="cat")
    with pytest.raises(ValueError, match="mouse must be sampled at 350 Hz or more, not 250"):
        run(np.zeros(1000), 250, species="mouse")


@pytest.mark.parametrize("run", [qrsfast.detect, qrsfast.analyze])
@pytest.mark.parametrize("species", ["rabbit", "rat", "mouse"])
def test_a_small_heart_taken_for_human_warns(run, species):
    ecg = qrsfast.synthetic.generate(100, 250, rate_bpm=75)
    with pytest.warns(UserWarning, match=f"too fast for a human.*--species {species}"):
        run(ecg.signal, 250 * SCALES[species])


@pytest.mark.parametrize(("kind", "fs"), [("ventricular_run", 680), ("supraventricular_run", 600)])
def test_a_human_tachycardia_does_not_warn(kind, fs):
    ecg = qrsfast.synthetic.generate(40, 500, events=[(kind, 1, 39)])
    assert qrsfast.analyze(ecg.signal, fs).summary.mean_bpm > 180


@pytest.mark.parametrize(("species", "name"), ANIMALS.items())
def test_laboratory_recordings(data, species, name):
    path = data / "animals" / name
    result = qrsfast.analyze(path, species=species)
    recording = qrsfast.read(path)
    reference = read_annotations(path, "qrs").samples
    for peaks in result.peaks, qrsfast.detect(recording.signal, recording.fs, species=species):
        assert qrsfast.evaluate(reference, peaks, recording.fs, window_s=0.05).f1 >= 0.98
    if species == "dog":
        return
    assert result.summary.af_s == 0
    assert result.summary.supraventricular.beats < 0.02 * result.summary.beats
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        qrsfast.detect(recording.signal, recording.fs)
        qrsfast.analyze(path)
    assert [f"--species {species}" in str(warning.message) for warning in caught] == [True, True]
