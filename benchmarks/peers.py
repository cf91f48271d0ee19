"""Other detectors, each called as its documentation recommends."""

import warnings
from collections.abc import Callable
from typing import Any

import neurokit2
import numpy as np
import sleepecg
import wfdb.processing
from numpy.typing import NDArray

Detect = Callable[[NDArray[np.float64], float], Any]


def _neurokit(method: str) -> Detect:
    def detect(signal: NDArray[np.float64], fs: float) -> Any:
        with warnings.catch_warnings(action="ignore"):
            cleaned = neurokit2.ecg_clean(signal, sampling_rate=round(fs), method=method)
            return neurokit2.ecg_findpeaks(cleaned, sampling_rate=round(fs), method=method)["ECG_R_Peaks"]

    return detect


PEERS: dict[str, Detect] = {
    "sleepecg": sleepecg.detect_heartbeats,
    "NeuroKit2 default": _neurokit("neurokit"),
    "NeuroKit2 Pan-Tompkins": _neurokit("pantompkins1985"),
    "wfdb XQRS": lambda signal, fs: wfdb.processing.xqrs_detect(signal, fs, verbose=False),
}
