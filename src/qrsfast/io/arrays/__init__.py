"""Containers of named arrays (MATLAB, HDF5, .npz), which do not say where the ECG is or what describes it."""

from collections.abc import Callable, Iterator
from itertools import groupby

import numpy as np

from ..decoding.stamps import Floats, Timing, guess_unit, settle_rate, timing_or_even, with_gaps
from ..limits import MAX_LEADS, FormatError
from ..request import Request
from ..source import Block, Fill, Source
from .choice import Column, choose_columns, is_times
from .contents import Array, Contents
from .facts import rate_of, start_of

__all__: list[str] = []

STAMPS_AT_ONCE = 1 << 18


def _times(contents: Contents, chosen: list[Column]) -> Array | None:
    """The array whose first column has the time of each sample."""
    signal = chosen[0].array
    if signal.width > 1 and signal.rises and not any(c.array is signal and c.number == 0 for c in chosen):
        return signal
    beside = [
        a for a in contents.arrays if (a.group, a.length) == (signal.group, signal.length) and is_times(a)
    ]
    return next((array for array in beside if array.rises), None)


def timing_of(
    times: Array | None, stated_fs: float | None, request: Request
) -> tuple[Timing | None, float | None]:
    """What the times show of gaps, and the rate that the file states, with them or without."""
    if times is None:
        return None, stated_fs

    def batches() -> Iterator[Floats]:
        for start in range(0, times.length, STAMPS_AT_ONCE):
            yield times.column(0, start, STAMPS_AT_ONCE)

    # Such numbers may be sample counts, and in 32 bits they soon become too coarse to show gaps.
    if times.dtype == np.float32 and (stated_fs or request.fs):
        return None, stated_fs
    timing = timing_or_even(batches, 0, stated_fs, request)
    if timing and (unit := guess_unit(timing)):
        return timing, settle_rate(stated_fs, timing, unit, request)
    return timing, stated_fs


def _fill(chosen: list[Column]) -> Fill:
    runs = [
        (array, [c.number for c in run]) for array, run in groupby(chosen, key=lambda column: column.array)
    ]

    def fill(out: Block, start: int) -> None:
        done = 0
        for array, columns in runs:
            array.fill(columns, out[:, done : done + len(columns)], start)
            done += len(columns)

    return fill


def open_arrays(contents: Contents, request: Request, close: Callable[[], object]) -> Source:
    chosen = choose_columns(contents, request.wishes)
    if len(chosen) > MAX_LEADS:
        raise FormatError(f"{len(chosen)} leads are more than {MAX_LEADS}; choose some with --channel")
    first = chosen[0].array
    rates = {rate_of(contents, column.array, column.number) for column in chosen}
    if len(rates) > 1 or any(column.array.length != first.length for column in chosen):
        raise FormatError("the chosen arrays differ in length or rate; give --channel only those that agree")
    timing, stated_fs = timing_of(_times(contents, chosen), rates.pop(), request)
    return Source(
        *with_gaps(_fill(chosen), first.length, len(chosen), timing),
        request.rate(stated_fs),
        [column.channel.name for column in chosen],
        [column.channel.unit for column in chosen],
        start=start_of(contents, first),
        stated_fs=stated_fs,
        files=[request.path],
        narrow=all(np.can_cast(column.array.dtype, np.float32) for column in chosen),
        close=close,
    )
