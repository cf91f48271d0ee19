"""The low-pass filters of the QMF bank, each with unit energy."""

import numpy as np
from numpy.typing import NDArray

from .._native import _core
from .._native.methods import as_wavelet


def low_pass(wavelet: str) -> NDArray[np.float32]:
    return _core.qmf_low_pass(as_wavelet(wavelet))
