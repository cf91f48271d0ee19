"""Spike2's text export: a summary of the channels, and then each one's values under its own header."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, groupby
from pathlib import Path

import numpy as np

from ..channels import Channel, choose, printable
from ..decoding.flat import Flat
from ..decoding.gaps import join
from ..decoding.numbers import parse_cells
from ..decoding.spool import Spool
from ..limits import FormatError, check_channel_count, check_objects
from ..request import Request, rate_of_interval
from ..source import Block, Piece, Source, splice
from .lines import read_lines
from .table import first_lines
from .table.declared import delimiter_of
from .table.layout import split

__all__: list[str] = []

WAVEFORMS = ("waveform", "realwave")
NOTES = ("marker", "textmark")
VALUE = re.compile(r"\s*[-+]?[\d.]")
CHANNEL = re.compile(r'"?CHANNEL"?\W+(\w+)')
# A run of samples begins with its time and its interval.
RUN = re.compile(r'"?(?:START|GAP)"?[\s,;]+([-+]?\d{1,12}(?:\.\d*|,\d+(?=[\t;]))?)')
MAX_NOTES = 100_000


def _summary(lines: list[str]) -> tuple[dict[str, Channel], set[str]]:
    """The waveforms by their numbers, and the numbers of the channels of markers."""
    waveforms: dict[str, Channel] = {}
    notes = set()
    for line in lines:
        if CHANNEL.match(line):
            break
        number, kind, title, unit, *rates = split(line, delimiter_of(line)) + [""] * 6
        if kind.lower() in NOTES:
            notes.add(number)
        if kind.lower() in WAVEFORMS:
            # The rate that was asked for, and the one that the clock could give.
            (ideal, actual), odd = parse_cells([rate.replace(",", ".") for rate in rates[:2]])
            if odd or not (rate := actual if actual > 0 else ideal) > 0:
                raise FormatError(f"its Spike2 summary has no rate for channel {printable(number)[:9]}")
            waveforms[number] = Channel(printable(title) or f"signal {len(waveforms)}", printable(unit), rate)
    if not waveforms:
        raise FormatError("its Spike2 summary lists no waveform; export the ECG's channel, with the summary")
    check_channel_count(len(waveforms))
    return waveforms, notes


@dataclass
class Waveform:
    spool: Spool = field(default_factory=Spool)
    runs: list[tuple[float, int]] = field(default_factory=list)  # the time and the first sample of each

    def add(self, lines: list[str]) -> None:
        """Lines of its section."""
        for are_values, group in groupby(lines, lambda line: bool(VALUE.match(line))):
            if not are_values:
                times = [found[1].replace(",", ".") for line in group if (found := RUN.match(line))]
                self.runs += [(float(time), self.spool.size // 8) for time in times]
                check_objects(len(self.runs))
            elif self.runs:
                values, odd = parse_cells([line.strip(" \t,;").replace(",", ".") for line in group])
                if odd:
                    raise FormatError(
                        f"sample {self.spool.size // 8 + odd[0]:,} of a waveform is not a number"
                    )
                self.spool.append(values)

    def pieces(self, origin_s: float, fs: float) -> list[Piece]:
        flat = Flat(self.spool.read, 0, np.dtype(float), self.spool.size // 8, 1)
        pieces: list[Piece] = []
        end = 0
        for (time_s, first), (_, last) in zip(self.runs, [*self.runs[1:], (0, flat.length)], strict=True):
            # The channels are sampled in turn, so each starts a fraction of a sample after the last.
            position = max(round((time_s - origin_s) * fs - (0 if pieces else 0.49)), end)
            pieces.append(Piece(position, last - first, partial(flat.fill, [0]), first))
            end = position + last - first
        return pieces


def _sections(batches: Iterator[list[str]]) -> Iterator[tuple[str, list[str]]]:
    """Stretches of lines, each with the number of its channel."""
    number = ""
    for batch in batches:
        done = 0
        for index in [i for i, line in enumerate(batch) if "CHANNEL" in line]:
            if found := CHANNEL.match(batch[index]):
                yield number, batch[done:index]
                number, done = found[1], index + 1
        yield number, batch[done:]


def _notes(lines: list[str]) -> Iterator[tuple[float, str]]:
    for line in lines:
        if found := re.match(r'\s*(\d{1,12}\.\d*)[\s,;]+"(.*?)"(?:.*"(.*)")?', line):
            yield float(found[1]), found[3] or found[2].rstrip("?")


def open_recording(path: Path, request: Request) -> Source:
    with ExitStack() as stack, closing(read_lines(path)) as batches:
        head = first_lines(batches)
        by_number, note_numbers = _summary(head)
        numbers, channels = list(by_number), list(by_number.values())
        chosen = choose(channels, request.channels)
        stated_fs = rate_of_interval(1 / channels[chosen[0]].rate)
        fs = request.rate(stated_fs)
        waveforms = {numbers[i]: Waveform(stack.enter_context(closing(Spool()))) for i in chosen}
        notes: list[tuple[float, str]] = []
        for number, lines in _sections(chain([head], batches)):
            if number in waveforms:
                waveforms[number].add(lines)
            elif number in note_numbers and len(notes) < MAX_NOTES:
                notes += _notes(lines)
        if not all(waveform.spool.size for waveform in waveforms.values()):
            raise FormatError("it lists the ECG's channel but holds no samples of it")
        origin_s = min(waveform.runs[0][0] for waveform in waveforms.values())
        leads = [waveforms[numbers[i]].pieces(origin_s, stated_fs or fs) for i in chosen]
        _, lengths, gap_lengths = zip(*(join(pieces, fs, len(chosen)) for pieces in leads), strict=True)
        fills = [splice(pieces) for pieces in leads]

        def fill(out: Block, start: int) -> None:
            for column, fill_lead in enumerate(fills):
                fill_lead(out[:, column : column + 1], start)

        return Source(
            fill,
            max(lengths),
            fs,
            [channels[i].name for i in chosen],
            [channels[i].unit for i in chosen],
            stated_fs=stated_fs,
            files=[request.path],
            gap_length=max(gap_lengths),
            markers=lambda: [((time_s - origin_s) * (stated_fs or fs), note) for time_s, note in notes],
            close=stack.pop_all().close,
        )
