"""The signal on ECG paper: strips, and the beats of each shape group."""

import math
from dataclasses import dataclass

import numpy as np

from ..holter import Result
from ..holter.intervals import Floats, Indices, Mask
from ..io import Source
from .svg import MM, bars, line

__all__: list[str] = []

STRIP_S, MM_PER_S, MOST_LEADS, MOST_POINTS = 7.0, 25, 3, 2600
GAINS, TALLEST_MM, QUIET_MM = (10, 5, 2.5, 1), 35, 15
LABELS_MM = 10
MILLIVOLTS = {"v": 1e3, "volt": 1e3, "mv": 1, "millivolt": 1, "nv": 1e-6, "nanovolt": 1e-6}
MILLIVOLTS |= {"uv": 1e-3, "μv": 1e-3, "microvolt": 1e-3}
SHAPE_S, SHAPE_MM, SHAPE_BEATS, MOST_GROUPS = (-0.3, 0.5), 14, 9, 12


@dataclass(frozen=True)
class Trace:
    """A lead in its lane. `pulse` is the 1 mV mark, which a lead of unknown unit lacks."""

    lead: str
    scale: str
    top: int
    path: str
    pulse: str


@dataclass(frozen=True)
class Strip:
    """`beats` are each one's x and label, and `intervals` the x and milliseconds of each readable one."""

    start_s: float
    height: int
    traces: list[Trace]
    beats: list[tuple[int, str]]
    intervals: list[tuple[int, int]]
    event: str


@dataclass(frozen=True)
class Shape:
    """A shape group: a few of its beats and their median, lead above lead."""

    group: int
    beats: int
    labels: list[tuple[str, int]]
    height: int
    examples: str
    median: str


class Paper:
    """Draws the first leads of a recording at 25 mm/s."""

    def __init__(self, result: Result, source: Source, readable: Mask) -> None:
        self._result, self._source, self._readable = result, source, readable
        self._fs, self._leads = source.fs, source.leads[:MOST_LEADS]
        units = [MILLIVOLTS.get(unit.casefold().removesuffix("s")) for unit in source.units[:MOST_LEADS]]
        self.calibrated = [unit is not None for unit in units]
        # A lead of unknown unit has one scale throughout, at which its usual beat stands as tall as 1 mV.
        self._factors = np.ones(len(units))
        if not all(self.calibrated):
            middles = np.linspace(0, source.length, 33).astype(np.int64)
            heights = _median(_extent(self._around(result.peaks if len(result.peaks) else middles, 31), 1), 0)
            self._factors = 1 / np.where(heights > 0, heights, 1)
        self._factors = np.array([unit or own for unit, own in zip(units, self._factors, strict=True)])

    def _read(self, first: int, count: int) -> Floats:
        """Scaled samples, with NaN outside the recording too."""
        out = np.full((count, len(self._leads)), np.nan)
        block = self._source.read(first, first + count)[:, :MOST_LEADS]
        out[max(-first, 0) :][: len(block)] = np.where(np.isfinite(block), block, np.nan)
        out *= self._factors
        return out

    def _around(self, peaks: Indices, most: int) -> Floats:
        """The signal around some evenly chosen beats, as (beats, samples, leads)."""
        first, after = (round(seconds * self._fs) for seconds in SHAPE_S)
        count = min(most, len(peaks))
        chosen = peaks[(2 * np.arange(count) + 1) * len(peaks) // (2 * count)]
        return np.array([self._read(peak + first, after - first) for peak in chosen.tolist()])

    def _line(self, y: Floats) -> str:
        """At a high sampling rate, only the extremes of each few samples are drawn."""
        x, step = (
            np.arange(len(y)) * MM_PER_S * MM / self._fs,
            math.ceil(2 * STRIP_S * self._fs / MOST_POINTS),
        )
        if step > 2:
            rows = y[: len(y) // step * step].reshape(-1, step)
            kept = np.sort([rows.argmin(axis=1), rows.argmax(axis=1)], axis=0).T
            kept = (kept + step * np.arange(len(rows))[:, None]).ravel()
            x, y = x[kept], y[kept]
        return line(x, y)

    def strip(self, middle_s: float, event: tuple[float, float] | None = None) -> Strip:
        """The strip around a time, with a bar over the event."""
        fs, peaks, count = self._fs, self._result.peaks, round(STRIP_S * self._fs)
        first = max(min(round(middle_s * fs) - count // 2, self._source.length - count), 0)
        signal = self._read(first, count)
        traces, top = [], LABELS_MM * MM
        for lead, calibrated, y, extent in zip(
            self._leads, self.calibrated, signal.T, _extent(signal, 0), strict=True
        ):
            gain = next((gain for gain in GAINS if extent * gain <= TALLEST_MM - 2), GAINS[-1])
            height = MM * min(max(5 * math.ceil((extent * gain + 3) / 5), QUIET_MM), TALLEST_MM)
            centre = np.fmin.reduce(y) + extent / 2 if extent * gain <= TALLEST_MM else _median(y, 0)
            path = self._line((top + height / 2 - (y - centre) * gain * MM).clip(top, top + height))
            scale = (
                f"{gain:g} mm/mV" if calibrated else "unit unknown" + f", gain ×{gain / 10:g}" * (gain < 10)
            )
            pulse = f"M-90 {top + height - 50}h10v-{gain * MM:g}h50v{gain * MM:g}h10" * calibrated
            note = ", clipped" if extent * gain > TALLEST_MM else "" if path else ", no samples"
            traces.append(Trace(lead, scale + note, top, path, pulse))
            top += height
        low, high = np.searchsorted(peaks, [first, first + count])
        x = np.rint((peaks[low:high] - first) * MM_PER_S * MM / fs).astype(np.int64).tolist()
        intervals = [
            ((x[i] + x[i + 1]) // 2, round(1000 * (peaks[low + i + 1] - peaks[low + i]) / fs))
            for i in range(len(x) - 1)
            if self._readable[low + i] and x[i + 1] - x[i] > 5 * MM
        ]
        left, right = (np.array(event or (0, 0)) - first / fs).clip(0, STRIP_S) * MM_PER_S * MM
        beats = list(zip(x, self._result.labels[low:high].tolist(), strict=True))
        return Strip(first / fs, top, traces, beats, intervals, bars([(left, 12, right - left)], "h"))

    def shapes(self) -> list[Shape]:
        """The largest groups, all at one scale; a quarter of the places go to the largest V groups left."""
        result = self._result
        member = result.groups >= 0
        sizes = np.bincount(result.groups[member])
        ventricular = np.bincount(result.groups[member], result.labels[member] == "V") > sizes / 2
        order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        largest, rest = np.split(order, [MOST_GROUPS * 3 // 4])
        groups = sorted([*largest, *rest[np.argsort(~ventricular[rest], kind="stable")]][:MOST_GROUPS])
        examples = [self._around(result.peaks[result.groups == group], SHAPE_BEATS) for group in groups]
        examples = [beats - _median(beats, 1)[:, None] for beats in examples]
        medians = [_median(beats, 0) for beats in examples]
        if not groups:
            return []
        reach = np.quantile(
            [np.nan_to_num(np.fmax.reduce(np.abs(median))) for median in medians], 0.8, axis=0
        )
        half = SHAPE_MM * MM / 2

        def draw(beat: Floats) -> str:
            heights = half * (0.85 * beat / np.where(reach > 0, reach, 1)).clip(-1, 1)
            return "".join(self._line((2 * lane + 1) * half - y) for lane, y in enumerate(heights.T))

        shapes = []
        for group, beats, median in zip(groups, examples, medians, strict=True):
            labels, counts = np.unique(result.labels[result.groups == group], return_counts=True)
            tally = sorted(zip(labels.tolist(), counts.tolist(), strict=True), key=lambda pair: -pair[1])
            height = SHAPE_MM * MM * len(self._leads)
            shapes.append(Shape(group, sizes[group], tally, height, "".join(map(draw, beats)), draw(median)))
        return shapes


def _extent(values: Floats, axis: int) -> Floats:
    """From the lowest to the highest value that is a number; 0 if none is."""
    extent: Floats = np.nan_to_num(np.fmax.reduce(values, axis) - np.fmin.reduce(values, axis))
    return extent


def _median(values: Floats, axis: int) -> Floats:
    """The (lower) median of the values that are numbers; NaN, without a warning, if none is."""
    middle = np.maximum(np.sum(np.isfinite(values), axis, keepdims=True) - 1, 0) // 2
    median: Floats = np.take_along_axis(np.sort(values, axis), middle, axis).squeeze(axis)
    return median
