"""The waves of each beat, and the intervals between them. docs/waves.md gives the method and its errors."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._native import _core
from .._native.arguments import as_beats, as_rate
from ..detection import detect_blocks
from ..io.inputs import open_input
from ..io.writing.decimals import ROWS_AT_ONCE, decimals, joined
from .marks import MARKS, bazett, fridericia

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike, NDArray

    from ..io import Source
    from ..io.channels import Selection
    from ..io.inputs import Input

__all__ = ["Waves", "delineate"]

# So much of a recording is read at a time, with a margin for the neighbours of its outer beats.
_PART_S = 600
_MARGIN_S = 20
# A longer interval is a pause or a gap, and no rate to correct for.
_LONGEST_RR_MS = 3000
_INTERVALS = ("rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms", "qtc_bazett_ms")


@dataclass(frozen=True, eq=False, repr=False)
class Waves:
    """What `delineate` found: arrays with one value a beat, NaN where there is no such wave.

    Attributes
    ----------
    fs
        The sampling rate in Hz.
    peaks
        The sample of each beat, as a float like the others.
    p_onset, p_peak, p_offset, qrs_onset, qrs_offset, t_peak, t_offset
        Fractional samples.
    """

    fs: float
    peaks: NDArray[np.float64]
    p_onset: NDArray[np.float64]
    p_peak: NDArray[np.float64]
    p_offset: NDArray[np.float64]
    qrs_onset: NDArray[np.float64]
    qrs_offset: NDArray[np.float64]
    t_peak: NDArray[np.float64]
    t_offset: NDArray[np.float64]

    @property
    def rr_ms(self) -> NDArray[np.float64]:
        """From the beat before."""
        return np.diff(self.peaks, prepend=np.nan) * 1000 / self.fs

    @property
    def pr_ms(self) -> NDArray[np.float64]:
        """From the onset of P to that of the QRS."""
        return (self.qrs_onset - self.p_onset) * 1000 / self.fs

    @property
    def qrs_ms(self) -> NDArray[np.float64]:
        """From the onset of the QRS to its end."""
        return (self.qrs_offset - self.qrs_onset) * 1000 / self.fs

    @property
    def qt_ms(self) -> NDArray[np.float64]:
        """From the onset of the QRS to the end of T."""
        return (self.t_offset - self.qrs_onset) * 1000 / self.fs

    @property
    def qtc_ms(self) -> NDArray[np.float64]:
        """QT over the cube root of RR in seconds (Fridericia); NaN after an interval of more than 3 s."""
        return fridericia(self.qt_ms, self._usable_rr_ms())

    @property
    def qtc_bazett_ms(self) -> NDArray[np.float64]:
        """Likewise, over the square root."""
        return bazett(self.qt_ms, self._usable_rr_ms())

    def _usable_rr_ms(self) -> NDArray[np.float64]:
        rr_ms = self.rr_ms
        return np.where((rr_ms > 0) & (rr_ms <= _LONGEST_RR_MS), rr_ms, np.nan)

    def frame(self) -> pd.DataFrame:
        """One row a beat: sample, time_s, the seven marks, and the intervals from rr_ms to qtc_bazett_ms."""
        import pandas as pd

        return pd.DataFrame(_columns(self))

    def __repr__(self) -> str:
        medians = []
        for title, values in (
            ("PR", self.pr_ms),
            ("QRS", self.qrs_ms),
            ("QT", self.qt_ms),
            ("QTc", self.qtc_ms),
        ):
            known = values[~np.isnan(values)]
            medians.append(
                f"{title} {np.median(known):.0f} ms in {len(known):,}" if len(known) else f"no {title}"
            )
        return f"<Waves of {len(self.peaks):,} beats; medians: {', '.join(medians)}>"


def _columns(waves: Waves) -> dict[str, NDArray[Any]]:
    place = {"sample": waves.peaks.astype(np.int64), "time_s": waves.peaks / waves.fs}
    return place | {name: getattr(waves, name) for name in (*MARKS, *_INTERVALS)}


def waves_csv(waves: Waves) -> Iterator[str]:
    """The table of `Waves.frame`. NaN is an empty cell."""
    places = {"sample": 0, "time_s": 4} | dict.fromkeys(MARKS, 2) | dict.fromkeys(_INTERVALS, 1)
    yield ",".join(places) + "\n"
    for first in range(0, len(waves.peaks), ROWS_AT_ONCE):
        before = min(first, 1)  # the beat that the first interval starts from
        rows = slice(first - before, first + ROWS_AT_ONCE)
        part = Waves(waves.fs, *(getattr(waves, name)[rows] for name in ("peaks", *MARKS)))
        yield joined([decimals(values[before:], places[name]) for name, values in _columns(part).items()])


def _marks_s(source: Source, fs: float, beats: NDArray[np.int64]) -> NDArray[np.float32]:
    marks_s = np.empty((len(beats), len(MARKS)), np.float32)
    margin = round(_MARGIN_S * fs)
    first = 0
    while first < len(beats):
        end = int(np.searchsorted(beats, beats[first] + round(_PART_S * fs)))
        start = max(int(beats[first]) - margin, 0)
        samples = source.read(start, beats[end - 1] + margin)
        marks_s[first:end] = _core.delineate(samples, fs, beats - start, first, end)
        first = end
    return marks_s


def delineate(
    signal: Input, fs: float | None = None, peaks: ArrayLike | None = None, *, channels: Selection = None
) -> Waves:
    """Find where the P wave, the QRS complex and the T wave of each beat of a human ECG begin and end.

    Parameters
    ----------
    signal
        An array of shape (n,) or (n, leads) in any unit, unfiltered, with NaN in gaps; or a path, `Recording`
        or DataFrame. Several leads give one set of marks; each counts by how clearly it shows a mark.
    fs
        Sampling rate in Hz. An array needs it; otherwise it overrides the stated one.
    peaks
        The sample of each beat, anywhere near the middle of its QRS. By default those of `detect`.
        Pass all beats: their rhythm helps to tell whether there is a P wave.
    channels
        As for `detect`.

    Returns
    -------
    The marks in samples, and the intervals in milliseconds. A wave that is absent, cut off or too unclear
    is NaN.

    Examples
    --------
    >>> import qrsfast
    >>> ecg = qrsfast.synthetic.generate(20, 250, rate_bpm=60)
    >>> waves = qrsfast.delineate(ecg.signal, ecg.fs)
    >>> bool(waves.p_onset[5] < waves.qrs_onset[5] < waves.peaks[5] < waves.t_offset[5])
    True
    >>> bool(350 < np.nanmedian(waves.qtc_ms) < 450)
    True
    """
    beats = None if peaks is None else as_beats(peaks, "peaks")
    with open_input(signal, fs, channels) as source:
        rate = as_rate(source.fs)
        if beats is None:
            beats = detect_blocks(source._unscaled_blocks(), rate, "cascade", len(source.leads))
        if len(beats) and not 0 <= beats[0] <= beats[-1] < source.length:
            raise ValueError(
                f"peaks run from {beats[0]} to {beats[-1]}, but the signal has {source.length} samples"
            )
        marks = _marks_s(source, rate, beats).T.astype(np.float64, order="C")
    marks *= rate
    marks += beats
    return Waves(rate, beats.astype(np.float64), *marks)
