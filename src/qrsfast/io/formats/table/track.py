"""The rate, start and gaps of a table's samples, from its time stamps and what it states."""

import datetime as dt
from dataclasses import dataclass

from ...decoding.stamps import Timing, rate_of, settle_rate, timing_or_even, with_gaps
from ...request import Request
from ...source import Fill
from .clock import seconds_per_unit, start_of, wrap_of
from .layout import Column
from .preamble import Preamble
from .samples import Samples

__all__: list[str] = []


@dataclass(frozen=True)
class Track:
    fill: Fill
    length: int
    stated_fs: float | None
    start: dt.datetime | dt.time | None
    timing: Timing | None


def rate_without_stamps(preamble: Preamble, request: Request) -> float | None:
    if preamble.fs or not preamble.hertz_in_name:
        return preamble.fs or preamble.hertz
    if request.fs or request.default_fs:
        return None
    request.warn(f"the {preamble.hertz:g} Hz in a name is taken for the rate; give --fs if it is a filter's")
    return preamble.hertz


def track_of(samples: Samples, clock: Column | None, preamble: Preamble, request: Request) -> Track:
    timing = None
    if clock:
        wrap = preamble.counter_wrap or wrap_of(clock)
        known = preamble.fs or (None if preamble.hertz_in_name else preamble.hertz)
        timing = timing_or_even(samples.stamps, wrap, known, request)
    fill, length = with_gaps(samples.fill, samples.length, samples.leads, timing)
    if not (clock and timing and (unit := seconds_per_unit(clock, timing))):
        return Track(fill, length, rate_without_stamps(preamble, request), preamble.start, timing)
    # A frequency that is not called a rate may be a filter's, so it only serves to round the stamps' rate.
    confirmed = preamble.hertz and abs(rate_of(timing, unit) / preamble.hertz - 1) <= 0.02
    stated = preamble.fs or (preamble.hertz if confirmed else None)
    start = preamble.start or start_of(clock, timing, unit)
    return Track(fill, length, settle_rate(stated, timing, unit, request), start, timing)
