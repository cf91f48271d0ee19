"""NumPy .npy files."""

import io
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..arrays import open_arrays, timing_of
from ..arrays.contents import Array, Contents
from ..channels import Channel, choose
from ..decoding.flat import BYTES_AT_ONCE, Flat, Read, flat_array
from ..decoding.packed import read_bytes
from ..decoding.stamps import with_gaps
from ..limits import MAX_CHANNELS, FormatError, check_channel_count, usable_length
from ..request import Request
from ..source import Block, Source

__all__: list[str] = []

MAX_HEADER_BYTES = 10_240
# NumPy evaluates the header as Python source, which takes longer than reading a short recording.
USUAL_HEADER = re.compile(
    rb"\x93NUMPY\x01\0(..)\{'descr': '([<>|][iuf][1248])', 'fortran_order': (True|False), "
    rb"'shape': \((\d{1,15}),(?: (\d{1,15}))?\), \} *\n",
    re.S,
)


class Header(NamedTuple):
    shape: tuple[int, ...]
    fortran: bool
    dtype: np.dtype[Any]
    size: int

    def flat(self, read: Read, offset: int) -> Flat | None:
        """The array, if it is one of real numbers in one or two dimensions. Its header lies at `offset`."""
        dtype = _as_number(self.dtype)
        return (
            None if dtype is None else flat_array(read, offset + self.size, dtype, self.shape, self.fortran)
        )

    def fields(self, read: Read, offset: int, group: str) -> list[Array]:
        """The numeric fields of a table of records, each as an array in `group`."""
        if len(self.shape) != 1 or self.dtype.hasobject:
            return []
        records = Flat(read, offset + self.size, self.dtype, self.shape[0], 1)
        return [
            Array(
                f"{group}/{name}".lstrip("/"), records.length, 1, dtype, partial(_fill_field, records, name)
            )
            for name in (self.dtype.names or ())[:MAX_CHANNELS]
            if (dtype := _as_number(self.dtype[name])) is not None
        ]


def _as_number(dtype: np.dtype[Any]) -> np.dtype[Any] | None:
    """The type of real numbers that has these bytes. Dates and durations are counts of their unit."""
    if dtype.kind in "Mm":
        return np.dtype(f"{dtype.byteorder}i8")
    return dtype if dtype.kind in "iuf" else None


def _fill_field(records: Flat, name: str, columns: Sequence[int], out: Block, start: int) -> None:
    step = max(BYTES_AT_ONCE // records.dtype.itemsize, 1)
    for done in range(0, len(out), step):
        part = out[done : done + step]
        values = records.values(start + done, len(part))[name]
        with np.errstate(invalid="ignore"):
            part[:] = values.view(_as_number(values.dtype) or values.dtype)[:, None]


def parse_header(head: bytes) -> Header:
    try:
        if (usual := USUAL_HEADER.match(head)) and usual.end() == 10 + int.from_bytes(usual[1], "little"):
            shape = tuple(int(size) for size in usual.groups()[3:] if size)
            return Header(shape, usual[3] == b"True", np.dtype(usual[2].decode()), usual.end())
        file = io.BytesIO(head)
        old = np.lib.format.read_magic(file) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        header = Header(*read_header(file), file.tell())
    except Exception as error:  # the header is Python source, and fails in the ways that source does
        raise FormatError("the .npy header is damaged") from error
    if min(header.shape, default=0) < 0:
        raise FormatError("the .npy header is damaged")
    return header


def open_recording(path: Path, request: Request) -> Source:
    size = path.stat().st_size
    header = parse_header(read_bytes(path, 0, min(size, MAX_HEADER_BYTES)))
    if fields := header.fields(partial(read_bytes, path), 0, ""):
        if header.size + header.shape[0] * header.dtype.itemsize > size:
            raise FormatError("its table of records is cut short")
        return open_arrays(Contents(fields), request, close=lambda: None)
    if not (len(header.shape) in (1, 2) and (flat := header.flat(partial(read_bytes, path), 0))):
        held = "pickled objects, which are never loaded," if header.dtype.hasobject else header.dtype.name
        raise FormatError(
            f"it holds {held} of shape {header.shape}; save real numbers of shape (n,) or (n, leads)"
        )
    check_channel_count(flat.width)
    first = Array("", min(flat.length, flat.present(size, [0])), flat.width, flat.dtype, flat.fill)
    timed = flat.width > 1 and first.rises
    channels = [Channel("time" if timed and not i else f"signal {i}") for i in range(flat.width)]
    chosen = choose(channels, request.channels, presume_ecg=True)
    timing, stated_fs = timing_of(first if timed and 0 not in chosen else None, None, request)
    fs = request.rate(stated_fs)
    length = usable_length(request.path, flat.length, flat.present(size, chosen))
    return Source(
        *with_gaps(partial(flat.fill, chosen), length, len(chosen), timing),
        fs,
        [channels[i].name for i in chosen],
        [""] * len(chosen),
        stated_fs=stated_fs,
        files=[path],
        narrow=np.can_cast(flat.dtype, np.float32),
    )
