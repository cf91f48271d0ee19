"""A recording in memory, and block-wise access to one wherever it is."""

import datetime as dt
import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .limits import MAX_LOADED_GAP_VALUES, FormatError
from .markers import Marker, tidy

__all__ = ["Recording", "Source"]

Block = NDArray[np.floating[Any]]
# fill(out, start) writes the samples from start on into out, an (n, leads) array with contiguous leads.
Fill = Callable[[Block, int], object]

Integers = NDArray[np.int16]
# Gives the file's markers, each as a sample, which need not be whole, and a note.
FindMarkers = Callable[[], Iterable[tuple[float, str]]]

BLOCK_VALUES = 1 << 17


class Stored(NamedTuple):
    """A file's own 16-bit values: physical = (stored - baseline) / gain, for each lead.

    `fill` is like a `Fill`, but returns False if a sample is missing; `out` is then of no use.
    """

    fill: Callable[[Integers, int], bool]
    baselines: Sequence[float]
    gains: Sequence[float]


@dataclass(frozen=True, eq=False)
class Recording:
    """A whole recording.

    Attributes
    ----------
    signal
        (n, leads) float64 array in physical units, NaN in gaps.
    fs
        Sampling rate in hertz.
    leads, units
        One name and one unit a lead; a unit that the file does not state is "".
    start
        Date and time of the first sample, if known.
    time_of_day
        The time of the first sample, which some files state without a date.
    markers
        The file's own markers and annotations in order, each a named tuple of `time_s` and `note`.
    """

    signal: NDArray[np.float64] = field(repr=False)
    fs: float
    leads: tuple[str, ...]
    units: tuple[str, ...]
    start: dt.datetime | None = None
    time_of_day: dt.time | None = None
    markers: tuple[Marker, ...] = field(default=(), repr=False)


class Source:
    """An open recording of `length` samples, read on demand. Use it as a context manager.

    `fs`, `leads`, `units`, `start` and `time_of_day` are those of `Recording`; `files` are its files.
    `stated_fs` is the rate that the file itself states, or None; WFDB annotations of it count at that rate.
    """

    def __init__(
        self,
        fill: Fill,
        length: int,
        fs: float,
        leads: Sequence[str],
        units: Sequence[str],
        *,
        start: dt.datetime | dt.time | None = None,
        stated_fs: float | None = None,
        files: Sequence[Path] = (),
        narrow: bool = False,
        gap_length: int = 0,
        markers: FindMarkers = tuple,
        stored: Stored | None = None,
        close: Callable[[], object] = lambda: None,
    ) -> None:
        self.length, self.fs, self.leads, self.units = length, fs, tuple(leads), tuple(units)
        self.start = start if isinstance(start, dt.datetime) else None
        self.time_of_day = start.time() if isinstance(start, dt.datetime) else start
        self.stated_fs = float(stated_fs) if stated_fs and 0 < stated_fs < math.inf else None
        self.files = tuple(files)
        self._fill = fill
        self._cleanups = [close]
        self._gap_length = gap_length
        self._dtype = np.float32 if narrow else np.float64
        self._find_markers = markers
        # Stored values stand in for physical ones only if that keeps the leads' signs and proportions.
        is_alike = stored and narrow and len(set(stored.gains)) == 1 and stored.gains[0] > 0
        self._stored = stored if is_alike else None

    @property
    def markers(self) -> tuple[Marker, ...]:
        """As in `Recording`. Ask before closing, and best after reading: that saves a pass over the file."""
        return self._markers

    def read(self, start: int = 0, stop: int | None = None) -> Block:
        """Read a stretch of samples.

        Parameters
        ----------
        start, stop
            The first sample, and the one after the last. They are clipped to the recording.

        Returns
        -------
        ndarray
            Shape (n, leads), in physical units; gaps are NaN. The type is float32 where that keeps the
            resolution of the file, otherwise float64.
        """
        start = max(int(start), 0)
        stop = self.length if stop is None else min(int(stop), self.length)
        return self._read(start, stop, self._dtype)

    def blocks(self) -> Iterator[Block]:
        """The whole recording as consecutive arrays that fit the processor's cache."""
        for start in range(0, self.length, self._step):
            yield self.read(start, start + self._step)

    def load(self) -> Recording:
        """The whole recording in memory."""
        if self._gap_length * len(self.leads) > MAX_LOADED_GAP_VALUES:
            raise FormatError(
                f"{self.files[0]}: its gaps are too long to hold in memory; "
                'read it in blocks with open_source, or one part with channels="part 0"'
            )
        signal = self._read(0, self.length, np.float64)
        return Recording(signal, self.fs, self.leads, self.units, self.start, self.time_of_day, self.markers)

    def close(self) -> None:
        """Release the files, and remove any temporary copy."""
        for cleanup in self._cleanups:
            cleanup()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Source(length={self.length}, fs={self.fs:g}, leads={self.leads})"

    @cached_property
    def _markers(self) -> tuple[Marker, ...]:
        return tidy(self._find_markers(), self.fs, self.length)

    @property
    def _gain(self) -> float:
        """How many units of `_unscaled_blocks` make a physical one, in every lead."""
        return self._stored.gains[0] if self._stored else 1.0

    def _unscaled_blocks(self) -> Iterator[NDArray[Any]]:
        """`blocks`, times `_gain` and with any offset: the stored int16, or floats where one is missing."""
        if not (stored := self._stored):
            yield from self.blocks()
            return
        for start in range(0, self.length, self._step):
            out = np.empty((min(self._step, self.length - start), len(self.leads)), np.int16, order="F")
            if stored.fill(out, start):
                yield out
            else:
                physical = self._read(start, start + len(out), np.float64)
                yield np.rint(physical * self._gain + stored.baselines).astype(np.float32)

    @property
    def _step(self) -> int:
        return max(BLOCK_VALUES // max(len(self.leads), 1), 8192)

    def _read(self, start: int, stop: int, dtype: type[np.floating[Any]]) -> NDArray[Any]:
        out = np.empty((max(stop - start, 0), len(self.leads)), dtype, order="F")
        for done in range(0, len(out), self._step):
            self._fill(out[done : done + self._step], start + done)
        return out


class ArraySource(Source):
    """A `Source` over a recording in memory."""

    def __init__(self, recording: Recording) -> None:
        signal = np.asarray(recording.signal)
        signal = signal[:, None] if signal.ndim == 1 else signal
        if signal.ndim != 2 or signal.shape[1] != len(recording.leads):
            raise ValueError(f"pass a signal of shape (n, {len(recording.leads)}), not {signal.shape}")
        super().__init__(
            lambda out, start: np.copyto(out, signal[start : start + len(out)]),
            len(signal),
            recording.fs,
            recording.leads,
            recording.units,
            start=recording.start or recording.time_of_day,
            narrow=np.can_cast(signal.dtype, np.float32),
            markers=lambda: [(time_s * recording.fs, note) for time_s, note in recording.markers],
        )


class Piece(NamedTuple):
    """`length` samples that belong at `position`, and that `fill` has from `offset` on."""

    position: int
    length: int
    fill: Fill
    offset: int = 0


def position_of(pieces: Sequence[Piece], sample: float) -> float:
    """Where a sample of the one fill that the pieces share belongs; -1 if none has it."""
    piece = pieces[max(bisect_right(pieces, sample, key=lambda piece: piece.offset) - 1, 0)]
    return piece.position + sample - piece.offset if 0 <= sample - piece.offset < piece.length else -1


def splice(pieces: Sequence[Piece]) -> Fill:
    """Join ordered pieces, with NaN between them."""

    def fill(out: Block, start: int) -> None:
        out[:] = np.nan
        first = max(bisect_right(pieces, start, key=lambda piece: piece.position) - 1, 0)
        for index in range(first, len(pieces)):
            position, length, fill_piece, offset = pieces[index]
            if position >= start + len(out):
                break
            low, high = max(position, start), min(position + length, start + len(out))
            if low < high:
                fill_piece(out[low - start : high - start], offset + low - position)

    return fill
