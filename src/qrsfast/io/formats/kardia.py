"""AliveCor's .atc files, from Kardia devices of one lead, six or twelve."""

import datetime as dt
import struct
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..limits import FormatError, check_objects, check_whole, usable_length
from ..request import Request
from ..resting import STANDARD_LEADS, lead_in_millivolts
from ..short import source_of
from ..source import Source

__all__: list[str] = []

HEADER_BYTES = 12
LEADS = dict(zip((b"ecg%c" % mark for mark in b" 23456789abc"), STANDARD_LEADS, strict=True))
INT16 = 1


def _blocks(content: bytes, request: Request) -> dict[bytes, bytes]:
    blocks: dict[bytes, bytes] = {}
    offset = HEADER_BYTES
    count = 0
    is_sound = True
    while offset + 8 <= len(content):
        check_objects(count := count + 1)
        name, size = struct.unpack_from("<4sI", content, offset)
        end = offset + 8 + size
        blocks.setdefault(name, content[offset + 8 : end])
        if name in LEADS:
            usable_length(request.path, size // 2, len(blocks[name]) // 2)
        # The description calls it a CRC, but the maker's programs add up the bytes.
        total = int(np.frombuffer(content[offset:end], np.uint8).sum(dtype=np.uint64)) % (1 << 32)
        is_sound &= end + 4 > len(content) or total == int.from_bytes(content[end : end + 4], "little")
        offset = end + 4
    if not is_sound:
        request.warn("a checksum in it is wrong, so the signal may be damaged")
    return blocks


def _start(info: bytes) -> dt.datetime | None:
    with suppress(ValueError):
        return dt.datetime.fromisoformat(info[:32].partition(b"\0")[0].decode())
    return None


def open_recording(path: Path, request: Request) -> Source:
    check_whole(path.stat().st_size, "a Kardia file")
    blocks = _blocks(path.read_bytes(), request)
    if len(blocks.get(b"fmt ", b"")) < 5:
        raise FormatError("this Kardia file is damaged or cut short: it has no format block")
    kind, fs, nanovolts = struct.unpack_from("<BHH", blocks[b"fmt "])
    if kind != INT16:
        raise FormatError("its samples are not 16-bit integers")
    leads = [
        lead_in_millivolts(
            name, np.frombuffer(data, "<i2", len(data) // 2), nanovolts or 1, "nV" if nanovolts else ""
        )
        for block, name in LEADS.items()
        if (data := blocks.get(block))
    ]
    return source_of(leads, request.channels, fs, _start(blocks.get(b"info", b"")), request)
