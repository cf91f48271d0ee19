"""The signal of a result in millivolts, and the form in which the page gets it."""

import base64

import numpy as np
from numpy.typing import NDArray

from ..holter import Result
from ..io import Source
from ..io.units import millivolts_in

__all__: list[str] = []

Signal = NDArray[np.float64]

BEFORE_BEAT_S = 0.25
AFTER_BEAT_S = 0.45
SHAPE_POINTS = 128
MEASURED_BEATS = 31
GAP = -32768  # stands for a missing sample among the microvolts


class Recording:
    """A lead of unknown unit is scaled so that its usual beat is 1 mV tall.

    `heights` are those of the usual beat in each lead.
    """

    def __init__(self, source: Source, result: Result) -> None:
        self.source = source
        self.time_scale = result.info.time_scale
        factors = [millivolts_in(unit) for unit in source.units]
        self.calibrated = [factor is not None for factor in factors]
        self._factors = np.ones(len(factors))
        places = result.peaks if len(result.peaks) else np.linspace(0, source.length, MEASURED_BEATS)
        beats = np.nan_to_num(self.shapes(spread(places.astype(np.int64), MEASURED_BEATS)))
        heights = np.median(np.ptp(beats, axis=1), axis=0)
        heights[heights <= 0] = 1
        self._factors = np.array([known or 1 / own for known, own in zip(factors, heights, strict=True)])
        self.heights = heights * self._factors

    def read(self, first: int, count: int) -> Signal:
        """(count, leads) samples, with NaN in gaps and outside the recording."""
        signal = np.full((count, len(self._factors)), np.nan)
        block = self.source.read(first, first + count)
        signal[max(-first, 0) :][: len(block)] = np.where(np.isfinite(block), block, np.nan)
        signal *= self._factors
        return signal

    def shapes(
        self, samples: NDArray[np.int64], before_s: float = BEFORE_BEAT_S, points: int = SHAPE_POINTS
    ) -> Signal:
        """(beats, points, leads): the signal around each sample, with its level taken off."""
        fs = self.source.fs / self.time_scale
        offsets = np.linspace(0, (before_s + AFTER_BEAT_S) * fs, points).round().astype(np.intp)
        firsts = samples - round(before_s * fs)
        shapes = np.empty((len(samples), points, len(self._factors)))
        for shape, first in zip(shapes, firsts.tolist(), strict=True):
            shape[:] = self.read(first, offsets[-1] + 1)[offsets]
        return shapes - level(shapes, axis=1)


def spread(values: NDArray[np.int64], most: int) -> NDArray[np.int64]:
    """At most so many of the values, evenly spaced."""
    count = min(most, len(values))
    return values[(2 * np.arange(count) + 1) * len(values) // max(2 * count, 1)]


def level(signal: Signal, axis: int) -> Signal:
    """The median of the samples that are numbers, with its axis kept; NaN, and no warning, if none is."""
    middle = np.maximum(np.isfinite(signal).sum(axis, keepdims=True) - 1, 0) // 2
    return np.take_along_axis(np.sort(signal, axis), middle, axis)


def packed(millivolts: Signal) -> str:
    """Microvolts as little-endian int16, in base64."""
    microvolts = np.nan_to_num(np.rint(1000 * millivolts).clip(GAP + 1, -GAP - 1), nan=GAP)
    return base64.b64encode(microvolts.astype("<i2").tobytes()).decode()
