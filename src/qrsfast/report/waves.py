"""The trends of PR, QRS, QT and ST, and a few of the averaged beats with their marks."""

import math
from typing import NamedTuple

import numpy as np

from ..delineation.marks import MARKS
from ..holter import Result
from ..holter.waves import Floats, WaveTrend, highest_point, typical
from ..io import Source
from ..io.units import millivolts_in
from .charts import TREND_BINS, TREND_WIDTH, Tick
from .strips import GAINS_MM_PER_MV, MOST_LEADS
from .svg import MM, dots, line

__all__: list[str] = []

LANE_MM = 14
# A lane spans at least this much, so that a steady value looks steady.
LEAST_RANGE_MS = 40
LEAST_RANGE_MV = 0.2
STEP_MS = 20
STEP_MV = 0.1
BEAT_S = (-0.4, 0.7)
LONGEST_BEAT_S = (-0.48, 0.8)
BEAT_LEAD_MM = 30
MOST_BEAT_POINTS = 550
# As in csrc/holter/waves/average.c.
ST_AFTER_QRS_S = 0.06
BASELINE_BEFORE_QRS_S = 0.022
BOUNDARIES = ("p_onset", "p_offset", "qrs_onset", "qrs_offset", "t_offset")


class Lane(NamedTuple):
    """`series` are the class and the dots of each measure in it."""

    title: str
    unit: str
    series: list[tuple[str, str]]
    ticks: list[Tick]


class Level(NamedTuple):
    """A lead's ST level in mV."""

    lead: str
    median: float
    lowest: float
    highest: float


class BeatLead(NamedTuple):
    """`levels` are dots where the baseline and the ST level were taken."""

    name: str
    scale: str
    label_y: int
    path: str
    levels: str
    st_mv: float | None


class Beat(NamedTuple):
    """An averaged beat. `marks` are the wave and the x of each boundary, and `intervals` are in ms."""

    title: str
    time_s: float
    averaged: int
    mm_per_s: int
    height: int
    leads: list[BeatLead]
    marks: list[tuple[str, int]]
    intervals: dict[str, float | None]


class WavePart(NamedTuple):
    lane_height: int
    lanes: list[Lane]
    levels: list[Level]
    beats: list[Beat]


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _lane(title: str, unit: str, x: Floats, series: dict[str, Floats]) -> Lane | None:
    """A point that would hide behind another is left out, so the size does not grow with the recording."""
    least, step = (LEAST_RANGE_MV, STEP_MV) if unit == "mV" else (LEAST_RANGE_MS, STEP_MS)
    values = np.concatenate(list(series.values()))
    if np.isnan(values).all():
        return None
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    spare = max(least - (high - low), 0) / 2
    step *= math.ceil((high - low + 1e-9) / step / 3)
    ticks = range(math.floor((low - spare) / step + 1e-6), math.ceil((high + spare) / step - 1e-6) + 1)
    height = LANE_MM * MM
    cell = TREND_WIDTH / TREND_BINS
    paths = []
    for name, measure in series.items():
        known = ~np.isnan(measure)
        y = height * (ticks[-1] - measure[known] / step) / (len(ticks) - 1)
        places = np.sort(np.rint(x[known] / cell) * 1000 + np.rint(y / 4))
        columns, rows = np.divmod(places[np.diff(places, prepend=-1) > 0], 1000)
        paths.append((name, dots(cell * columns, 4 * rows)))
    labels = [(round(height * (ticks[-1] - tick) / (len(ticks) - 1)), f"{tick * step:g}") for tick in ticks]
    return Lane(title, unit, paths, labels)


def _lanes(result: Result, trend: WaveTrend, leads: list[int]) -> list[Lane]:
    x = trend.time_s * TREND_WIDTH / result.info.duration_s
    lanes = [
        _lane("PR", "ms", x, {"p": trend.pr_ms}),
        _lane("QRS", "ms", x, {"qrs": trend.qrs_ms}),
        _lane("QTc", "ms; QT in grey", x, {"faint": trend.qt_ms, "t": trend.qtc_ms}),
        *(_lane(f"ST {result.info.leads[lead]}", "mV", x, {"st": trend.st_mv[:, lead]}) for lead in leads),
    ]
    return [lane for lane in lanes if lane]


def _levels(result: Result, trend: WaveTrend) -> list[Level]:
    return [
        Level(name, median, float(levels[highest_point(-levels)]), float(levels[highest_point(levels)]))
        for name, levels in zip(result.info.leads, trend.st_mv.T, strict=True)
        if (median := typical(levels)) is not None
    ]


def _largest_st_shift(trend: WaveTrend) -> tuple[int, int] | None:
    """The point and the lead at which ST lies furthest from that lead's median."""
    shifts = []
    for lead, levels in enumerate(trend.st_mv.T):
        distances = np.abs(levels - (typical(levels) or 0))
        if (point := highest_point(distances)) is not None:
            shifts.append((distances[point], point, lead))
    return max(shifts)[1:] if shifts else None


def _most_typical(trend: WaveTrend) -> int:
    """A missing wave counts as far off, unless it is always missing."""
    distances = np.zeros(len(trend.time_s))
    for values in (trend.pr_ms, trend.qrs_ms, trend.qtc_ms):
        distances += np.nan_to_num(np.abs(values - (typical(values) or 0)), nan=50)
    return int(distances.argmin())


def _average(source: Source, beats: list[int], first: int, after: int) -> Floats:
    """The very beats that were measured, as (samples, leads)."""
    start = max(beats[0] + first, 0)
    samples = source.read(start, beats[-1] + after).astype(np.float64)
    places = np.array(beats)[:, None] + np.arange(first, after) - start
    samples[np.isinf(samples)] = np.nan
    average: Floats = samples.take(places, axis=0, mode="clip").mean(axis=0)
    return average


def _beat(title: str, trend: WaveTrend, point: int, source: Source, leads: list[int]) -> Beat:
    marks_s = dict(zip(MARKS, (trend.marks_ms[point] / 1000).tolist(), strict=True))
    is_long = marks_s["p_onset"] < BEAT_S[0] or marks_s["t_offset"] > BEAT_S[1]
    first, after = (round(seconds * source.fs) for seconds in (LONGEST_BEAT_S if is_long else BEAT_S))
    mm_per_s = 25 if is_long else 50
    beats = [sample for sample in trend.beats[point].tolist() if sample >= 0]
    step = math.ceil((after - first) / MOST_BEAT_POINTS)
    average = _average(source, beats, first, after)[::step]
    times = np.arange(first, after, step) / source.fs
    taken_at = np.array(
        [marks_s["qrs_onset"] - BASELINE_BEFORE_QRS_S, marks_s["qrs_offset"] + ST_AFTER_QRS_S]
    )

    def x_of(time_s: Floats) -> Floats:
        return (time_s - first / source.fs) * mm_per_s * MM

    drawn = []
    for row, lead in enumerate(leads):
        millivolts = millivolts_in(source.units[lead])
        signal = average[:, lead] * (millivolts or 1)
        lowest, highest = float(np.fmin.reduce(signal)), float(np.fmax.reduce(signal))
        most_gain = (BEAT_LEAD_MM - 3) / (highest - lowest if highest > lowest else 1)
        gain = next((g for g in (20, *GAINS_MM_PER_MV) if g <= most_gain and millivolts), most_gain)
        top = row * BEAT_LEAD_MM * MM
        y = top + MM * (BEAT_LEAD_MM / 2 - gain * (signal - (lowest + highest) / 2))
        st_mv = _known(trend.st_mv[point, lead])
        levels = "" if st_mv is None else dots(x_of(taken_at), np.interp(taken_at, times, y))
        scale = f"{gain:.2g} mm/mV" if millivolts else "unit unknown"
        runs_high = y[len(y) * 3 // 4] < top + MM * BEAT_LEAD_MM / 2
        label_y = top + MM * (BEAT_LEAD_MM - 7) * int(runs_high)
        drawn.append(BeatLead(source.leads[lead], scale, label_y, line(x_of(times), y), levels, st_mv))
    places = x_of(np.array([marks_s[name] for name in BOUNDARIES])).tolist()
    intervals = {"PR": trend.pr_ms, "QRS": trend.qrs_ms, "QT": trend.qt_ms, "QTc": trend.qtc_ms}
    return Beat(
        title=title,
        time_s=float(trend.time_s[point]),
        averaged=len(beats),
        mm_per_s=mm_per_s,
        height=len(leads) * BEAT_LEAD_MM * MM,
        leads=drawn,
        marks=[
            (n.partition("_")[0], round(x))
            for n, x in zip(BOUNDARIES, places, strict=True)
            if not math.isnan(x)
        ],
        intervals={name: _known(values[point]) for name, values in intervals.items()},
    )


def draw_waves(result: Result, source: Source, short: bool) -> WavePart | None:
    """Of the first leads; the one whose ST shifts most takes the last place if it is not among them."""
    trend = result.waves
    if trend is None or not len(trend.time_s):
        return None
    leads = list(range(min(len(source.leads), MOST_LEADS)))
    points = {"Typical": _most_typical(trend)}
    if not short:
        if (longest := highest_point(trend.qtc_ms)) is not None:
            points["Longest QTc"] = longest
        if shift := _largest_st_shift(trend):
            points["Largest ST shift"] = shift[0]
            leads[-1] = max(leads[-1], shift[1])
    beats = [_beat(title, trend, point, source, leads) for title, point in points.items()]
    return WavePart(
        LANE_MM * MM, [] if short else _lanes(result, trend, leads), _levels(result, trend), beats
    )
