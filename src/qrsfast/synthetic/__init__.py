"""Synthetic ECG with known beats, for demonstrations and tests."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .._native.arguments import as_rate
from . import _conduction, _impulses, _waves

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import NDArray

__all__ = ["SyntheticECG", "generate"]

_EVENT_KINDS = (*_impulses.KINDS, *_impulses.BEATLESS, *_conduction.KINDS)


def _no_samples() -> NDArray[np.int64]:
    return np.empty(0, np.int64)


def _no_flags() -> NDArray[np.bool_]:
    return np.empty(0, np.bool_)


@dataclass(frozen=True, eq=False)
class SyntheticECG:
    """`signal` in mV, with the sample of each R peak in `peaks` and its class (N, S or V) in `labels`.

    For each beat, `paced` says whether a pacemaker drove its ventricles, wholly or in part, and `fusion`
    whether only in part. `blocked_p` has the samples of the P waves that no QRS follows, and `spikes` those
    of the pacing spikes, atrial ones too.
    """

    signal: NDArray[np.float64] = field(repr=False)
    fs: float
    peaks: NDArray[np.int64] = field(repr=False)
    labels: NDArray[np.str_] = field(repr=False)
    paced: NDArray[np.bool_] = field(repr=False, default_factory=_no_flags)
    fusion: NDArray[np.bool_] = field(repr=False, default_factory=_no_flags)
    blocked_p: NDArray[np.int64] = field(repr=False, default_factory=_no_samples)
    spikes: NDArray[np.int64] = field(repr=False, default_factory=_no_samples)


def generate(
    duration_s: float = 60.0,
    fs: float = 360.0,
    *,
    seed: int = 0,
    leads: int = 1,
    rate_bpm: float = 70.0,
    ectopy: float = 0.0,
    noise_mv: float = 0.01,
    events: Iterable[tuple[str, float, float]] = (),
) -> SyntheticECG:
    """Make an ECG; equal arguments give equal samples.

    Parameters
    ----------
    duration_s
        The length in seconds.
    fs
        Sampling rate in Hz.
    seed
        Another seed gives other intervals, ectopic beats and noise.
    leads
        The signal has shape (n,) for one lead and (n, leads) for more.
    rate_bpm
        The sinus rate, about which breathing and a slow drift move it.
    ectopy
        The share of beats that are premature, half of them ventricular.
    noise_mv
        The standard deviation of white noise; baseline wander is five times as large.
    events
        (kind, start, end) in seconds, with the kinds of Holter episodes: "bradycardia", "tachycardia",
        "pause", "af", "ventricular_run", "supraventricular_run", "bigeminy", "trigeminy", and
        "unreadable", which buries the beats in noise. "ventricular_tachycardia" is a run at 200 bpm with
        no baseline between its beats. Three kinds hold no beats: "ventricular_fibrillation", "asystole",
        in which the P waves go on, and "failed_capture", which has pacing spikes alone.

        AV block: "dropped_beat" (the first P wave alone is blocked), "wenckebach" and "mobitz_2" (every
        fourth), "av_block_2" (2:1), "high_grade_block" (3:1), "av_block_3" (complete, with narrow escape
        beats) and "av_block_3_wide" (with V beats). "blocked_premature_p" is no block: every fourth P wave
        comes too early to be conducted.

        Flutter: "atrial_flutter" (2:1, at 150 bpm) and "variable_flutter" (2:1 to 4:1).

        Pacing: "paced_rhythm" (ventricular, at 70 bpm), "atrial_pacing", "paced_fusion" (paced, fused and
        the heart's own beats in turn) and "failure_to_capture" (no QRS follows every fourth spike).

    Returns
    -------
    SyntheticECG
        The signal, and the truth about its beats, blocked P waves and pacing spikes.

    Examples
    --------
    >>> ecg = generate(30, 250, events=[("ventricular_run", 10, 12)])
    >>> "".join(ecg.labels).count("V")
    4
    >>> len(generate(30, 250, events=[("dropped_beat", 10, 12)]).blocked_p)
    1
    """
    fs, events = as_rate(fs), list(events)
    if not (0 <= duration_s < np.inf and leads >= 1 and 10 <= rate_bpm <= 300 and 0 <= ectopy <= 1):
        raise ValueError(
            "pass duration_s from 0, leads from 1, rate_bpm from 10 to 300 and ectopy from 0 to 1"
        )
    for kind, start, end in events:
        if kind not in _EVENT_KINDS or not 0 <= start < end:
            raise ValueError(f"an event is (kind, start, end), with kind one of {', '.join(_EVENT_KINDS)}")
    rng = np.random.default_rng(seed)
    impulses = list(_impulses.impulses(rng, duration_s, 60 / rate_bpm, ectopy, events))
    cycles = _conduction.cycles(rng, impulses, events, duration_s)
    axes = np.vstack([np.eye(3), rng.normal(0, 0.6, (leads, 3))])[:leads].T
    time = np.arange(round(duration_s * fs)) / fs
    signal = rng.normal(0, noise_mv, (len(time), leads))
    signal += 5 * noise_mv * np.sin(2 * np.pi * 0.21 * time[:, None] + rng.uniform(0, 6, leads))
    for cycle in cycles:
        if cycle.waves:
            peak = round(cycle.time_s * fs)
            near = slice(max(peak - int(0.3 * fs), 0), peak + int(0.7 * fs))
            signal[near] += _waves.draw(time[near] - peak / fs, cycle.waves) @ axes
    for kind, start, end in events:
        during = slice(round(start * fs), round(end * fs))
        if kind == "af":
            phase = 2 * np.pi * 6 * time[during] + 2 * np.sin(2.3 * time[during])
            signal[during] += 0.04 * np.sin(phase)[:, None]
        elif kind in _conduction.FLUTTER_RATIOS:
            signal[during] += _waves.flutter(time[during] - start) @ axes
        elif kind == "unreadable":
            signal[during] += rng.normal(0, 2 * np.sqrt(fs / 100), signal[during].shape)
        elif kind == "ventricular_fibrillation":
            signal[during] += _waves.fibrillation(rng, time[during] - start, end - start) @ axes
    spikes = _samples((cycle.spike_s for cycle in cycles), fs, len(time))
    signal[spikes] += np.array(_waves.SPIKE_MV) @ axes
    beats = [cycle for cycle in cycles if cycle.label]
    return SyntheticECG(
        signal[:, 0] if leads == 1 else signal,
        fs,
        peaks=np.array([round(beat.time_s * fs) for beat in beats], np.int64),
        labels=np.array([beat.label for beat in beats], "U1"),
        paced=np.array([beat.paced_share > 0 for beat in beats], np.bool_),
        fusion=np.array([0 < beat.paced_share < 1 for beat in beats], np.bool_),
        blocked_p=_samples((cycle.blocked_p_s for cycle in cycles), fs, len(time)),
        spikes=spikes,
    )


def _samples(times_s: Iterable[float | None], fs: float, length: int) -> NDArray[np.int64]:
    """The samples of those times that lie in the recording, in order."""
    samples = sorted(round(time_s * fs) for time_s in times_s if time_s is not None)
    return np.array([sample for sample in samples if 0 <= sample < length], np.int64)
