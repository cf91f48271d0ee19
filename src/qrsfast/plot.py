"""The papers' figures of one lead, and one of the waves. Each is a Matplotlib Figure, to save or adjust."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import filterbank, rate, wavelet
from ._native.arguments import as_beats, as_lead, as_rate
from .chaincode import _portrait
from .detection import detect

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike, NDArray

    from .delineation import Waves
    from .io.inputs import Input

__all__ = ["beats", "phase_portrait", "rate_segments", "scales", "subbands", "waves"]

_INK, _BLUE, _RED = "#222222", "#0072b2", "#d55e00"
_GREEN = "#009e73"
_MARGIN_S = 8  # transformed with a stretch, so that its edges do not show


def _shown_samples(length: int, fs: float, start_s: float, end_s: float | None) -> tuple[int, int]:
    duration_s = length / fs
    end_s = min(start_s + 10 if end_s is None else end_s, duration_s)
    if not 0 <= start_s < end_s:
        raise ValueError(f"pass 0 <= start_s < end_s within the signal's {duration_s:g} s")
    return int(start_s * fs), int(np.ceil(end_s * fs - 1e-6))


class _Stretch:
    def __init__(self, signal: ArrayLike, fs: float, start_s: float, end_s: float | None) -> None:
        self.lead, self.fs = as_lead(signal), as_rate(fs)
        self.start, self.stop = _shown_samples(len(self.lead), self.fs, start_s, end_s)
        self.first = max(self.start - int(_MARGIN_S * self.fs), 0)

    def surroundings(self) -> NDArray[np.float64]:
        """The samples from `first` to a margin past the stretch, about zero."""
        samples = self.lead[self.first : self.stop + int(_MARGIN_S * self.fs)].astype(np.float64)
        known = samples[np.isfinite(samples)]
        return samples - float(np.median(known) if len(known) else 0)

    def peaks(self, peaks: ArrayLike | None) -> NDArray[np.int64]:
        return (
            detect(self.surroundings(), self.fs) + self.first if peaks is None else as_beats(peaks, "peaks")
        )

    def within(self, samples: NDArray[Any]) -> NDArray[np.bool_]:
        return (samples >= self.start) & (samples < self.stop)

    def figure(self, rows: int, peaks: NDArray[np.int64] | None = None) -> tuple[Figure, list[Any]]:
        """Rows on one time axis, with the ECG in the first."""
        figure = _figure(10, 2 + rows)
        axes = list(figure.subplots(rows, sharex=True, squeeze=False)[:, 0])
        self.draw(axes[0], np.arange(self.start, self.stop), self.lead[self.start : self.stop], "ECG", _INK)
        if peaks is not None:
            shown = peaks[self.within(peaks)]
            axes[0].plot(shown / self.fs, self.lead[shown], "o", color=_RED, fillstyle="none")
        axes[-1].set(xlabel="Time (s)", xlim=(self.start / self.fs, self.stop / self.fs))
        figure.align_ylabels()
        return figure, axes

    def draw(self, axes: Any, samples: NDArray[Any], values: NDArray[Any], label: str, colour: str) -> None:
        shown = self.within(samples)
        axes.plot(samples[shown] / self.fs, values[shown], color=colour, linewidth=0.8)
        axes.set_ylabel(label)


def _figure(width: float, height: float) -> Figure:
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def beats(
    signal: ArrayLike,
    fs: float,
    peaks: ArrayLike | None = None,
    *,
    start_s: float = 0,
    end_s: float | None = None,
) -> Figure:
    """The ECG with a mark on each beat.

    Parameters
    ----------
    signal
        One lead, of shape (n,).
    fs
        Sampling rate in Hz.
    peaks
        The sample of each beat; by default those that `detect` finds.
    start_s, end_s
        The stretch that is drawn, in seconds. Without `end_s` it lasts 10 s.
    """
    stretch = _Stretch(signal, fs, start_s, end_s)
    return stretch.figure(1, stretch.peaks(peaks))[0]


def subbands(signal: ArrayLike, fs: float, *, start_s: float = 0, end_s: float | None = None) -> Figure:
    """The ECG, the three LOT bands that the method "lot" uses, and the sum of their magnitudes.

    Parameters
    ----------
    signal, fs, start_s, end_s
        As for `beats`.
    """
    stretch = _Stretch(signal, fs, start_s, end_s)
    hop = int(stretch.fs / 22.5 + 0.5)
    bands = filterbank.decompose(stretch.surroundings(), 2 * hop).bands[1:4]
    samples, width_hz = stretch.first + (np.arange(bands.shape[1]) - 1) * hop, stretch.fs / (4 * hop)
    figure, axes = stretch.figure(5)
    for k, band in enumerate(bands, 1):
        stretch.draw(
            axes[k], samples, band, f"Band {k}\n{k * width_hz:.0f}–{(k + 1) * width_hz:.0f} Hz", _BLUE
        )
    stretch.draw(axes[4], samples, np.abs(bands).sum(axis=0), "Feature", _RED)
    return figure


def scales(
    signal: ArrayLike,
    fs: float,
    levels: int = 6,
    *,
    wavelet: str = "johnston24",
    start_s: float = 0,
    end_s: float | None = None,
) -> Figure:
    """The ECG, and the part of it that lies in each wavelet scale.

    Parameters
    ----------
    signal, fs, start_s, end_s
        As for `beats`.
    levels, wavelet
        As for `wavelet.decompose`.
    """
    stretch = _Stretch(signal, fs, start_s, end_s)
    parts = _scale_parts(stretch.surroundings(), levels, wavelet)
    figure, axes = stretch.figure(1 + levels)
    for j, part in enumerate(parts, 1):
        label = f"$2^{{{j}}}$\n{stretch.fs / 2 ** (j + 1):.3g}–{stretch.fs / 2**j:.3g} Hz"
        stretch.draw(axes[j], stretch.first + np.arange(len(part)), part, label, _BLUE)
    return figure


def _scale_parts(samples: NDArray[np.float64], levels: int, name: str) -> list[NDArray[np.float32]]:
    whole = wavelet.decompose(samples, levels, wavelet=name)
    silent = [np.zeros_like(detail) for detail in whole.details]
    alone = [(*silent[:j], detail, *silent[j + 1 :]) for j, detail in enumerate(whole.details)]
    low = np.zeros_like(whole.approximation)
    return [wavelet.reconstruct(wavelet.Scales(low, details, name, whole.length)) for details in alone]


def phase_portrait(
    signal: ArrayLike,
    fs: float,
    peaks: ArrayLike | None = None,
    *,
    start_s: float = 0,
    end_s: float | None = None,
) -> Figure:
    """Each beat's low-passed window against itself 20 ms later, as the chain code sees it.

    Parameters
    ----------
    signal, fs, peaks, start_s, end_s
        As for `beats`.
    """
    stretch = _Stretch(signal, fs, start_s, end_s)
    samples = stretch.peaks(peaks)
    samples = samples[stretch.within(samples)]
    rows = _portrait.windows(stretch.lead, stretch.fs, samples).T + stretch.lead[samples]
    figure = _figure(5.5, 5.5)
    axes = figure.subplots()
    axes.plot(rows[: -_portrait.LAG], rows[_portrait.LAG :], color=_BLUE, linewidth=0.7, alpha=0.6)
    axes.axline((float(np.mean(axes.get_xlim())),) * 2, slope=1, color="0.6", linestyle="--", linewidth=0.8)
    axes.set(xlabel="x(t)", ylabel="x(t + 20 ms)", aspect="equal")
    return figure


def rate_segments(
    signal: ArrayLike,
    fs: float,
    peaks: ArrayLike | None = None,
    *,
    bradycardia_bpm: float = 60.0,
    tachycardia_bpm: float = 100.0,
    start_s: float = 0,
    end_s: float | None = None,
) -> Figure:
    """The ECG under a line that is 1 during bradycardia or tachycardia, and 0 otherwise.

    Parameters
    ----------
    signal, fs, peaks, start_s, end_s
        As for `beats`.
    bradycardia_bpm, tachycardia_bpm
        As for `rate.segments`.
    """
    stretch = _Stretch(signal, fs, start_s, end_s)
    samples = stretch.peaks(peaks)
    found = rate.segments(samples, fs, bradycardia_bpm=bradycardia_bpm, tachycardia_bpm=tachycardia_bpm)
    shown = (found.ends * stretch.fs > stretch.start) & (found.starts * stretch.fs < stretch.stop)
    kinds, spans = found.kinds[shown], np.column_stack([found.starts, found.ends])[shown]
    figure, (axes,) = stretch.figure(1, samples)
    line = axes.twinx()
    line.plot(spans.ravel(), np.repeat(kinds != "normal", 2), color="#cc0000", linewidth=1.5)
    line.set(ylim=(-0.03, 1.03), yticks=[0, 1], ylabel="Abnormal rate")
    for kind, colour in (("bradycardia", _BLUE), ("tachycardia", _RED)):
        bars = [(start, end - start) for start, end in spans[kinds == kind]]
        line.broken_barh(bars, (0, 1), facecolor=colour, alpha=0.15, label=kind)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return figure


def waves(
    signal: Input,
    fs: float | None = None,
    marks: Waves | None = None,
    *,
    start_s: float = 0,
    end_s: float | None = None,
) -> Figure:
    """Draw each lead with its P waves, QRS complexes and T waves shaded.

    Parameters
    ----------
    signal, fs
        As for `delineate`.
    marks
        What `delineate` found in this signal. By default the drawn stretch is delineated.
    start_s, end_s
        The stretch that is drawn; by default 10 seconds.

    Returns
    -------
    The figure, with a row for each lead.

    Examples
    --------
    >>> import qrsfast
    >>> ecg = qrsfast.synthetic.generate(10, 250, leads=2)
    >>> len(waves(ecg.signal, ecg.fs).axes)
    2
    """
    from .delineation import delineate
    from .io.inputs import open_input

    with open_input(signal, fs, None) as source:
        rate = source.fs
        start, stop = _shown_samples(source.length, rate, start_s, end_s)
        first = max(start - int(_MARGIN_S * rate), 0)
        samples = source.read(first, stop + int(_MARGIN_S * rate))
        labels = [
            f"{lead} ({unit})" if unit else lead
            for lead, unit in zip(source.leads, source.units, strict=True)
        ]
    found, origin = (delineate(samples, rate), first) if marks is None else (marks, 0)
    near = np.abs(found.peaks + origin - (start + stop) / 2) < (stop - start) / 2 + rate
    times = np.arange(start, stop) / rate
    spans = {
        "P": (_GREEN, found.p_onset, found.p_offset),
        "QRS": (_RED, found.qrs_onset, found.qrs_offset),
        "ST and T": (_BLUE, found.qrs_offset, found.t_offset),
    }
    figure = _figure(12, 1.5 + 1.5 * len(labels))
    rows = figure.subplots(len(labels), sharex=True, squeeze=False)[:, 0]
    for axes, label, lead in zip(rows, labels, samples[start - first : stop - first].T, strict=True):
        axes.plot(times, lead, color=_INK, linewidth=0.8)
        axes.set_ylabel(label, parse_math=False)
        for title, (colour, onsets, offsets) in spans.items():
            bars = (
                np.column_stack([onsets + origin, offsets - onsets])[near & np.isfinite(offsets - onsets)]
                / rate
            )
            axes.broken_barh(
                bars, (0, 1), transform=axes.get_xaxis_transform(), facecolor=colour, alpha=0.2, label=title
            )
        for colour, peaks in ((_GREEN, found.p_peak), (_BLUE, found.t_peak)):
            peaks_s = (peaks[near] + origin) / rate
            axes.plot(peaks_s, np.interp(peaks_s, times, lead, np.nan, np.nan), ".", color=colour)
    rows[-1].set(xlabel="Time (s)", xlim=(start / rate, stop / rate))
    figure.legend(*rows[0].get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False)
    return figure
