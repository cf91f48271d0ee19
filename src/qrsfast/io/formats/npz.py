"""NumPy .npz archives. Stored arrays are read in place, and compressed ones from scratch space."""

import math
import struct
import zipfile
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

import numpy as np

from ..arrays import open_arrays
from ..arrays.contents import MAX_TEXT_BYTES, Contents
from ..decoding.flat import Read
from ..decoding.packed import read_bytes
from ..decoding.spool import Spool
from ..limits import FormatError, check_unpacked, library_errors
from ..request import Request
from ..source import Source
from .npy import MAX_HEADER_BYTES, parse_header

__all__: list[str] = []

LOCAL_HEADER = struct.Struct("<26x2H")  # ends with the sizes of the name and of the extra field


def _locate(path: Path, archive: zipfile.ZipFile, member: zipfile.ZipInfo, spool: Spool) -> tuple[Read, int]:
    """Where the member's plain bytes are."""
    if member.compress_type == zipfile.ZIP_STORED:
        sizes = LOCAL_HEADER.unpack(read_bytes(path, member.header_offset, LOCAL_HEADER.size))
        offset = member.header_offset + LOCAL_HEADER.size + sum(sizes)
        if offset + member.file_size > path.stat().st_size:
            raise FormatError("the archive is cut short")
        return partial(read_bytes, path), offset
    if member.compress_type != zipfile.ZIP_DEFLATED:
        raise FormatError("it is not compressed as NumPy does it; save it again with numpy.savez")
    offset = spool.size
    with archive.open(member) as content:
        while piece := content.read(1 << 20):
            spool.append(piece)
    if spool.size - offset != member.file_size:
        raise FormatError("the archive is cut short")
    return spool.read, offset


def _add(contents: Contents, name: str, read: Read, offset: int, size: int) -> None:
    header = parse_header(read(offset, min(size, MAX_HEADER_BYTES)))
    if header.dtype.hasobject:
        contents.unread.append(f"{name[:60]!r} (pickled objects, which are never loaded)")
        return
    data_bytes = math.prod(header.shape) * header.dtype.itemsize
    if header.size + data_bytes > size:
        raise FormatError(f"its array {name[:60]!r} is cut short")
    if fields := header.fields(read, offset, name):
        for array in fields:
            contents.visit(array.path)
            contents.add_array(array)
    elif header.dtype.kind not in "US":
        contents.add_flat(name, header.flat(read, offset), header.shape)
    elif 0 < data_bytes <= MAX_TEXT_BYTES:
        texts = np.frombuffer(read(offset + header.size, data_bytes), header.dtype).tolist()
        contents.add_fact(name, [text if isinstance(text, str) else text.decode("latin-1") for text in texts])


def open_recording(path: Path, request: Request) -> Source:
    contents = Contents()
    with ExitStack() as stack:
        spool = stack.enter_context(closing(Spool()))
        with library_errors(".npz"), zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
            check_unpacked(sum(member.file_size for member in members), path.stat().st_size)
            for member in members:
                name = member.filename.removesuffix(".npy")
                contents.visit(name)
                _add(contents, name, *_locate(path, archive, member, spool), member.file_size)
        source = open_arrays(contents, request, spool.close)
        stack.pop_all()
        return source
