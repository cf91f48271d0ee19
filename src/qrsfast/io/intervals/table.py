"""Intervals or beat times in a text table."""

import re
from dataclasses import dataclass

import numpy as np

from ..channels import Channel, choose, listing
from ..formats.table.clock import wrap_of
from ..formats.table.headings import COUNTER, SECONDS, is_time
from ..formats.table.layout import Column, Layout
from ..formats.table.rows import Rows
from ..limits import FormatError
from ..request import Request, rate_of_interval
from .columns import is_interval, is_rate, label_column
from .listed import UNKNOWN_BEAT, Floats, Intervals, Labels, between_beats, consecutive
from .stamps import timed, unit_of_stamps
from .values import HEART_RATES, as_intervals, rises, unit_of

__all__: list[str] = []

SAMPLE_NAME = re.compile(r"(ecg_)?(r_?)?(samples?|peaks?)([ _]?(#|no|nr|number|index))?", re.I)
# Bare whole numbers that are closer than this may as well count samples as milliseconds.
LEAST_BARE_STEP_MS = 500
MINUTES_A_DAY = 1440
SEVERAL_VALUES = re.compile(r"\d{3}[ |;/]+\d{3}")


def _counts_rows(column: Column) -> bool:
    steps = np.diff(column.values[np.isfinite(column.values)])
    return bool(len(steps) > 1 and (steps == 1).all()) and not (column.clock or is_time(column.channel))


def _keeps_time(column: Column) -> bool:
    named = column.clock or is_time(column.channel) or SAMPLE_NAME.fullmatch(column.channel.name)
    return bool(named or rises(column.values))


def _unwrapped(values: Floats, column: Column) -> Floats:
    """A clock without a date goes on past midnight."""
    if is_time(column.channel):
        values[np.isinf(values)] = np.nan
    if not (column.clock and (wrap := wrap_of(column))):
        return values
    known = ~np.isnan(values)
    if wrap == 3600 and values[known].max(initial=0) < MINUTES_A_DAY:  # 23:59 is hours and minutes
        wrap = MINUTES_A_DAY
    values[known] += wrap * np.cumsum(np.diff(values[known], prepend=values[known][:1]) < -wrap / 2)
    return values


@dataclass(frozen=True)
class Table:
    lines: list[str]
    layout: Layout
    time_scale: float
    request: Request
    in_doubt: bool = False  # it may as well be a recording

    def intervals(self) -> Intervals:
        for column in self.layout.columns + self.layout.texts:
            if is_interval(column.channel) and any(map(SEVERAL_VALUES.search, column.cells)):
                raise FormatError(
                    f"its column {column.channel.name!r} has several intervals in a cell; save one a row"
                )
        columns = [column for column in self.layout.columns if not _counts_rows(column)]
        rr = self._interval_column(columns)
        clocks = [column for column in columns if column is not rr and _keeps_time(column)]
        if rr:
            return self._listed(rr, clocks)
        if not clocks:
            raise FormatError("it holds no column of intervals or beat times")
        return self._beats(clocks)

    def _interval_column(self, columns: list[Column]) -> Column | None:
        """None for a table of beats."""
        channels = [Channel(c.channel.name or f"column {i}", c.channel.unit) for i, c in enumerate(columns)]
        others = [column for column in columns if not _keeps_time(column)]
        if self.request.channels is not None:
            found = [columns[i] for i in choose(channels, self.request.channels)]
        elif named := [column for column in columns if is_interval(column.channel)]:
            found = named
        elif not others or any(SAMPLE_NAME.fullmatch(column.channel.name) for column in columns):
            return None
        else:
            found = [column for column in others if not is_rate(column.channel)] or others[:1]
            found = [column for column in found if self._is_usual(column)] or found[:1]
        if len(found) > 1:
            raise FormatError(
                f"several columns may be the intervals; choose with --channel from {listing(channels)}"
            )
        if is_rate(found[0].channel):
            raise FormatError(f"its column {found[0].channel.name!r} holds {HEART_RATES}")
        return found[0]

    def _is_usual(self, column: Column) -> bool:
        known = column.values[np.isfinite(column.values)]
        return bool(len(known) and unit_of(float(np.median(known)), self.time_scale))

    def _read(self, columns: list[Column]) -> tuple[list[Floats], Labels | None]:
        key = label_column(self.layout)
        rows = Rows(self.layout, columns, key=key, strict=True)
        table = np.concatenate([np.empty((0, len(columns) + bool(key))), *rows.read([self.lines])])
        values = [_unwrapped(table[:, i].copy(), column) for i, column in enumerate(columns)]
        if not key:
            return values, None
        names = [
            "N" if name.lower() == "normal" else name if len(name) == 1 else UNKNOWN_BEAT
            for name in rows.keys
        ]
        return values, np.array([*names, UNKNOWN_BEAT])[np.nan_to_num(table[:, -1], nan=-1).astype(np.int64)]

    def _listed(self, rr: Column, clocks: list[Column]) -> Intervals:
        (values, *stamps), labels = self._read([rr, *clocks])
        if rises(values) and values[np.isfinite(values)].max() > 3 * np.nanmin(values):
            return self._beats([rr])
        rr_ms = as_intervals(values, self.time_scale, self.request)
        for clock, times in zip(clocks, stamps, strict=True):
            if not COUNTER.fullmatch(clock.channel.name) and (unit := unit_of_stamps(times, rr_ms)):
                return timed(rr_ms, times * unit, labels)
        for clock, times in zip(clocks, stamps, strict=True):
            self._check_unused(clock, np.diff(times[~np.isnan(times)]))
        for text in self.layout.texts if not clocks else ():
            if is_time(text.channel):
                self.request.warn(
                    f"the times in column {text.index + 1} are not ISO 8601, so gaps are not known"
                )
        return consecutive(rr_ms, labels)

    def _check_unused(self, clock: Column, steps: Floats) -> None:
        if not steps.any() or SAMPLE_NAME.fullmatch(clock.channel.name):
            return
        if self.in_doubt or (len(steps) > 10 and steps.std() < steps.mean() / 100):
            raise FormatError(
                "its rows are evenly spaced in time, as in a signal or a resampled series, not one a beat"
            )
        self.request.warn(
            f"the times in column {clock.index + 1} do not follow the intervals, so gaps are not known"
        )

    def _beats(self, clocks: list[Column]) -> Intervals:
        counter = next((column for column in clocks if SAMPLE_NAME.fullmatch(column.channel.name)), None)
        clock = next((column for column in clocks if column is not counter), None)
        columns = [column for column in (counter, clock) if column]
        values, labels = self._read(columns)
        if self.request.fs and (counter or not (columns[0].clock or is_time(columns[0].channel))):
            return between_beats(values[0], self.request.fs, labels, self.time_scale)
        unit = self._unit_of_times(clock, values[-1]) if clock else None
        if not unit:
            raise FormatError(
                "it lists beats, which may be in samples; give their rate with --fs, or 1000 for ms"
            )
        # A first line of 0 is pandas' heading, unless a beat fits there.
        if self.lines[0].strip() == "0" and len(times := values[0]) > 1 and self.layout.width == 1:
            fits = abs(times[0] / np.nanmedian(np.diff(times)) - 1) < 0.25
            values = [np.r_[0, times]] if fits else values
        if counter and (rate := _rate_of(values[0], values[1] * unit)):
            return between_beats(values[0], rate, labels, self.time_scale)
        return between_beats(values[-1], 1 / unit, labels, self.time_scale)

    def _unit_of_times(self, clock: Column, times: Floats) -> float | None:
        """None if they may count samples."""
        times = times[np.isfinite(times)]
        step = float(np.median(np.diff(times))) if len(times) > 1 else 1.0
        if stated := (1 if clock.clock else SECONDS.get(clock.channel.unit.lower())):
            return stated
        unit = unit_of(step, self.time_scale)
        if is_time(clock.channel) or (times % 1).any() or step > 10_000 or times.max(initial=0) > 1e11:
            return unit or 1
        if unit != 1e-3 or step * self.time_scale < LEAST_BARE_STEP_MS:
            return None
        self.request.warn("its beat times are read as milliseconds; give --fs if they are samples")
        return unit


def _rate_of(samples: Floats, times_s: Floats) -> float | None:
    """The rate at which samples give the times, which are rounded where the samples are exact."""
    if len(samples) < 2 or not samples[-1] > samples[0]:
        return None
    rate = rate_of_interval(float((times_s[-1] - times_s[0]) / (samples[-1] - samples[0])))
    return rate if rate and np.abs(samples / rate - times_s).max() < 1e-3 else None
