"""Stretches of real sinus rhythm, taken apart into P waves, QRS complexes with their T waves, and noise."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

import qrsfast

from ..arrays import Array, Random
from .truth import Case, State

LENGTH_S = 60
MOST_STRETCHES = 4
P_REACH_S = 0.08
_PACED = ("102", "107")
_STEADY_CHANGE = 0.14
_LEAST_BEATS = 6
_BEFORE_S = 0.42
_LONGEST_ONSET_S = 0.15
# P waves with less energy than this, over that of the noise, are not taken for such.
_LEAST_CLARITY = 4.5


@dataclass(frozen=True)
class Donor:
    """Lengths and places are in samples. `usual` is the median beat, with its mark on sample `before`."""

    patient: str
    signal: Array
    fs: float
    beats: Array
    usual: Array
    before: int
    qrs_onset: int  # before the mark
    p_peak: int  # likewise
    p_energy: Array  # of each lead, in the band of P waves
    noise_energy: Array

    def samples(self, seconds: float) -> int:
        return round(seconds * self.fs)

    @property
    def p_bounds(self) -> tuple[int, int]:
        """From the mark."""
        reach = self.samples(P_REACH_S)
        return -self.p_peak - reach, min(reach - self.p_peak, -self.qrs_onset)

    def usual_wave(self, start: int, end: int) -> Array:
        return lifted(self.usual[self.before + start : self.before + end])


@functools.cache
def _ramp(length: int) -> Array:
    return np.linspace(0, 1, length, dtype=np.float32)[:, None]


def lifted(wave: Array) -> Array:
    """A wave less the straight line between its ends."""
    return np.asarray(wave - wave[0] - _ramp(len(wave)) * (wave[-1] - wave[0]))


def in_p_band(signal: Array, fs: float, axis: int = 0) -> Array:
    """The filter of csrc/holter/evidence/conduction/scene.c, which takes the slopes."""
    slopes = np.diff(signal, axis=axis, prepend=np.take(signal, [0], axis))
    return np.asarray(gaussian_filter1d(slopes * fs, 0.025 * fs, axis, order=1) * fs)


def _qrs_onset(usual: Array, before: int, fs: float) -> int:
    """Before the first steep slope that no flat stretch parts from the mark."""
    reach = round(0.14 * fs)
    smooth = gaussian_filter1d(usual[before - reach : before + reach], 0.004 * fs, axis=0)
    slopes = np.abs(np.diff(smooth, axis=0))
    steepness = (slopes / (slopes.max(axis=0) + 0.3 * slopes.max())).max(axis=1)
    steep = np.flatnonzero(steepness[:reach] > 0.1)
    joined = steep[np.r_[True, np.diff(steep) > 0.024 * fs]] if len(steep) else [reach]
    return int(reach - joined[-1]) + round(0.022 * fs)


def _dissect(patient: str, signal: Array, fs: float, beats: Array) -> Donor | None:
    rr = int(np.median(np.diff(beats)))
    before = round(_BEFORE_S * fs)
    inner = beats[(beats >= before) & (beats + rr < len(signal))]
    if len(inner) < _LEAST_BEATS or rr < 0.52 * fs:
        return None
    cycles = signal[inner[:, None] + np.arange(-before, rr)]
    cycles = cycles - cycles.mean(axis=1, keepdims=True)
    usual = np.median(cycles, axis=0).astype(np.float32)
    onset = _qrs_onset(usual, before, fs)
    atria = in_p_band(cycles[:, : before - onset], fs, axis=1)
    p_wave = np.median(atria, axis=0)
    first = before - round(min(0.32 * fs, 0.42 * rr))
    noise = np.median(((atria - p_wave)[:, first:] ** 2).mean(axis=1), axis=0) + 1e-9
    power = (p_wave**2 / noise).sum(axis=1)
    if first + 2 >= len(power):
        return None
    peak = first + int(power[first:].argmax())
    reach = round(P_REACH_S * fs)
    energy = (p_wave[peak - reach : peak + reach] ** 2).mean(axis=0)
    is_apart = first + 0.015 * fs < peak < len(power) - 0.02 * fs
    if not is_apart or (energy / noise).max() < _LEAST_CLARITY:
        return None
    if onset > _LONGEST_ONSET_S * fs:
        return None
    return Donor(patient, signal, fs, beats, usual, before, onset, before - peak, energy, noise)


def _steady_stretches(rng: Random, beats: Array, fs: float) -> Iterator[Array]:
    """The beats of the longest runs in which no interval differs much from the one before."""
    intervals = np.diff(beats)
    breaks = np.flatnonzero(np.abs(np.diff(intervals)) > _STEADY_CHANGE * intervals[1:]) + 2
    runs = [run for run in np.split(beats, breaks) if len(run) >= _LEAST_BEATS + 2]
    pieces = [
        piece
        for run in runs
        for piece in np.array_split(run, max(int(np.ptp(run) / fs / LENGTH_S), 1))
        if np.ptp(piece) > 8 * fs
    ]
    rng.shuffle(pieces)
    yield from sorted(pieces, key=lambda piece: -min(np.ptp(piece) / fs, LENGTH_S))[:MOST_STRETCHES]


def donors_of(rng: Random, record: Case) -> list[Donor]:
    if record.patient in _PACED:
        return []
    beats = qrsfast.detect(record.signal, record.fs)
    donors = []
    for run in _steady_stretches(rng, beats, record.fs):
        start = max(run[0] - round(0.45 * record.fs), 0)
        if (record.states_at(run / record.fs) == State.NO_P_WAVES).any():
            continue
        signal = record.signal[start : run[-1] + round(0.45 * record.fs)].copy()
        if donor := _dissect(record.patient, signal, record.fs, run - start):
            donors.append(donor)
    return donors
