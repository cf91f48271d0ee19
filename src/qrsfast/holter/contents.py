"""The fields of a result. They stand apart from `Result`, whose methods use the modules that read them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .episodes import Episode
from .findings import Rhythm
from .inputs import Info
from .summary import Summary
from .thresholds import Thresholds
from .waves import WaveTrend

__all__: list[str] = []


@dataclass(frozen=True, eq=False, repr=False)
class Contents:
    """`Result` describes the fields. A new one comes last and has a default, which stands for "absent"."""

    info: Info
    summary: Summary
    thresholds: Thresholds
    peaks: NDArray[np.int64]
    labels: NDArray[np.str_]
    groups: NDArray[np.int32]
    confidence: NDArray[np.float32]
    episodes: list[Episode]
    fibrillation: NDArray[np.float64]
    silent: NDArray[np.float64]
    rhythm: Rhythm | None = None
    quality: NDArray[np.float32] | None = None
    paced: NDArray[np.bool_] | None = None
    doubtful_fibrillation: NDArray[np.float64] | None = None
    edit_count: int = 0
    waves: WaveTrend | None = None
