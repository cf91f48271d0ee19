import numpy as np
import pytest

from qrsfast.holter.scoring import Coverage, score_episodes
from qrsfast.io.writing.annotations import Annotations
from tests.holter.made import from_intervals


def annotations(marks):
    """From the second of each rhythm note or bracket."""
    symbols = [note if note in "[]" else "+" for note in marks.values()]
    return Annotations(1000 * np.array(list(marks)), np.array(symbols), list(marks.values()), 1000.0)


def result(**spans):
    return from_intervals([0.8] * 1000, **spans)  # 802 s


def test_any_overlap_matches_and_one_episode_may_match_several():
    truth = annotations({100: "[", 110: "]", 120: "[", 123: "]", 200: "[", 220: "]", 792: "["})
    found = result(vf=[(109, 121), (220, 230), (400, 404)])
    score = score_episodes(truth, found)
    assert (score.stated_vf, score.found_vf) == (Coverage(4, 2, 43, 2), Coverage(3, 1, 26, 2))
    score = score_episodes(truth, found, shortest_s=5)
    assert (score.stated_vf, score.found_vf) == (Coverage(3, 1, 40, 1), Coverage(2, 1, 22, 2))
    score = score_episodes(truth, found, start_s=210)
    assert (score.stated_vf, score.found_vf) == (Coverage(2, 0, 20, 0), Coverage(2, 0, 14, 0))


def test_rhythm_notes_stand_in_for_brackets():
    truth = annotations({0: "(VFL", 10: "(VF", 30: "(VT", 50: "(VFIB", 60: "(N"})
    score = score_episodes(truth, result(vf=[(0, 40)]))
    assert (score.stated_vf, score.found_vf) == (Coverage(2, 1, 40, 30), Coverage(1, 1, 40, 30))


@pytest.mark.parametrize(
    ("flutter", "stated", "found"),
    [
        ("false", Coverage(1, 1, 100, 50), Coverage(2, 1, 150, 50)),
        ("excluded", Coverage(1, 1, 100, 50), Coverage(1, 1, 50, 50)),
        ("af", Coverage(2, 2, 300, 150), Coverage(2, 2, 150, 150)),
    ],
)
def test_atrial_flutter_is_counted_as_asked(flutter, stated, found):
    truth = annotations({100: "(AFIB", 200: "(AFL", 300: "(N", 400: "(AFL", 500: "(N"})
    score = score_episodes(truth, result(af=[(150, 250), (420, 470)]), flutter=flutter)
    assert (score.stated_af, score.found_af, score.flutter.by_duration) == (stated, found, 0.5)


def test_flutter_and_block_of_either_degree_are_scored():
    truth = annotations({100: "(AFL", 200: "(N", 300: "(BII", 400: "(N"})
    spans = [("atrial_flutter", 150, 250), ("av_block_2", 300, 320, "wenckebach"), ("av_block_3", 320, 380)]
    score = score_episodes(truth, result(spans=spans))
    assert (score.stated_flutter, score.found_flutter) == (Coverage(1, 1, 100, 50),) * 2
    assert (score.stated_block, score.found_block) == (Coverage(1, 1, 100, 80), Coverage(1, 1, 80, 80))
    assert score_episodes(truth, result(spans=spans), flutter="af").stated_af.met_s == 50
