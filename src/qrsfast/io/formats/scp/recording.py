"""The sections of an SCP-ECG file, and the rhythm strip in them."""

import datetime as dt
import struct
from binascii import crc_hqx
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...channels import Channel
from ...limits import MAX_LEADS, FormatError, check_whole, usable_length
from ...request import Request
from ...resting import LEAD_CODES
from ...short import Lead, placed, source_of
from ...source import Source
from .huffman import trees_of
from .samples import Beats, Encoded, Floats, add_reference, kept_places

__all__: list[str] = []

PREAMBLE_BYTES, HEADER_BYTES = 6, 16
PATIENT, HUFFMAN, LEADS, BEATS, REFERENCE, RHYTHM, LONG_TERM = 1, 2, 3, 4, 5, 6, 12
DATE_TAG, TIME_TAG, END_TAG = 25, 26, 255
MAX_SAMPLES = 1 << 20  # of a lead, whose 65,535 bytes hold fewer
MAX_DECIMATION = 8
DAMAGED = "this SCP-ECG file is damaged or cut short"


def _sections(content: bytes) -> dict[int, bytes]:
    """Each without its header."""
    (size,) = struct.unpack_from("<I", content, PREAMBLE_BYTES + 4)
    sections = {}
    for offset in range(PREAMBLE_BYTES + HEADER_BYTES, min(PREAMBLE_BYTES + size, 10_000) - 9, 10):
        number, length, start = struct.unpack_from("<H2I", content, offset)
        if 0 < number <= LONG_TERM and length > HEADER_BYTES and number not in sections:
            sections[number] = content[start - 1 + HEADER_BYTES : start - 1 + length]
    return sections


def _start(section: bytes) -> dt.datetime | None:
    fields = {}
    offset = 0
    while offset + 3 <= min(len(section), 1 << 16) and section[offset] != END_TAG:
        tag, size = struct.unpack_from("<BH", section, offset)
        if tag in (DATE_TAG, TIME_TAG):
            fields[tag] = section[offset + 3 : offset + 3 + size]
        offset += 3 + size
    with suppress(KeyError, ValueError, struct.error):
        return dt.datetime(*struct.unpack_from("<H5B", fields[DATE_TAG][:4] + fields[TIME_TAG]))
    return None


class Strip:
    def __init__(self, sections: dict[int, bytes], has_bimodal: bool) -> None:
        count, flags = struct.unpack_from("<2B", sections[LEADS])
        if not 1 <= count <= MAX_LEADS:
            raise FormatError(f"it has {count} leads, and 1 to {MAX_LEADS} can be read")
        leads = [struct.unpack_from("<2IB", sections[LEADS], 2 + 9 * i) for i in range(count)]
        shift = 0 if all(first for first, _, _ in leads) else 1  # for a writer that counts from 0
        self.leads = [(first + shift, last + shift, code) for first, last, code in leads]
        trees = trees_of(sections[HUFFMAN]) if HUFFMAN in sections else None
        self.rhythm = Encoded.of(sections[RHYTHM], count, trees)
        self.interval_us = self.rhythm.interval_us
        self.is_subtracted = bool(flags & 1)
        is_bimodal = has_bimodal and self.rhythm.is_bimodal
        if not (self.is_subtracted or is_bimodal):
            return
        self.beats = Beats.of(sections[BEATS])
        self.reference = Encoded.of(sections[REFERENCE], count, trees)
        self.interval_us = self.reference.interval_us
        factor = self.rhythm.interval_us / self.interval_us
        if factor not in range(1, (MAX_DECIMATION if is_bimodal else 1) + 1):
            raise FormatError("the rates of its reference beat and its rhythm do not fit together")

    def nanovolts(self, lead: int) -> Floats:
        """They may be fewer than the lead's definition states."""
        first, last, _ = self.leads[lead]
        if not 1 <= first <= last <= MAX_SAMPLES:
            raise FormatError(DAMAGED)
        length = last - first + 1
        if (factor := self.rhythm.interval_us // self.interval_us) == 1:
            values = self.rhythm.values(lead, length)
        else:
            places = kept_places(self.beats, first - 1, length, factor)
            kept = self.rhythm.values(lead, len(places))
            reached = length if len(kept) == len(places) else int(places[len(kept)])
            values = np.interp(np.arange(reached), places[: len(kept)], kept) if len(kept) else kept
        if self.is_subtracted:
            reference = self.reference.values(lead, -(-1000 * self.beats.reference_ms // self.interval_us))
            add_reference(values, first - 1, reference, self.beats)
        return values


def open_recording(path: Path, request: Request) -> Source:
    check_whole(path.stat().st_size, "SCP-ECG")
    content = path.read_bytes()
    try:
        crc, size = struct.unpack_from("<HI", content)
        sections = _sections(content)
        if RHYTHM not in sections:
            kind = (
                "a long-term ECG of version 3, which is not read"
                if LONG_TERM in sections
                else "no rhythm strip"
            )
            raise FormatError(f"it holds {kind}")
        # From version 3.0 on, the byte that announced bimodal compression has another use.
        strip = Strip(sections, has_bimodal=content[PREAMBLE_BYTES + 9] < 30)
    except (struct.error, KeyError):
        raise FormatError(DAMAGED) from None
    values = [strip.nanovolts(index) for index in range(len(strip.leads))]
    if crc != crc_hqx(content[2:size], 0xFFFF):
        request.warn("its CRC is wrong, so the signal may be damaged")
    lengths = [
        (last - first + 1, len(own)) for (first, last, _), own in zip(strip.leads, values, strict=True)
    ]
    usable_length(request.path, *max(lengths, key=lambda pair: pair[0] - pair[1]))
    unit, step = ("mV", 1e-6) if strip.rhythm.nanovolts else ("", 1)
    leads = [
        (first - 1, Lead(Channel(LEAD_CODES.get(code, f"ECG {index + 1}"), unit), values[index], step))
        for index, (first, _, code) in enumerate(strip.leads)
    ]
    start = _start(sections.get(PATIENT, b""))
    return source_of(placed(leads), request.channels, 1e6 / strip.interval_us, start, request)
