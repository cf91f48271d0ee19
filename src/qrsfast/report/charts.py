"""The rate trend and the Poincaré plot. Their size does not grow with the number of beats."""

import math
from dataclasses import dataclass

import numpy as np

from ..holter import Result
from ..holter.episodes import spans_of
from ..holter.intervals import Floats, Intervals
from ..holter.spans import overlap, runs
from .svg import MM, bars, line
from .text import KINDS, Clock

__all__: list[str] = []

TREND_WIDTH, TREND_BINS, MOST_PANELS = 150 * MM, 375, 15
TICKS_S = (1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
MOST_TICKS, DAY_S = 12.5, 86400
POINCARE_SIZE, POINCARE_CELLS = 60 * MM, 120

Tick = tuple[int, str]


@dataclass(frozen=True)
class Panel:
    """A stretch of the trend, with one lane for each kind of episode that it has."""

    title: str
    height: int
    mean: str
    extremes: str
    lanes: dict[str, str]
    x_ticks: list[Tick]
    y_ticks: list[Tick]


@dataclass(frozen=True)
class Poincare:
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


def _lane(spans: Floats, edges: Floats) -> str:
    first, after = runs(overlap(spans, edges[:-1], edges[1:])).T * TREND_WIDTH / TREND_BINS
    return bars(zip(first, 0 * first, after - first, strict=True), "h")


def trend(result: Result, intervals: Intervals, clock: Clock) -> list[Panel]:
    """The whole recording, followed by its days if it has several."""
    total = result.info.duration_s
    spans = [total] * (total > 0) + [DAY_S * math.ceil(total / DAY_S / MOST_PANELS)] * (total > 1.25 * DAY_S)
    return [panel for span in spans for panel in _panels(result, intervals, clock, span)]


def _panels(result: Result, intervals: Intervals, clock: Clock, span: float) -> list[Panel]:
    summary, count = result.summary, math.ceil(result.info.duration_s / span)
    height = (45 if count == 1 else 26) * MM
    all_edges = np.linspace(0, count * span, count * TREND_BINS + 1)
    rates = np.array(intervals.rates_between(all_edges))
    if span / TREND_BINS < 4:  # so short a bin may hold no beat, so join those that do across readable signal
        middles, known = (all_edges[:-1] + all_edges[1:]) / 2, np.isfinite(rates[1])
        unreadable = overlap(spans_of(result.episodes, "unreadable"), all_edges[:-1], all_edges[1:])
        if known.any():
            filled = np.interp(middles, middles[known], rates[1][known], np.nan, np.nan)
            rates[1] = np.where(unreadable, rates[1], filled)
    step = 20 if count == 1 and (summary.highest_bpm or 0) <= 200 else 40
    top = step * math.ceil(max(summary.highest_bpm or 0, summary.mean_bpm or 0, 120) / step)
    y_ticks = [(round(height * (1 - rate / top)), str(rate)) for rate in range(0, top + 1, step)]
    x = (np.arange(TREND_BINS) + 0.5) * TREND_WIDTH / TREND_BINS
    spans = {kind: spans_of(result.episodes, kind) for kind in KINDS}
    panels = []
    for first in range(0, count * TREND_BINS, TREND_BINS):
        edges = all_edges[first : first + TREND_BINS + 1]
        low, mean, high = height * (1 - rates[:, first : first + TREND_BINS] / top).clip(0)
        extremes = bars(np.column_stack([x, high, low - high])[np.isfinite(low)], "v")
        lanes = {kind: path for kind in KINDS if (path := _lane(spans[kind], edges))}
        title = f"From {clock(edges[0], False)}" if count > 1 else ""
        ticks = _time_ticks(clock, edges[0], span)
        panels.append(Panel(title, height, line(x, mean), extremes, lanes, ticks, y_ticks))
    return panels


def poincare(intervals: Intervals) -> Poincare | None:
    """Each readable interval against the one before it, counted in cells."""
    pairs, rr = intervals.readable[:-1] & intervals.readable[1:], intervals.rr
    if not pairs.any():
        return None
    limit_s = min(max(math.ceil(2 * np.quantile(rr[intervals.readable], 0.999)) / 2, 1.5), 3.0)
    cell = np.minimum(rr * POINCARE_CELLS / limit_s, POINCARE_CELLS - 1).astype(np.int32)
    cells = cell[:-1] * POINCARE_CELLS + cell[1:]
    classes = np.full(len(cells), "N")
    for label in "QSFV":  # a later class goes before an earlier one; F is fibrillation
        among = intervals.labels == label
        touched = among[:-2] | among[1:-1] | among[2:]
        classes[intervals.fibrillating[1:] if label == "F" else touched] = label
    size, layers = POINCARE_SIZE / POINCARE_CELLS, []
    for label in "QFSVN":
        found, counts = np.unique(cells[pairs & (classes == label)], return_counts=True)
        levels = np.ceil(3 * np.log1p(counts) / np.log1p(counts.max(initial=8))).clip(1, 3)
        for level in np.unique(levels).tolist():
            x, y = size * (np.array(np.divmod(found[levels == level], POINCARE_CELLS)) + 0.5)
            dots = bars(zip(x, POINCARE_SIZE - y, 0 * x, strict=True), "h")
            layers.append(("af" if label == "F" else label, round(0.1 + 0.3 * level, 1), dots))
    return Poincare(
        layers, [(round(POINCARE_SIZE * s / limit_s), f"{s:g}") for s in np.arange(0, limit_s + 0.1, 0.5)]
    )
