"""MNE's and Neuromag's FIF files of continuous data, read with MNE."""

import re
import struct
from pathlib import Path

from ..limits import BoundedFile, FormatError, check_channel_count, check_gaps, check_whole, library_errors
from ..raws import source_of_raw
from ..request import Request
from ..source import Block, Source
from . import FIF

__all__: list[str] = []

MAX_TAGS = 2_000_000
BLOCK_START = 104
CONTINUOUS_BLOCKS = (102, 112, 119)


def _holds_raw(path: Path) -> bool:
    """Goes through the tags, whose sizes and links MNE would trust."""
    size = path.stat().st_size
    offset = 0
    found = False
    with path.open("rb", buffering=0) as file:
        for _ in range(MAX_TAGS):
            file.seek(offset)
            if len(tag := file.read(20)) < 16:
                return found
            kind, _, length, following = struct.unpack_from(">2iIi", tag)
            if offset + 16 + length > size or 0 < following <= offset:
                raise FormatError("this FIF file is damaged or cut short")
            found |= kind == BLOCK_START and int.from_bytes(tag[16:], "big") in CONTINUOUS_BLOCKS
            if following < 0:
                return found
            offset = following or offset + 16 + length
    raise FormatError(f"it has over {MAX_TAGS:,} tags, beyond the limit")


def may_hold_signal(path: Path) -> bool:
    """A later part of a recording that was split is read with the first."""
    first = re.sub(r"-\d+(?=\.fif$)", "", re.sub(r"(?<=_split-)\d\d", "01", path.name))
    is_later_part = (
        first != path.name and path.with_name(first).is_file() and path.with_name(first).stat().st_size > 1e9
    )
    return not is_later_part and (path.suffix.lower() == ".gz" or _holds_raw(path))


def open_recording(path: Path, request: Request) -> Source:
    mne = FIF.library("mne")
    if not _holds_raw(path):
        raise FormatError("this FIF file holds no continuous data, but epochs, averages or a model")
    with library_errors("FIF"):
        if path.suffix == ".fif":
            raw = mne.io.read_raw_fif(path, allow_maxshield="yes", verbose="error")
        else:  # MNE goes by the name, and takes an open file only whole
            check_whole(path.stat().st_size, "a FIF file whose name does not end in .fif")
            with BoundedFile(path) as file:
                raw = mne.io.read_raw_fif(file, allow_maxshield="yes", preload=True, verbose="error")
        files = [path, *(Path(name) for name in raw.filenames[1:])]
        check_channel_count(count := len(raw.ch_names))
        check_gaps(raw.n_times, sum(file.stat().st_size for file in files) // (2 * count), 1)
        source = source_of_raw(raw, request, files)
    fill = source._fill

    def checked_fill(out: Block, start: int) -> None:
        with library_errors("FIF"):
            fill(out, start)

    source._fill = checked_fill
    return source
