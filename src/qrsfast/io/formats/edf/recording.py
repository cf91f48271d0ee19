"""The header of an EDF file, and the recording that it describes.

The patient field serves only to take its words out of the annotations.
"""

import datetime as dt
import math
import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...channels import Channel, choose
from ...decoding.gaps import check_part, join, wanted_part
from ...decoding.packed import fits_float32, read_bytes
from ...limits import FormatError, check_channel_count, usable_length
from ...markers import without_names
from ...request import Request
from ...source import Integers, Piece, Source, Stored, position_of
from .annotations import ANNOTATION_LABELS, Annotations
from .records import Records, Signal, text_of

__all__: list[str] = []

# Label, transducer, unit, physical and digital minimum and maximum, filter, samples in a record.
SIGNAL_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8)


def _number(field: bytes) -> float:
    try:
        return float(text_of(field).replace(",", "."))
    except ValueError:
        return math.nan


def _count(field: bytes, what: str) -> int:
    if not ((value := _number(field)).is_integer() and 0 <= value < 1e8):
        raise FormatError(f"the EDF header is damaged: its number of {what} is not a count")
    return int(value)


def _signals(header: bytes, count: int, sample_bytes: int) -> list[Signal]:
    columns, offset = [], 0
    for width in SIGNAL_FIELD_WIDTHS:
        columns.append([header[offset + i * width : offset + (i + 1) * width] for i in range(count)])
        offset += count * width
    signals, first = [], 0
    for index, (label, _, unit, *ranges, _, per_record) in enumerate(zip(*columns, strict=True)):
        low, high, digital_low, digital_high = map(_number, ranges)
        samples = _count(per_record, "samples in a record")
        gain = (digital_high - digital_low) / (high - low) if high != low else 0
        baseline = digital_low - low * gain
        usable = samples > 0 and gain != 0 and math.isfinite(baseline)
        channel = Channel(text_of(label) or f"signal {index}", text_of(unit), samples, usable)
        signals.append(Signal(channel, first, samples, baseline, gain))
        first += samples * sample_bytes
    return signals


def _start(header: bytes, onset: float) -> dt.datetime | dt.time | None:
    time = None
    try:
        hour, minute, second = map(int, re.findall(rb"\d+", header[176:184]))
        time = dt.time(hour, minute, second)
        if header[88:168].startswith(b"Startdate X"):  # anonymised
            return time
        day, month, *short = map(int, re.findall(rb"\d+", header[168:176]))
        full = re.match(rb"Startdate \d\d-\w{3}-(\d{4})", header[88:168])
        year = int(full[1]) if full else short[0] + (1900 if short[0] >= 85 else 2000)
        return dt.datetime.combine(dt.date(year, month, day), time) + dt.timedelta(seconds=onset)
    except (ValueError, IndexError, OverflowError):
        return time


def _onsets(records: Records, clock: Signal, count: int) -> NDArray[np.float64]:
    """The time of each record, which its first annotation states; NaN where it does not."""
    onsets, size = np.full(count, np.nan), min(clock.samples * records.sample_bytes, 40)
    with records.path.open("rb", buffering=0) as file:
        for record in range(count):
            file.seek(records.offset + record * records.size + clock.first)
            if onset := re.match(rb"[-+]\d+\.?\d*(?=[\x14\x15])", file.read(size)):
                onsets[record] = float(onset[0])
    return onsets


def _runs(
    onsets: NDArray[np.float64], duration: float, samples: int, request: Request
) -> list[tuple[int, int]]:
    """The first record and the position of each unbroken run of an EDF+D file's records."""
    if not (np.diff(onsets) > 0).all():
        raise FormatError("the time stamps of its EDF+D records are missing or out of order")
    late = np.rint(np.round((onsets - onsets[0]) / duration * samples - np.arange(len(onsets)) * samples, 3))
    # One stamp out of line with both of its neighbours is a slip of the clock, not a gap.
    steady = late.copy()
    steady[1:-1] = np.median([late[:-2], late[1:-1], late[2:]], axis=0)
    shifts = np.maximum.accumulate(steady)
    if (stray := np.abs(shifts - late).max()) > 1:
        request.warn(
            f"some EDF+D records overlap, by up to {stray / samples * duration:.3g} s; "
            "reading them one after the other"
        )
    firsts = [0, *(np.flatnonzero(np.diff(shifts)) + 1).tolist()]
    return [(first, first * samples + int(shifts[first])) for first in firsts]


def _record_count(stated_field: bytes, present: int, samples: int, request: Request) -> int:
    if not (stated := _number(stated_field)) > 0:
        request.warn(
            f"the header states {stated:g} records, as while recording; reading the {present:,} there are"
        )
    elif stated < present:
        request.warn(
            f"the header states {stated:,.0f} records but the file holds {present:,}; reading them all"
        )
    else:
        usable_length(request.path, _count(stated_field, "records") * samples, present * samples)
    return present


def open_recording(path: Path, request: Request) -> Source:
    part, request = wanted_part(request)
    size = path.stat().st_size
    header = read_bytes(path, 0, min(size, 256))
    count = _count(header[252:256], "signals")
    check_channel_count(count)
    offset, sample_bytes = 256 * (count + 1), 3 if header[0] == 0xFF else 2
    if size < offset:
        raise FormatError(f"the file ends inside the EDF header of its {count} signals")
    signals = _signals(read_bytes(path, 256, offset - 256), count, sample_bytes)
    records = Records(path, offset, sum(s.samples for s in signals) * sample_bytes, sample_bytes)
    clock = next((s for s in signals if s.channel.name in ANNOTATION_LABELS), None)
    annotations = Annotations(records, signals, (size - offset) // max(records.size, 1))
    signals = [s for s in signals if s.channel.name not in ANNOTATION_LABELS]
    if not signals:
        raise FormatError("this EDF file holds only annotations; name the file with the signals")
    chosen = [signals[i] for i in choose([s.channel for s in signals], request.channels)]
    samples, duration = chosen[0].samples, _number(header[244:252])
    stated_fs = round(samples / duration, 9) if duration > 0 else None
    fs = request.rate(stated_fs)

    present = _record_count(header[236:244], (size - offset) // records.size, samples, request)
    broken = header[192:197] in (b"EDF+D", b"BDF+D")
    onsets = _onsets(records, clock, present if broken else 1) if clock and present else np.zeros(1)
    runs = [(0, 0)]
    if len(onsets) > 1:
        runs = _runs(onsets, samples / (stated_fs or fs), samples, request)
    fill = partial(records.fill, chosen, annotations.take)
    ends = [first for first, _ in runs[1:]] + [present]
    pieces = [
        Piece(position, (end - first) * samples, fill, first * samples)
        for (first, position), end in zip(runs, ends, strict=True)
    ]
    check_part(part, len(pieces))
    if part is not None:
        pieces = [pieces[part]._replace(position=0)]
    whole, length, gap_length = join(pieces, fs, len(chosen))
    onset_s = float(np.nan_to_num(onsets[runs[part or 0][0]]))

    def markers() -> Iterator[tuple[float, str]]:
        identity = text_of(header[8:88]).split()
        for time_s, note in annotations.notes():
            yield (time_s - onset_s) * (stated_fs or fs), without_names(note, identity)
        for record, note in annotations.presses():
            yield position_of(pieces, record * samples), note

    def fill_stored(out: Integers, start: int) -> bool:
        piece = pieces[bisect_right(pieces, start, key=lambda piece: piece.position) - 1]
        if unbroken := start + len(out) <= piece.position + piece.length:
            fill(out, piece.offset + start - piece.position)
        return unbroken

    stored = Stored(fill_stored, [s.baseline for s in chosen], [s.gain for s in chosen])
    return Source(
        whole,
        length,
        fs,
        [s.channel.name for s in chosen],
        [s.channel.unit for s in chosen],
        start=_start(header, onset_s),
        stated_fs=stated_fs,
        files=[path],
        narrow=all(fits_float32(8 * sample_bytes, s.baseline, s.gain) for s in chosen),
        gap_length=gap_length,
        markers=markers,
        stored=stored if sample_bytes == 2 else None,
    )
