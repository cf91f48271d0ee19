"""What the measurements return."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class HRV:
    """Variability of `nn_intervals` intervals. A measure is None where they are too few for it.

    docs/hrv.md defines the measures. `artefacts` counts the intervals that `correct=True` left out, and is
    None without that option. `nn_time_percent` is the share of the time that the intervals fill. It says
    nothing of the intervals themselves, so `==` ignores it.
    """

    nn_intervals: int
    mean_nn_ms: float | None = None
    sdnn_ms: float | None = None
    sdann_ms: float | None = None
    rmssd_ms: float | None = None
    pnn50_percent: float | None = None
    triangular_index: float | None = None
    lf_ms2: float | None = None
    hf_ms2: float | None = None
    vlf_ms2: float | None = None
    total_power_ms2: float | None = None
    lf_hf_ratio: float | None = None
    lf_nu: float | None = None
    hf_nu: float | None = None
    sdnn_index_ms: float | None = None
    sdsd_ms: float | None = None
    tinn_ms: float | None = None
    sd1_ms: float | None = None
    sd2_ms: float | None = None
    dfa_alpha1: float | None = None
    dfa_alpha2: float | None = None
    sample_entropy: float | None = None
    artefacts: int | None = None
    nn_time_percent: float | None = field(default=None, compare=False)
    ulf_ms2: float | None = None
    deceleration_capacity_ms: float | None = None
    turbulence_beats: int | None = None
    turbulence_onset_percent: float | None = None
    turbulence_slope_ms: float | None = None


@dataclass(frozen=True, kw_only=True)
class Window(HRV):
    """The `HRV` of the intervals that end from `start_s` until `end_s`."""

    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class HeartRate:
    """The sinus rate `bpm` at each `time_s`; NaN where there is none."""

    time_s: NDArray[np.float64]
    bpm: NDArray[np.float64]


@dataclass(frozen=True)
class Artefact:
    """Interval number `index`, from 0, which lasts `rr_ms` where its neighbours last `expected_ms`.

    Its `kind` is "ectopic" (before or after an early beat), "extra" (split by a false beat), "missed" (it
    holds beats that were not detected) or "long".
    """

    index: int
    kind: str
    rr_ms: float
    expected_ms: float
