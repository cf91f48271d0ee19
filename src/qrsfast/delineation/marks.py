"""What single beats and averaged beats share: the names of their marks, and the corrections of QT."""

import numpy as np
from numpy.typing import NDArray

# In the order of csrc/holter/waves/locator.h.
MARKS = ("p_onset", "p_peak", "p_offset", "qrs_onset", "qrs_offset", "t_peak", "t_offset")


def fridericia(qt_ms: NDArray[np.float64], rr_ms: NDArray[np.float64]) -> NDArray[np.float64]:
    return qt_ms / np.cbrt(rr_ms / 1000)


def bazett(qt_ms: NDArray[np.float64], rr_ms: NDArray[np.float64]) -> NDArray[np.float64]:
    return qt_ms / np.sqrt(rr_ms / 1000)
