"""What a column of numbers is: intervals in some unit, beat times, or something else."""

import numpy as np

from ..limits import FormatError
from ..request import Request
from .listed import LEAST_USUAL_MS, Floats, is_usual, possible

__all__: list[str] = []

SECONDS_PER_UNIT = (1.0, 1e-3, 1e-6, 1e-9)
# No interval is so many seconds, or so few milliseconds.
NEITHER_UNIT = 20
LEAST_BEAT_TIMES = 10
LEAST_TURNS = 6
HEART_RATES = "heart rates in bpm, which are averaged and rounded and so give no HRV; export the RR intervals"


def rises(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return len(steps) >= LEAST_BEAT_TIMES - 1 and bool(
        (steps >= 0).mean() > 0.95 and (steps > 0).mean() > 0.8
    )


def unit_of(typical: float, time_scale: float) -> float | None:
    """The unit, in seconds, in which a value is a usual interval."""
    return next((unit for unit in SECONDS_PER_UNIT if is_usual(1000 * typical * unit, time_scale)), None)


def _looks_like_signal(values: Floats) -> bool:
    """An ECG has steep slopes of several samples, up and down. An odd interval is undone by the next."""
    if (values < 0).mean() > 0.2:
        return True
    steps = np.diff(values / np.abs(values).max())
    power = float(np.mean(steps**2)) if len(steps) > 100 else 0.0
    turns = np.count_nonzero(np.diff(steps[steps**2 > 9 * power] > 0))
    return bool(power and turns >= LEAST_TURNS and np.mean(steps[1:] * steps[:-1]) > 0.3 * power)


def _ungrouped(values: Floats) -> Floats:
    """Where 987 stands beside 1,017 and no 1017 does, the mark parts the thousands."""
    small = (values >= 1) & (values < NEITHER_UNIT) & (values.round(3) == values)
    large = values[values >= NEITHER_UNIT]
    has_seconds = ((values > 0) & (values < 1)).any()
    is_grouped = len(large) and (large < 1000).all() and large.max() > 500 and (values[small] % 1).any()
    return np.where(small, (values * 1000).round(), values) if is_grouped and not has_seconds else values


def _why_not(typical: float, time_scale: float) -> str:
    if NEITHER_UNIT < typical < LEAST_USUAL_MS:
        animal = ", or give --species if they are an animal's" if time_scale == 1 else ""
        return f"its values are about {typical:.4g}, like {HEART_RATES}{animal}"
    return (
        f"its values are about {typical:.4g}, which is no interval of this species in s, ms or µs; "
        "check the column and --species"
    )


def as_intervals(values: Floats, time_scale: float, request: Request) -> Floats:
    """In milliseconds. Only one unit makes a heart of them, whatever a heading says."""
    values = _ungrouped(values)
    known = values[np.isfinite(values) & (values != 0)]
    if not len(known):
        raise FormatError("it holds no intervals")
    if _looks_like_signal(known):
        raise FormatError(
            "its values look like the samples of a signal, not intervals; leave out --rr, and give --fs"
        )
    typical = float(np.median(known))
    if not (unit := unit_of(typical, time_scale)):
        raise FormatError(_why_not(typical, time_scale))
    with np.errstate(over="ignore"):
        return possible((values * (1000 * unit)).round(9), time_scale, request)
