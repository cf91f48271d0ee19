"""Level 4 MAT-files, which PhysioNet writes: a series of matrices, each after five integers and a name."""

import struct
from functools import partial
from pathlib import Path

import numpy as np

from ...arrays.contents import MAX_TEXT_BYTES, Contents
from ...decoding.flat import flat_array
from ...decoding.packed import read_bytes
from ...limits import FormatError
from .text import rows_of

__all__: list[str] = []

HEADER_BYTES = 20
TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")  # by the tens of a matrix's type
NUMERIC, TEXT = 0, 1  # by its ones


def read_contents(path: Path) -> Contents:
    contents = Contents()
    read = partial(read_bytes, path)
    size = path.stat().st_size
    offset = 0
    while offset + HEADER_BYTES <= size:
        header = read(offset, HEADER_BYTES)
        order = ">" if header[:2] == b"\0\0" and header[2] else "<"
        code, rows, columns, is_complex, name_bytes = struct.unpack(order + "5I", header)
        precision, kind = divmod(code % 1000, 10)
        start = offset + HEADER_BYTES + name_bytes
        if code >= 2000 or precision >= len(TYPES) or name_bytes > 256 or start > size:
            raise FormatError("this MATLAB file is damaged")
        name = read(offset + HEADER_BYTES, name_bytes).rstrip(b"\0").decode("latin-1")
        dtype = np.dtype(order + TYPES[precision])
        data_bytes = rows * columns * dtype.itemsize
        offset = start + data_bytes * (2 if is_complex else 1)
        if offset > size:
            raise FormatError(f"its array {name!r} is cut short")
        contents.visit(name)
        if kind == NUMERIC and not is_complex:
            contents.add_flat(name, flat_array(read, start, dtype, (rows, columns), True), (rows, columns))
        elif kind == TEXT and data_bytes <= MAX_TEXT_BYTES:
            codes = np.nan_to_num(np.frombuffer(read(start, data_bytes), dtype)).astype(float).clip(0, 0xFFFF)
            contents.add_fact(name, rows_of("".join(map(chr, codes.astype(int))), rows))
    return contents
