import datetime as dt
import json
import re
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wfdb

from qrsfast import analyze, synthetic
from qrsfast.holter import Episode, Remark, Review, Signature, load_result
from qrsfast.holter.interpretation import findings_of, interpret
from tests.holter.made import from_intervals
from tests.io.files import write_wfdb

FORMAT_1 = Path(__file__).with_name("format1")
# Written by `analyze` and `save` of commit 5b43822, from a synthetic recording. It is never written again.
FIRST_RELEASE = Path(__file__).with_name("format1_release")
# Likewise by commit 842225a.
SECOND_RELEASE = Path(__file__).with_name("format2_release")


def example():
    """What FORMAT_1 was saved from. That folder is never written again."""
    rr = [0.8, 0.9] * 60 + [2.5] + [0.75] * 30
    labels = "NNVVVNSNQ".ljust(len(rr) + 1, "N")
    result = from_intervals(rr, labels, 360, af=[(20, 52), (60, 63)], silent=[(110, 115)], pause_s=2.2)
    start = dt.datetime(2020, 5, 6, 7, 8, 9, tzinfo=dt.UTC)
    return replace(result, info=replace(result.info, start=start, time_of_day=start.time()))


def eventful():
    return from_intervals([0.8] * 99, vf=[(9, 20.2)], doubtful=[(30.1, 40.1)], paced=[2, 3, 90])


NOTE = '=1+1, "심장"\n<b>'


def atrial():
    spans = [
        ("av_block_2", 5, 9, "wenckebach"),
        ("atrial_flutter", 20, 30),
        ("paced_rhythm", 25, 40, "dual"),
        ("other_rhythm", 50, 55, NOTE),
    ]
    result = from_intervals(
        [1] * 59, spans=spans, paced=[30], fusion=[31], blocked_p=[6.5], events=[(7, NOTE)]
    )
    signature = Signature("Ψ", dt.datetime(2026, 1, 2, tzinfo=dt.UTC), NOTE)
    return replace(result, review=Review("signed", signature, notes=(Remark(1, 2, NOTE, "pause"),)))


@pytest.fixture
def saved(tmp_path):
    example().save(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "result", [example(), eventful(), atrial(), from_intervals([]), from_intervals([], unreadable=[(0, 2)])]
)
def test_a_result_loads_whole(tmp_path, result):
    result.save(tmp_path)
    loaded = load_result(tmp_path)
    for field in fields(result):
        ours, theirs = getattr(result, field.name), getattr(loaded, field.name)
        if isinstance(ours, np.ndarray):
            np.testing.assert_array_equal(theirs, ours, strict=True)
        else:
            assert theirs == ours
    json.loads((tmp_path / "summary.json").read_text(), parse_constant=pytest.fail)


def test_format_1_still_loads():
    result = load_result(FORMAT_1)
    assert (result.peaks[:3].tolist(), "".join(result.labels[:9])) == ([360, 648, 972], "NNVVVNSNQ")
    assert (len(result.peaks), result.groups[:3].tolist(), result.confidence[-1]) == (145, [0, 0, 1], 1)
    assert [e.kind for e in result.episodes] == ["ventricular_run", "af", "pause", "unreadable"]
    assert result.episodes[2] == Episode("pause", 103, 105.5, 2, 24)
    assert (result.fibrillation.tolist(), result.silent.tolist()) == ([[20, 52], [60, 63]], [[110, 115]])
    assert (result.info.start.isoformat(), result.thresholds.pause_s) == ("2020-05-06T07:08:09+00:00", 2.2)
    summary = result.summary
    assert (summary.ventricular.runs, summary.hours[0].af_s, summary.hrv.sdann_ms) == (1, 32, None)


def holds(new, old):
    """Whether a JSON value has all that another has."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize(("release", "version"), [(FIRST_RELEASE, 1), (SECOND_RELEASE, 2)])
def test_a_result_of_a_release_loads_whole(tmp_path, release, version):
    load_result(release).save(tmp_path)
    for table in release.glob("*.csv"):
        written = (tmp_path / table.name).read_text()
        if table.name == "episodes.csv":
            written = written.replace(",detail\n", "\n").replace(",\n", "\n")
        assert written == table.read_text()
    new, old = (json.loads((folder / "summary.json").read_text()) for folder in (tmp_path, release))
    assert (new["format_version"], old.pop("format_version"), old.pop("qrsfast_version")) == (
        3,
        version,
        "0.1.0",
    )
    assert holds(new, old)


def test_what_format_2_lacks_stays_absent(tmp_path):
    loaded = load_result(SECOND_RELEASE)
    loaded.save(tmp_path)
    again = interpret(findings_of(loaded), loaded.info, loaded.thresholds)
    for result in (loaded, load_result(tmp_path), again):
        s = result.summary
        assert (result.fusion, result.blocked_p, result.events, result.flags) == (None, None, (), ())
        assert (s.flutter_s, s.av_block_2_s, s.block_judged_percent, s.failures_to_capture) == (None,) * 4
        assert s.ventricular_fibrillations == 1
        assert [replace(episode, detail="") for episode in result.episodes] == loaded.episodes


def test_what_format_1_lacks_stays_absent(tmp_path):
    loaded = load_result(FIRST_RELEASE)
    loaded.save(tmp_path)
    for result in (
        loaded,
        load_result(tmp_path),
        interpret(findings_of(loaded), loaded.info, loaded.thresholds),
    ):
        s = result.summary
        assert (result.rhythm, result.quality, result.paced) == (None, None, None)
        assert (s.rhythm, s.mean_quality, s.paced_beats, s.ventricular_fibrillations) == (None,) * 4
        assert result.episodes == loaded.episodes


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("summary.json", lambda t: t.replace('version": 3', 'version": 4'), "version 4.*upgrade qrsfast"),
        ("summary.json", lambda t: t[:200], "not the summary"),
        ("summary.json", lambda t: t.replace('"span_count"', '"x"'), "lacks 'span_count'"),
        ("spans.csv", lambda t: t.replace("silent", "x"), "unknown kind of span 'x'"),
        ("spans.csv", lambda t: t[: t.index("silent")], "damaged.*spans.csv"),
        ("quality.csv", lambda t: t[: t.index("\n9,") + 1], "damaged.*quality.csv"),
        ("beats.csv", lambda t: t[:-3], "damaged.*beats.csv"),
        ("episodes.csv", lambda t: t[: t.index("pause")], "damaged.*episodes.csv"),
    ],
)
def test_a_newer_or_damaged_result_is_refused(saved, name, damage, message):
    (saved / name).write_text(damage((saved / name).read_text()))
    with pytest.raises(ValueError, match=message):
        load_result(saved)


def test_saving_replaces_a_result_but_no_other_file(saved):
    from_intervals([0.8]).save(saved)
    assert len(load_result(saved).peaks) == 2
    (saved / "beats.csv").write_text("mine")
    with pytest.raises(ValueError, match="will not be overwritten"):
        example().save(saved)
    assert (saved / "beats.csv").read_text() == "mine"


def test_wfdb_reads_the_annotations(saved):
    result, notes = example(), wfdb.rdann(str(saved / "made"), "qrs")
    beat = np.isin(notes.symbol, list("NSVQ"))
    assert (notes.sample[beat] == result.peaks).all()
    assert (np.array(notes.symbol)[beat] == result.labels).all()
    marks = [(notes.sample[i] / notes.fs, notes.symbol[i], notes.aux_note[i]) for i in np.flatnonzero(~beat)]
    assert marks == [(20, "+", "(AFIB"), (52, "+", "(N"), (110, "~", "unreadable"), (115, "~", "readable")]


def test_fibrillation_is_between_brackets_and_lost_signal_has_its_subtype(tmp_path):
    """The fibrillation starts and ends on a beat, which stays outside the brackets."""
    eventful().save(tmp_path)
    notes = wfdb.rdann(str(tmp_path / "made"), "qrs")
    assert re.fullmatch(r"NN//N+\[\]N+~~N+/N+", "".join(notes.symbol))
    marks = ~np.isin(notes.symbol, ["N", "/"])
    assert notes.sample[marks].tolist() == [9000, 20200, 30100, 40100]
    assert notes.subtype[marks].tolist() == [0, 0, -1, 0]


def test_annotations_count_at_the_rate_of_the_record_when_that_is_overridden(tmp_path):
    ecg = synthetic.generate(20, 360)
    path = write_wfdb(tmp_path, np.rint(200 * ecg.signal[:, None]).astype(int))
    with pytest.warns(UserWarning, match="states 360 Hz"):
        result = analyze(path, 300)
    result.save(tmp_path / "out")
    notes = wfdb.rdann(str(tmp_path / "out" / result.info.name), "qrs")
    assert notes.fs == 360
    assert notes.sample == pytest.approx(ecg.peaks, abs=3)


def test_a_table_of_the_replaced_result_does_not_stay(tmp_path):
    eventful().save(tmp_path)
    assert (tmp_path / "paced.csv").read_text() == "beat,sample\n2,2600\n3,3400\n65,73000\n"
    example().save(tmp_path)
    assert not (tmp_path / "paced.csv").exists()


def test_the_frames_are_the_tables(saved):
    result = example()
    for frame, name in (result.beats_frame(), "beats.csv"), (result.episodes_frame(), "episodes.csv"):
        pd.testing.assert_frame_equal(
            frame, pd.read_csv(saved / name).fillna({"detail": ""}), check_dtype=False, atol=1e-4
        )
    assert result.hours_frame().beats.tolist() == [145]
    assert from_intervals([]).episodes_frame().shape == (0, 6)


def test_the_annotations_have_the_worst_rhythm_at_each_time_and_the_kinds_of_beats(tmp_path):
    atrial().save(tmp_path)
    notes = wfdb.rdann(str(tmp_path / "made"), "qrs")
    rows = zip(notes.sample / notes.fs, notes.symbol, notes.aux_note, strict=True)
    assert [(time, note or symbol) for time, symbol, note in rows if symbol != "N"] == [
        (5, "(BII"),
        (6.5, "x"),
        (9, "(N"),
        (20, "(AFL"),
        (30, "(P"),
        (31, "/"),
        (32, "f"),
        (40, "(N"),
        (50, "(OTHER"),
        (55, "(N"),
    ]


@pytest.mark.parametrize("name", ["episodes.csv", "spans.csv"])
def test_a_note_in_a_table_is_one_cell_and_no_formula(tmp_path, name):
    atrial().save(tmp_path)
    table = pd.read_csv(tmp_path / name)
    assert table.detail[table.kind == "other_rhythm"].tolist() == ["'" + NOTE]
