import gzip
import subprocess
import sys
import tomllib

import numpy as np
import pytest
import scipy.io
import wfdb

from qrsfast.io import ArraySource, Recording, find_recordings, read
from qrsfast.io.extras import require
from qrsfast.io.folders import Found, search_folder
from qrsfast.io.formats import FORMATS
from tests.conftest import ROOT
from tests.io.exports import ECG, muse, rows, write_brainvision, write_dicom, write_xlsx
from tests.io.files import ishne_bytes, noise, write_wfdb
from tests.io.test_edf import write_edf


def write_annotation(folder, name, extension):
    wfdb.wrann(name, extension, np.arange(1, 5000) * 700, ["N"] * 4999, write_dir=str(folder))


def test_annotation_file_named_like_ishne(tmp_path):
    write_wfdb(tmp_path, noise(9, 1))
    write_annotation(tmp_path, "r", "ecg")
    with pytest.raises(ValueError, match=r"WFDB annotation file.*r\.hea"):
        read(tmp_path / "r.ecg")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK\x03\x04..", "unpack it"), (bytes(range(256)) * 9, r"needs its \.hea")],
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


def test_find_exports(tmp_path):
    write_brainvision(tmp_path, binary="")
    (tmp_path / "r.vhdr").write_text((tmp_path / "r.vhdr").read_text().replace("$b.eeg", "r.dat"))
    (tmp_path / "r.eeg").rename(tmp_path / "r.dat")
    write_dicom(tmp_path / "IM0001")
    (tmp_path / "image.dcm").write_bytes(bytes(128) + b"DICM1.2.840.10008.5.1.4.1.1.2")
    write_xlsx(tmp_path / "ecg.xlsx", Sheet=[["ECG"], *ECG[:, None]])
    write_xlsx(tmp_path / "people.xlsx", Sheet=[["age"], [61], [47], [58]])
    (tmp_path / "muse.xml").write_text(muse())
    (tmp_path / "settings.xml").write_text('<?xml version="1.0"?><settings/>')
    for name in ["sub-1_physio.tsv.gz", "sub-1_stim.tsv.gz", "table.csv.gz", "backup.tar.gz"]:
        (tmp_path / name).write_bytes(gzip.compress(b"0.1\n0.2\n0.1\n"))
    found = [path.name for path in find_recordings(tmp_path)]
    assert found == ["IM0001", "ecg.xlsx", "muse.xml", "r.vhdr", "sub-1_physio.tsv.gz", "table.csv.gz"]


def test_missing_extra_gives_the_install_command(tmp_path, monkeypatch, qrsfast_command):
    (tmp_path / "a.xml").write_text(muse())
    monkeypatch.setitem(sys.modules, "defusedxml.ElementTree", None)
    result = qrsfast_command("detect", tmp_path / "a.xml")
    assert result.exit_code == 1
    assert (
        result.stderr
        == 'error: reading GE MUSE needs defusedxml; install it with: pip install "qrsfast[xml]"\n'
    )


def test_an_extra_that_is_installed_but_does_not_load_gives_the_cause(tmp_path, monkeypatch):
    (tmp_path / "broken_library.py").write_text("raise ImportError('DLL load failed')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ValueError, match="broken_library, which fails to load: DLL load failed"):
        require("broken_library", "excel", "reading Excel")


def test_every_format_is_documented_and_its_extra_declared():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    manual = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8").replace("`", "").lower()
    for format in FORMATS:
        assert f"| {format.name.lower()} |" in manual
        assert not format.extra or (format.extra in extras and format.extra in extras["all"][0])


def test_common_formats_need_no_heavy_import(tmp_path):
    np.save(tmp_path / "a.npy", ECG)
    scipy.io.savemat(tmp_path / "a.mat", {"ecg": ECG})
    (tmp_path / "a.csv").write_text("ecg\n" + rows(ECG))
    paths = [*tmp_path.iterdir(), write_wfdb(tmp_path, noise(9, 1)), write_edf(tmp_path / "a.edf")]
    code = "import sys, qrsfast; [qrsfast.read(p, default_fs=250) for p in sys.argv[1:]]; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, *paths], text=True).split()
    assert not {"pandas", "scipy", "wfdb", "h5py"} & set(loaded)


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_what_is_passed_over_is_listed(tmp_path):
    write_wfdb(tmp_path, noise(9, 1))
    write_annotation(tmp_path, "r", "atr")
    (lab := tmp_path / "lab").mkdir()
    write_brainvision(lab)
    for name in ["notes.docx", "lab/a_physio.json", ".hidden"]:
        (tmp_path / name).write_text("{}")
    for name, target in {"gone.edf": "absent", "loop": "loop", "linked": "lab"}.items():
        (tmp_path / name).symlink_to(target)
    assert search_folder(tmp_path) == Found(
        recordings=[lab / "r.vhdr", tmp_path / "r.hea"],
        broken_links=[tmp_path / "gone.edf", tmp_path / "loop"],
        linked_folders=[tmp_path / "linked"],
        unknown=[tmp_path / "notes.docx"],
    )
