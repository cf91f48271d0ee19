"""How each beat's interval compares with those around it."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .shapes import Floats

_NEAR, _FAR, _CONTEXT = 8, 32, 150  # beats
_RR_RANGE_S = (0.15, 3.0)


@dataclass(frozen=True, eq=False)
class Timing:
    rr_s: Floats  # the interval before each beat
    prematurity: Floats  # its log over the usual interval
    features: Floats


def around(values: Floats, radius: int) -> Floats:
    """Each value with `radius` neighbours on either side, mirrored at the ends."""
    return sliding_window_view(np.pad(values, radius, mode="reflect"), 2 * radius + 1)


def moving_mean(values: Floats, radius: int, weights: Floats | None = None) -> Floats:
    if weights is not None:
        return moving_mean(values * weights, radius) / (moving_mean(weights, radius) + np.float32(1e-6))
    sums = np.cumsum(np.pad(values, (radius + 1, radius), mode="reflect"), dtype=np.float64)
    return ((sums[2 * radius + 1 :] - sums[: -2 * radius - 1]) / (2 * radius + 1)).astype(np.float32)


def timing(peaks: NDArray[np.int64], fs: float, own: slice) -> Timing:
    """The timing of peaks[own], among their neighbours."""
    start = max(own.start - _CONTEXT, 0)
    peaks, own = peaks[start : own.stop + _CONTEXT], slice(own.start - start, own.stop - start)
    intervals = np.diff(peaks) / fs if len(peaks) > 1 else np.ones(1)
    first = np.median(intervals[:_NEAR])
    rr_s = np.clip(np.r_[first, intervals][: len(peaks)], *_RR_RANGE_S).astype(np.float32)
    rr = np.log(rr_s)
    far = around(rr, _FAR)
    near = far[:, _FAR - _NEAR : _FAR + _NEAR + 1]
    # The mean of two intervals is the sinus interval even in bigeminy.
    pairs = np.log(rr_s + around(rr_s, 1)[:, 2]) - np.log(np.float32(2))
    usual = np.sort(around(pairs, _NEAR), axis=1)[:, _NEAR]
    near_ranks, far_ranks = np.sort(near, axis=1), np.sort(far, axis=1)
    changes = np.abs(rr - near[:, _NEAR - 1])
    near_changes, far_changes = (
        np.sort(around(changes, _NEAR), axis=1),
        np.sort(around(changes, _FAR), axis=1),
    )
    jitter = far_changes[:, _FAR // 2 + 4] + np.float32(0.01)
    columns = [
        usual,
        *(near[:, _NEAR + offset] - usual for offset in range(-3, 4)),
        *(near_ranks[:, rank] - usual for rank in (2, 5, 8, 12)),
        *(far_ranks[:, rank] - usual for rank in (6, 16, 32, 48)),
        np.sort(near[:, : _NEAR - 1], axis=1)[:, 3] - rr,
        np.sort(near[:, _NEAR + 2 :], axis=1)[:, 3] - rr,
        moving_mean(usual, _CONTEXT) - usual,
        pairs - usual,
        *(
            np.sqrt(ranks)
            for ranks in (near_changes[:, 4], near_changes[:, 9], jitter, far_changes[:, _FAR + 8])
        ),
        *(
            np.arcsinh((rr - other) / jitter) / 8
            for other in (usual, near[:, _NEAR - 1], near[:, _NEAR + 1], far_ranks[:, 40])
        ),
        np.count_nonzero(far_ranks > rr[:, None] + np.float32(0.12), axis=1) / (2 * _FAR),
        np.count_nonzero(far_ranks < rr[:, None] - np.float32(0.04), axis=1) / (2 * _FAR),
    ]
    return Timing(rr_s[own], (rr - usual)[own], np.array(columns, np.float32).T[own])
