"""Holds the accuracy on the training records, with room for a processor that rounds differently."""

import numpy as np
import pytest

import qrsfast
from qrsfast._native import _core
from training.databases import BEAT_SYMBOLS, MITDB_TRAINING_HALF

RECORDS = [str(number) for number in MITDB_TRAINING_HALF]


@pytest.mark.parametrize(
    ("database", "leads", "most_errors", "most_missed_v"),
    [
        ("mitdb", 0, 85, 13),
        ("mitdb", 1, 470, 33),
        ("mitdb", slice(2), 33, 6),
        ("svdb", 0, 80, 15),
        ("svdb", 1, 105, 19),
        ("svdb", slice(2), 50, 9),
    ],
)
def test_errors(gross_score, database, leads, most_errors, most_missed_v):
    score = gross_score(database, "cascade", leads, RECORDS if database == "mitdb" else None)
    assert score.fp + score.fn <= most_errors
    assert score.confusion[2][-1] <= most_missed_v


def test_marks_lie_within_15_ms_of_the_cardiologists(annotated):
    """In records 108 and 114 theirs hop between two waves, and ours must not."""
    distances = []
    for name in sorted({*RECORDS} - {"108", "114"}):
        signal, fs, samples, symbols = annotated(f"mitdb/{name}")
        beats, peaks = samples[np.isin(symbols, BEAT_SYMBOLS)], qrsfast.detect(signal[:, 0], fs)
        after = np.searchsorted(peaks, beats).clip(1, len(peaks) - 1)
        distances.append(np.minimum(abs(peaks[after] - beats), abs(peaks[after - 1] - beats)) / fs)
    assert np.percentile(np.concatenate(distances), 95) <= 0.015


def test_instruction_sets_differ_by_at_most_five_beats(annotated, use_instruction_set):
    found = []
    for name in _core.instruction_sets():
        use_instruction_set(name)
        found.append([qrsfast.detect(annotated(f"mitdb/{r}")[0][:, 0], 360) for r in RECORDS])
    for other in found[1:]:
        assert sum(len(np.setxor1d(a, b)) for a, b in zip(found[0], other, strict=True)) <= 5
