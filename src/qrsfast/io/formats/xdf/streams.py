"""The streams that an XDF file declares. Going through its chunks also checks the sizes that pyxdf trusts."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from ...channels import ECG, Channel, could_be_ecg, named_as_ecg, printable
from ...limits import FormatError, check_channel_count

__all__: list[str] = []

FILE_HEADER, STREAM_HEADER, SAMPLES, FOOTER = 1, 2, 3, 6
MAX_STREAMS = 256
MAX_HEADER_BYTES = 4 << 20
DAMAGED = "this XDF file is damaged"


@dataclass
class Stream:
    number: int
    name: str
    rate: float  # 0 if it is irregular
    channels: list[Channel]
    is_text: bool
    size: int = 0  # of its samples, in bytes


def _count(file: IO[bytes]) -> int | None:
    """A number that says how long it is; None at the end of the file."""
    if not (first := file.read(1)):
        return None
    if first[0] not in (1, 4, 8):
        raise FormatError(DAMAGED)
    return int.from_bytes(file.read(first[0]), "little")


def _channel(element: ElementTree.Element | None, index: int, kind: str, rate: float) -> Channel:
    label, unit, own_kind = (
        printable("" if element is None else element.findtext(tag, ""))[:100]
        for tag in ("label", "unit", "type")
    )
    channel = Channel(label or f"signal {index}", unit, rate)
    if ECG.search((own_kind or kind).casefold()) and could_be_ecg(channel) and not named_as_ecg(channel):
        return channel._replace(name=f"ECG {label or index}")
    # Without a label, only the stream's type tells that it is something else.
    return channel if label or not kind else channel._replace(name=f"{kind} {index}")


def _stream(number: int, header: bytes) -> Stream:
    try:
        info = ElementTree.fromstring(header.decode(errors="replace"))
        count = int(info.findtext("channel_count", ""))
        rate = float(info.findtext("nominal_srate", ""))
    except (ElementTree.ParseError, ValueError):
        raise FormatError(DAMAGED) from None
    check_channel_count(count)
    rate = rate if 0 < rate < math.inf else 0
    name, kind = (printable(info.findtext(tag, ""))[:100] for tag in ("name", "type"))
    kind = "ECG" if not kind and ECG.search(name.casefold()) else kind
    described = info.findall("desc/channels/channel")
    channels = [_channel(described[i] if i < len(described) else None, i, kind, rate) for i in range(count)]
    return Stream(number, name, rate, channels, info.findtext("channel_format") == "string")


def _xml(file: IO[bytes], size: int) -> bytes:
    if not 0 <= size <= MAX_HEADER_BYTES:
        raise FormatError(f"a header in it is damaged, or beyond the limit of {MAX_HEADER_BYTES >> 20} MB")
    text = file.read(size)
    if re.search(rb"<!(DOCTYPE|ENTITY)|\0", text):
        raise FormatError("its XML is damaged or declares entities, which are neither expanded nor fetched")
    return text


def read_streams(path: Path) -> tuple[list[Stream], int]:
    """The streams, and the end of the last whole chunk."""
    size = path.stat().st_size
    streams: dict[int, Stream] = {}
    with path.open("rb") as file:
        end = file.seek(4)
        while (length := _count(file)) is not None and file.tell() + length <= size:
            end = file.tell() + length
            if length < 2:
                raise FormatError(DAMAGED)
            tag = int.from_bytes(file.read(2), "little")
            number = int.from_bytes(file.read(4), "little") if tag != FILE_HEADER else 0
            if tag in (FILE_HEADER, STREAM_HEADER, FOOTER):
                text = _xml(file, end - file.tell())
                if tag == STREAM_HEADER:
                    if number in streams or len(streams) == MAX_STREAMS:
                        raise FormatError(f"it has a stream twice, or over {MAX_STREAMS} streams")
                    streams[number] = _stream(number, text)
            elif tag == SAMPLES:
                if (
                    number not in streams
                    or (_count(file) or 0) * (1 + len(streams[number].channels)) > length
                ):
                    raise FormatError(DAMAGED)
                streams[number].size += length
            file.seek(end)
    return list(streams.values()), end
