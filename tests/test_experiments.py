import numpy as np
import pytest

from experiments import pulses
from experiments.__main__ import main
from experiments.page import Page


@pytest.fixture
def three_records(data, tmp_path):
    for name in ("mitdb", "nstdb"):
        (tmp_path / name).mkdir()
    for record in ("100", "123", "215"):
        for path in (data / "mitdb").glob(f"{record}.*"):
            (tmp_path / "mitdb" / path.name).write_bytes(path.read_bytes())
    return tmp_path


def test_the_command_writes_tables_and_keeps_excerpts_out_of_the_docs(three_records, gross_score):
    out, docs = three_records / "out", three_records / "docs"
    manual = three_records / "docs.md"
    manual.write_text("Kept\n\n<!-- detection -->\n\n| old |\n\n<!-- rr-segments -->\n\n| old |\n\nKept\n")
    main(["detection", "rr-segments", "--data", str(three_records), "--out", str(out), "--docs", str(docs)])
    score = gross_score("mitdb", "lot", records=["100", "123", "215"], rules="paper")
    assert f"| `lot` | paper | {score.fp:,} | {score.fn:,} |" in (out / "results.md").read_text("utf-8")
    redrawn = manual.read_text("utf-8")
    assert (redrawn.count("Kept"), redrawn.count("| old |")) == (2, 0)
    assert "| `pan-tompkins` | max-mean |" in redrawn
    assert "| tachycardia | max-mean |" in redrawn
    assert (out / "rr-bradycardia.png").exists()
    assert sorted(path.name for path in docs.iterdir()) == ["errors.png", "rr-segments.png"]


def test_a_table_that_has_no_place_in_the_manual_is_an_error(tmp_path):
    (tmp_path / "docs.md").write_text("No table\n")
    with pytest.raises(ValueError, match="<!-- speed -->"):
        Page(tmp_path, tmp_path / "docs").table(["a"], [], name="speed")


def test_missing_databases_are_named(tmp_path):
    with pytest.raises(SystemExit, match=r"no folder mitdb.*--data"):
        main(["--data", str(tmp_path), "--out", str(tmp_path)])


@pytest.mark.parametrize("engine", pulses.SEARCHES.values())
def test_both_searches_recover_known_pulses_in_faint_noise(engine):
    rng = np.random.default_rng(0)
    known = pulses.known_pulses((60, 100), rng)
    noisy = known.signal + rng.normal(0, 1e-4, len(known.signal))
    np.testing.assert_allclose(pulses.measure(known, noisy, engine), 0, atol=0.02)
