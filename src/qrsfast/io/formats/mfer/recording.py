"""The frames of an MFER file as a recording. A frame is sequences, each of a block for every channel."""

import functools
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...channels import Channel, choose, printable
from ...decoding.gaps import join
from ...decoding.packed import read_bytes
from ...limits import FormatError, usable_length
from ...request import Request
from ...resting import LEAD_CODES
from ...source import Block, Piece, Source
from . import tags
from .tags import DAMAGED, Frame, Layout, Value

__all__: list[str] = []

TYPES = ("i2", "u2", "i4", "u1", "u2", "i1", "u4", "f4", "f8")
STATUS_TYPE = 4
HERTZ, SECONDS, VOLTS = 0, 1, 0
DEFAULT_HZ = 1000.0
DOMINANT_BEAT = 9
NAMES = LEAD_CODES | {31: "ECG NASA", 32: "ECG CB4", 33: "ECG CB5", 34: "ECG CB6"}
NAMES |= {4166 + i: f"ECG{i + 1}" for i in range(4)}
NAMES |= {143: "Pressure", 160: "Resp", 175: "SpO2", 4160: "Status", 4163: "Resp"}
BYTES_AT_ONCE = 1 << 21


class Signal(NamedTuple):
    channel: Channel
    dtype: np.dtype[Any]
    block: int  # samples in a sequence
    first: int  # byte in a sequence
    sequences: int | None
    step: float
    offset: float
    absent: float | None


def _rate(interval: Value | None) -> float:
    unit, amount = interval.quantity() if interval else (HERTZ, DEFAULT_HZ)
    return 0.0 if amount <= 0 or unit not in (HERTZ, SECONDS) else round(1 / amount if unit else amount, 9)


def _name(lead: Value | None, index: int) -> str:
    code = lead.number(0, 2) if lead else 0
    text = printable(lead.data[2:].decode("ascii", "ignore")) if lead else ""
    return NAMES.get(code) or text or f"signal {index}"


def _stored(value: Value | None, dtype: np.dtype[Any]) -> float | None:
    if not value or len(value.data) < dtype.itemsize:
        return None
    return float(np.frombuffer(value.data, dtype.newbyteorder(">" if value.order == "big" else "<"), 1)[0])


def _signals(layout: Layout) -> list[Signal]:
    signals = []
    first = 0
    for index, own in enumerate(layout.channels):
        # A lead that is named for all is the first channel's.
        defined = {tag: value for tag, value in layout.common if tag != tags.LEAD or not index} | dict(own)
        numbers = {tag: value.number() for tag, value in defined.items()}
        if (kind := numbers.get(tags.TYPE, 0)) >= len(TYPES):
            raise FormatError("its MFER samples are compressed or damaged; export them without compression")
        if not (block := numbers.get(tags.BLOCK, 1)):
            raise FormatError(DAMAGED)
        dtype = np.dtype((">" if layout.order == "big" else "<") + TYPES[kind])
        unit, step = defined[tags.RESOLUTION].quantity() if tags.RESOLUTION in defined else (None, 1)
        unit_name = "" if unit is None else "mV" if unit == VOLTS else f"unit {unit}"
        name, rate = _name(defined.get(tags.LEAD), index), _rate(defined.get(tags.INTERVAL))
        signals.append(
            Signal(
                Channel(name, unit_name, rate, usable=kind != STATUS_TYPE and rate > 0),
                dtype,
                block,
                first,
                numbers.get(tags.SEQUENCES),
                step=step * (1000 if unit == VOLTS else 1),
                offset=_stored(defined.get(tags.OFFSET), dtype) or 0,
                absent=_stored(defined.get(tags.NULL), dtype),
            )
        )
        first += block * dtype.itemsize
    if len({signal.sequences for signal in signals}) > 1:
        raise FormatError("its channels have different numbers of sequences, which is not read")
    return signals


class Samples(NamedTuple):
    """The chosen signals of a frame."""

    path: Path
    offset: int
    sequence_bytes: int
    signals: list[Signal]

    def held(self, size: int) -> int:
        """The samples that so many bytes hold of every signal."""
        whole, rest = divmod(size, self.sequence_bytes)
        counts = [
            whole * s.block + min(max(rest - s.first, 0) // s.dtype.itemsize, s.block) for s in self.signals
        ]
        return int(min(*counts, (self.signals[0].sequences or math.inf) * self.signals[0].block))

    def _run(self, signal: Signal, start: int, most: int) -> NDArray[Any]:
        """Whole blocks from `start` on, or else what is left of one."""
        sequence, skip = divmod(start, signal.block)
        size = signal.dtype.itemsize
        blocks = 0 if skip else min(most // signal.block, BYTES_AT_ONCE // self.sequence_bytes)
        shape = (blocks, signal.block) if blocks else (1, min(most, signal.block - skip))
        offset = self.offset + sequence * self.sequence_bytes + signal.first + skip * size
        data = read_bytes(self.path, offset, (shape[0] - 1) * self.sequence_bytes + shape[1] * size)
        return np.ndarray(shape, signal.dtype, data, strides=(self.sequence_bytes, size)).ravel()

    def fill(self, out: Block, start: int) -> None:
        for column, signal in enumerate(self.signals):
            done = 0
            while done < len(out):
                stored = self._run(signal, start + done, len(out) - done)
                with np.errstate(all="ignore"):
                    values = (stored.astype(np.float64) + signal.offset) * signal.step
                    out[done : done + len(stored), column] = np.where(stored == signal.absent, np.nan, values)
                done += len(stored)


def _is_rhythm(frame: Frame) -> bool:
    kind = dict(frame.layout.common).get(tags.KIND)
    return not kind or kind.number(0, 2) != DOMINANT_BEAT


def _pieces(path: Path, frames: list[Frame], chosen: list[int], request: Request) -> list[Piece]:
    """Each frame lies at its pointer, or else after the one before."""
    signals_of = functools.cache(_signals)
    channels = [signal.channel for signal in signals_of(frames[0].layout)]
    size = path.stat().st_size
    pieces: list[Piece] = []
    end = stated = others = 0
    for frame in frames:
        signals = signals_of(frame.layout)
        if len(signals) != len(channels) or any(signals[i].channel != channels[i] for i in chosen):
            others += 1
            continue
        sequence_bytes = signals[-1].first + signals[-1].block * signals[-1].dtype.itemsize
        samples = Samples(path, frame.offset, sequence_bytes, [signals[i] for i in chosen])
        common_hz = _rate(dict(frame.layout.common).get(tags.INTERVAL))
        if frame.pointer is not None and common_hz:
            pointer = frame.pointer - (frames[0].pointer or 0)
            end = max(end, round(min(pointer * channels[chosen[0]].rate / common_hz, 1e18)))
        pieces.append(Piece(end, samples.held(min(frame.size, size - frame.offset)), samples.fill))
        end += pieces[-1].length
        stated += samples.held(frame.size)
    usable_length(request.path, stated, sum(piece.length for piece in pieces))
    if others:
        request.warn(f"frames with other channels or rates than the first ({others:,}) are left out")
    return pieces


def open_recording(path: Path, request: Request) -> Source:
    contents = tags.Contents()
    with path.open("rb") as file:
        contents.read(file)
    if not (frames := list(filter(_is_rhythm, contents.frames))):
        raise FormatError("it holds no rhythm strip")
    channels = [signal.channel for signal in _signals(frames[0].layout)]
    chosen = choose(channels, request.channels, presume_ecg=True)
    stated_fs = channels[chosen[0]].rate
    fs = request.rate(stated_fs)
    fill, length, gap_length = join(_pieces(path, frames, chosen, request), fs, len(chosen))
    return Source(
        fill,
        length,
        fs,
        [channels[i].name for i in chosen],
        [channels[i].unit for i in chosen],
        start=contents.start,
        stated_fs=stated_fs,
        files=[path],
        gap_length=gap_length,
    )
