"""WAV files, as Hexoskin and sound cards write them. The standard library reads no floating-point ones."""

import struct
from functools import partial
from pathlib import Path

import numpy as np

from ..channels import Channel, choose
from ..decoding.flat import Flat
from ..decoding.packed import Lead, PackedFile, read_bytes
from ..limits import MAX_FS, MAX_OBJECTS, FormatError, check_channel_count, usable_length
from ..request import Request
from ..source import Block, Fill, Source

__all__: list[str] = []

PCM, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE
TYPES = {
    (PCM, 1): "u1",
    (PCM, 2): "<i2",
    (PCM, 3): "V3",
    (PCM, 4): "<i4",
    (FLOAT, 4): "<f4",
    (FLOAT, 8): "<f8",
}
IN_DS64 = 0xFFFFFFFF
MAX_AUDIO_FS = 384_000
REDUCED_FS = 1000  # at least, for a sound card's rate


def _chunks(path: Path, size: int) -> tuple[bytes, int, int]:
    """The content of the format chunk, and the offset and stated size of the samples."""
    offset = 12
    description = b""
    long_length = 0
    for _ in range(MAX_OBJECTS):
        if offset + 8 > size:
            break
        name, length = struct.unpack("<4sI", read_bytes(path, offset, 8))
        offset += 8
        if name == b"fmt ":
            description = read_bytes(path, offset, min(length, 40, size - offset))
        if name == b"ds64" and offset + 16 <= size:  # RF64's sizes, of the file and then of the samples
            long_length = int.from_bytes(read_bytes(path, offset + 8, 8), "little")
        if name == b"data" and len(description) >= 16:
            return description, offset, long_length if length == IN_DS64 else length
        offset += length + length % 2
    raise FormatError("its WAV header is damaged or cut short")


def _averaged(fill: Fill, factor: int) -> Fill:
    def fill_means(out: Block, start: int) -> None:
        for done in range(0, len(out), 4096):
            part = out[done : done + 4096]
            fast = np.empty((len(part) * factor, out.shape[1]), order="F")
            fill(fast, (start + done) * factor)
            part[:] = fast.T.reshape(out.shape[1], -1, factor).mean(axis=2).T

    return fill_means


def _samples(flat: Flat, chosen: list[int]) -> Fill:
    if flat.dtype.itemsize == 3:
        packed = PackedFile(flat.read, 24, flat.width, flat.offset)
        return partial(packed.fill, [Lead(place, column, 0, 1) for place, column in enumerate(chosen)])
    return partial(flat.fill, chosen)


def open_recording(path: Path, request: Request) -> Source:
    size = path.stat().st_size
    description, offset, stated_bytes = _chunks(path, size)
    kind, count, rate, _, frame_bytes = struct.unpack_from("<HHIIH", description)
    if kind == EXTENSIBLE:
        kind = int.from_bytes(description[24:26], "little")
    check_channel_count(count)
    if not (code := TYPES.get((kind, frame_bytes / count))):
        raise FormatError("its WAV samples are compressed or damaged; save them as PCM or floating point")
    channels = [Channel(f"signal {i}") for i in range(count)]
    chosen = choose(channels, request.channels, presume_ecg=True)
    flat = Flat(partial(read_bytes, path), offset, np.dtype(code), stated_bytes // frame_bytes, count)
    stated = flat.length if stated_bytes else None  # a file that was still being written states no size
    length = usable_length(request.path, stated, flat.present(size, chosen))
    fill = _samples(flat, chosen)
    stated_fs: float = rate
    if MAX_FS < rate <= MAX_AUDIO_FS and not request.fs:
        factor = next(n for n in range(rate // REDUCED_FS, 0, -1) if rate % n == 0)
        stated_fs = rate / factor
        request.warn(f"its {rate:,} Hz are averaged down to {stated_fs:g} Hz, at which samples are counted")
        fill = _averaged(fill, factor)
        length //= factor
    return Source(
        fill,
        length,
        request.rate(stated_fs),
        [channels[i].name for i in chosen],
        [""] * len(chosen),
        stated_fs=stated_fs,
        files=[path],
        narrow=np.can_cast(flat.dtype, np.float32),
    )
