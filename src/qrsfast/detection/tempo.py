"""Slows an animal's recording down to a human's pace, and notices one that is too fast for its species."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .._native import _core, stream
from .._native.arguments import as_rate
from .._native.species import TIME_SCALES, time_scale_of

if TYPE_CHECKING:
    from collections.abc import Callable

    from numpy.typing import NDArray

# All of these are on the human scale.
USUAL_BPM = 75
PLAUSIBLE_BPM = (35, 140)
FASTEST_BPM = 180
# A tachycardia is as fast as a smaller heart, but its QRS is wider than this at half its height.
NARROWEST_S = 0.018
QRS_REACH_S = 0.05

GLANCED_BEATS = 16
QUICK_S = 0.28

# Slowed down this much, the beats of a rabbit are found as well as those of a mouse.
PROBE_SCALE = 4.0
PROBE_S = 3.0
PROBE_PLACES = (0.5, 0.2, 0.8)
LEAST_CONFIDENCE = 0.9


def slowed_rate(fs: float, species: str) -> float:
    """The sampling rate at which a species' recording looks human."""
    rate = as_rate(fs)
    scale = time_scale_of(species)
    least = _core.LOWEST_RATE_HZ * scale
    if rate < least:
        raise ValueError(f"the ECG of a {species} must be sampled at {least:g} Hz or more, not {rate:g}")
    return rate / scale


def _is_plausible(peaks: NDArray[np.int64], length: int, human_fs: float) -> bool:
    """Of a heart that is too fast the detector finds all beats, none, or some in quick succession."""
    minutes = length / human_fs / 60
    some = peaks[len(peaks) // 2 :][:GLANCED_BEATS].tolist()
    quick = sum(later - earlier < QUICK_S * human_fs for earlier, later in pairwise(some))
    return quick < 2 and PLAUSIBLE_BPM[0] * minutes <= len(peaks) <= PLAUSIBLE_BPM[1] * minutes


def _half_width(samples: NDArray[Any], peaks: NDArray[np.int64], reach: int) -> int:
    """The number of samples in which the mean beat exceeds half its height, in its tallest lead."""
    around = (peaks[:, None] + np.arange(-reach, reach + 1)).clip(0, len(samples) - 1)
    mean = np.nan_to_num(samples[around].astype(np.float64), posinf=0, neginf=0).mean(axis=0)
    heights = np.abs(mean - np.sort(mean, axis=0)[reach])
    tallest = heights[:, heights.max(axis=0).argmax()]
    return int(np.count_nonzero(tallest > tallest.max() / 2))


def _excess_bpm(samples: NDArray[Any], fs: float, scale: float) -> float | None:
    """The rate of an excerpt's beats, if they are too fast and too narrow for a heart of this time scale."""
    probe_fs = max(fs / max(PROBE_SCALE, 2 * scale), _core.LOWEST_RATE_HZ)
    beats = stream.run("cascade", probe_fs, samples.shape[1], [samples]).beats
    if len(beats) < FASTEST_BPM * PROBE_S / 60 or beats["confidence"].mean() < LEAST_CONFIDENCE:
        return None
    peaks = beats["sample"]
    rate_bpm = 60 * fs / float(np.sort(np.diff(peaks))[len(peaks) // 2])
    human_fs = fs / scale
    narrow = _half_width(samples, peaks, round(QRS_REACH_S * human_fs)) < NARROWEST_S * human_fs
    return rate_bpm if narrow and rate_bpm > FASTEST_BPM * scale else None


def too_fast(
    peaks: NDArray[np.int64], read: Callable[[int, int], NDArray[Any]], length: int, fs: float, species: str
) -> str | None:
    """A warning, if the beats that were found are odd and most of three excerpts show a smaller heart.

    `read(start, stop)` gives samples as (n, leads).
    """
    scale = time_scale_of(species)
    if _is_plausible(peaks, length, fs / scale):
        return None
    count = min(round(PROBE_S * fs / scale), length)
    starts = (round(place * (length - count)) for place in PROBE_PLACES)
    rates = [rate for start in starts if (rate := _excess_bpm(read(start, start + count), fs, scale))]
    if 2 * len(rates) < len(PROBE_PLACES):
        return None
    rate_bpm = sum(rates) / len(rates)
    likely = min(TIME_SCALES, key=lambda name: abs(math.log(USUAL_BPM * TIME_SCALES[name] / rate_bpm)))
    advice = f"if it is a {likely}'s, pass species={likely!r} (--species {likely}), or else"
    return (
        f"the ECG looks too fast for a {species}, with narrow beats at about {rate_bpm:.0f} bpm: "
        f"{advice if likely != species else 'check the species (--species), and'} check the sampling rate"
    )
