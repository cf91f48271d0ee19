"""Level 5 MAT-files (MATLAB's -v6 and -v7): nested elements, each with a tag that gives its type and size."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays.contents import MAX_TEXT_BYTES, Contents, is_needless, most_members
from ...decoding.compressed import inflate
from ...decoding.flat import Read, flat_array
from ...decoding.packed import read_bytes
from ...decoding.spool import Spool
from ...limits import FormatError, check_unpacked
from .text import rows_of

__all__: list[str] = []

HEADER_BYTES = 128
# Types of element.
NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
MATRIX, COMPRESSED = 14, 15
CHARACTER_BYTES = {1: 1, 2: 1, 4: 2, 16: 1, 17: 2, 18: 4}
# Classes of matrix, and a flag beside the class.
CELL, STRUCT, CHAR, NUMERIC, OPAQUE = 1, 2, 4, range(6, 16), 17
COMPLEX = 0x800
DAMAGED = "this MATLAB file is damaged or cut short"


@dataclass(frozen=True)
class Element:
    read: Read
    order: str  # of bytes
    type: int
    offset: int  # of its content
    size: int

    def children(self) -> Iterator["Element"]:
        offset = self.offset
        end = self.offset + self.size
        while offset + 8 <= end:
            type, size = struct.unpack(self.order + "2I", self.read(offset, 8))
            small = type >> 16  # up to 4 bytes share the tag's 8
            child = Element(self.read, self.order, type & 0xFFFF, offset + (4 if small else 8), small or size)
            if child.offset + child.size > end:
                raise FormatError(DAMAGED)
            yield child
            offset += 8 if small else 8 + size + (0 if type == COMPRESSED else -size % 8)

    def content(self) -> bytes:
        return self.read(self.offset, min(self.size, MAX_TEXT_BYTES))

    def integers(self) -> NDArray[Any]:
        content = self.content()
        if len(content) < 4:
            raise FormatError(DAMAGED)
        return np.frombuffer(content, self.order + "u4", min(len(content) // 4, 32))


class Matrix(NamedTuple):
    name: str
    flags: int
    shape: list[int]
    parts: Iterator[Element]  # those after the name

    @property
    def kind(self) -> int:
        return self.flags & 0xFF

    def part(self) -> Element:
        return _next(self.parts)


def _next(parts: Iterator[Element]) -> Element:
    if (part := next(parts, None)) is None:
        raise FormatError(DAMAGED)
    return part


def _matrix(element: Element) -> Matrix:
    parts = element.children()
    flags = int(_next(parts).integers()[0]) if element.size else OPAQUE
    if flags & 0xFF == OPAQUE:
        return Matrix("", flags, [], parts)
    shape = _next(parts).integers().tolist()
    return Matrix(_next(parts).content()[:256].decode("latin-1"), flags, shape, parts)


def _texts(matrix: Matrix) -> list[str]:
    if not math.prod(matrix.shape):
        return []
    part = matrix.part()
    ending = "le" if part.order == "<" else "be"
    encoding = {2: f"utf-16-{ending}", 4: f"utf-32-{ending}"}.get(CHARACTER_BYTES.get(part.type, 1), "utf-8")
    return rows_of(part.content().decode(encoding, "replace"), matrix.shape[0])


def _add_numbers(contents: Contents, path: str, matrix: Matrix) -> None:
    if matrix.flags & COMPLEX or not (count := math.prod(matrix.shape)):
        return
    part = matrix.part()
    # MATLAB stores whole numbers in the smallest type that holds them, whatever the matrix's class.
    if (
        part.type not in NUMBERS
        or count * (dtype := np.dtype(part.order + NUMBERS[part.type])).itemsize != part.size
    ):
        raise FormatError(DAMAGED)
    contents.add_flat(path, flat_array(part.read, part.offset, dtype, matrix.shape, True), matrix.shape)


def _add_cells(contents: Contents, path: str, matrix: Matrix) -> None:
    cells = [_matrix(matrix.part()) for _ in range(math.prod(matrix.shape))]
    if all(cell.kind == CHAR for cell in cells):
        contents.add_fact(path, ["".join(_texts(cell)) for cell in cells])
        return
    for index, cell in enumerate(cells):
        _add(contents, f"{path}/{index}", cell)


def _add_structs(contents: Contents, path: str, matrix: Matrix) -> None:
    width = max(int(matrix.part().integers()[0]), 1)
    names = matrix.part().content()
    fields = [names[i : i + width].partition(b"\0")[0].decode("latin-1") for i in range(0, len(names), width)]
    count = math.prod(matrix.shape)
    for index in range(count):
        for field in fields:
            _add(
                contents,
                f"{path}/{index}/{field}" if count > 1 else f"{path}/{field}",
                _matrix(matrix.part()),
            )


def _add(contents: Contents, path: str, matrix: Matrix) -> None:
    if is_needless(path):
        return
    contents.visit(path)
    if matrix.kind in NUMERIC:
        _add_numbers(contents, path, matrix)
    elif matrix.kind == CHAR:
        contents.add_fact(path, _texts(matrix))
    elif matrix.kind == OPAQUE:
        contents.unread += ["a MATLAB object, such as a table; save its arrays"] * bool(
            next(matrix.parts, None)
        )
    elif matrix.kind in (CELL, STRUCT) and math.prod(matrix.shape) <= most_members(path):
        (_add_cells if matrix.kind == CELL else _add_structs)(contents, path, matrix)
    else:
        contents.add_unread(path, matrix.shape)


def _unpacked(element: Element, spool: Spool, file_size: int) -> Element:
    start = spool.size
    for piece in inflate(element.read, element.offset, element.size):
        spool.append(piece)
        check_unpacked(spool.size, file_size)
    return _next(replace(element, read=spool.read, offset=start, size=spool.size - start).children())


def read_contents(path: Path, spool: Spool) -> Contents:
    size = path.stat().st_size
    if size < HEADER_BYTES:
        raise FormatError(DAMAGED)
    order = "<" if read_bytes(path, HEADER_BYTES - 2, 2) == b"IM" else ">"
    contents = Contents()
    for stored in Element(partial(read_bytes, path), order, 0, HEADER_BYTES, size - HEADER_BYTES).children():
        element = _unpacked(stored, spool, size) if stored.type == COMPRESSED else stored
        if element.type != MATRIX:
            raise FormatError(DAMAGED)
        matrix = _matrix(element)
        if matrix.name or matrix.kind == OPAQUE:  # the insides of objects come last, and have no name
            _add(contents, matrix.name, matrix)
        else:
            contents.visit("")
    return contents
