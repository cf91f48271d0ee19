import numpy as np
import pytest
import wfdb

from qrsfast.io import ArraySource, Recording, find_recordings, read
from tests.io.files import ishne_bytes, noise, write_wfdb


def write_annotation(folder, name, extension):
    wfdb.wrann(name, extension, np.arange(1, 5000) * 700, ["N"] * 4999, write_dir=str(folder))


def test_annotation_file_named_like_ishne(tmp_path):
    write_wfdb(tmp_path, noise(9, 1))
    write_annotation(tmp_path, "r", "ecg")
    with pytest.raises(ValueError, match=r"WFDB annotation file.*r\.hea"):
        read(tmp_path / "r.ecg")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK\x03\x04..", "save the sheet as CSV"), (bytes(range(256)) * 9, r"needs its \.hea")],
)
def test_foreign_file(tmp_path, content, cause):
    (tmp_path / "a.dat").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / "a.dat")


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        read(tmp_path / "absent")
    with pytest.raises(ValueError, match="folder"):
        read(tmp_path)


def test_find_recordings(tmp_path):
    (sub := tmp_path / "sub").mkdir()
    (tmp_path / ".hidden").mkdir()
    for folder, name in [(tmp_path, "r"), (sub, "part"), (tmp_path / ".hidden", "r")]:
        write_wfdb(folder, noise(9, 1), name)
    write_annotation(tmp_path, "r", "ecg")
    (tmp_path / "holter").write_bytes(ishne_bytes(noise(9, 1)))
    texts = {
        "sub/multi.hea": "multi/1 1 360\npart 9\n",
        "broken.hea": "?",
        "broken.edf": "?",
        "table.txt": "0.1\n0.2\n0.1\n",
        "._table.txt": "0.1\n0.2\n0.1\n",
        "README.txt": "Recordings of 2020\n",
        "beats.csv": "sample,time_s\n77,0.2\n370,1.0\n662,1.8\n946,2.6\n",
        "plot.png": "",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    found = [path.relative_to(tmp_path).as_posix() for path in find_recordings(tmp_path)]
    assert found == ["broken.edf", "broken.hea", "holter", "r.hea", "sub/multi.hea", "table.txt"]


def test_array_source():
    signal = noise(200_000, 2).astype(float)
    with ArraySource(Recording(signal, 250, ("I", "II"), ("mV", "mV"))) as source:
        assert np.array_equal(np.concatenate(list(source.blocks())), signal)
        assert np.array_equal(source.read(-5, 3), signal[:3])
