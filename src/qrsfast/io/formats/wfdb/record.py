"""WFDB records, of one segment or many."""

from collections import defaultdict
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from ...channels import Channel, choose, rescaling
from ...decoding.packed import BITS, Lead, PackedFile, fits_float32
from ...decoding.spool import Spool
from ...limits import FormatError, check_gaps, usable_length
from ...request import Request
from ...source import Block, Fill, Integers, Piece, Source, Stored, splice
from .checksum import Checksums
from .header import NO_FILE, Header, Signal, read_header
from .rare import RARE_FORMATS, decode_rare

__all__: list[str] = []


def _open_file(header: Header, name: str, per_frame: int, spool: Spool) -> tuple[PackedFile, int]:
    """One signal file, and how many frames it holds."""
    members = [i for i, signal in enumerate(header.signals) if signal.file == name and not signal.is_null]
    first, path = header.signals[members[0]], header.path.parent / name
    width = sum(header.signals[i].per_frame for i in members)
    if not path.is_file():
        raise FormatError(f"its signal file {name!r} is missing; put it beside the header")
    if first.format in BITS:
        frames = max(path.stat().st_size - first.offset, 0) * 8 // BITS[first.format] // width
        return PackedFile.at(path, first.format, width, first.offset, per_frame), frames
    if first.format not in RARE_FORMATS:
        raise FormatError(f"{first.format} is not a WFDB signal format")
    decoded = PackedFile(spool.read, 32, width, spool.size, per_frame)
    return decoded, decode_rare(header, members, spool)


def _open_segment(
    header: Header, indices: list[int | None], layout: list[Signal], spool: Spool
) -> tuple[Fill, int, Stored | None]:
    """Read the signals at `indices` (None for an absent one) in the units of `layout`; also count frames."""
    per_frame = layout[0].per_frame
    groups: dict[tuple[str, int], list[Lead]] = defaultdict(list)
    for column, index in enumerate(indices):
        if index is None or (signal := header.signals[index]).is_null:
            continue
        if signal.per_frame != per_frame:
            raise FormatError(f"signal {signal.name!r} changes its rate in segment {header.path.stem}")
        slot = sum(
            other.per_frame
            for other in header.signals[:index]
            if other.file == signal.file and not other.is_null
        )
        gain = signal.gain * (rescaling(layout[column].unit, signal.unit) or 1)
        groups[signal.file, signal.skew].append(Lead(column, slot, signal.baseline, gain))
    files = {name: _open_file(header, name, per_frame, spool) for name in dict(iter(groups))}
    present = min((frames for _, frames in files.values()), default=header.frames or 0)
    length = usable_length(header.path, header.frames and header.frames * per_frame, present * per_frame)
    checksums = {
        name: Checksums(header.path, [header.signals[indices[lead.column] or 0] for lead in leads], length)
        for (name, skew), leads in groups.items()
        if not skew and header.frames and header.frames <= present and files[name][0].read != spool.read
    }

    is_complete = sum(len(leads) for (_, skew), leads in groups.items() if not skew) == len(indices)

    def fill(out: Block, start: int) -> None:
        if not is_complete:
            out[:] = np.nan
        for (name, skew), leads in groups.items():
            first = start + skew * per_frame
            if first < length:
                sums = files[name][0].fill(leads, out[: length - first], first)
                if not skew and name in checksums:
                    checksums[name].add(start, len(out), sums)

    def fill_stored(out: Integers, start: int) -> bool:
        for (name, _), leads in groups.items():
            if (sums := files[name][0].fill_stored(leads, out, start)) is None:
                return False
            if name in checksums:
                checksums[name].add(start, len(out), sums)
        return True

    stored = Stored(fill_stored, [s.baseline for s in layout], [s.gain for s in layout])
    holds_int16 = is_complete and all(file.holds_int16 for file, _ in files.values())
    return fill, length // per_frame, stored if holds_int16 else None


def segment_headers(header: Header) -> list[Header | None]:
    """The header of each segment; None for a gap."""
    known: dict[str, Header | None] = {NO_FILE: None}
    for name, _ in header.segments:
        if name not in known:
            path = header.path.parent / f"{name}.hea"
            if not path.is_file():
                raise FormatError(f"the header of its segment {name!r} is missing; put it beside this one")
            try:
                known[name] = read_header(path, with_start=False)
            except FormatError as error:
                raise FormatError(f"segment {name!r}: {error}") from None
    return [known[name] for name, _ in header.segments]


def record_files(headers: list[Header]) -> list[Path]:
    names = [(h.path.parent, name) for h in headers for name in (h.path.name, *(s.file for s in h.signals))]
    return [folder / name for folder, name in dict.fromkeys(names) if name != NO_FILE]


def _join_segments(
    header: Header, segments: list[Header | None], chosen: list[int], signals: list[Signal], spool: Spool
) -> tuple[Fill, int]:
    layout = [signals[i] for i in chosen]
    per_frame, variable = layout[0].per_frame, header.segments[0][1] == 0
    pieces, position, present = [], 0, 0
    for segment, (_, frames) in zip(segments, header.segments, strict=True):
        if segment and frames:
            indices: list[int | None] = []
            for i in chosen:
                same = [
                    j
                    for j, s in enumerate(segment.signals)
                    if (s.name == signals[i].name if variable else j == i)
                ]
                repeat = sum(s.name == signals[i].name for s in signals[:i]) if variable else 0
                indices.append(same[repeat] if repeat < len(same) else None)
            fill, held, _ = _open_segment(segment, indices, layout, spool)
            pieces.append(Piece(position, min(held, frames) * per_frame, fill))
            present += min(pieces[-1].length, per_frame * _bits_on_disk(segment))
        position += frames * per_frame
    check_gaps(position, present, len(chosen))
    return splice(pieces), position // per_frame


def _bits_on_disk(header: Header) -> int:
    """A bound on the frames of a segment that does not rest on what its header claims."""
    return 8 * sum(path.stat().st_size for path in record_files([header]) if path.is_file())


def open_recording(path: Path, request: Request) -> Source:
    header = read_header(path)
    segments = segment_headers(header)
    headers = [header, *filter(None, segments)]
    signals = next((h.signals for h in headers if h.signals), None)
    if not signals:
        raise FormatError("this WFDB record has no signals")
    channels = [Channel(s.name, s.unit, s.per_frame, bool(segments) or not s.is_null) for s in signals]
    chosen = choose(channels, request.channels, presume_ecg=True)
    layout = [signals[i] for i in chosen]
    stated_fs = header.fs * layout[0].per_frame
    fs = request.rate(stated_fs)
    stored = [s for h in headers[1:] for s in h.signals if not s.is_null] or layout
    uncalibrated = {s.name for s in stored if not s.calibrated}
    with ExitStack() as stack:
        spool = stack.enter_context(closing(Spool()))  # one for all segments
        integers = None
        if segments:
            fill, frames = _join_segments(header, segments, chosen, signals, spool)
        else:
            fill, frames, integers = _open_segment(header, [*chosen], layout, spool)
        return Source(
            fill,
            frames * layout[0].per_frame,
            fs,
            [s.name for s in layout],
            ["" if s.name in uncalibrated else s.unit for s in layout],
            start=header.start,
            stated_fs=stated_fs,
            files=record_files(headers),
            narrow=all(fits_float32(BITS.get(s.format, 32), s.baseline, s.gain) for s in stored),
            stored=integers,
            close=stack.pop_all().close,
        )
