import csv
import math

import pytest
import wfdb

from qrsfast import evaluate


def test_counts_equal_those_of_bxb(data):
    rows = list(csv.reader((data / "bxb" / "expected.csv").read_text().splitlines()))[1:]
    assert len(rows) == 96
    for record, start_s, *expected in rows:
        truth = wfdb.rdann(str(data / "mitdb" / record), "atr")
        test = wfdb.rdann(str(data / "bxb" / record), "test")
        score = evaluate(
            truth.sample,
            test.sample,
            360,
            reference_labels=truth.symbol,
            test_labels=test.symbol,
            start_s=float(start_s),
        )
        counts = [n for c in (score, score.ventricular, score.supraventricular) for n in (c.tp, c.fn, c.fp)]
        assert counts == list(map(int, expected)), (record, start_s)


def test_the_window_is_inclusive():
    assert evaluate([1000], [1054], 360).tp == 1
    assert evaluate([1000], [1055], 360).tp == 0


def test_detections_in_flutter_are_not_counted():
    score = evaluate([100, 500, 700, 900], [100, 700, 1200], 360, reference_labels="N[!]")
    assert (score.tp, score.fn, score.fp) == (1, 0, 1)


def test_reference_beats_in_flutter_are_left_out():
    reference = [100, 500, 700, 900, 1100, 1400, 1600, 1800]
    score = evaluate(reference, [100, 700, 1400], 360, reference_labels="N[VV]N[V")
    assert (score.tp, score.fn, score.fp, score.ventricular.fn) == (2, 0, 0, 0)


def test_scores_add_up_and_no_beats_is_no_ratio():
    assert math.isnan(evaluate([], [], 360).sensitivity)
    gross = sum([evaluate([100], [], 360), evaluate([100], [100, 900], 360)])
    assert (gross.sensitivity, gross.positive_predictivity, gross.f1) == (0.5, 0.5, 0.5)


@pytest.mark.parametrize(
    ("reference", "options", "advice"),
    [([5, 1], {}, "rising"), ([0.5], {}, "whole"), ([1], {"reference_labels": "NN"}, "one for each")],
)
def test_bad_beat_lists_are_refused(reference, options, advice):
    with pytest.raises(ValueError, match=advice):
        evaluate(reference, [], 360, **options)


def test_the_tests_beats_between_its_own_brackets_do_not_count():
    score = evaluate([100, 400], [100, 300, 400, 450, 500], 360, test_labels="N[VV]")
    assert (score.tp, score.fn, score.fp) == (1, 1, 0)
