"""Denoising after Chang, Lee, Shin and Lee (1998): one wavelet approximation minus a coarser one."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ._native.arguments import as_leads, as_rate
from .wavelet import decompose, reconstruct
from .wavelet.filters import low_pass

if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from numpy.typing import ArrayLike, NDArray

__all__ = ["denoise"]

BAND_HZ = (300 / 256, 300 / 8)  # levels 7 and 2 of the paper's 300 Hz data
RULES = ("tuned", "paper")
_LOWEST_EDGE_HZ = 0.05
# A tree's response to a sample is this many periods of its edge frequency long on each side.
_REACH_PERIODS = 11.5
_LEAST_BLOCK = 1 << 14


def denoise(
    signal: ArrayLike, fs: float, *, band_hz: tuple[float, float] = BAND_HZ, rules: str = "tuned"
) -> NDArray[np.float64]:
    """Remove baseline wander, mains hum and part of the muscle noise, with no delay.

    Parameters
    ----------
    signal
        Shape (n,) or (n, leads), which the result has too. NaN and infinity are gaps, and come back as NaN.
    fs
        Sampling rate in Hz.
    band_hz
        The edges of the band to keep, where the gain is one half; a lower edge of 0 keeps the baseline.
        The paper's 1.2 Hz distorts the ST segment and T wave: pass 0.5 or less to measure those.
    rules
        "paper" is the paper's own decimated tree. It moves each edge to the nearest of fs / 4, fs / 8 and
        so on, and leaves more hum.

    Examples
    --------
    >>> time = np.arange(7200) / 360
    >>> wave = np.sin(2 * np.pi * 10 * time)
    >>> clean = denoise(wave + np.sin(2 * np.pi * 50 * time) + 5, 360)
    >>> bool(np.abs(clean - wave)[1800:-1800].max() < 0.02)
    True
    """
    samples = as_leads(signal)
    clean, done = np.empty(samples.shape), 0
    for block in denoised_blocks(lambda start, stop: samples[start:stop], len(samples), fs, band_hz, rules):
        clean[done : done + len(block)] = block
        done += len(block)
    return clean.reshape(np.shape(signal))


@dataclass(frozen=True)
class _Filter:
    """`apply` takes (leads, n) for a block of at most `block` samples, with `reach` more on each side."""

    reach: int
    block: int
    apply: Callable[[NDArray[np.float64]], NDArray[np.float64]]


def denoised_blocks(
    read: Callable[[int, int], NDArray[Any]], length: int, fs: float, band_hz: tuple[float, float], rules: str
) -> Iterator[NDArray[np.float64]]:
    """Consecutive (n, leads) blocks of the denoised signal, by overlap-save."""
    fs = as_rate(fs)
    low, high = _as_band(band_hz, fs)
    if rules not in RULES:
        raise ValueError(f"unknown rules {rules!r}: pass one of {', '.join(RULES)}")
    band_pass = _decimated_tree(fs, low, high) if rules == "paper" else _spectral(fs, low, high, length)
    reach = band_pass.reach
    for start in range(0, length, band_pass.block):
        stop = min(start + band_pass.block, length)
        first, last = max(start - reach, 0), min(stop + reach, length)
        leads = np.array(read(first, last).T, np.float64, order="C")
        gaps = ~np.isfinite(leads)
        for lead in np.flatnonzero(gaps.any(axis=1)):
            _bridge(leads[lead], gaps[lead])
        padded = np.pad(leads, ((0, 0), (first - start + reach, stop + reach - last)), "reflect")
        clean = band_pass.apply(padded)[:, reach : reach + stop - start]
        clean[gaps[:, start - first : stop - first]] = np.nan
        yield clean.T


def _spectral(fs: float, low: float, high: float, length: int) -> _Filter:
    """The response of the undecimated tree, moved to these edges."""
    from scipy import fft

    reach = int(_REACH_PERIODS * fs / (low or min(high, fs / 2))) + 1
    size = fft.next_fast_len(min(max(6 * reach, _LEAST_BLOCK), length + 1) + 2 * reach, real=True)
    frequencies = fft.rfftfreq(size, 1 / fs)
    gain = _approximation(frequencies, high) if high < fs / 2 else np.ones(len(frequencies))
    if low:
        gain -= _approximation(frequencies, low)
    return _Filter(reach, size - 2 * reach, lambda leads: fft.irfft(fft.rfft(leads, size) * gain, size))


def _decimated_tree(fs: float, low: float, high: float) -> _Filter:
    """The paper's form. Its edges lie at fs / 2^(level + 1), so the nearest levels are taken."""

    def level_of(edge_hz: float) -> int:
        return round(math.log2(fs / 2 / min(edge_hz, fs / 2)))

    fine, coarse = level_of(high), level_of(low or high)
    if low and fine == coarse:
        raise ValueError(f"the paper's tree keeps whole octaves, and {low:g} to {high:g} Hz holds none")

    def apply(leads: NDArray[np.float64]) -> NDArray[np.float64]:
        offsets = leads.mean(axis=1, keepdims=True)  # they would cost the tree's float32 its precision
        kept = np.array([_tree_approximation(lead, fine) for lead in leads - offsets])
        if not low:
            return np.asarray(kept + offsets)
        return np.asarray(kept - [_tree_approximation(lead, coarse) for lead in leads - offsets])

    # Both are whole steps of the coarsest level, so every block is decimated in the same phase.
    reach = round(2 * _REACH_PERIODS) << coarse
    return _Filter(reach, max(6 * reach, _LEAST_BLOCK), apply)


def _tree_approximation(lead: NDArray[np.float64], level: int) -> NDArray[np.float64]:
    """Johnston's printed taps lose 0.16% a level, which is made up, or the baseline would leak through."""
    if level == 0:
        return lead
    scales = decompose(lead, level)
    smooth = reconstruct(replace(scales, details=tuple(map(np.zeros_like, scales.details))))
    gain = low_pass(scales.wavelet).sum(dtype=np.float64) ** 2 / 2
    return np.asarray(smooth / gain**level, np.float64)


def _as_band(band_hz: tuple[float, float], fs: float) -> tuple[float, float]:
    low, high = map(float, band_hz) if np.shape(band_hz) == (2,) else (np.nan, np.nan)
    if not (low == 0 or _LOWEST_EDGE_HZ <= low < fs / 2) or not high > max(low, _LOWEST_EDGE_HZ):
        raise ValueError(
            f"the band must be (low, high) in Hz, with low either 0 or from {_LOWEST_EDGE_HZ} to below "
            f"{fs / 2:g}, and high above it, not {band_hz!r}"
        )
    return low, high


def _approximation(frequencies: NDArray[np.float64], edge_hz: float) -> NDArray[np.float64]:
    """The gain of the undecimated level-2 approximation with Johnston's filter, had fs been 8 * edge_hz.

    Deeper levels have the same shape about their edge, since their further stages are flat there.
    """
    h = low_pass("johnston24").astype(np.float64)
    power = np.correlate(h, h, "full")[len(h) - 1 :] / h.sum() ** 2
    power[1:] *= 2
    angles = np.pi / 4 * frequencies[frequencies < 4 * edge_hz] / edge_hz
    gain = np.zeros(len(frequencies))
    gain[: len(angles)] = np.polynomial.chebyshev.chebval(np.cos([angles, 2 * angles]), power).prod(axis=0)
    return gain


def _bridge(lead: NDArray[np.float64], gaps: NDArray[np.bool_]) -> None:
    """Draw a straight line across each gap, so that no step rings into the samples beside it."""
    known = np.flatnonzero(~gaps)
    lead[gaps] = np.interp(np.flatnonzero(gaps), known, lead[known]) if len(known) else 0
