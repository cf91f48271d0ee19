"""AcqKnowledge .acq files. bioread reads the headers and untangles the channels."""

import datetime as dt
import math
import re
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...channels import Channel, choose, printable
from ...decoding.compressed import inflate
from ...decoding.gaps import UNKNOWN_PAUSE_S, check_part, join, paused, wanted_part
from ...decoding.packed import read_bytes
from ...decoding.spool import Spool
from ...limits import (
    BoundedFile,
    FormatError,
    check_channel_count,
    check_unpacked,
    library_errors,
    usable_length,
)
from ...request import Request, rate_of_interval
from ...source import Block, Source, position_of
from .. import ACQ

__all__: list[str] = []

MAX_PATTERN = 1 << 20  # samples before the order of channels of different rates repeats
FREE_READS = 5000  # bioread tries 4,096 places for one header
READ_COST = 16  # bytes, at least
FIRST_YEAR, LAST_YEAR = 1990, 2100  # a marker without a time has any number there
UNKNOWN_PAUSE = "Recording resumed after a pause of unknown length"


def _interleaved(reader: Any, chosen: list[int], size: int) -> Iterator[tuple[int, bytes]]:
    """Pieces of the stored samples, each with its channel."""
    channels = reader.datafile.channels
    dividers = [channel.frequency_divider for channel in channels]
    if min(dividers) < 1 or math.lcm(*dividers) * len(channels) > MAX_PATTERN:
        raise FormatError("its header is damaged: the rates of its channels do not fit together")
    if min(channel.point_count for channel in channels) < 0:
        raise FormatError("its header is damaged: a channel's length is negative")
    # bioread stops at the lengths in the header, so those of a file that was cut short are scaled down.
    if size - reader.data_start_offset < sum(channel.data_length for channel in channels):
        pattern = math.lcm(*dividers)
        repeat = sum(pattern // channel.frequency_divider * channel.sample_size for channel in channels)
        for channel in channels:
            held = (size - reader.data_start_offset) // repeat * pattern // channel.frequency_divider
            channel.point_count = min(channel.point_count, held)
    for buffers in reader.stream(chosen):
        yield from ((index, buffers[index].buffer.tobytes()) for index in chosen)


def _compressed(reader: Any, chosen: list[int], path: Path, size: int) -> Iterator[tuple[int, bytes]]:
    unpacked = 0
    for index in chosen:
        header = reader.datafile.channel_compression_headers[index]
        for piece in inflate(
            partial(read_bytes, path), header.compressed_data_offset, header.compressed_data_len
        ):
            unpacked += len(piece)
            check_unpacked(unpacked, size)
            yield index, piece


class MeteredFile(BoundedFile):
    """Ends the reading of headers whose damaged counts have bioread go over the same bytes without end."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._allowance = 4 * self._size + FREE_READS * READ_COST

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self._allowance -= max(len(data), READ_COST)
        if self._allowance < 0:
            raise EOFError
        return data


def _read_headers(file: IO[bytes]) -> Any:
    module = ACQ.library("bioread.reader")
    # bioread prints its complaints, which may quote the file, and then goes on. Ours say what matters.
    module.logger.disabled = True
    reader = module.Reader(file)
    # The markers and the journal come last, and the samples do not need them. The public read_headers
    # gives nothing back if the journal is missing.
    with suppress(Exception):
        reader._read_headers()
    module.logger.disabled = False
    if reader.datafile is None:
        raise FormatError("its AcqKnowledge header is damaged or cut short")
    check_channel_count(len(reader.datafile.channels))
    return reader


def _starts_segment(marker: Any) -> bool:
    """Early versions have no types of marker, and name each segment's."""
    return bool(marker.type_code == "apnd" if marker.type_code else re.match(r"Segment \d+\b", marker.text))


def _segments(markers: list[Any], divider: int, length: int) -> dict[int, dt.datetime | None]:
    """The first sample of each stretch that was recorded without a pause, and its time."""
    segments: dict[int, dt.datetime | None] = {0: None}
    for marker in filter(_starts_segment, markers):
        created = marker.date_created_utc
        if 0 <= (first := marker.sample_index // divider) < length:
            segments[first] = created if created and FIRST_YEAR <= created.year <= LAST_YEAR else None
    return dict(sorted(segments.items()))


def _pauses(segments: dict[int, dt.datetime | None], fs: float) -> dict[int, int | None]:
    """The samples that pass before each later segment; None if its time does not tell."""
    pauses: dict[int, int | None] = {}
    for (first, start), (following, resumed) in pairwise(segments.items()):
        pause = (
            round((resumed - start).total_seconds() * fs) - (following - first) if start and resumed else 0
        )
        pauses[following] = pause if pause > 0 else None
    return pauses


def open_recording(path: Path, request: Request) -> Source:
    part, request = wanted_part(request)
    size = path.stat().st_size
    with ExitStack() as stack:
        with library_errors("AcqKnowledge"), MeteredFile(path) as file:
            reader = _read_headers(file)
            stored = reader.datafile.channels
            channels = [
                Channel(
                    printable(c.name) or f"signal {i}",
                    printable(c.units),
                    c.samples_per_second,
                    c.point_count > 0,
                )
                for i, c in enumerate(stored)
            ]
            chosen = choose(channels, request.channels)
            stated_fs = rate_of_interval(1 / channels[chosen[0]].rate)
            fs = request.rate(stated_fs)
            stated = min(stored[index].point_count for index in chosen)
            spools = {index: stack.enter_context(closing(Spool())) for index in set(chosen)}
            if reader.is_compressed:
                chunks = _compressed(reader, list(spools), path, size)
            else:
                chunks = _interleaved(reader, list(spools), size)
            for index, chunk in chunks:
                spools[index].append(chunk)

        def fill(out: Block, start: int) -> None:
            for column, index in enumerate(chosen):
                channel = stored[index]
                data = spools[index].read(start * channel.sample_size, len(out) * channel.sample_size)
                with np.errstate(all="ignore"):
                    out[:, column] = (
                        np.frombuffer(data, channel.dtype) * channel.raw_scale_factor + channel.raw_offset
                    )

        present = min(spools[index].size // stored[index].sample_size for index in chosen)
        length = usable_length(request.path, stated, present)
        markers = list(reader.datafile.event_markers or ())
        divider = stored[chosen[0]].frequency_divider
        segments = _segments(markers, divider, length)
        check_part(part, len(segments))
        pauses = _pauses(segments, stated_fs or fs)
        pieces = paused(
            fill, length, [(first, pause or round(UNKNOWN_PAUSE_S * fs)) for first, pause in pauses.items()]
        )
        pieces = pieces if part is None else [pieces[part]._replace(position=0)]
        whole, length, gap_length = join(pieces, fs, len(chosen))
        # Markers of one channel are the program's measurements, such as a mark on each wave.
        notes = [
            (m.sample_index // divider, m.text)
            for m in markers
            if m.channel_number is None and not _starts_segment(m)
        ]
        notes += [(first, UNKNOWN_PAUSE) for first, pause in pauses.items() if pause is None and part is None]
        return Source(
            whole,
            length,
            fs,
            [channels[index].name for index in chosen],
            [channels[index].unit for index in chosen],
            stated_fs=stated_fs,
            start=list(segments.values())[part or 0],
            files=[path],
            gap_length=gap_length,
            markers=lambda: [(position_of(pieces, sample), note) for sample, note in notes],
            close=stack.pop_all().close,
        )
