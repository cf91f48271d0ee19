"""Guards the weights on recordings that they were trained on; docs/models.md has the blind figures."""

from benchmarks.labels import joined_counts
from qrsfast import analyze
from tests.cli.test_evaluate import table
from training.databases import MITDB_TRAINING_HALF
from training.labels.figures import calls_in


def test_ventricular_beats_and_af_of_the_training_half(qrsfast_command, data):
    records = ",".join(map(str, MITDB_TRAINING_HALF))
    gross = table(qrsfast_command("evaluate", data / "mitdb", "--classes", "--records", records))["gross"]
    assert float(gross["V_Se%"]) > 94
    assert float(gross["V_PPV%"]) > 95
    assert float(gross["AF_Se%"]) > 95
    assert float(gross["AF_PPV%"]) > 84


def test_joining_records_changes_few_labels(data):
    together, apart = joined_counts("mitdb", [str(number) for number in MITDB_TRAINING_HALF[:12]])
    assert abs(together / apart - 1) < 0.03


def test_tachycardia_is_ventricular_and_pacing_is_not(data):
    calls = [calls_in(name) for name in ("421", "602", "605", "611")]
    seconds = {key: sum(one[key] for one in calls) for key in calls[0]}
    found_s = seconds["VT", "ventricular_run"] + seconds["VT", "ventricular_fibrillation"]
    assert found_s > 0.9 * seconds["VT", ""]
    assert seconds["VT", "supraventricular_run"] < 0.01 * seconds["VT", ""]
    assert seconds["PM", "ventricular_run"] < 0.03 * seconds["PM", ""]


def test_a_lasting_wide_rhythm_near_105_bpm_is_no_tachycardia(data):
    episodes = analyze(data / "vfdb" / "419").episodes
    runs = [e for e in episodes if e.kind == "ventricular_run" and e.rate_bpm < 115]
    assert sum(run.end - run.start for run in runs) < 150
