"""Grafts other patients' beats into a recording, in the rhythms that the databases lack."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array, Random
from ..databases import FS
from .patients import AFTER_S, BEFORE_S, CONDUCTED, VENTRICULAR, Case, Graft, Patient

TIME_S = np.arange(-round(BEFORE_S * FS), round(AFTER_S * FS)) / FS
_QRS_REACH_S = 0.08
# A wide rhythm that is faster than this is taught as ventricular only.
_FASTEST_BLOCKED_BPM = 140


def log_uniform(rng: Random, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def mixing(rng: Random, leads: int, available: int) -> Array:
    """Some of the available leads, or mixtures of them."""
    if rng.random() < (0.3 if available == 2 else 0.8):
        return np.asarray(np.eye(available)[rng.permutation(available)[:leads]])
    return np.asarray(rng.normal(size=(leads, available)) / np.sqrt(available))


def without_p_wave(shape: Array) -> Array:
    return np.asarray(shape * np.clip((TIME_S + 0.1) / 0.03, 0, 1))


class Host:
    """A recording that is being changed."""

    def __init__(self, rng: Random, case: Case, donors: Sequence[Patient]) -> None:
        self.rng = rng
        self.case = case
        self.donors = donors
        self.signal = case.signal.astype(np.float32)
        self.kept = np.ones(len(case.beats), bool)
        self.added: list[tuple[float, int]] = []
        around = case.beats[:20, None].astype(int) + np.arange(-30, 30)
        self.size = np.median(np.ptp(self.signal.take(around, axis=1, mode="clip"), axis=2), axis=1).mean()

    def result(self) -> Case:
        beats = np.r_[self.case.beats[self.kept], [mark for mark, _ in self.added]]
        kinds = np.r_[self.case.kinds[self.kept], [kind for _, kind in self.added]].astype(int)
        order = np.argsort(beats)
        return replace(self.case, signal=self.signal, beats=beats[order], kinds=kinds[order])

    def graft(
        self, kind: int, wanted: Callable[[Graft], bool] = lambda _: True, widest: float = 1.3
    ) -> Array | None:
        """A donor's beat in the host's leads, at about the host's size, a little wider or narrower."""
        donors = (self.donors[index] for index in self.rng.permutation(len(self.donors)))
        pool = next(filter(None, (list(filter(wanted, donor.grafts[kind])) for donor in donors)), None)
        if not pool:
            return None
        source = pool[self.rng.integers(len(pool))].signal
        mixed = mixing(self.rng, len(self.signal), len(source)) @ source
        widening = (
            log_uniform(self.rng, 0.9, widest) if kind != CONDUCTED else log_uniform(self.rng, 0.88, 1.1)
        )
        shape = np.array([np.interp(TIME_S / widening, TIME_S, lead) for lead in mixed])
        size = self.size * np.exp(self.rng.normal(0.15 if kind != CONDUCTED else 0, 0.4))
        return np.asarray(shape * size / (np.ptp(shape, axis=1).mean() + 1e-9))

    def erase(self, first: int, last: int, *, p_waves: bool) -> None:
        """Takes out the QRS and T of some beats, and with `p_waves` all that lies between them."""
        beats = self.case.beats
        spans = [(first, last)] if p_waves else [(index, index) for index in range(first, last + 1)]
        for start_beat, end_beat in spans:
            start = int(beats[start_beat] - _QRS_REACH_S * FS)
            stop = int(min(beats[end_beat] + 0.45 * FS, beats[end_beat + 1] - 0.1 * FS))
            line = np.linspace(self.signal[:, start], self.signal[:, stop], max(stop - start, 0), axis=1)
            self.signal[:, start:stop] = line + self.rng.normal(0, 0.004 * self.size, line.shape)
        self.kept[first : last + 1] = False

    def add(self, shape: Array, mark: float, kind: int | None, interval_s: float = 1) -> None:
        """At a high rate the P and T waves move closer to the QRS. With no kind it is no beat."""
        start = round(mark - BEFORE_S * FS)
        if start < 0 or start + len(TIME_S) > self.signal.shape[1]:
            return
        if interval_s < 0.7:
            outside = TIME_S - np.clip(TIME_S, -_QRS_REACH_S, _QRS_REACH_S)
            source_s = TIME_S + outside * ((0.7 / interval_s) ** 0.75 - 1)
            shape = np.array([np.interp(source_s, TIME_S, lead) for lead in shape])
        gains = self.rng.normal(1, 0.05, (len(shape), 1))
        self.signal[:, start : start + len(TIME_S)] += gains * shape
        if kind is not None:
            self.added.append((mark, kind))

    def beat_at(self, index: int) -> Array | None:
        """One of the host's own beats, as a graft."""
        start = round(self.case.beats[index] - BEFORE_S * FS)
        shape = self.case.signal[:, max(start, 0) : start + len(TIME_S)]
        if shape.shape[1] < len(TIME_S):
            return None
        return np.asarray(shape - np.linspace(shape[:, 0], shape[:, -1], len(TIME_S), axis=1))

    def is_free(self, first: int, last: int) -> bool:
        """Whether these beats and those beside them are still there."""
        return bool(np.all(self.kept[first - 1 : last + 2]))

    def is_plain(self, first: int, last: int) -> bool:
        """Whether these beats and those beside them are conducted ones that are still there."""
        span = slice(first - 1, last + 2)
        inside = first >= 1 and last + 2 <= len(self.kept)
        return inside and bool(np.all(self.kept[span] & (self.case.kinds[span] == CONDUCTED)))


def _places(host: Host, share: float) -> Array:
    """Scattered beats, or a stretch of bigeminy or trigeminy."""
    count = len(host.kept)
    if host.rng.random() < 0.7:
        return np.flatnonzero(host.rng.random(count) < share)
    start = int(host.rng.integers(count) * host.rng.integers(2))
    return np.arange(
        start, min(start + int(log_uniform(host.rng, 6, 300)), count), int(host.rng.choice([2, 2, 3]))
    )


def add_premature_beats(host: Host) -> None:
    """Ventricular beats with a compensatory pause, from early to so late that the P wave shows."""
    shape = host.graft(VENTRICULAR)
    coupling = host.rng.uniform(0.5, 0.93)
    beats = host.case.beats
    for index in _places(host, log_uniform(host.rng, 0.005, 0.1)):
        if shape is not None and host.is_plain(index, index):
            interval = beats[index] - beats[index - 1]
            wait = min(max(interval * host.rng.normal(coupling, 0.03), 0.33 * FS), interval)
            host.erase(index, index, p_waves=False)
            host.add(shape, beats[index - 1] + wait, VENTRICULAR)


def stretch(host: Host, longest: float) -> tuple[int, int]:
    count = len(host.kept)
    length = min(int(log_uniform(host.rng, 2, longest)), count - 3)
    first = int(host.rng.integers(1, count - length - 1))
    return first, first + length - 1


def add_aberrancy(host: Host) -> None:
    """Conducted beats that come early find a bundle still blocked: they start as usual, and end late."""
    rng = host.rng
    intervals = np.diff(host.case.beats, prepend=-np.inf)
    early = np.flatnonzero(intervals[2:] < 0.85 * intervals[1:-1]) + 2
    late_wave = np.exp(-0.5 * ((TIME_S - rng.uniform(0.035, 0.07)) / rng.uniform(0.013, 0.025)) ** 2)
    late_wave -= rng.uniform(0.05, 0.25) * np.exp(-0.5 * ((TIME_S - 0.25) / 0.06) ** 2)
    shape = np.outer(rng.normal(0, 0.4 * host.size, len(host.signal)), late_wave)
    for index in early[rng.random(len(early)) < rng.uniform(0.2, 1)]:
        if host.is_plain(index, index):
            host.add(rng.uniform(0.4, 1.2) * shape, host.case.beats[index], None)


def add_blocked_beats(host: Host) -> None:
    """Stretches of another conducted shape, on time and behind the host's P waves."""
    shape = host.graft(CONDUCTED, lambda graft: graft.blocked or host.rng.random() < 0.02)
    if shape is None:
        return
    shape = without_p_wave(shape)
    for _ in range(host.rng.integers(1, 4)):
        first, last = stretch(host, 60)
        if last - first >= 2 and host.is_plain(first, last):
            host.erase(first, last, p_waves=False)
            for index in range(first, last + 1):
                interval_s = (host.case.beats[index + 1] - host.case.beats[index]) / FS
                host.add(shape, host.case.beats[index], CONDUCTED, interval_s)


def _fill(host: Host, first: int, last: int, interval_s: float, jitter: float, wait_s: float) -> Array:
    """Erases some beats, and returns the marks of a rhythm that fills their time."""
    beats = host.case.beats
    host.erase(first, last, p_waves=host.rng.random() < 0.6)
    start, stop = beats[first - 1] + wait_s * FS, beats[last + 1] - 0.45 * FS
    intervals = (
        interval_s * FS * np.exp(host.rng.normal(0, jitter, int((stop - start) / FS / interval_s) + 2))
    )
    marks = start + np.r_[0, np.cumsum(np.maximum(intervals, 0.19 * FS))]
    return np.asarray(marks[marks < stop])


def add_ventricular_run(host: Host, span: tuple[int, int] | None = None) -> None:
    """Tachycardia of one shape or turning between two; or a slower ventricular rhythm."""
    rng = host.rng
    slow = span is None and rng.random() < 0.3
    first, last = span or stretch(host, 50)
    shape, other = (host.graft(VENTRICULAR, widest=2) for _ in range(2))
    if shape is None or other is None or not host.is_free(first, last):
        return
    interval_s = 60 / (rng.uniform(45, 105) if slow else log_uniform(rng, 105, 250))
    turning = rng.uniform(0.1, 0.7) if rng.random() < 0.2 else 0
    marks = _fill(host, first, last, interval_s, rng.choice([0.01, 0.025, 0.07]), max(interval_s, 0.4))
    for index, mark in enumerate(marks):
        host.add(
            np.cos(turning * index) * shape + np.sin(turning * index) * other, mark, VENTRICULAR, interval_s
        )


def add_short_runs(host: Host) -> None:
    """Couplets and runs of a few beats, uneven in time and shape. Some fuse with the host's own beat."""
    rng = host.rng
    shapes = [shape for _ in range(rng.integers(1, 4)) if (shape := host.graft(VENTRICULAR)) is not None]
    for first in rng.integers(1, len(host.kept) - 5, size=len(host.kept) // 60 + 1):
        last = first + int(rng.integers(1, 4))
        own = host.beat_at(first)
        if not shapes or own is None or not host.is_plain(first, last):
            continue
        interval_s = log_uniform(rng, 0.3, 0.6)
        marks = _fill(host, first, last, interval_s, 0.15, max(interval_s, 0.4))
        for index, mark in enumerate(marks):
            shape = shapes[rng.integers(len(shapes))]
            if 0 < index < len(marks) - 1 and rng.random() < 0.3:
                shape = shape + rng.uniform(0.3, 0.75) * (without_p_wave(own) - shape)
            host.add(shape, mark, VENTRICULAR, interval_s)


def add_narrow_run(host: Host, span: tuple[int, int] | None = None) -> None:
    """Supraventricular tachycardia or fast AF, with or without P waves."""
    rng = host.rng
    first, last = span or stretch(host, 50)
    wide = span is not None and rng.random() < 0.3
    bpm = rng.uniform(90, _FASTEST_BLOCKED_BPM) if wide else log_uniform(rng, 100, 300)
    shape = host.graft(CONDUCTED, lambda graft: graft.blocked == wide)
    if shape is None or not host.is_free(first, last):
        return
    if rng.random() < 0.5:
        shape = without_p_wave(shape)
    for mark in _fill(host, first, last, 60 / bpm, rng.choice([0.01, 0.18 if wide else 0.025, 0.18]), 0.45):
        host.add(shape, mark, CONDUCTED, 60 / bpm)


def add_own_tachycardia(host: Host) -> None:
    """Supraventricular tachycardia with the host's own beat, changed a little by the rate."""
    rng = host.rng
    first, last = stretch(host, 80)
    shape = host.beat_at(first)
    if shape is None or not host.is_plain(first, first) or not host.is_free(first, last):
        return
    shape = without_p_wave(shape)
    shape = (np.eye(len(shape)) + rng.normal(0, 0.3, (len(shape), len(shape)))) @ shape
    st_shift = np.exp(-0.5 * ((TIME_S - 0.13) / 0.06) ** 2)
    shape = shape + np.outer(rng.normal(0, 0.12 * np.ptp(shape, axis=1)), st_shift)
    interval_s = 60 / log_uniform(rng, 110, 190)
    for mark in _fill(host, first, last, interval_s, rng.choice([0.01, 0.025, 0.18]), 0.45):
        host.add(shape, mark, CONDUCTED, interval_s)
