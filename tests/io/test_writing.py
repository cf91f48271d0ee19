import numpy as np
import pytest
import wfdb

from qrsfast.io.writing.annotations import SYMBOLS, read_annotations, write_annotations
from qrsfast.io.writing.atomic import atomic_write, check_output
from qrsfast.io.writing.beats import write_beats_csv
from tests.io.files import noise, write_wfdb


@pytest.mark.parametrize("samples", [[], [0], [0, 0, 1023, 2047, 70_000, 2**31 + 70_000, 2**34]])
def test_wfdb_reads_back_the_samples(tmp_path, samples):
    write_annotations(tmp_path / "r.qrs", samples, "N", 513.625)
    found = wfdb.rdann(str(tmp_path / "r"), "qrs")
    assert (found.sample.tolist(), found.symbol, found.fs) == (samples, ["N"] * len(samples), 513.625)


@pytest.mark.parametrize("aux", [{1: "(AFIB", 3: "(N"}, ["", "(AFIB", None, "(N"]])
def test_wfdb_reads_back_symbols_and_notes(tmp_path, aux):
    symbols = list("N+V+" + SYMBOLS.replace(" ", ""))
    write_annotations(tmp_path / "r.qrs", np.arange(len(symbols)) * 2000, symbols, 360, aux)
    found = wfdb.rdann(str(tmp_path / "r"), "qrs")
    assert (found.symbol, found.aux_note[:5]) == (symbols, ["", "(AFIB", "", "(N", ""])


@pytest.mark.parametrize(
    ("samples", "symbol", "cause"), [([2, 1], "N", "sorted"), ([1], "Z", "'Z'"), ([1], "NN", "'NN'")]
)
def test_invalid_annotations_write_nothing(tmp_path, samples, symbol, cause):
    with pytest.raises(ValueError, match=cause):
        write_annotations(tmp_path / "r.qrs", samples, symbol, 360)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("folder", ["run [1]", "~"])
def test_odd_folder_names_are_plain_paths(tmp_path, monkeypatch, folder):
    monkeypatch.chdir(tmp_path)
    (tmp_path / folder).mkdir()
    write_annotations(f"{folder}//r.qrs", [5], "N", 360)
    assert read_annotations(f"{folder}//r", "qrs").samples.tolist() == [5]


def test_read_annotations(data):
    found = read_annotations(data / "mitdb" / "100.hea", "atr")
    assert (len(found.samples), found.symbols[:2].tolist(), found.aux[0], found.fs) == (
        2274,
        ["+", "N"],
        "(N",
        360,
    )


@pytest.mark.parametrize("count", [0, 1, 70_000])
def test_beats_csv(tmp_path, count):
    samples = np.arange(count) * 99_991
    labels = np.resize(list("NVS"), count)
    write_beats_csv(tmp_path / "b.csv", samples, 360, labels)
    rows = [f"{sample},{sample / 360:.4f},{label}" for sample, label in zip(samples, labels, strict=True)]
    assert (tmp_path / "b.csv").read_text().splitlines() == ["sample,time_s,label", *rows]


def test_interrupted_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "out.csv").write_text("old")

    def write():
        with atomic_write(path) as file:
            file.write("new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write()
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


def test_what_may_be_overwritten(tmp_path):
    write_wfdb(tmp_path, noise(9, 1))
    wfdb.wrann("r", "theirs", np.array([5]), ["N"], write_dir=str(tmp_path))
    for name in ["r.atr", "r.qrs"]:
        write_annotations(tmp_path / name, [5], "N", 360)
    for name in ["in.csv", "out.csv"]:
        (tmp_path / name).write_text("1\n")
    (tmp_path / "link.csv").hardlink_to(tmp_path / "in.csv")
    for name in ["in.csv", "link.csv", "r.hea", "r.dat", "r.atr", "r.theirs"]:
        with pytest.raises(ValueError, match="will not be overwritten"):
            check_output(tmp_path / name, [tmp_path / "in.csv"])
    for name in ["out.csv", "r.qrs", "new.csv"]:
        check_output(tmp_path / name, [tmp_path / "in.csv"])


def test_quality_marks_have_subtypes_and_flutter_has_brackets(tmp_path):
    symbols = ["N", "~", "~", "[", "]"]
    write_annotations(tmp_path / "r.qrs", [5, 9, 5000, 5001, 9000], symbols, 360, {1: "off"}, {1: -1, 2: 0})
    found = wfdb.rdann(str(tmp_path / "r"), "qrs")
    assert (found.symbol, found.subtype.tolist()) == (symbols, [0, -1, 0, 0, 0])
    assert (found.sample.tolist(), found.aux_note[1]) == ([5, 9, 5000, 5001, 9000], "off")
