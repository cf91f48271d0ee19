"""The WFDB formats that can only be decoded from the start, into scratch space."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...decoding.packed import read_bytes
from ...decoding.spool import Spool
from ...limits import FormatError
from .checksum import compare
from .header import Header, Signal

__all__: list[str] = []

DIFFERENCES = 8
# With the value that marks a gap.
RARE_FORMATS = {DIFFERENCES: None, 310: -512, 311: -512, 508: -(1 << 7), 516: -(1 << 15), 524: -(1 << 23)}
VALUES_AT_ONCE = 1 << 20

Frames = NDArray[np.int32]


def _summed(header: Header, signals: list[Signal]) -> Iterator[Frames]:
    """Format 8 has each sample's difference from the one before."""
    path, offset = header.path.parent / signals[0].file, signals[0].offset
    edges = np.cumsum([0, *(signal.per_frame for signal in signals)]).tolist()
    count = max(path.stat().st_size - offset, 0) // edges[-1]
    count = min(count, header.frames or count)
    last = [signal.initial % (1 << 32) for signal in signals]
    step = max(VALUES_AT_ONCE // edges[-1], 1)
    for done in range(0, count, step):
        data = read_bytes(path, offset + done * edges[-1], min(step, count - done) * edges[-1])
        frames = np.frombuffer(data, np.int8).reshape(-1, edges[-1]).astype(np.int64)
        for index in range(len(signals)):
            own = frames[:, edges[index] : edges[index + 1]]
            own[:] = last[index] + own.cumsum().reshape(own.shape)
            last[index] = int(own[-1, -1])
        yield frames.astype("<i4")


@contextmanager
def _name_for_wfdb(header: Header, file: str) -> Iterator[str]:
    """wfdb refuses a record over a misspelled date, so it is given a copy of such a header without one."""
    import shutil
    import tempfile

    text = header.path.read_bytes()
    dated = re.search(rb"(?m)^[ \t]*[^#\s]\S*(?:[ \t]+\S+){3}([ \t]+\S[^\r\n]*)?", text)
    if not (dated and dated[1]) or re.fullmatch(
        rb"\s+[\d:.]+(\s+[0-3]?\d/(0?[1-9]|1[0-2])/\d{4})?\s*", dated[1]
    ):
        yield str(header.path.absolute().with_suffix(""))  # absolute, so that it cannot pass for a URL
        return
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "record.hea").write_bytes(text[: dated.start(1)] + text[dated.end(1) :])
        shutil.copyfile(header.path.parent / file, Path(folder, Path(file).name))
        yield str(Path(folder, "record"))


def _by_wfdb(header: Header, members: list[int]) -> Iterator[Frames]:
    import wfdb

    first = header.signals[members[0]]
    step = max(VALUES_AT_ONCE // sum(header.signals[i].per_frame for i in members), 1)
    with _name_for_wfdb(header, first.file) as name:
        for done in range(0, header.frames or 1, step):
            stop = header.frames and min(done + step, header.frames)
            try:
                part = wfdb.rdrecord(
                    name, done, stop, members, physical=False, smooth_frames=False, ignore_skew=True
                )
                frames = np.hstack([s.reshape(part.sig_len, -1) for s in part.e_d_signal]).astype("<i4")
            except Exception as error:  # wfdb raises bare Exceptions
                raise FormatError(
                    f"its format {first.format} signal file is damaged or cut short ({error})"
                ) from error
            yield frames


def decode_rare(header: Header, members: list[int], spool: Spool) -> int:
    """Decode the signals of one file into format 32, and count the frames."""
    signals = [header.signals[i] for i in members]
    format = signals[0].format
    widths = [signal.per_frame for signal in signals]
    sums = np.zeros(sum(widths), np.int64)
    count = 0
    for frames in _summed(header, signals) if format == DIFFERENCES else _by_wfdb(header, members):
        sums += frames.sum(axis=0, dtype=np.int64)
        if format != DIFFERENCES:
            frames[frames == RARE_FORMATS[format]] = -(1 << 31)
        spool.append(frames)
        count += len(frames)
    if count == header.frames:
        compare(header.path, signals, np.add.reduceat(sums, np.cumsum([0, *widths[:-1]])).tolist())
    return count
