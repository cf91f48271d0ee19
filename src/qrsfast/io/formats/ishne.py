"""ISHNE 1.0 Holter files. The patient's name, ID and birth date are never decoded."""

import datetime as dt
import struct
from binascii import crc_hqx
from functools import partial
from pathlib import Path

from ..channels import Channel, choose
from ..decoding.packed import Lead, PackedFile, read_bytes
from ..limits import FormatError, usable_length
from ..request import Request
from ..source import Source, Stored

__all__: list[str] = []

FIXED_HEADER_BYTES = 522
MAX_HEADER_BYTES = 16 << 20
LEAD_SLOTS = 12
LEAD_NAMES = dict(enumerate("X Y Z I II III aVR aVL aVF V1 V2 V3 V4 V5 V6 ES AS AI".split(), start=2))  # noqa: SIM905


def _start(header: bytes) -> dt.datetime | dt.time | None:
    day, month, year = struct.unpack_from("<3h", header, 138)
    hour, minute, second = struct.unpack_from("<3h", header, 150)
    time = None
    try:
        time = dt.time(hour, minute, second)
        return dt.datetime.combine(dt.date(year, month, day), time)
    except ValueError:
        return time


def open_recording(path: Path, request: Request) -> Source:
    size = path.stat().st_size
    if size < FIXED_HEADER_BYTES:
        raise FormatError("the file ends inside its ISHNE header")
    header = read_bytes(path, 0, FIXED_HEADER_BYTES)
    crc, _, stated, _, offset = struct.unpack_from("<H4I", header, 8)
    count, *fields = struct.unpack_from(f"<{1 + 3 * LEAD_SLOTS}h", header, 156)
    if not FIXED_HEADER_BYTES <= offset <= min(size, MAX_HEADER_BYTES):
        raise FormatError(f"the ISHNE header is damaged: it puts the ECG at byte {offset:,} of {size:,}")
    if not 1 <= count <= LEAD_SLOTS:
        raise FormatError(f"the ISHNE header is damaged: it states {count} leads, not 1 to {LEAD_SLOTS}")
    stated_fs = struct.unpack_from("<h", header, 272)[0]
    fs = request.rate(stated_fs)
    if crc and crc != crc_hqx(read_bytes(path, 10, offset - 10), 0xFFFF):
        request.warn("the CRC of the ISHNE header is wrong, so the header may be damaged")

    nanovolts = fields[2 * LEAD_SLOTS :]
    channels = [
        Channel(LEAD_NAMES.get(fields[i], f"ECG{i + 1}"), "mV" if nanovolts[i] > 0 else "")
        for i in range(count)
    ]
    chosen = choose(
        channels, range(count) if request.channels is None else request.channels, presume_ecg=True
    )
    leads = [Lead(k, i, 0, 1e6 / nanovolts[i] if nanovolts[i] > 0 else 1) for k, i in enumerate(chosen)]
    present = (size - offset) // (2 * count)
    if stated // count == present:  # some recorders count the samples of all leads
        stated = present
    if 0 < stated < present:
        request.warn(
            f"the header states {stated:,} samples but the file holds {present:,}; ignoring the rest"
        )
    file = PackedFile.at(path, 16, count, offset)
    stored = Stored(
        lambda out, start: file.fill_stored(leads, out, start) is not None,
        baselines=[0] * len(leads),
        gains=[lead.gain for lead in leads],
    )
    return Source(
        partial(file.fill, leads),
        usable_length(request.path, stated or None, present),
        fs,
        [channels[i].name for i in chosen],
        [channels[i].unit for i in chosen],
        start=_start(header),
        stated_fs=stated_fs,
        files=[path],
        narrow=True,
        stored=stored,
    )
