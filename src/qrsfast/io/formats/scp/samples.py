"""The samples of sections 5 and 6, and what section 4 says of how the rhythm was reduced."""

import struct
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..._unpack import decode_huffman
from ...limits import FormatError
from .huffman import Trees

__all__: list[str] = []

Floats = NDArray[np.float64]

MAX_BEATS = 4096


@dataclass(frozen=True)
class Encoded:
    """The reference beat or the rhythm, in every lead."""

    nanovolts: int
    interval_us: int
    differences: int
    is_bimodal: bool
    leads: list[bytes]
    trees: Trees | None

    @classmethod
    def of(cls, section: bytes, count: int, trees: Trees | None) -> Self:
        nanovolts, interval_us, differences, bimodal, *sizes = struct.unpack_from(f"<2H2B{count}H", section)
        if differences > 2 or not interval_us:
            raise FormatError("its SCP-ECG samples have no interval, or an encoding that does not exist")
        starts = accumulate(sizes, initial=6 + 2 * count)
        leads = [section[start : start + size] for start, size in zip(starts, sizes, strict=False)]
        return cls(nanovolts, interval_us, differences, bimodal == 1, leads, trees)

    def values(self, lead: int, count: int) -> Floats:
        """Up to `count` samples, in nanovolts if the section states their size."""
        data = self.leads[lead]
        if self.trees is None or not data:
            stored = np.frombuffer(data, "<i2", min(count, len(data) // 2)).astype(np.int64)
        else:
            stored = np.empty(min(count, 8 * len(data)), np.int64)
            stored = stored[: decode_huffman(data, self.trees, stored)]
        # The first two values of second differences are samples.
        if self.differences == 2 and len(stored) > 1:
            stored[1] -= 2 * stored[0]
        for _ in range(self.differences):
            stored = np.cumsum(stored)
        # Carts take differences in 16 bits.
        stored = stored.astype(np.int16) if self.differences else stored
        return stored.astype(np.float64) * (self.nanovolts or 1)


class Beats(NamedTuple):
    """Samples count from 0 here, and a zone ends before its second number."""

    reference_ms: int
    reference_mark: int
    subtracted: list[tuple[int, int, int]]  # the start, mark and end of each zone
    protected: list[tuple[int, int]]

    @classmethod
    def of(cls, section: bytes) -> Self:
        reference_ms, mark, count = struct.unpack_from("<3H", section)
        if count > MAX_BEATS:
            raise FormatError(f"it lists over {MAX_BEATS:,} QRS complexes, beyond the limit")
        zones = [struct.unpack_from("<H3I", section, 6 + 14 * i) for i in range(count)]
        rest = section[6 + 14 * count :]
        protected = struct.iter_unpack("<2I", rest[: 8 * count]) if len(rest) >= 8 * count else ()
        subtracted = [(start - 1, at - 1, end) for kind, start, at, end in zones if kind == 0 and end]
        return cls(reference_ms, mark - 1, subtracted, [(start - 1, end) for start, end in protected])


def kept_places(beats: Beats, first: int, length: int, factor: int) -> Floats:
    """Where bimodal compression has samples: all in the protected zones, and means of `factor` between."""
    is_protected = np.zeros(length, bool)
    for start, end in beats.protected:
        is_protected[max(start - first, 0) : max(end - first, 0)] = True
    between = np.flatnonzero(~is_protected)
    means = between[: len(between) // factor * factor].reshape(-1, factor).mean(axis=1)
    return np.sort(np.concatenate([np.flatnonzero(is_protected), means]))


def add_reference(residue: Floats, first: int, reference: Floats, beats: Beats) -> None:
    """`residue` starts at sample `first`."""
    for start, mark, end in beats.subtracted:
        origin = mark - beats.reference_mark
        low, high = max(start, origin, first), min(end, origin + len(reference), first + len(residue))
        if low < high:
            residue[low - first : high - first] += reference[low - origin : high - origin]
