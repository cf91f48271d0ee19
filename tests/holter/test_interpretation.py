"""What follows from block, flutter, pacing and the patient's events, once they have been found."""

from dataclasses import replace

import numpy as np
import pytest

import qrsfast
from qrsfast.holter import Thresholds, WaveTrend, digest
from qrsfast.holter.interpretation import findings_of, interpret
from tests.holter.made import from_intervals


def pause_detail(before=(0.8,) * 10, labels=None, **options):
    """The pause lasts from 9 to 12 s."""
    rr = [8 - sum(before)] * (sum(before) < 7.99) + [*before, 3] + [0.8] * 20
    result = from_intervals(rr, labels and labels.ljust(len(rr) + 1, "N"), pause_s=2.9, **options)
    (pause,) = (e for e in result.episodes if e.kind == "pause" and e.start > 8)
    return pause.detail


@pytest.mark.parametrize(
    ("options", "detail"),
    [
        ({}, "no_p_wave"),
        ({"blocked_p": [9.7, 10.5]}, "p_waves_go_on"),
        ({"blocked_p": [8.5, 12.5]}, "no_p_wave"),
        ({"spans": [("no_p_waves", 0, 20)]}, ""),
        ({"af": [(0, 20)]}, "in_af"),
        ({"spans": [("atrial_flutter", 0, 20)]}, "in_flutter"),
        ({"af": [(0, 9)]}, "ends_tachycardia"),
        ({"af": [(0, 12)]}, "ends_tachycardia"),
        ({"before": (0.4,) * 20, "labels": "N" + "S" * 20}, "ends_tachycardia"),
        ({"before": (0.4,) * 20}, "no_p_wave"),
    ],
)
def test_a_pause_says_its_mechanism(options, detail):
    assert pause_detail(**options) == detail


@pytest.mark.parametrize(
    ("span", "found"),
    [
        (("av_block_3", 10, 20), "complete AV block (10.0 s)"),
        (("av_block_2", 10, 12, "mobitz_2"), "second-degree AV block, Mobitz II (2.0 s)"),
        (("av_block_2", 10, 13, "high_grade"), "second-degree AV block, high grade (3.0 s)"),
        (("av_block_2", 10, 20, "two_to_one"), "second-degree AV block, 2:1 (10.0 s)"),
        (("failure_to_capture", 10, 11), "failure to capture (1.0 s)"),
        (("av_block_2", 10, 13, "two_to_one"), None),
        (("av_block_2", 10, 50, "wenckebach"), None),
    ],
)
def test_the_graver_blocks_are_dangerous(span, found):
    summary = from_intervals([1] * 60, spans=[span]).summary
    assert digest.dangers(summary) == [found] * bool(found)
    assert (found or "of second-degree block") in digest.one_line(summary)


@pytest.mark.parametrize(
    "kind", ["atrial_flutter", "av_block_2", "av_block_3", "paced_rhythm", "other_rhythm"]
)
def test_only_sinus_rhythm_enters_hrv(kind):
    sinus = [0.8, 0.82] * 200
    result = from_intervals(sinus + [1.6] * 200, spans=[(kind, 1 + sum(sinus), 645)], rhythm="other")
    assert result.summary.hrv.sdnn_ms == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize(("lull_s", "counted"), [(40, 0), (80, 78)])
def test_a_brief_lull_in_af_is_not_taken_for_sinus_rhythm(lull_s, counted):
    result = from_intervals([1] * 200, af=[(0, 50), (50 + lull_s, 202)])
    assert result.summary.hrv.nn_intervals == counted


def test_the_rhythm_that_prevails_is_named():
    result = from_intervals([0.4] * 100, "S" * 101, spans=[("atrial_flutter", 0, 31.5)], rhythm="other")
    s = result.summary
    assert (digest.rhythm_name(s), s.flutter_s, s.flutter_burden_percent) == ("Atrial flutter", 31.5, 75)
    assert [e.start for e in result.episodes if e.kind == "supraventricular_run"] == [31.8]


def test_af_that_is_too_short_for_an_episode_is_still_told_with_its_rate():
    summary = from_intervals([1] * 20 + [0.5] * 44 + [1] * 60, af=[(21, 43)]).summary
    assert (summary.af_s, summary.short_af_s) == (0, 22)
    assert (summary.af_lowest_bpm, summary.af_mean_bpm, summary.af_highest_bpm) == (120, 120, 120)
    assert "22.0 s of shorter AF" in digest.one_line(summary)


def test_block_is_judged_only_where_p_waves_show():
    result = from_intervals([1] * 98, spans=[("no_p_waves", 0, 30)], af=[(20, 40)], unreadable=[(80.1, 100)])
    assert result.summary.block_judged_percent == pytest.approx(100 * 40.1 / 80.1)


def with_waves(pr_ms, qrs_ms, qt_ms, **limits):
    """At 60 bpm, where the QTc is the QT, and the PR is 4.2 ms longer than at 70."""
    result = from_intervals([1] * 60)
    count = len(qt_ms)
    marks = np.array([[-pr_ms, -90, -50, 0, qrs_ms, 300, qt] for qt in qt_ms], float)
    beats = np.tile(result.peaks[:12], (count, 1))
    trend = WaveTrend(
        np.arange(count, dtype=float), beats, np.full(count, 1000.0), marks, np.zeros((count, 1))
    )
    return interpret(replace(findings_of(result), waves=trend), result.info, Thresholds(**limits))


@pytest.mark.parametrize(
    ("pr_ms", "qrs_ms", "qt_ms", "limits", "flags"),
    [
        (209, 120, 470, {}, ()),
        (210, 90, 400, {}, ("long_pr",)),
        (160, 90, 480, {}, ("long_qtc",)),
        (160, 160, 500, {}, ("wide_qrs",)),
        (160, 160, 520, {}, ("wide_qrs", "long_qtc")),
        (
            210,
            110,
            455,
            {"long_pr_ms": 220, "wide_qrs_ms": 100, "long_qtc_ms": 450},
            ("wide_qrs", "long_qtc"),
        ),
    ],
)
def test_flags(pr_ms, qrs_ms, qt_ms, limits, flags):
    assert with_waves(pr_ms, qrs_ms, [qt_ms], **limits).flags == flags


@pytest.mark.parametrize(
    "qt_ms", [[400, 440], [440, 400, 400, 440], [440, 400, 400, 440, 400, 400, 440, 441]]
)
def test_the_longest_qtc_is_never_below_the_median(qt_ms):
    summary = with_waves(160, 90, qt_ms).summary
    assert summary.longest_qtc_ms >= summary.qtc_ms


def test_each_event_gets_its_rate_and_the_worst_rhythm_near_it():
    rr = [0.8] * 100 + [3] + [1] * 200
    events = [(20, "well"), (100, "dizzy"), (170, "shower"), (250, "flutter")]
    result = from_intervals(rr, unreadable=[(160.5, 180.5)], af=[(240, 260)], events=events)
    assert [(e.note, e.rate_bpm, e.rhythm) for e in result.events] == [
        ("well", 75, "sinus"),
        ("dizzy", 60, "pause"),
        ("shower", None, "unreadable"),
        ("flutter", 60, "short_af"),
    ]


def test_a_diary_and_the_recorders_markers_join_in_order(tmp_path):
    ecg = qrsfast.synthetic.generate(30, 250)
    recording = qrsfast.Recording(ecg.signal[:, None], 250, ("II",), ("mV",), markers=((12.0, "button"),))
    (tmp_path / "diary.csv").write_text("time,note\n00:00:20,어지러움\n", encoding="utf-8")
    for diary in (tmp_path / "diary.csv", [(20, "어지러움")]):
        events = qrsfast.analyze(recording, events=diary).events
        assert [(e.time_s, e.note, e.source) for e in events] == [
            (12, "button", "recorder"),
            (20, "어지러움", "diary"),
        ]


@pytest.mark.parametrize(("diary", "message"), [([(31, "late")], "outside"), (["10"], "is no event")])
def test_an_event_that_cannot_be_placed_is_an_error(diary, message):
    with pytest.raises(ValueError, match=message):
        qrsfast.analyze(np.zeros(7500), 250, events=diary)
