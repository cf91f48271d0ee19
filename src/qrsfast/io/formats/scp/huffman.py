"""The Huffman tables of section 2, as trees for csrc/io/huffman.h."""

import struct
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...limits import FormatError

__all__: list[str] = []

DEFAULT_TABLE = 19_999
MAX_CODES = 8192
MAX_BITS = 32
UNUSED, BRANCH, VALUE, SWITCH = range(4)
DAMAGED = "its Huffman tables are damaged"

Trees = NDArray[np.int32]


class Code(NamedTuple):
    prefix: str  # of "0" and "1", as it is sent
    value: int
    extra_bits: int = 0
    switches: bool = False  # to table number `value`, from 1


def _default_table() -> list[Code]:
    """Up to 8, a value is as many ones, a zero and its sign. Larger ones follow in 8 or 16 bits."""
    small = [
        Code("1" * size + "0" + bit, sign * size)
        for size in range(1, 9)
        for bit, sign in (("0", 1), ("1", -1))
    ]
    return [Code("0", 0), *small, Code("1" * 9 + "0", 0, 8), Code("1" * 10, 0, 16)]


def _code(prefix_bits: int, all_bits: int, mode: int, value: int, reversed_prefix: int) -> Code:
    prefix_bits, all_bits = sorted((prefix_bits, all_bits))  # some writers swap them
    if (
        prefix_bits > MAX_BITS
        or all_bits - prefix_bits > MAX_BITS
        or not (prefix_bits or (mode and all_bits))
    ):
        raise FormatError(DAMAGED)
    return Code(
        f"{reversed_prefix:032b}"[::-1][:prefix_bits], value, all_bits - prefix_bits, switches=not mode
    )


def _tables(section: bytes) -> list[list[Code]]:
    (count,) = struct.unpack_from("<H", section)
    if count == DEFAULT_TABLE:
        return [_default_table()]
    tables: list[list[Code]] = []
    offset = 2
    total = 0
    for _ in range(count):
        (codes,) = struct.unpack_from("<H", section, offset)
        if (total := total + codes) > MAX_CODES:
            raise FormatError(f"its Huffman tables have over {MAX_CODES:,} codes, beyond the limit")
        tables.append(
            [_code(*struct.unpack_from("<3BhI", section, offset + 2 + 9 * i)) for i in range(codes)]
        )
        offset += 2 + 9 * codes
    return tables


def trees_of(section: bytes) -> Trees:
    """Node n is the root of table n, from 0."""
    if not (tables := _tables(section)):
        raise FormatError(DAMAGED)
    nodes = [[UNUSED, 0, 0] for _ in tables]
    for root, table in enumerate(tables):
        for code in table:
            node = nodes[root]
            for bit in code.prefix:
                if node[0] == UNUSED:
                    node[:] = BRANCH, len(nodes), len(nodes) + 1
                    nodes += [UNUSED, 0, 0], [UNUSED, 0, 0]
                if node[0] != BRANCH:
                    raise FormatError(DAMAGED)
                node = nodes[node[1 + int(bit)]]
            if node[0] != UNUSED or (code.switches and not 1 <= code.value <= len(tables)):
                raise FormatError(DAMAGED)
            node[:] = (SWITCH, code.value - 1, 0) if code.switches else (VALUE, code.value, code.extra_bits)
    return np.array(nodes, np.int32)
