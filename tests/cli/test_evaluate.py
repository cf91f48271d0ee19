import numpy as np
import pytest
import wfdb

from qrsfast import synthetic


@pytest.fixture
def folder(tmp_path):
    """Two records whose annotations leave out the first beat and add one in the last interval."""
    for seed, name in enumerate("ab"):
        ecg = synthetic.generate(400, 250, seed=seed, leads=2, ectopy=0.05, events=[("af", 200, 300)])
        wfdb.wrsamp(name, 250, ["mV"] * 2, ["I", "II"], ecg.signal, fmt=["16"] * 2, write_dir=str(tmp_path))
        notes = [(peak, str(label), "") for peak, label in zip(ecg.peaks[1:], ecg.labels[1:], strict=True)]
        notes += [(ecg.peaks[-2:].sum() // 2, "N", ""), (200 * 250, "+", "(AFIB"), (300 * 250, "+", "(N")]
        samples, symbols, aux = map(list, zip(*sorted(notes), strict=True))
        wfdb.wrann(name, "atr", np.array(samples), symbols, aux_note=aux, write_dir=str(tmp_path))
    return tmp_path


def table(result):
    heading, *rows = (line.split() for line in result.stdout.splitlines())
    return {row[0]: dict(zip(heading[1:], row[1:], strict=True)) for row in rows}


def test_rows_and_gross_count_the_errors(qrsfast_command, folder):
    rows = table(qrsfast_command("evaluate", folder))
    assert {name: (row["FP"], row["FN"]) for name, row in rows.items()} == {
        "a": ("1", "1"),
        "b": ("1", "1"),
        "gross": ("2", "2"),
    }


def test_start_and_records_narrow_the_score(qrsfast_command, folder):
    rows = table(qrsfast_command("evaluate", folder, "--start", 300, "--records", "b"))
    assert list(rows) == ["b", "gross"]
    assert (rows["b"]["FP"], rows["b"]["FN"]) == ("0", "1")


def test_classes_and_af(qrsfast_command, folder):
    gross = table(qrsfast_command("evaluate", folder, "--classes"))["gross"]
    assert gross["AF"] == "200"
    assert all(
        float(gross[f"{kind}_{column}"]) > 80 for kind in ("V", "S", "AF") for column in ("Se%", "PPV%")
    )


def test_runs(qrsfast_command, folder):
    gross = table(qrsfast_command("evaluate", folder, "--runs"))["gross"]
    assert (gross["V_long_ref"], gross["V_long_Se%"]) == ("0", "-")
    assert int(gross["S_long_ref"]) >= 2  # AF counts as long runs of S
    assert gross["S_long_Se%"] == "100.00"


def test_the_average_weighs_records_alike(qrsfast_command, folder):
    wfdb.wrann("b", "atr", np.array([1, 2]), ["N", "N"], write_dir=str(folder))
    rows = table(qrsfast_command("evaluate", folder, "--average"))
    assert list(rows) == ["a", "b", "average", "gross"]
    assert (rows["b"]["Se%"], rows["average"]["beats"]) == ("0.00", "-")
    assert float(rows["average"]["Se%"]) == pytest.approx(float(rows["a"]["Se%"]) / 2, abs=0.01)


def test_a_reference_of_rhythms_alone(qrsfast_command, folder):
    changes = {200: "(AFIB", 250: "(AFL", 300: "(N", 380: "(VFL", 390: "(VF"}
    samples = 250 * np.array(list(changes))
    wfdb.wrann("a", "rhy", samples, ["+"] * 5, aux_note=list(changes.values()), write_dir=str(folder))
    assert "--episodes" in qrsfast_command("evaluate", folder, "--annotator", "rhy").stderr
    run = qrsfast_command("evaluate", folder, "--annotator", "rhy", "--episodes")
    assert "flutter counts as false" in run.stderr
    row = table(run)["a"]
    assert [row[name] for name in ("AF_ref", "AF_s", "AF_ESe%", "AFL_s")] == ["1", "50", "100.00", "50"]
    assert [row[name] for name in ("VF_ref", "VF_s", "VF_ESe%", "VF_EPPV%")] == ["1", "20", "0.00", "-"]
    assert float(row["AF_DPPV%"]) == pytest.approx(50, abs=15)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--annotator", "qrs"], "no WFDB record with a .qrs file"),
        (["--records", "c"], "no annotated record c"),
        (["--method", "xqrs"], "unknown method"),
        (["--method", "lot", "--classes"], "leave out --method"),
        (["--flutter", "af"], "add --episodes"),
    ],
)
def test_mistakes_are_one_line(qrsfast_command, folder, arguments, cause):
    result = qrsfast_command("evaluate", folder, *arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert cause in result.stderr
