"""Beat-by-beat comparison by ANSI/AAMI EC57, counting as WFDB's bxb does."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ._native.arguments import as_beats

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from numpy.typing import ArrayLike, NDArray

__all__ = ["Counts", "Score", "evaluate"]

_N, _S, _V, _F, _Q, _NONE = range(6)
_SYMBOLS = ("NLRB", "AaJSjen", "VrE", "F", "Q/f?")
_CLASS_OF = {symbol: index for index, symbols in enumerate(_SYMBOLS) for symbol in symbols}
_NEVER = 1 << 62


@dataclass(frozen=True)
class Counts:
    """True positives, false negatives and false positives. A ratio of no cases is NaN."""

    tp: int
    fn: int
    fp: int

    @property
    def sensitivity(self) -> float:
        """The share of reference beats that were found: TP / (TP + FN)."""
        return ratio(self.tp, self.tp + self.fn)

    @property
    def positive_predictivity(self) -> float:
        """The share of detections that are true: TP / (TP + FP)."""
        return ratio(self.tp, self.tp + self.fp)

    @property
    def f1(self) -> float:
        """The harmonic mean of sensitivity and positive predictivity."""
        return ratio(2 * self.tp, 2 * self.tp + self.fn + self.fp)


@dataclass(frozen=True)
class Score(Counts):
    """The counts of QRS detection, and the class confusion matrix. Scores add up to a gross score.

    Rows of `confusion` are the reference's classes N, S, V, F, Q and then "no beat"; columns are the test's.
    """

    confusion: tuple[tuple[int, ...], ...]

    @property
    def ventricular(self) -> Counts:
        """The counts and ratios of V beats. Calling an F or Q beat V is not a false V."""
        return self._counts(_V, false_rows=(_N, _S, _NONE))

    @property
    def supraventricular(self) -> Counts:
        """The counts and ratios of S beats. Calling a Q beat S is not a false S."""
        return self._counts(_S, false_rows=(_N, _V, _F, _NONE))

    def _counts(self, label: int, false_rows: tuple[int, ...]) -> Counts:
        tp = self.confusion[label][label]
        return Counts(tp, sum(self.confusion[label]) - tp, sum(self.confusion[r][label] for r in false_rows))

    def __add__(self, other: Score) -> Score:
        return _score(np.add(self.confusion, other.confusion))

    def __radd__(self, other: int) -> Score:
        return self if other == 0 else NotImplemented  # for sum()

    def __str__(self) -> str:
        return (
            f"TP {self.tp}, FN {self.fn}, FP {self.fp}, "
            f"Se {self.sensitivity:.2%}, PPV {self.positive_predictivity:.2%}"
        )


def evaluate(
    reference: ArrayLike,
    test: ArrayLike,
    fs: float,
    *,
    reference_labels: Iterable[str] | None = None,
    test_labels: Iterable[str] | None = None,
    start_s: float = 0.0,
    window_s: float = 0.15,
) -> Score:
    """Compare detected beats with reference beats.

    Parameters
    ----------
    reference, test
        Sorted sample indices.
    fs
        Sampling rate in Hz.
    reference_labels, test_labels
        A WFDB annotation symbol for each index; without them every index is a normal beat. Symbols that
        are no beats are passed over. Between the reference's "[" and "]" (ventricular flutter or
        fibrillation), neither its beats nor unpaired detections are counted. Nor are the test's beats
        between its own brackets.
    start_s
        Where scoring starts. The default scores the whole record; EC57 and bxb start at 300.
    window_s
        The largest distance at which two beats match.

    Returns
    -------
    Score
        The counts of detection, and the confusion of classes.

    Examples
    --------
    >>> print(evaluate([100, 400, 700], [102, 550, 699], fs=360))
    TP 2, FN 1, FP 1, Se 66.67%, PPV 66.67%
    """
    if not 0 < fs < math.inf:
        raise ValueError(f"fs must be the sampling rate in Hz, above zero, not {fs}")
    if not (0 <= start_s < math.inf and 0 <= window_s < math.inf):
        raise ValueError(f"start_s and window_s must be seconds, from zero up, not {start_s} and {window_s}")
    truth, true_classes, flutter = _beats(reference, reference_labels, "reference")
    found, found_classes, _ = _beats(test, test_labels, "test")
    confusion = [[0] * 6 for _ in range(6)]
    for i, j in pair_beats(truth, found, int(window_s * fs + 0.5), int(start_s * fs + 0.5)):
        if i is None and j is not None and any(start <= found[j] <= end for start, end in flutter):
            continue
        confusion[_NONE if i is None else true_classes[i]][_NONE if j is None else found_classes[j]] += 1
    return _score(np.array(confusion))


def beat_class(symbol: str) -> str | None:
    """N, S, V, F or Q for the annotation of a beat."""
    return "NSVFQ"[_CLASS_OF[symbol]] if symbol in _CLASS_OF else None


def bracketed(samples: list[int], symbols: list[str]) -> list[tuple[int, int]]:
    """The spans of ventricular flutter or fibrillation, from "[" to "]". The last may never end."""
    spans = []
    start = None
    for sample, symbol in zip(samples, symbols, strict=True):
        if symbol == "[" and start is None:
            start = sample
        elif symbol == "]" and start is not None:
            spans.append((start, sample))
            start = None
    return spans if start is None else [*spans, (start, _NEVER)]


def compare_durations(reference: NDArray[np.float64], test: NDArray[np.float64]) -> Counts:
    """The whole seconds that two lists of disjoint (start, end) spans share, and that each has alone."""
    edges = np.unique(np.r_[reference.ravel(), test.ravel()])
    stated, found = (
        np.searchsorted(spans.ravel(), edges[:-1], "right") % 2 == 1 for spans in (reference, test)
    )
    return Counts(
        *(round(np.diff(edges)[part].sum()) for part in (stated & found, stated & ~found, found & ~stated))
    )


def pair_beats(
    reference: list[int], test: list[int], window: int, start: int = 0
) -> Iterator[tuple[int | None, int | None]]:
    """The indices of each matched pair, with None as the partner of a missed or an extra beat."""
    i, j = int(np.searchsorted(reference, start)), int(np.searchsorted(test, start))
    truth, found = [*reference, _NEVER, _NEVER], [*test, _NEVER, _NEVER]
    if j > 0 and truth[i] - found[j - 1] <= window and truth[i] - found[j - 1] < abs(truth[i] - found[j]):
        yield i, j - 1
        i += 1
    elif start and found[j] - start <= window and abs(truth[i] - found[j + 1]) < abs(truth[i] - found[j]):
        j += 1  # it may belong to a beat before the start
    while i < len(reference) or j < len(test):
        test_first = found[j] < truth[i]
        if _match(found, j, truth, i, window) if test_first else _match(truth, i, found, j, window):
            yield i, j
            i, j = i + 1, j + 1
        elif test_first:
            yield None, j
            j += 1
        else:
            yield i, None
            i += 1


def _match(early: list[int], i: int, late: list[int], j: int, window: int) -> bool:
    distance, rival = late[j] - early[i], abs(late[j] - early[i + 1])
    return distance <= window and (distance < rival or abs(late[j + 1] - early[i + 1]) < rival)


def _beats(
    indices: ArrayLike, labels: Iterable[str] | None, name: str
) -> tuple[list[int], list[int], list[tuple[int, int]]]:
    """The samples and classes of the beats outside flutter, and the spans of flutter."""
    samples = as_beats(indices, name).tolist()
    symbols = ["N"] * len(samples) if labels is None else list(labels)
    if len(symbols) != len(samples):
        raise ValueError(f"{name} has {len(samples)} indices but {len(symbols)} labels: pass one for each")
    beats, classes = [], []
    fluttering = False
    for sample, symbol in zip(samples, symbols, strict=True):
        if not isinstance(symbol, str):
            raise TypeError(f"{name}_labels must be WFDB annotation symbols such as 'N', not {symbol!r}")
        if symbol in ("[", "]"):
            fluttering = symbol == "["
        elif symbol in _CLASS_OF and not fluttering:
            beats.append(sample)
            classes.append(_CLASS_OF[symbol])
    return beats, classes, bracketed(samples, symbols)


def _score(confusion: NDArray[np.int64]) -> Score:
    tp, fn, fp = confusion[:_NONE, :_NONE].sum(), confusion[:_NONE, _NONE].sum(), confusion[_NONE].sum()
    return Score(int(tp), int(fn), int(fp), tuple(map(tuple, confusion.tolist())))


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
