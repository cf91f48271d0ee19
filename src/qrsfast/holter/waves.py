"""PR, QRS, QT and ST through a recording, as the pass measures them on averaged normal beats."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._native.species import HUMAN
from ..delineation.marks import MARKS, bazett, fridericia
from ..io.units import millivolts_in
from .spans import Spans, overlap

if TYPE_CHECKING:
    from collections.abc import Sequence

    import pandas as pd

    from .inputs import Info

__all__: list[str] = []

Floats = NDArray[np.float64]

# An extreme counts only as the median of this many points in a row, so that no single stray one is reported.
SUSTAINED_POINTS = 3
# A QRS that is longer than this lengthens the QT by its excess, with no delay of repolarisation.
NARROW_QRS_MS = 120.0
# The PR shortens as the rate rises. It is referred to 70 bpm by this slope, from rates within this range.
PR_MS_PER_BPM = 0.42
PR_RANGE_BPM = (50, 110)
P_MARKS = slice(MARKS.index("qrs_onset"))


@dataclass(frozen=True, eq=False, repr=False)
class WaveTrend:
    """The averaged normal beat of each minute that has one. NaN is a wave or a level that is not there.

    Attributes
    ----------
    time_s
        The mean time of the beats in the average.
    beats
        (points, 12) their samples, followed by -1.
    rr_ms
        The mean interval around them.
    marks_ms
        (points, 7) the marks of `Waves`, from p_onset to t_offset, counted from the beat's sample.
    st_mv
        (points, leads) the level 60 ms after the QRS, over that before the QRS; NaN if the unit is unknown.
    """

    time_s: Floats
    beats: NDArray[np.int64]
    rr_ms: Floats
    marks_ms: Floats
    st_mv: Floats

    def _between(self, first: str, last: str) -> Floats:
        return self.marks_ms[:, MARKS.index(last)] - self.marks_ms[:, MARKS.index(first)]

    @property
    def pr_ms(self) -> Floats:
        """From the onset of P to that of the QRS."""
        return self._between("p_onset", "qrs_onset")

    @property
    def qrs_ms(self) -> Floats:
        """From the onset of the QRS to its end."""
        return self._between("qrs_onset", "qrs_offset")

    @property
    def qt_ms(self) -> Floats:
        """From the onset of the QRS to the end of T."""
        return self._between("qrs_onset", "t_offset")

    @property
    def qtc_ms(self) -> Floats:
        """By Fridericia's formula."""
        return fridericia(self.qt_ms, self.rr_ms)

    @property
    def qtc_bazett_ms(self) -> Floats:
        """By Bazett's formula."""
        return bazett(self.qt_ms, self.rr_ms)

    def frame(self) -> pd.DataFrame:
        """One row a point: time_s, the intervals from rr_ms to qtc_bazett_ms, and st_0_mv, st_1_mv..."""
        import pandas as pd

        return pd.DataFrame(figures_of(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WaveTrend) and all(
            np.array_equal(getattr(self, column.name), getattr(other, column.name), equal_nan=True)
            for column in fields(self)
        )

    def __repr__(self) -> str:
        return f"<WaveTrend of {len(self.time_s):,} averaged beats>"


def figures_of(trend: WaveTrend) -> dict[str, Floats]:
    names = ("time_s", "rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms", "qtc_bazett_ms")
    levels = {f"st_{lead}_mv": column for lead, column in enumerate(trend.st_mv.T)}
    return {name: getattr(trend, name) for name in names} | levels


def trend_of(
    points: NDArray[np.void], levels: NDArray[np.float32], fs: float, units: Sequence[str]
) -> WaveTrend:
    """From what the pass gives. Rounded as in the file, so that a loaded result equals the saved one."""
    beats = points["beats"].copy()
    millivolts = np.array([millivolts_in(unit) or np.nan for unit in units])
    return WaveTrend(
        time_s=(beats.clip(0).sum(axis=1) / (beats >= 0).sum(axis=1) / fs).round(2),
        beats=beats,
        rr_ms=(1000 * points["rr_s"].astype(np.float64)).round(1),
        marks_ms=(1000 * points["marks_s"].astype(np.float64)).round(1),
        st_mv=(levels * millivolts).round(3),
    )


def reconciled_trend(trend: WaveTrend, fs: float, beatless: Spans, unled: Spans) -> WaveTrend:
    """Without the points that touch a span without beats, and without P waves where none leads the beats."""
    if not len(beatless) and not len(unled):
        return trend
    starts = trend.beats[:, 0] / fs
    ends = trend.beats.max(axis=1) / fs
    marks_ms = trend.marks_ms.copy()
    marks_ms[overlap(unled, starts, ends), P_MARKS] = np.nan
    trend = replace(trend, marks_ms=marks_ms)
    kept = ~overlap(beatless, starts, ends)
    return WaveTrend(*(getattr(trend, column.name)[kept] for column in fields(trend)))


def typical(values: Floats) -> float | None:
    """The median of those that are known. np.nanmedian is many times slower on so few."""
    known = np.sort(values[~np.isnan(values)])
    return float(known[(len(known) - 1) // 2] + known[len(known) // 2]) / 2 if len(known) else None


def highest_point(values: Floats) -> int | None:
    """The point with the highest median of SUSTAINED_POINTS known ones in a row; none below the median."""
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        return None
    middle = int(known[values[known].argsort()[len(known) // 2]])
    if len(known) < SUSTAINED_POINTS:
        return middle
    runs = np.lib.stride_tricks.sliding_window_view(values[known], SUSTAINED_POINTS)
    first = int(np.sort(runs, axis=1)[:, SUSTAINED_POINTS // 2].argmax())
    sustained = int(known[first + runs[first].argsort()[SUSTAINED_POINTS // 2]])
    return sustained if values[sustained] >= values[middle] else middle


def _why_no_st(trend: WaveTrend, units: Sequence[str]) -> str | None:
    if not len(trend.time_s):
        return "no normal beats could be averaged"
    if not any(map(millivolts_in, units)):
        return "the leads are not calibrated, as the recording states no unit of voltage"
    return "the calibrated leads have no signal" if np.isnan(trend.st_mv).all() else None


def summarise_waves(trend: WaveTrend | None, info: Info) -> dict[str, Any]:
    """The fields of `Summary` that come from the trend."""
    if trend is None:
        return {} if info.species == HUMAN else {"st_absent": "waves are measured in human ECG only"}
    qtc_ms = trend.qtc_ms
    found: dict[str, Any] = {
        "pr_ms": typical(trend.pr_ms),
        "qrs_ms": typical(trend.qrs_ms),
        "qt_ms": typical(trend.qt_ms),
        "qtc_ms": typical(qtc_ms),
        "pr_at_70_ms": typical(
            trend.pr_ms + PR_MS_PER_BPM * (np.clip(60_000 / trend.rr_ms, *PR_RANGE_BPM) - 70)
        ),
        "narrow_qtc_ms": typical(qtc_ms - np.fmax(trend.qrs_ms - NARROW_QRS_MS, 0)),
        "st_absent": _why_no_st(trend, info.units),
    }
    if (longest := highest_point(qtc_ms)) is not None:
        found["longest_qtc_ms"] = float(qtc_ms[longest])
        found["longest_qtc_at_s"] = float(trend.time_s[longest])
    if not found["st_absent"]:
        leads = [levels for levels in trend.st_mv.T if not np.isnan(levels).all()]
        found["lowest_st_mv"] = min(float(levels[highest_point(-levels)]) for levels in leads)
        found["highest_st_mv"] = max(float(levels[highest_point(levels)]) for levels in leads)
    return found
