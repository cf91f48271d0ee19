"""The low-pass filters of the QMF bank, each with unit energy."""

import functools
import math

import numpy as np
from numpy.typing import NDArray

# The first half of Johnston's symmetric filter: Table 2 of Chang, Lee, Shin and Lee (1998).
_JOHNSTON = (
    *(4.698426e-3, -1.0614e-2, -1.571418e-3, 1.97638e-2, -4.013781e-3, -3.295839e-2),
    *(1.547393e-2, 5.402985e-2, -4.089222e-2, -9.984422e-2, 1.301121e-1, 4.654288e-1),
)
_MOMENTS = {"haar": 1, "db4": 4, "db8": 8}
WAVELETS = ("johnston24", *_MOMENTS)


def _daubechies(moments: int) -> NDArray[np.float64]:
    """The minimum-phase factor of the maximally flat half-band filter."""
    y = np.roots([math.comb(moments - 1 + k, k) for k in reversed(range(moments))]).astype(complex)
    z = 1 - 2 * y + 2 * np.sqrt(y * y - y)
    return np.poly([*np.where(abs(z) < 1, z, 1 / z), *[-1] * moments]).real.astype(np.float64)


@functools.cache
def low_pass(wavelet: str) -> NDArray[np.float32]:
    if wavelet not in WAVELETS:
        raise ValueError(f"unknown wavelet {wavelet!r}: pass one of {', '.join(WAVELETS)}")
    h = _daubechies(_MOMENTS[wavelet]) if wavelet in _MOMENTS else np.array(_JOHNSTON + _JOHNSTON[::-1])
    return np.array(h / np.linalg.norm(h), np.float32)
