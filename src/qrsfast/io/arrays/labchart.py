"""LabChart's MATLAB exports: all blocks and channels end to end in `data`, or an array for each block."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from ..decoding.gaps import join, place
from ..limits import FormatError
from ..request import Request
from ..source import Block, Piece, Source
from . import open_arrays
from .contents import Array, Contents, Fact

__all__: list[str] = []

# MATLAB counts days from the year 0.
MATLAB_1970 = 719_529
MISFIT = "its LabChart tables of channels and blocks do not fit together"


def _stretch(data: Array, path: str, first: int, length: int) -> Array:
    def fill(columns: Sequence[int], out: Block, start: int) -> None:
        data.fill(columns, out, first + start)

    return Array(path, length, 1, data.dtype, fill)


def _scaled(stored: Array, scales: Fact, offsets: Fact) -> Array:
    """A 16-bit export in its units."""
    if (
        not len(scales) == len(offsets) == stored.width
        or isinstance(scales[0], str)
        or isinstance(offsets[0], str)
    ):
        raise FormatError(MISFIT)

    def fill(columns: Sequence[int], out: Block, start: int) -> None:
        stored.fill(columns, out, start)
        with np.errstate(all="ignore"):
            out += np.take(offsets, columns)
            out *= np.take(scales, columns)

    return Array(stored.path, stored.length, stored.width, np.dtype(float), fill)


def describe_blocks(contents: Contents) -> None:
    """Gives data_block1 the titles, units and scales of titles_block1 and so on."""
    facts = contents.facts.get("", {})
    for index, array in enumerate(contents.arrays):
        if not (found := re.fullmatch(r"data_(block\d+)", array.path)):
            continue
        contents.add_fact(f"{array.path}/labels", facts.get(f"titles{found[1]}", []))
        contents.add_fact(f"{array.path}/units", facts.get(f"units{found[1]}", []))
        if scale := facts.get(f"scale{found[1]}"):
            contents.arrays[index] = _scaled(array, scale[: array.width], scale[array.width :])


def is_end_to_end(contents: Contents) -> bool:
    has_data = any(array.path == "data" and array.width == 1 for array in contents.arrays)
    return has_data and "datastart" in contents.facts.get("", {})


def _split(contents: Contents) -> Contents:
    """An array for each channel of each block, such as "part 0/ECG"."""
    data = next(array for array in contents.arrays if array.path == "data")
    facts = contents.facts[""]
    # These have a row for each channel and a column for each block.
    names = ("datastart", "dataend", "samplerate", "unittextmap")
    titles, units = facts.get("titles", []), facts.get("unittext", [])
    split = Contents()
    try:
        firsts, lasts, rates, unit_numbers = ([float(x) for x in facts.get(name, [])] for name in names)
        for index, (first, last, rate) in enumerate(zip(firsts, lasts, rates, strict=True)):
            block, channel = divmod(index, len(titles))
            if not 1 <= int(first) <= int(last) <= data.length:
                continue
            path = f"part {block}/{str(titles[channel]).replace('/', ' ')}"
            array = _stretch(data, path, int(first) - 1, int(last) - int(first) + 1)
            if "scaleunits" in facts:
                array = _scaled(array, facts["scaleunits"][index:][:1], facts["scaleoffset"][index:][:1])
            split.add_array(array)
            split.add_fact(f"{path}/fs", [rate])
            if unit_numbers and array.dtype.kind == "f":
                split.add_fact(f"{path}/unit", [str(units[int(unit_numbers[index]) - 1])])
        for block, days in enumerate([float(x) for x in facts.get("blocktimes", [])]):
            with suppress(OverflowError):
                start = dt.datetime(1970, 1, 1) + dt.timedelta(
                    seconds=round((days - MATLAB_1970) * 86_400, 3)
                )
                split.add_fact(f"part {block}/start", [start.isoformat()])
    except (ValueError, LookupError, ArithmeticError):
        raise FormatError(MISFIT) from None
    return split


def open_end_to_end(contents: Contents, request: Request, close: Callable[[], object]) -> Source:
    """Blocks that have their times and the same ECG lie at those times. Otherwise one must be chosen."""
    split = _split(contents)
    names = list(dict.fromkeys(array.group for array in split.arrays))
    names_a_part = any(str(wish).lower().startswith("part ") for wish in request.wishes)
    if len(names) < 2 or names_a_part or not all("start" in split.facts.get(name, {}) for name in names):
        return open_arrays(split, request, close)
    parts = [
        Contents([array for array in split.arrays if array.group == name], split.facts) for name in names
    ]
    first, *_ = blocks = [open_arrays(part, request, close) for part in parts]
    if len({(block.stated_fs, block.leads, block.units) for block in blocks}) > 1:
        raise FormatError(
            'its blocks differ in their ECG channels or rates; choose one with --channel "part 0"'
        )
    pieces = [Piece(0, block.length, block._fill) for block in blocks]
    pieces = place(pieces, [block.start for block in blocks], first.stated_fs or first.fs, request)
    fill, length, gap_length = join(pieces, first.fs, len(first.leads))
    return Source(
        fill,
        length,
        first.fs,
        first.leads,
        first.units,
        start=first.start,
        stated_fs=first.stated_fs,
        files=first.files,
        gap_length=gap_length,
        close=close,
    )
