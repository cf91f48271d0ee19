"""BrainVision recordings: a .vhdr header, a file of binary or text samples, and a .vmrk file of markers."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from functools import partial
from itertools import chain, islice
from pathlib import Path, PureWindowsPath

import numpy as np

from ..channels import Channel, choose, printable
from ..decoding.flat import Flat
from ..decoding.gaps import check_part, join, place, wanted_part
from ..decoding.numbers import SKIP, parse_lines, parse_list
from ..decoding.packed import read_bytes
from ..decoding.spool import Spool
from ..decoding.text import decode
from ..limits import FormatError, check_channel_count, usable_length
from ..request import Request, rate_of_interval
from ..source import Block, Piece, Source, position_of
from .lines import read_lines

__all__: list[str] = []

MAX_HEADER_BYTES = 16 << 20
MAX_CHANNEL_LINE = 1 << 26  # characters, where text has a line for each channel
NEW_SEGMENT = "New Segment"
TYPES = {"INT_16": "i2", "UINT_16": "u2", "INT_32": "i4", "IEEE_FLOAT_32": "f4"}

Sections = dict[str, dict[str, str]]


def _sections(path: Path) -> Sections:
    """The settings, with the names of sections and keys in lower case."""
    if path.stat().st_size > MAX_HEADER_BYTES:
        raise FormatError(
            f"{path.name} is over {MAX_HEADER_BYTES >> 20} MB, too long for a BrainVision header"
        )
    sections: Sections = defaultdict(dict)
    section = ""
    for line in re.split(r"[\r\n]+", decode(path.read_bytes())):
        key, equals, value = line.strip().partition("=")
        if key.startswith("["):
            section = key.strip("[]").lower()
        elif equals and not key.startswith(";"):
            sections[section][key.strip().lower()] = value.strip()
    return sections


def _number(text: str, what: str) -> float:
    with suppress(ValueError):
        if np.isfinite(value := float(text.replace(",", "."))):
            return value
    raise FormatError(f"its BrainVision header has no number for {what}")


def _count(settings: dict[str, str], key: str) -> int:
    if not 0 <= (value := _number(settings.get(key.lower(), "0"), key)) < 1e12:
        raise FormatError(f"{key} in its BrainVision header is not a count")
    return int(value)


def _beside(header: Path, name: str) -> Path:
    """A file that the header names. It lies in the header's folder, and has often been renamed with it."""
    named = header.parent / PureWindowsPath(printable(name)[:200].replace("$b", header.stem)).name
    renamed = header.parent / (header.stem + named.suffix)
    return renamed if named.suffix and renamed.is_file() and not named.is_file() else named


def data_file(header: Path) -> Path:
    return _beside(header, _sections(header)["common infos"].get("datafile", ""))


def _channels(sections: Sections) -> tuple[list[Channel], list[float]]:
    """The channels, and the physical size of a step of each."""
    count = _count(sections["common infos"], "NumberOfChannels")
    check_channel_count(count)
    channels = []
    resolutions = []
    for index in range(count):
        name, _, resolution, unit, *_ = (sections["channel infos"].get(f"ch{index + 1}", "") + ",,,").split(
            ","
        )
        name = printable(name.replace("\\1", ",")) or f"signal {index}"
        channels.append(Channel(name, printable(unit) or "µV"))
        resolutions.append(_number(resolution.strip() or "1", f"the resolution of channel {index + 1}"))
    return channels, resolutions


def _binary(data: Path, sections: Sections, width: int, interleaved: bool) -> Flat:
    settings = sections["binary infos"]
    if not (code := TYPES.get(settings.get("binaryformat", "INT_16").upper())):
        raise FormatError(f"its BinaryFormat is none of {', '.join(TYPES)}")
    dtype = np.dtype((">" if settings.get("usebigendianorder", "").upper() == "YES" else "<") + code)
    offset = _count(settings, "DataOffset")
    held = max(data.stat().st_size - offset - _count(settings, "TrailerSize"), 0) // dtype.itemsize
    stated = _count(sections["common infos"], "DataPoints")
    if not (interleaved or stated) and held % width:
        raise FormatError("its vectorised data file is cut short, so the channels cannot be told apart")
    return Flat(partial(read_bytes, data), offset, dtype, stated or held // width, width, interleaved)


def _spool_text_rows(
    data: Path, settings: dict[str, str], width: int, chosen: list[int], spool: Spool
) -> Flat:
    """Text with a line for each sample."""
    mark = "," if settings.get("decimalsymbol") == "," else "."
    skipped = _count(settings, "SkipColumns")
    check_channel_count(skipped + width)
    marks = SKIP * skipped + mark * width
    titles = _count(settings, "SkipLines")
    with closing(read_lines(data)) as batches:
        for batch in batches:
            lines = list(filter(str.strip, batch[titles:]))
            titles = max(titles - len(batch), 0)
            text = "\n".join(lines)
            values, odd = parse_lines(text.replace(",", " ") if mark == "." else text, len(lines), " ", marks)
            if odd:
                sample = spool.size // (8 * len(chosen)) + odd[0]
                raise FormatError(f"sample {sample:,} in {data.name} is not {width} numbers")
            spool.append(values[:, chosen])
    return Flat(spool.read, 0, np.dtype(float), spool.size // (8 * len(chosen)), len(chosen))


def _spool_text_channels(
    data: Path, settings: dict[str, str], channels: list[Channel], chosen: list[int], spool: Spool
) -> Flat:
    """Text with a line for each channel."""
    mark = "," if settings.get("decimalsymbol") == "," else "."
    skipped = min(_count(settings, "SkipColumns"), MAX_CHANNEL_LINE)
    lengths = set()
    for index in chosen:
        with closing(read_lines(data, MAX_CHANNEL_LINE)) as batches:
            lines = islice(chain.from_iterable(batches), _count(settings, "SkipLines"), None)
            line = next(islice(filter(str.strip, lines), index, None), "").lstrip()
        name = channels[index].name
        if skipped and line.startswith(name):  # it may have spaces in it
            line = "name" + line[len(name) :]
        values = parse_list("".join(line.split(maxsplit=skipped)[skipped:]), f"channel {name!r}", mark)
        lengths.add(len(values))
        spool.append(values)
    if len(lengths) > 1 or 0 in lengths:
        raise FormatError(f"{data.name} is cut short: its channels are not all of one length")
    return Flat(spool.read, 0, np.dtype(float), lengths.pop(), len(chosen), interleaved=False)


def _marker_rows(path: Path) -> Iterator[tuple[str, str, int, str]]:
    """The type, description, sample and time stamp of each marker."""
    for marker in _sections(path)["marker infos"].values() if path.is_file() else ():
        kind, description, position, _, _, stamp, *_ = (marker + ",,,,,").split(",")
        if re.fullmatch(r"\d{1,12}", position):
            yield kind, description.replace("\\1", ","), max(int(position) - 1, 0), stamp


def _segments(markers: Path, length: int) -> dict[int, dt.datetime | None]:
    """The first sample of each stretch that was recorded without a pause, and its time."""
    segments: dict[int, dt.datetime | None] = {0: None}
    for kind, _, first, stamp in _marker_rows(markers):
        if kind == NEW_SEGMENT and first < length:
            segments[first] = None
            with suppress(ValueError):
                segments[first] = dt.datetime.strptime(stamp.strip(), "%Y%m%d%H%M%S%f")
    return dict(sorted(segments.items()))


def open_recording(path: Path, request: Request) -> Source:
    part, request = wanted_part(request)
    sections = _sections(path)
    common = sections["common infos"]
    if common.get("datatype", "TIMEDOMAIN").upper() != "TIMEDOMAIN":
        raise FormatError("it holds a spectrum, not a signal in time")
    channels, resolutions = _channels(sections)
    chosen = choose(channels, request.channels)
    stated_fs = rate_of_interval(_number(common.get("samplinginterval", "0"), "SamplingInterval") * 1e-6)
    fs = request.rate(stated_fs)
    data = data_file(path)
    if not data.is_file():
        raise FormatError(f"its data file {data.name!r} is missing; put it beside the header")
    interleaved = not common.get("dataorientation", "").upper().startswith("VECTOR")
    with ExitStack() as stack:
        columns = list(range(len(chosen)))
        spool = stack.enter_context(closing(Spool()))
        if common.get("dataformat", "BINARY").upper() != "ASCII":
            flat = _binary(data, sections, len(channels), interleaved)
            columns = chosen
        elif interleaved:
            flat = _spool_text_rows(data, sections["ascii infos"], len(channels), chosen, spool)
        else:
            flat = _spool_text_channels(data, sections["ascii infos"], channels, chosen, spool)
        present = flat.present(spool.size if columns is not chosen else data.stat().st_size, columns)
        length = usable_length(path, _count(common, "DataPoints") or flat.length, present)
        scales = [resolutions[i] for i in chosen]

        def fill(out: Block, start: int) -> None:
            flat.fill(columns, out, start)
            with np.errstate(all="ignore"):
                out *= scales

        markers = _beside(path, common.get("markerfile", ""))
        segments = _segments(markers, length)
        check_part(part, len(segments))
        kept = slice(None) if part is None else slice(part, part + 1)
        edges = zip(segments, [*list(segments)[1:], length], strict=True)
        pieces = [Piece(0, end - first, fill, first) for first, end in edges][kept]
        starts = list(segments.values())[kept]
        pieces = place(pieces, starts, stated_fs or fs, request)
        whole, length, gap_length = join(pieces, fs, len(chosen))
        return Source(
            whole,
            length,
            fs,
            [channels[i].name for i in chosen],
            [channels[i].unit for i in chosen],
            start=starts[0],
            stated_fs=stated_fs,
            files=[path, data, *filter(Path.is_file, [markers])],
            narrow=flat.dtype.itemsize == 2 and all(1e-20 < abs(scale) < 1e20 for scale in scales),
            gap_length=gap_length,
            markers=lambda: [
                (position_of(pieces, sample), description or kind)
                for kind, description, sample, _ in _marker_rows(markers)
                if kind != NEW_SEGMENT
            ],
            close=stack.pop_all().close,
        )
