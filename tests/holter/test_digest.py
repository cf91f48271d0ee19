import csv
from dataclasses import replace

from qrsfast.batch import Outcome
from qrsfast.batch.table import row_of, write_table
from qrsfast.cli.analyze import describe
from qrsfast.holter.digest import one_line
from qrsfast.holter.storage.table import Standing
from tests.holter.made import from_intervals, from_labels


def test_a_result_prints_as_a_few_lines():
    assert repr(from_labels("NNNNVNNNSNNN")).splitlines() == [
        "Result",
        "  Recording   made: 10.8 s at 1000 Hz; II",
        "  Rhythm      sinus",
        "  Analysable  100.0%, mean quality 0.75",
        "  Beats       12: 10 N, 1 S, 1 V, 0 Q",
        "  Rate        75 bpm, from 75 to 75",
        "  Episodes    none",
    ]


def test_names_stay_text():
    result = from_labels("NNN")
    result = replace(result, info=replace(result.info, name="<b>\x1b[2J\n", leads=("<script>",)))
    assert "&lt;script&gt;" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    assert "\x1b" not in repr(result)


def test_the_line_names_the_dangers_worst_first():
    rr = [0.8] * 50 + [0.3] * 5 + [9.0] + [0.8] * 50
    labels = "N" * 51 + "V" * 5 + "N" * 51
    line = one_line(from_intervals(rr, labels, silent=[(10, 20)], vf=[(60, 70)], doubtful=[(80, 85)]).summary)
    assert line.split("; FOUND ")[1] == (
        "ventricular fibrillation (10.0 s), possible asystole (10.0 s), pause (9.0 s), "
        "artefact or fibrillation, ventricular tachycardia (1.2 s, 200 bpm)"
    )
    assert "FOUND" not in one_line(from_intervals([0.8, 2.5, 0.8]).summary)


def test_a_recording_of_fibrillation_alone_is_not_called_unreadable():
    line = one_line(from_intervals([0.8] * 10, vf=[(0, 10)]).summary)
    assert line == "no beats; FOUND ventricular fibrillation (10.0 s)"


def test_the_command_and_the_table_of_a_batch_have_the_findings(tmp_path, capsys):
    outcome = Outcome(
        tmp_path / "a", "done", tmp_path / "a", from_intervals([0.8] * 99, vf=[(9, 21)]).summary
    )
    describe(outcome, tmp_path)
    assert capsys.readouterr().out.endswith("rhythm sinus; FOUND ventricular fibrillation (12.0 s)\n")
    write_table(
        tmp_path / "summary.csv",
        [row_of(str(outcome.path), "", Standing(outcome.summary, "human"))],
        [outcome],
    )
    (row,) = csv.DictReader((tmp_path / "summary.csv").read_text().splitlines())
    names = "rhythm", "mean_quality", "ventricular_fibrillations", "ventricular_fibrillation_s"
    assert [row[name] for name in names] == ["sinus", "0.75", "1", "12.0"]
