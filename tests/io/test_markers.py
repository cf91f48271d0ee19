import edfio
import numpy as np
import pytest

from qrsfast.io import open_source, read
from qrsfast.io.formats.edf import records
from qrsfast.io.inputs import open_input
from tests.io import exports
from tests.io.files import noise
from tests.io.test_edf import write_edf

NOTES = [(1.5, "Patient button"), (1.5, "胸痛"), (7.25, "Herzrasen")]


def annotated(path, notes=NOTES, **options):
    return write_edf(path, annotations=[edfio.EdfAnnotation(at, 2, note) for at, note in notes], **options)


@pytest.mark.parametrize("bdf", [False, True])
@pytest.mark.parametrize("at_once", [1, 5000, 1 << 21])
def test_edf_annotations(tmp_path, monkeypatch, bdf, at_once):
    monkeypatch.setattr(records, "BYTES_AT_ONCE", at_once)
    path = annotated(tmp_path / "a.edf", [(0, "Recording starts"), *NOTES, (99, "late")], bdf=bdf)
    with open_source(path) as source:
        assert sorted(source.markers) == NOTES
    assert sorted(read(path).markers) == NOTES


def test_markers_cost_no_second_pass(tmp_path):
    with open_source(path := annotated(tmp_path / "a.edf")) as source:
        list(source._unscaled_blocks())
        path.unlink()
        assert len(source.markers) == 3


def test_markers_follow_a_given_rate(tmp_path):
    with open_input(read(annotated(tmp_path / "a.edf")), 128, None) as source:
        assert source.markers[-1] == (14.5, "Herzrasen")


def test_no_name_or_id_is_among_them(tmp_path):
    notes = [(1, "Erika dizzy"), (2, "Name: Someone Else"), (3, "tape P-4711"), (4, "Patient ID 99")]
    patient = edfio.Patient(code="P-4711", name="Mustermann_Erika")
    markers = read(annotated(tmp_path / "a.edf", notes, patient=patient)).markers
    assert markers == ((1, "… dizzy"), (3, "tape …"))


@pytest.mark.parametrize("rest", [0, -5])
def test_a_marker_channel(tmp_path, rest):
    presses = np.full(40, float(rest))
    presses[[0, 9, 10, 11, 30]] = 1
    signals = [
        edfio.EdfSignal(noise(2500, 1)[:, 0] * 1.0, 250, label="ECG"),
        edfio.EdfSignal(presses, 4, label="Marker"),
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    assert read(tmp_path / "a.edf").markers == ((0, "Marker"), (2.25, "Marker"), (7.5, "Marker"))


def test_the_button_of_a_faros(data):
    assert read(data / "formats/faros_not_worn.EDF").markers == ((72, "Marker"),)


def test_brainvision_markers_lie_after_a_pause(tmp_path):
    markers = (
        "Mk2=New Segment,,129,1,0,20200315093005000000\nMk3=Comment,up\\1 fast,257,1,0\nMk4=Stimulus,,65,1,0"
    )
    recording = read(exports.write_brainvision(tmp_path, "INT_16", markers=markers))
    assert recording.markers == ((0.125, "Stimulus"), (5.25, "up, fast"))
