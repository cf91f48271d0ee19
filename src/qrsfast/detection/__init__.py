"""Beat detection, of a whole signal or of a stream."""

from __future__ import annotations

import numbers
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from .._native import _core, stream
from .._native.arguments import as_columns, as_leads
from .._native.methods import DEFAULT_METHOD, DEFAULT_RULES, engine_name
from .._native.species import HUMAN
from .tempo import slowed_rate, too_fast

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import ArrayLike, NDArray

    from ..io import Source
    from ..io.channels import Selection
    from ..io.inputs import Input

    # The beats, and a warning if they look too fast.
    _Found = tuple[NDArray[np.int64], str | None]

__all__ = ["Detector", "detect"]


class Detector:
    """Finds beats in samples as they come, in constant memory.

    However the samples are cut into chunks, the beats are those of one call of `detect`.

    Parameters
    ----------
    fs
        Sampling rate in Hz, from 50 to 20,000.
    method
        As for `detect`.
    leads
        The number of columns of each chunk.
    species, rules, wavelet
        As for `detect`.

    Examples
    --------
    >>> import qrsfast
    >>> ecg = qrsfast.synthetic.generate(60, 360)
    >>> detector = qrsfast.Detector(360)
    >>> found = [detector.push(second) for second in ecg.signal.reshape(60, 360)] + [detector.flush()]
    >>> sum(map(len, found)) == len(ecg.peaks)
    True
    """

    _engine: _core.Engine

    def __init__(
        self,
        fs: float,
        method: str = DEFAULT_METHOD,
        leads: int = 1,
        *,
        species: str = HUMAN,
        rules: str = DEFAULT_RULES,
        wavelet: str | None = None,
    ) -> None:
        name = engine_name(method, rules, wavelet)
        if not isinstance(leads, numbers.Integral) or not 1 <= leads <= _core.MOST_LEADS:
            raise ValueError(f"leads must be a whole number from 1 to {_core.MOST_LEADS}, not {leads!r}")
        self._engine = _core.Engine(name, slowed_rate(fs, species), int(leads))

    def push(self, chunk: ArrayLike) -> NDArray[np.int64]:
        """Take samples, and return the beats that have become final.

        Parameters
        ----------
        chunk
            The next samples, of shape (n,) or (n, leads) and of any length.

        Returns
        -------
        ndarray
            Their sample indices, which count from the first sample of the stream.
        """
        samples = as_columns(chunk)
        if not len(samples):
            samples = samples.reshape(0, self._engine.leads)
        return stream.push(self._engine, samples).beats["sample"].astype(np.int64)

    def flush(self) -> NDArray[np.int64]:
        """End the stream and return its remaining beats."""
        return self._engine.flush()[0]["sample"].astype(np.int64)


def detect(
    signal: Input,
    fs: float | None = None,
    method: str = DEFAULT_METHOD,
    *,
    channels: Selection = None,
    species: str = HUMAN,
    rules: str = DEFAULT_RULES,
    wavelet: str | None = None,
) -> NDArray[np.int64]:
    """Find the heartbeats in an ECG.

    Parameters
    ----------
    signal
        An array of shape (n,) or (n, leads), in any unit and either polarity; NaN and infinity are gaps.
        Or a path, which is read in blocks, an open `io.Source`, a `Recording` or a DataFrame. A DataFrame's
        time column or index is no lead, and gives the rate.
    fs
        Sampling rate in Hz, from 50 to 20,000. An array needs it; otherwise it overrides the stated one.
    method
        "cascade" is the most accurate, and fuses all leads. The published methods "lot", "wavelet",
        "map", "phase" and "pan-tompkins" use the first lead.
    channels
        Names or indices (from 0) of the channels to use, instead of all that are ECG.
    species
        "human", "dog", "rabbit", "rat" or "mouse". It scales every time constant. A recording that looks too
        fast for its species gives a UserWarning.
    rules
        For a published method: "tuned" departs from the paper where that finds more beats, and "paper"
        is the paper's own algorithm. "pan-tompkins" also takes "max-mean". docs/papers.md compares them.
    wavelet
        The filter of the method "wavelet" under the paper's rules: "johnston24" (the default), "haar",
        "db4" or "db8".

    Returns
    -------
    The sorted sample indices of the R peaks. For a DataFrame they are row numbers, as `iloc` takes them.

    Examples
    --------
    >>> import qrsfast
    >>> ecg = qrsfast.synthetic.generate(10, 250, rate_bpm=60)
    >>> len(qrsfast.detect(ecg.signal, ecg.fs))
    10
    >>> len(qrsfast.detect(ecg.signal, ecg.fs, "wavelet", rules="paper", wavelet="db4"))
    10
    """
    options = {"species": species, "rules": rules, "wavelet": wavelet}
    if isinstance(signal, np.ndarray | list | tuple) and fs is not None and channels is None:
        peaks, warning = _of_array(as_leads(signal), fs, method, options)
    else:
        peaks, warning = _of_input(signal, fs, channels, method, options)
    if warning:
        warnings.warn(warning, stacklevel=2)
    return peaks


def _of_array(samples: NDArray[Any], fs: float, method: str, options: dict[str, Any]) -> _Found:
    length, leads = samples.shape
    peaks = detect_blocks([samples], fs, method, leads, **options)
    return peaks, too_fast(
        peaks, lambda start, stop: samples[start:stop], length, float(fs), options["species"]
    )


def _of_source(source: Source, method: str, options: dict[str, Any]) -> _Found:
    peaks = detect_blocks(source._unscaled_blocks(), source.fs, method, len(source.leads), **options)
    return peaks, too_fast(peaks, source.read, source.length, source.fs, options["species"])


def _of_input(
    signal: Input, fs: float | None, channels: Selection, method: str, options: dict[str, Any]
) -> _Found:
    """The readers load only here, so that detecting on an array does not wait for them."""
    from ..io.inputs import is_frame, open_input

    if is_frame(signal, fs):
        from ..io.frames import read_frame

        frame = read_frame(signal, fs, channels)
        peaks, warning = _of_source(frame.source(), method, options)
        return frame.rows_of(peaks), warning
    if fs is not None and channels is None and hasattr(signal, "__array__"):  # such as a Series: not copied
        return _of_array(as_leads(np.asanyarray(signal)), fs, method, options)
    with open_input(signal, fs, channels) as source:
        return _of_source(source, method, options)


def detect_blocks(
    blocks: Iterable[ArrayLike], fs: float, method: str, leads: int, **options: Any
) -> NDArray[np.int64]:
    detector = Detector(fs, method, leads, **options)
    return np.concatenate([*map(detector.push, blocks), detector.flush()])
