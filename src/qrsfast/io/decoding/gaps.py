"""Recordings that pause: stretches placed by their clock times, with NaN between them."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..limits import MAX_PAUSED_DAYS, FormatError, has_short_gaps
from ..request import Request
from ..source import Fill, Piece, splice

__all__: list[str] = []

# Stands for a pause whose length the file does not state, so that no interval is measured across it.
UNKNOWN_PAUSE_S = 1.0


def place(
    pieces: Sequence[Piece], starts: Sequence[dt.datetime | None], fs: float, request: Request
) -> list[Piece]:
    """The pieces at the positions that their clock times give them."""
    placed = [pieces[0]._replace(position=0)]
    known = starts[0], 0  # the last time that fitted, and its position
    unplaced = 0
    for piece, start in zip(pieces[1:], starts[1:], strict=True):
        end = placed[-1].position + placed[-1].length
        position = known[1] + round((start - known[0]).total_seconds() * fs) if start and known[0] else -2
        if position < end - 1:
            unplaced += 1
            known = start, end
        placed.append(piece._replace(position=max(position, end)))
    if unplaced:
        request.warn(
            f"parts with no clock time after the one before ({unplaced:,}) follow that without a gap"
        )
    return placed


def paused(fill: Fill, length: int, pauses: Iterable[tuple[int, int]]) -> list[Piece]:
    """`length` samples, of which some follow a pause: pairs of that sample and the samples that it lasts."""
    pieces = []
    position = first = 0
    for sample, lasting in [*sorted(pause for pause in pauses if 0 < pause[0] < length), (length, 0)]:
        pieces.append(Piece(position, sample - first, fill, first))
        position += sample - first + lasting
        first = sample
    return pieces


def join(pieces: Sequence[Piece], fs: float, leads: int) -> tuple[Fill, int, int]:
    """One recording of placed pieces: its fill, its length, and how much of that lies in gaps."""
    length = pieces[-1].position + pieces[-1].length
    present = sum(piece.length for piece in pieces)
    if length > MAX_PAUSED_DAYS * 86_400 * fs and not has_short_gaps(length, present, leads):
        raise FormatError(
            f"its {len(pieces):,} parts and their gaps span over {MAX_PAUSED_DAYS} days; "
            'choose one with --channel "part 0"'
        )
    if len(pieces) == 1 and not pieces[0].offset:
        return pieces[0].fill, length, 0
    return splice(pieces), length, length - present


def wanted_part(request: Request) -> tuple[int | None, Request]:
    """The number that a wish such as "part 2" gives, and the request without that wish."""
    numbers = []
    others = []
    for wish in request.wishes:
        word, _, number = str(wish).lower().partition(" ")
        if word == "part" and number.isdecimal():
            numbers.append(int(number))
        else:
            others.append(wish)
    if len(numbers) > 1:
        raise FormatError("--channel names several parts; choose one, or none for all")
    return numbers[0] if numbers else None, replace(request, channels=others or None)


def check_part(part: int | None, count: int) -> None:
    if part is not None and part >= count:
        raise FormatError(f"there is no part {part}; it has {count:,}, counted from 0")
