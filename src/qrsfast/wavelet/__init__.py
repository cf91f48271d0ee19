"""The wavelet transform of Chang, Lee, Shin and Lee (1998): a tree of quadrature mirror filters (QMF)."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._native import _core
from .._native.arguments import as_lead
from .filters import low_pass

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

__all__ = ["Scales", "decompose", "reconstruct"]

_MOST_LEVELS = 32


@dataclass(frozen=True, eq=False)
class Scales:
    """A signal of `length` samples, split into octaves.

    `details[j]` is scale 2^(j + 1), which covers fs / 2^(j + 2) to twice that, and `approximation` is what
    lies below the last. The signal counts as zero outside its ends, as in PyWavelets' mode "zero".
    """

    approximation: NDArray[np.float32]
    details: tuple[NDArray[np.float32], ...]
    wavelet: str
    length: int


def _floats(values: ArrayLike) -> NDArray[np.float32]:
    return np.ascontiguousarray(as_lead(values), np.float32)


def decompose(signal: ArrayLike, levels: int = 5, *, wavelet: str = "johnston24") -> Scales:
    """Split one lead into scales, in float32.

    A NaN spreads to the coefficients that cover it.

    Parameters
    ----------
    signal
        One lead, of shape (n,).
    levels
        The number of scales.
    wavelet
        "johnston24", "haar", "db4" or "db8".

    Examples
    --------
    >>> signal = np.sin(np.arange(100))
    >>> scales = decompose(signal, 2, wavelet="haar")
    >>> [len(detail) for detail in scales.details], bool(np.allclose(reconstruct(scales), signal, atol=1e-5))
    ([50, 25], True)
    """
    if not isinstance(levels, numbers.Integral) or not 1 <= levels <= _MOST_LEVELS:
        raise ValueError(f"levels must be a whole number from 1 to {_MOST_LEVELS}, not {levels!r}")
    low = samples = _floats(signal)
    details = []
    for _ in range(levels):
        low, high = _core.qmf_split(low, low_pass(wavelet))
        details.append(high)
    return Scales(low, tuple(details), wavelet, len(samples))


def reconstruct(scales: Scales) -> NDArray[np.float32]:
    """The signal that the scales add up to, with no delay. Johnston's filter is within 0.5% a level.

    Parameters
    ----------
    scales
        What `decompose` returned. Its coefficients may have been changed.
    """
    if not isinstance(scales, Scales):
        raise TypeError("pass the Scales that decompose returns")
    low, lengths = _floats(scales.approximation), [scales.length, *map(len, scales.details[:-1])]
    for detail, length in zip(scales.details[::-1], lengths[::-1], strict=True):
        low = _core.qmf_merge(low, _floats(detail), low_pass(scales.wavelet), length)
    return low
