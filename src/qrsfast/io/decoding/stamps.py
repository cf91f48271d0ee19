"""The sampling period and the gaps that a column of time stamps shows."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..limits import MAX_FS, MIN_FS, FormatError, check_gaps
from ..request import Request
from ..source import Fill, splice
from .gaps import paused

__all__: list[str] = []

Floats = NDArray[np.float64]

MAX_DRIFT_S = 0.1
UNIX_2001, UNIX_2096 = 1e9, 4e9
LONGEST_BURST = 500  # samples in one radio packet


@dataclass(frozen=True)
class Timing:
    """Times are in the unit of the stamps."""

    first: float  # the time of row 0
    period: float
    precision: float  # of the period, relative
    gaps: list[tuple[int, int]]  # the row after each, and the samples that it lacks
    drift: float  # how far the stamps stray from the even grid, beyond their jitter


def _steps(batches: Iterable[Floats], wrap: float) -> Iterator[tuple[Floats, Floats, Floats]]:
    """For each stamp that differs from the last: its row, and the rows and the time since that last one.

    Stamps that repeat or are missing, as within a packet, only count as rows.
    """
    rows, times, done = np.empty(0), np.empty(0), 0
    for batch in batches:
        known = np.flatnonzero(~np.isnan(batch))
        rows, times = np.append(rows[-1:], known + done), np.append(times[-1:], batch[known])
        changed = np.diff(times, prepend=np.nan) != 0
        rows, times, done = rows[changed], times[changed], done + len(batch)
        if len(rows) > 1:
            elapsed = np.diff(times)
            yield rows[1:], np.diff(rows), np.where(elapsed < -wrap / 8, elapsed + wrap, elapsed)


def _resolution(elapsed: Floats) -> float:
    """The last decimal place of the stamps."""
    place = 10.0 ** np.floor(np.log10(np.median(np.abs(elapsed)) * 1.01))
    for _ in range(6):
        if (np.abs(elapsed / place - np.rint(elapsed / place)) < 0.02).mean() > 0.99:
            break
        place /= 10
    return float(place)


def _rhythm(count: Floats, elapsed: Floats, resolution: float) -> tuple[float, float]:
    """A first estimate of the period, and how late a stamp may come without a sample being lost."""
    period = float(np.median(elapsed / count))
    for _ in range(2):
        late = elapsed - period * count
        # Jitter also makes stamps early, which lost samples never do.
        early = -float(np.percentile(late, 1))
        slack = max(
            (0.5 if count.mean() < 1.05 else 1.5) * period, (1.2 if early < 1.1 * resolution else 3) * early
        )
        if resolution > 0.75 * period and (np.abs(late - resolution) < resolution / 2).mean() > 0.02:
            slack = max(slack, 1.2 * resolution)  # steps of 1, 1, 1, 2 are rounding
        lost = late > slack
        often = lost.sum() >= max(8, count.sum() / LONGEST_BURST)
        if often and late[lost].sum() > elapsed[~lost].sum():
            # Stamped on arrival, in bursts.
            return elapsed.sum() / count.sum(), 2 * float(np.median(late[lost]))
        if lost.all():
            break
        period = elapsed[~lost].sum() / count[~lost].sum()
    return period, slack


def _first_stamp(batches: Iterable[Floats]) -> tuple[int, float]:
    """The first row that has a stamp, and that stamp."""
    done = 0
    for batch in batches:
        if len(known := np.flatnonzero(~np.isnan(batch))):
            return done + int(known[0]), float(batch[known[0]])
        done += len(batch)
    raise FormatError("it has no time stamps")


def find_timing(batches: Callable[[], Iterable[Floats]], wrap: float = 0) -> Timing:
    """Go through the stamps twice: for the period, then for the gaps. They restart from 0 at `wrap`."""
    steps = _steps(batches(), wrap)
    if not (head := next(steps, None)):
        raise FormatError("its time stamps do not advance, as when a spreadsheet has rounded them")
    resolution = _resolution(head[2])
    # The first of several rows with one coarse stamp need not be the first of its second.
    begin = head[0][0] if len(head[0]) > 2 and head[1].mean() > 1.05 else -1
    period, slack = _rhythm(head[1], head[2], resolution)
    time = count_sum = 0.0
    for rows, count, elapsed in chain([head], steps):
        if (back := elapsed < -max(slack, 0)).any():
            raise FormatError(f"its time stamps go backwards at sample {int(rows[back][0]):,}")
        regular = (elapsed - period * count <= slack) & (rows > begin)
        time, count_sum = time + elapsed[regular].sum(), count_sum + count[regular].sum()
    if not (period > 0 and time > 0):
        raise FormatError("its time stamps do not advance evenly")

    exact, gaps, marks = time / count_sum, [], [np.zeros((1, 2))]
    for rows, count, elapsed in _steps(batches(), wrap):
        rows, count, elapsed = (values[rows > begin] for values in (rows, count, elapsed))
        lacking = np.where(
            elapsed - period * count > slack, np.rint(elapsed / exact - count).clip(0, 1e18), 0
        )
        gaps += [(int(row), int(n)) for row, n in zip(rows[lacking > 0], lacking[lacking > 0], strict=True)]
        reached = marks[-1][-1] + np.cumsum(np.column_stack([count + lacking, elapsed]), axis=0)
        marks.append(reached[:: -(len(reached) // 100 + 1)][::-1].copy() if len(reached) else marks[-1])
    positions, times = np.concatenate(marks).T
    period = times[-1] / positions[-1]
    drift = np.abs(times - positions * period).max() - 2 * slack
    row, stamp = _first_stamp(batches())
    return Timing(
        stamp - row * float(period),
        float(period),
        min(resolution, 1.5 * period) / times[-1],
        gaps,
        float(drift),
    )


def timing_or_even(
    batches: Callable[[], Iterable[Floats]], wrap: float, fs: float | None, request: Request
) -> Timing | None:
    """`find_timing`, or None with a warning if the stamps are unusable and a rate is known without them."""
    try:
        with np.errstate(all="ignore"):
            return find_timing(batches, wrap)
    except FormatError as error:
        if not (fs or request.fs or request.default_fs):
            raise FormatError(f"{error}; mend them, or give --fs to read the rows as evenly spaced") from None
        request.warn(f"{error}; reading the rows as evenly spaced")
        return None


def guess_unit(timing: Timing) -> float | None:
    """The unit, in seconds, of stamps that state none; None for a count of samples."""
    # The rates that are read span less than a factor of 1,000, so at most one unit fits.
    for unit in (1, 1e-3, 1e-6, 1e-9):
        if 0.999 * MIN_FS <= 1 / (timing.period * unit) <= 1.001 * MAX_FS:
            counts = abs(timing.period - 1) <= 1e-9 and not UNIX_2001 < timing.first * unit < UNIX_2096
            return None if counts else unit
    return None


def rate_of(timing: Timing, unit: float) -> float:
    """The rate over the whole span; a whole number if the stamps cannot tell it from one."""
    fs = 1 / (timing.period * unit)
    whole = float(np.rint(fs))
    return whole if abs(fs - whole) <= fs * max(timing.precision, 1e-7) else fs


def settle_rate(stated: float | None, timing: Timing, unit: float, request: Request) -> float:
    """The stated rate or else that of the stamps, with a warning if the stamps cast doubt on it."""
    stamped = rate_of(timing, unit)
    if stated and abs(stamped / stated - 1) > 0.02:
        request.warn(
            f"it states {stated:g} Hz but its time stamps give {stamped:g} Hz; --fs settles which is used"
        )
    if timing.drift * unit > MAX_DRIFT_S:
        request.warn(f"its time stamps are uneven: sample times are off by up to {timing.drift * unit:.1f} s")
    return stated or stamped


def with_gaps(fill: Fill, rows: int, leads: int, timing: Timing | None) -> tuple[Fill, int]:
    """Rows with NaN where their stamps show that samples are lost, and the length with those."""
    if not (timing and timing.gaps):
        return fill, rows
    pieces = paused(fill, rows, timing.gaps)
    length = pieces[-1].position + pieces[-1].length
    check_gaps(length, rows, leads)
    return splice(pieces), length
