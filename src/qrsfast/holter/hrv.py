"""Heart rate variability of a recording's NN intervals."""

from ..hrv._measures import measure_series
from ..hrv._results import HRV as HRV
from ..hrv._series import Series
from .inputs import Info
from .intervals import Intervals

__all__: list[str] = []


def series_of(intervals: Intervals, info: Info) -> Series:
    return Series.of_peaks(
        intervals.peaks,
        intervals.fs,
        intervals.normal,
        info.time_scale,
        duration_s=info.duration_s,
        v_beats=intervals.labelled("V"),
    )


def measure_hrv(intervals: Intervals, info: Info) -> HRV:
    return measure_series(series_of(intervals, info))
