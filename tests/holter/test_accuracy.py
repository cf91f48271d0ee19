"""Holds the figures for labels and AF in docs/benchmarks.md."""

from tests.cli.test_evaluate import table
from training.databases import MITDB_TRAINING_HALF


def test_ventricular_beats_of_the_test_half_without_paced_records(qrsfast_command, data):
    names = {path.stem for path in (data / "mitdb").glob("*.atr")}
    unseen = ",".join(names - {*map(str, MITDB_TRAINING_HALF), "104", "217"})
    gross = table(qrsfast_command("evaluate", data / "mitdb", "--classes", "--records", unseen))["gross"]
    assert float(gross["V_Se%"]) > 98.5
    assert float(gross["V_PPV%"]) > 95


def test_af_by_duration(qrsfast_command, data):
    gross = table(qrsfast_command("evaluate", data / "mitdb", "--classes"))["gross"]
    assert float(gross["AF_Se%"]) > 95
    assert float(gross["AF_PPV%"]) > 84
