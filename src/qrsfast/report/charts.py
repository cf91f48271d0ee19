"""The rate trend and the Poincaré plot. Their size does not grow with the number of beats."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..holter import Result
from ..holter.episodes import Shown, spans_of
from ..holter.intervals import Floats, Intervals
from ..holter.schema import AF, Kind
from ..holter.spans import Spans, merged, overlap, runs
from .svg import MM, dots, line, strokes
from .text import Clock

__all__: list[str] = []

TREND_WIDTH, TREND_BINS, MOST_PANELS = 150 * MM, 375, 15
TICKS_S = (1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
QUALITY_HEIGHT = 4 * MM
MOST_TICKS, DAY_S = 12.5, 86400
POINCARE_SIZE, POINCARE_CELLS = 60 * MM, 120
POINCARE_LIMITS_S = (0.25, 0.5, 1.5, 2.0, 2.5, 3.0)
POINCARE_CLASSES = ("N", "Q", "S", AF.name, "V")

Tick = tuple[int, str]


class Panel(NamedTuple):
    """A stretch of the trend, with one lane for each kind of episode that it has, and one for quality."""

    title: str
    height: int
    mean: str
    extremes: str
    lanes: dict[Kind, str]
    quality: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]


class Poincare(NamedTuple):
    """`layers` are the class, the opacity and the dots of each kind and density of cell."""

    layers: list[tuple[str, float, str]]
    ticks: list[Tick]


def _time_ticks(clock: Clock, start: float, span: float) -> list[Tick]:
    step = next((s for s in TICKS_S if span / s <= MOST_TICKS), DAY_S * math.ceil(span / MOST_TICKS / DAY_S))
    ticks = []
    for time in np.arange(start + -(clock.offset_s + start) % step, start + span + 1e-3, step).tolist():
        label = clock.time(time, step < 60)
        label = clock.day(time) or label if label == "00:00" else label
        ticks.append((round(TREND_WIDTH * (time - start) / span), label))
    return ticks


def _lane(spans: Spans, edges: Floats) -> str:
    if not len(spans):
        return ""
    first, after = runs(overlap(spans, edges[:-1], edges[1:])).T * TREND_WIDTH / TREND_BINS
    return strokes(first, 0, after, 0)


def _mean_quality(result: Result, edges: Floats) -> Floats:
    """Between each edge and the next; NaN where it is unknown."""
    if result.quality is None or not len(result.quality):
        return np.full(len(edges) - 1, np.nan)
    firsts = edges[:-1][edges[:-1] < len(result.quality)].astype(np.intp)
    # A bin that is shorter than a second takes the value of the second that it starts in.
    seconds = np.maximum(np.diff(firsts, append=len(result.quality)), 1)
    means = np.add.reduceat(result.quality, firsts) / seconds
    return np.append(means, np.full(len(edges) - 1 - len(means), np.nan))


def trend(result: Result, shown: Shown, intervals: Intervals, clock: Clock) -> list[Panel]:
    """The whole recording, followed by its days if it has several."""
    total = result.info.duration_s
    lengths = [total] + [DAY_S * math.ceil(total / DAY_S / MOST_PANELS)] * (total > 1.25 * DAY_S)
    spans = {kind: merged(spans_of(found)) for kind, found in shown.items()}
    return [panel for length in lengths for panel in _panels(result, spans, intervals, clock, length)]


def _rates(intervals: Intervals, edges: Floats) -> Floats:
    """The lowest, mean and highest rate of each bin."""
    rates = np.array(intervals.rates_between(edges))
    middles = (edges[:-1] + edges[1:]) / 2
    known = np.isfinite(rates[1])
    if edges[1] < 4 and known.any():  # so short a bin may hold no beat, and then takes its neighbours' rate
        interval = np.searchsorted(intervals.times, middles) - 1
        readable = intervals.readable.take(interval, mode="clip")
        filled = np.interp(middles, middles[known], rates[1][known], np.nan, np.nan)
        rates[1] = np.where(readable, filled, rates[1])
    return rates


def _panels(
    result: Result, spans: dict[Kind, Spans], intervals: Intervals, clock: Clock, length_s: float
) -> list[Panel]:
    s = result.summary
    count = math.ceil(s.duration_s / length_s)
    height = (40 if count == 1 else 26) * MM
    all_edges = np.linspace(0, count * length_s, count * TREND_BINS + 1)
    rates = _rates(intervals, all_edges)
    quality = _mean_quality(result, all_edges)
    highest = max(s.highest_bpm or 0, s.mean_bpm or 0, 120)
    step = (20 if count == 1 else 40) * math.ceil(highest / 240)
    top = step * math.ceil(highest / step)
    y_ticks = [(round(height * (1 - rate / top)), str(rate)) for rate in range(0, top + 1, step)]
    x = (np.arange(TREND_BINS) + 0.5) * TREND_WIDTH / TREND_BINS
    panels = []
    for first in range(0, count * TREND_BINS, TREND_BINS):
        bins = slice(first, first + TREND_BINS)
        edges = all_edges[first : first + TREND_BINS + 1]
        low, mean, high = height * (1 - rates[:, bins] / top).clip(0)
        panel = Panel(
            title=f"From {clock(edges[0], False)}" if count > 1 else "",
            height=height,
            mean=line(x, mean),
            extremes=strokes(x, high, x, low),
            lanes={kind: path for kind, found in spans.items() if (path := _lane(found, edges))},
            quality=line(x, QUALITY_HEIGHT * (1 - quality[bins])),
            x_ticks=_time_ticks(clock, edges[0], length_s),
            y_ticks=y_ticks,
        )
        panels.append(panel)
    return panels


def _pair_classes(intervals: Intervals) -> NDArray[np.uint8]:
    """For each pair of intervals, the place in POINCARE_CLASSES of the last class that it touches."""
    classes = np.zeros(len(intervals.rr) - 1, np.uint8)
    for place, name in enumerate(POINCARE_CLASSES[1:], 1):
        among = intervals.labelled(name) if name != AF.name else None
        touched = intervals.fibrillating[1:] if among is None else among[:-2] | among[1:-1] | among[2:]
        classes[touched] = place
    return classes


def poincare(intervals: Intervals) -> Poincare | None:
    """Each readable interval against the one before it, counted in cells."""
    pairs = intervals.readable[:-1] & intervals.readable[1:]
    if not pairs.any():
        return None
    rr = intervals.rr
    readable = rr[intervals.readable]
    rank = round(0.999 * (len(readable) - 1))
    longest_s = np.partition(readable, rank)[rank]
    limit_s = next((limit for limit in POINCARE_LIMITS_S if longest_s <= limit), POINCARE_LIMITS_S[-1])
    cell = np.minimum(rr * (POINCARE_CELLS / limit_s), POINCARE_CELLS - 1).astype(np.int32)
    shape = len(POINCARE_CLASSES), POINCARE_CELLS, POINCARE_CELLS
    places = (_pair_classes(intervals).astype(np.int32) * POINCARE_CELLS + cell[:-1]) * POINCARE_CELLS + cell[
        1:
    ]
    counts = np.bincount(places[pairs], minlength=math.prod(shape)).reshape(shape)
    size = POINCARE_SIZE / POINCARE_CELLS
    layers = []
    for place in (*range(1, len(POINCARE_CLASSES)), 0):  # N is drawn last
        x, y = np.nonzero(counts[place])
        found = counts[place, x, y]
        levels = np.ceil(3 * np.log1p(found) / np.log1p(found.max(initial=8))).clip(1, 3)
        for level in (1, 2, 3):
            if path := dots(
                size * (x[levels == level] + 0.5), POINCARE_SIZE - size * (y[levels == level] + 0.5)
            ):
                layers.append((POINCARE_CLASSES[place], round(0.1 + 0.3 * level, 1), path))
    ticks = np.arange(0, 1.01 * limit_s, 0.5 if limit_s > 1 else limit_s / 5)
    return Poincare(layers, [(round(POINCARE_SIZE * s / limit_s), f"{s:g}") for s in ticks])
