"""Encoding beats, and the AND/weight correlator."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._native import _core
from .._native.arguments import as_beats, as_lead, as_rate
from . import _portrait

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

# From the east, north, west and south planes to one bit a direction, anticlockwise from east.
_ONE_HOT = np.zeros(16, np.uint8)
_ONE_HOT[[1, 3, 2, 6, 4, 12, 8, 9]] = 1 << np.arange(8)


@dataclass(frozen=True, eq=False)
class Codes:
    """The chain codes of some beats, 320 steps each. Indexing selects beats.

    A step is far if it starts at least `threshold` from the diagonal, in the signal's unit.
    """

    _records: NDArray[np.void] = field(repr=False)
    threshold: float

    def __len__(self) -> int:
        return len(self._records)

    def __getitem__(self, beats: Any) -> Codes:
        return Codes(np.ascontiguousarray(self._records[beats]).ravel(), self.threshold)

    @property
    def directions(self) -> NDArray[np.uint8]:
        """(beats, 320) one-hot bytes: bit k is k * 45 degrees from east, and 0 is no movement."""
        return _ONE_HOT[np.packbits(self._planes()[:, :4], axis=1, bitorder="little")[:, 0]]

    @property
    def far(self) -> NDArray[np.bool_]:
        """(beats, 320): whether each step is far."""
        return self._planes()[:, 4].astype(np.bool_)

    def _planes(self) -> NDArray[np.uint8]:
        words = np.ascontiguousarray(self._records["planes"], "<u8")
        return np.unpackbits(words.view(np.uint8), axis=2, count=_portrait.STEPS, bitorder="little")


def encode(signal: ArrayLike, fs: float, peaks: ArrayLike, *, threshold: float | None = None) -> Codes:
    """Code the phase portrait of each beat of one lead, within 0.45 s of its peak.

    Parameters
    ----------
    signal
        One lead, of shape (n,).
    fs
        Sampling rate in Hz.
    peaks
        The sample of each beat.
    threshold
        The distance from the diagonal at which a step is far, in the signal's unit. It defaults to 15%
        of the median beat's largest distance. Codes that are to be compared need the same one.

    Examples
    --------
    >>> import qrsfast
    >>> ecg = qrsfast.synthetic.generate(30, events=[("bigeminy", 20, 30)])
    >>> codes = encode(ecg.signal, ecg.fs, ecg.peaks)
    >>> bool(np.array_equal(correlate(codes[1], codes) < 0.5, ecg.labels == "V"))
    True
    """
    if threshold is not None and not 0 <= threshold < np.inf:
        raise ValueError(f"threshold must be a distance from 0 up, in the signal's unit, not {threshold!r}")
    rows = _portrait.windows(as_lead(signal), as_rate(fs), as_beats(peaks, "peaks"))
    return encode_rows(rows, threshold)


def encode_rows(rows: NDArray[np.float32], threshold: float | None = None) -> Codes:
    threshold = _portrait.threshold(rows) if threshold is None else float(threshold)
    return Codes(_core.chain_encode(rows, _portrait.LAG, threshold), threshold)


def correlate(template: Codes, beats: Codes, *, raw: bool = False) -> NDArray[np.float64]:
    """Each beat's score against a one-beat template, from 0 to 1 for the same shape.

    A step on which the directions agree adds 5 if both are far, and 1 if one is. The sum is divided by
    the larger of the two beats' sums with themselves. The score is NaN if the beat or the template has no
    shape: a gap in its window, or a flat line.

    Parameters
    ----------
    template
        The codes of one beat, such as `codes[0]`.
    beats
        The codes of the beats to score, made with the template's threshold.
    raw
        Give the paper's sum itself, undivided: a whole number from 0 to 1,600.
    """
    if not isinstance(template, Codes) or not isinstance(beats, Codes):
        raise TypeError("pass the Codes that encode returns")
    if len(template) != 1:
        raise ValueError(f"the template must be one beat, such as codes[0], not {len(template)}")
    if template.threshold != beats.threshold:
        raise ValueError("these codes have different thresholds: encode with threshold=template.threshold")
    return _core.chain_scores(template._records, beats._records, raw)
