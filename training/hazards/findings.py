"""Questions about a result that several hazards ask."""

import numpy as np

import qrsfast
from qrsfast.holter import Result

from ..arrays import Array
from .excerpts import Excerpt

MATCH_S = 0.15
FAST_BPM = 100

Spans = list[tuple[float, float]]


def analysed(excerpt: Excerpt) -> Result:
    return qrsfast.analyze(excerpt.signal, excerpt.fs)


def spans(result: Result, *kinds: str, least_bpm: float = 0) -> Spans:
    return [(e.start, e.end) for e in result.episodes if e.kind in kinds and (e.rate_bpm or 0) >= least_bpm]


def stopped(result: Result) -> Spans:
    """Pauses and possible asystole."""
    return spans(result, "pause") + [(start, end) for start, end in result.silent]


def ventricular(result: Result) -> Spans:
    return spans(result, "ventricular_run", "ventricular_fibrillation")


def malignant(result: Result) -> Spans:
    """Fast ventricular runs and fibrillation."""
    return spans(result, "ventricular_run", least_bpm=FAST_BPM) + spans(result, "ventricular_fibrillation")


def covered_s(found: Spans, start_s: float = 0, end_s: float = np.inf) -> float:
    return sum(max(min(end, end_s) - max(start, start_s), 0) for start, end in found)


def beats_s(result: Result) -> Array:
    return np.asarray(result.peaks / result.info.fs)


def unmatched(times_s: Array, others_s: Array) -> Array:
    """The times that have none of the others near them."""
    return np.asarray(times_s[~(np.abs(times_s[:, None] - others_s) <= MATCH_S).any(axis=1)])


def wrong_beats_s(result: Result, excerpt: Excerpt) -> Array:
    """The times of the false and of the missed beats."""
    found_s = beats_s(result)
    return np.concatenate([unmatched(found_s, excerpt.beats_s), unmatched(excerpt.beats_s, found_s)])


def first_fault(faults: dict[str, object]) -> str | None:
    """The first of the descriptions whose condition holds."""
    return next((description for description, holds in faults.items() if holds), None)
