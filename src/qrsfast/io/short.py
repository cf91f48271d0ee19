"""Short recordings, of formats that are read whole."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .channels import Channel, Selection, choose, listing
from .limits import FormatError, check_channel_count, check_gaps
from .request import Request
from .source import Block, Source

__all__: list[str] = []


class Lead(NamedTuple):
    """Its values are `stored * step + origin`, and missing where `absent` is stored."""

    channel: Channel
    stored: NDArray[Any]
    step: float = 1
    origin: float = 0
    absent: int | None = None

    def values(self, first: int = 0, stop: int | None = None) -> NDArray[np.float64]:
        stored = self.stored[first:stop]
        with np.errstate(all="ignore"):
            values: NDArray[np.float64] = stored.astype(float) * self.step + self.origin
        if self.absent is not None:
            values[stored == self.absent] = np.nan
        return values


def placed(leads: Sequence[tuple[float, Lead]]) -> list[Lead]:
    """Leads that each start at a sample, with NaN elsewhere. Stretches of one name are one lead."""
    origin = min((position for position, _ in leads), default=0)
    firsts = [round(min(position - origin, 1e18)) for position, _ in leads]
    if not any(firsts):
        return [lead for _, lead in leads]
    channels = {lead.channel.name: lead.channel for _, lead in leads}
    check_channel_count(len(channels))
    length = max(first + len(lead.stored) for first, (_, lead) in zip(firsts, leads, strict=True))
    check_gaps(length, sum(len(lead.stored) for _, lead in leads) // len(channels), len(channels))
    merged = {name: Lead(channel, np.full(length, np.nan)) for name, channel in channels.items()}
    for first, (_, lead) in zip(firsts, leads, strict=True):
        merged[lead.channel.name].stored[first : first + len(lead.stored)] = lead.values()
    return list(merged.values())


def pick(names: Sequence[str], request: Request, what: str) -> tuple[int, Selection]:
    """Which of a file's `what` (recordings, sheets) `--channel` names, and the wishes that are left."""
    folded = [name.casefold() for name in names]
    named = [wish for wish in request.wishes if str(wish).casefold() in folded]
    if len(named) > 1:
        raise FormatError(f"--channel names several {what}; choose one")
    if named:
        others = [wish for wish in request.wishes if wish is not named[0]]
        return folded.index(str(named[0]).casefold()), others or None
    if len(names) > 1:
        choices = ", ".join(repr(name[:60]) for name in names[:40]) + (" and more" if len(names) > 40 else "")
        raise FormatError(f"it holds {len(names):,} {what}; choose one with --channel from {choices}")
    return 0, request.channels


def source_of(
    leads: Sequence[Lead],
    wanted: Selection,
    stated_fs: float | None,
    start: dt.datetime | None,
    request: Request,
) -> Source:
    """Leads that start together. Those that end early are NaN from there on."""
    if not any(len(lead.stored) for lead in leads):
        raise FormatError("it holds no samples")
    check_channel_count(len(leads))
    channels = [lead.channel for lead in leads]
    chosen = [leads[i] for i in choose(channels, wanted, presume_ecg=True)]

    def fill(out: Block, first: int) -> None:
        for column, lead in enumerate(chosen):
            values = lead.values(first, first + len(out))
            out[: len(values), column] = values
            out[len(values) :, column] = np.nan

    return Source(
        fill,
        max(len(lead.stored) for lead in chosen),
        request.rate(stated_fs, f"leads: {listing(channels)}"),
        [lead.channel.name for lead in chosen],
        [lead.channel.unit for lead in chosen],
        start=start,
        stated_fs=stated_fs,
        files=[request.path],
    )
