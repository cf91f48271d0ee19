"""The signal on ECG paper."""

import bisect
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..holter import Episode, Result
from ..holter.contents import findings_of
from ..holter.intervals import Floats, Indices, Mask
from ..holter.schema import COLUMNS, Column, Kind
from ..io import Source
from ..io.units import millivolts_in
from .svg import MM, line

__all__: list[str] = []

STRIP_MM = 175
# A faster heart is drawn at the nearest power of two times this.
HUMAN_MM_PER_S = 25
MOST_LEADS = 3
# More than these in one strip could be taller than a page.
LEADS_A_PAGE = 6
MOST_POINTS = 2600
GAINS_MM_PER_MV = (10, 5, 2.5, 1)
# The height of a lead's lane, and of the row of labels above the first.
TALLEST_MM, QUIET_MM, LABELS_MM = 35, 15, 10
# A human beat reaches this far before and after its mark.
BEAT_S = (-0.3, 0.5)


class Trace(NamedTuple):
    """A lead in its lane. `pulse` is the 1 mV mark, which a lead of unknown unit lacks."""

    lead: str
    scale: str
    top: int
    path: str
    pulse: str


class Strip(NamedTuple):
    """Some seconds of the signal. Places and lengths are in SVG units.

    Attributes
    ----------
    beats : each one's x, its label, and the tag that is drawn in its place, such as that of a paced beat
    blocked_p : the x of each P wave that no QRS follows
    intervals : the x and the milliseconds of each readable one
    event : the left and right end of the bar over what the strip is to show
    episodes : the ends of the episodes of each kind that it holds
    """

    start_s: float
    mm_per_s: int
    width: int
    height: int
    traces: list[Trace]
    beats: list[tuple[int, str, str]]
    blocked_p: list[int]
    intervals: list[tuple[int, int]]
    event: tuple[int, int] | None
    episodes: dict[Kind, list[tuple[int, int]]]


def tag_of(column: Column) -> str:
    return column.title[:2]


class Paper:
    """Draws the first leads of a recording at its species' speed, and reads no more of it than it draws."""

    def __init__(
        self,
        result: Result,
        source: Source,
        readable: Mask,
        episodes: Mapping[Kind, Sequence[Episode]] | None = None,
        most_leads: int = MOST_LEADS,
    ) -> None:
        self._result = result
        self._source = source
        self._readable = readable
        self._episodes = episodes or {}
        self._fs = source.fs
        self.mm_per_s = HUMAN_MM_PER_S << round(math.log2(result.info.time_scale))
        self.strip_s = STRIP_MM / self.mm_per_s
        self._beat_reach_s = [seconds / result.info.time_scale for seconds in BEAT_S]
        self.beat_s = self._beat_reach_s[1] - self._beat_reach_s[0]
        self._leads = source.leads[:most_leads]
        columns = findings_of(result).beats.columns.items()
        self.tags = {COLUMNS[name]: tags for name, tags in columns if COLUMNS[name].is_tag and tags.any()}
        units = [millivolts_in(unit) for unit in source.units[:most_leads]]
        self.calibrated = [unit is not None for unit in units]
        # A lead of unknown unit has one scale throughout, at which its usual beat stands as tall as 1 mV.
        self._factors = np.ones(len(units))
        if not all(self.calibrated):
            places = result.peaks if len(result.peaks) else np.linspace(0, source.length, 33).astype(np.int64)
            heights = median(_extent(self.around(places, 31), 1), 0)
            self._factors = 1 / np.where(heights > 0, heights, 1)
        self._factors = np.array([unit or own for unit, own in zip(units, self._factors, strict=True)])

    def _read(self, first: int, count: int) -> Floats:
        """Scaled samples, with NaN outside the recording too."""
        out = np.full((count, len(self._leads)), np.nan)
        block = self._source.read(first, first + count)[:, : len(self._leads)]
        out[max(-first, 0) :][: len(block)] = block
        out[np.isinf(out)] = np.nan
        out *= self._factors
        return out

    def around(self, peaks: Indices, most: int) -> Floats:
        """The signal around some evenly chosen beats, as (beats, samples, leads)."""
        first, after = (round(seconds * self._fs) for seconds in self._beat_reach_s)
        count = min(most, len(peaks))
        chosen = peaks[(2 * np.arange(count) + 1) * len(peaks) // (2 * count)]
        return np.array([self._read(peak + first, after - first) for peak in chosen.tolist()])

    def line(self, y: Floats, mm_per_s: float) -> str:
        """At a high sampling rate, only the extremes of each few samples are drawn."""
        kept = np.arange(len(y))
        step = math.ceil(2 * STRIP_MM / mm_per_s * self._fs / MOST_POINTS)
        if step > 2:
            rows = y[: len(y) // step * step].reshape(-1, step)
            extremes = np.sort([rows.argmin(axis=1), rows.argmax(axis=1)], axis=0).T
            kept = (extremes + step * np.arange(len(rows))[:, None]).ravel()
        return line(kept * (mm_per_s * MM / self._fs), y[kept])

    def _traces(self, signal: Floats, leads: slice) -> tuple[list[Trace], int]:
        """Each lead at the highest gain that fits, and the height of them all."""
        traces = []
        top = LABELS_MM * MM
        lanes = zip(self._leads[leads], self.calibrated[leads], signal.T[leads].copy(), strict=True)
        for lead, calibrated, y in lanes:
            lowest = float(np.fmin.reduce(y))
            extent = 0.0 if math.isnan(lowest) else float(np.fmax.reduce(y)) - lowest
            gain = next((g for g in GAINS_MM_PER_MV if extent * g <= TALLEST_MM - 2), GAINS_MM_PER_MV[-1])
            clipped = extent * gain > TALLEST_MM
            height = MM * max(5 * math.ceil(min(extent * gain + 3, TALLEST_MM) / 5), QUIET_MM)
            centre = median(y, 0) if clipped else lowest + extent / 2
            drawn = (top + height / 2 - (y - centre) * (gain * MM)).clip(top, top + height)
            path = self.line(drawn, self.mm_per_s)
            scale = (
                f"{gain:g} mm/mV" if calibrated else "unit unknown" + f", gain ×{gain / 10:g}" * (gain < 10)
            )
            scale += ", clipped" if clipped else "" if path else ", no samples"
            pulse = f"M-90 {top + height - 50}h10v-{gain * MM:g}h50v{gain * MM:g}h10" * calibrated
            traces.append(Trace(lead, scale, top, path, pulse))
            top += height
        return traces, top

    def between(
        self, first: int, count: int, event: tuple[float, float] | None = None, leads: slice = slice(None)
    ) -> Strip:
        """The strip of so many samples from the first."""
        result = self._result
        start_s = first / self._fs
        end_s = (first + count) / self._fs

        def x_of(time_s: float) -> int:
            return round((min(max(time_s, start_s), end_s) - start_s) * self.mm_per_s * MM)

        low, high = np.searchsorted(result.peaks, [first, first + count]).tolist()
        times = (result.peaks[low:high] / self._fs).tolist()
        x = [x_of(time) for time in times]
        tags = [""] * len(x)
        for column, tagged in self.tags.items():
            tags = [
                tag_of(column) if is_so else tag for is_so, tag in zip(tagged[low:high], tags, strict=True)
            ]
        blocked_p = np.empty(0) if result.blocked_p is None else result.blocked_p
        blocked_p = blocked_p[slice(*np.searchsorted(blocked_p, [first, first + count]))]
        intervals = [
            ((x[i] + x[i + 1]) // 2, round(1000 * (times[i + 1] - times[i])))
            for i in range(len(x) - 1)
            if self._readable[low + i] and x[i + 1] - x[i] > 7 * MM
        ]
        episodes = {}
        for kind, found in self._episodes.items():
            earliest = bisect.bisect_right(found, start_s, key=lambda episode: episode.end)
            after = bisect.bisect_left(found, end_s, key=lambda episode: episode.start)
            if earliest < after:
                episodes[kind] = [(x_of(e.start), x_of(e.end)) for e in found[earliest:after]]
        traces, height = self._traces(self._read(first, count), leads)
        return Strip(
            start_s=start_s,
            mm_per_s=self.mm_per_s,
            width=x_of(end_s),
            height=height,
            traces=traces,
            beats=list(zip(x, result.labels[low:high].tolist(), tags, strict=True)),
            blocked_p=[x_of(sample / self._fs) for sample in blocked_p.tolist()],
            intervals=intervals,
            event=event and (x_of(event[0]), x_of(event[1])),
            episodes=episodes,
        )

    def strip(self, middle_s: float, event: tuple[float, float] | None = None) -> Strip:
        """The strip around a time, with a bar over the event."""
        count = round(self.strip_s * self._fs)
        first = max(min(round(middle_s * self._fs) - count // 2, self._source.length - count), 0)
        return self.between(first, count, event)

    def whole(self) -> list[Strip]:
        """The recording from its first sample to its last, in rows."""
        length = self._source.length
        count = math.ceil(self.strip_s * self._fs)
        rows = []
        for first in range(0, length, count):
            for lead in range(0, len(self._leads), LEADS_A_PAGE):
                row = self.between(first, min(count, length - first), None, slice(lead, lead + LEADS_A_PAGE))
                rows.append(row._replace(beats=[], intervals=[]) if lead else row)
        return rows


def _extent(values: Floats, axis: int) -> Floats:
    """From the lowest to the highest value that is a number; 0 if none is."""
    extent: Floats = np.nan_to_num(np.fmax.reduce(values, axis) - np.fmin.reduce(values, axis))
    return extent


def median(values: Floats, axis: int) -> Floats:
    """The (lower) median of the values that are numbers; NaN, without a warning, if none is."""
    middle = np.maximum(np.sum(np.isfinite(values), axis, keepdims=True) - 1, 0) // 2
    found: Floats = np.take_along_axis(np.sort(values, axis), middle, axis).squeeze(axis)
    return found
