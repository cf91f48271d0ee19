import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.holter.made import from_intervals


@pytest.fixture(scope="module")
def day():
    """From 20:30, for 30 hours at 30 bpm, with flutter from 23:30 to 00:30 and one long pause."""
    rr = [2.0] * 10_000 + [4.0] + [2.0] * 43_997
    spans = [("atrial_flutter", 3 * 3600, 4 * 3600)]
    result = from_intervals(rr, "NV".ljust(len(rr) + 1, "N"), 100, dt.time(20, 30), spans=spans, pause_s=3)
    return replace(result, info=replace(result.info, start=dt.datetime(2026, 3, 1, 20, 30)))


def test_the_hours_are_those_of_the_summary(day):
    hours = day.hours_frame()
    pd.testing.assert_frame_equal(day.periods_frame("hour")[list(hours)], hours)


def test_days_end_at_midnight(day):
    days = day.periods_frame("day")
    assert days.period.tolist() == ["day 1", "day 2", "day 3"]
    assert days.start.tolist()[1] == pd.Timestamp("2026-03-02")
    assert days.atrial_flutter_s.tolist() == [1800, 1800, 0]
    assert days.atrial_flutter_burden_percent[0] == pytest.approx(100 / 7)
    assert (days.beats.sum(), days.ventricular_beats.tolist()) == (len(day.peaks), [1, 0, 0])
    np.testing.assert_array_equal(days.longest_pause_s, [np.nan, 4, np.nan])


def test_nights_last_from_ten_to_six(day):
    parts = day.periods_frame("day_night")
    assert parts[["period", "start_clock", "end_clock"]].to_numpy().tolist() == [
        ["day 1", "20:30:00", "22:00:00"],
        ["night 1", "22:00:00", "06:00:00"],
        ["day 2", "06:00:00", "22:00:00"],
        ["night 2", "22:00:00", "02:30:00"],
    ]


def test_the_windows_of_a_protocol_may_overlap_and_have_their_own_hrv():
    result = from_intervals([0.78, 0.82] * 250 + [0.59, 0.61] * 300)
    table = result.periods_frame([("rest", 0, 400), ("102", 402, 9999), ("all", -5, 9999)])
    assert table.period.tolist() == ["rest", "102", "all"]
    assert table.mean_bpm[:2].tolist() == pytest.approx([75, 100], abs=0.1)
    assert table.hrv_rmssd_ms[:2].tolist() == pytest.approx([40, 20])
    assert table.beats[2] == len(result.peaks)
    assert table.start.isna().all()
    assert list(result.periods_frame([])) == list(table)


@pytest.mark.parametrize(
    ("periods", "message"),
    [
        ("week", "unknown periods"),
        ("day_night", "does not state its time of day"),
        ([("a", 5)], "is no period"),
        ([("a", 5, 5)], "start before it ends"),
        ([("a", 500, 600)], "outside the recording"),
        ([("a", "08:00", "09:00")], "in seconds"),
    ],
)
def test_periods_that_cannot_be_had_are_refused(periods, message):
    with pytest.raises(ValueError, match=message):
        from_intervals([1] * 60).periods_frame(periods)
