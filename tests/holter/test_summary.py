import datetime as dt

import pytest

from qrsfast.holter import Ectopy
from tests.holter.made import from_intervals, from_labels


def test_extreme_rates_have_their_times():
    s = from_intervals([1.0] * 20 + [1.5] * 8 + [1.0] * 20 + [0.5] * 8 + [1.0] * 20).summary
    assert (s.lowest_bpm, s.lowest_at_s, s.highest_bpm, s.highest_at_s, s.mean_bpm) == (40, 27, 120, 55, 60)


def test_unreadable_signal_is_in_no_figure():
    s = from_intervals([1.0] * 198, unreadable=[(50.5, 150.5)], af=[(160, 190)]).summary
    assert (s.duration_s, s.analysable_s, s.beats, s.pauses, s.af_burden_percent) == (200, 100, 99, 0, 30)
    assert (s.lowest_bpm, s.mean_bpm, s.highest_bpm, s.hrv.sdnn_ms) == (60, 60, 60, 0)


def test_singles_couplets_and_runs():
    s = from_labels("VNVVNVVVNSVSSQVVVVVN").summary
    assert (s.ventricular, s.supraventricular) == (Ectopy(12, 2, 1, 2, 5), Ectopy(3, 1, 1, 0, 0))
    assert (s.beats, s.normal_beats, s.unclassified_beats) == (20, 4, 1)


def test_hours_follow_the_clock():
    rr = [1.0] * 599 + [0.5] * 7200 + [3.0] + [1.0] * 96
    labels = "N" * 700 + "VVV" + "N" * (len(rr) - 702)
    options = {"unreadable": [(4100.2, 4150.2)], "af": [(500, 700)]}
    hours = from_intervals(rr, labels, time_of_day=dt.time(23, 50), **options).summary.hours
    rows = [(h.start_s, h.analysable_s, h.beats, h.ventricular_runs, h.pauses, h.af_s) for h in hours]
    assert rows == [(0, 600, 599, 0, 0, 100), (600, 3550, 7100, 1, 0, 100), (4200, 100, 98, 0, 1, 0)]
    assert (hours[0].mean_bpm, hours[1].highest_bpm) == pytest.approx((60, 120))
    assert [hour.start_s for hour in from_intervals(rr).summary.hours] == [0, 3600]


def test_an_unreadable_hour_has_no_rates():
    hour = from_intervals([1.0] * 7300, unreadable=[(3590.5, 7210.5)]).summary.hours[1]
    assert (hour.analysable_s, hour.lowest_bpm, hour.mean_bpm, hour.highest_bpm) == (0, None, None, None)
