"""Excerpts of steady sinus rhythm from the training half of MIT-BIH and from the QT Database."""

import functools
from dataclasses import dataclass, replace

import numpy as np
import wfdb

from .. import databases
from ..arrays import Array, Random

MITDB = [
    str(n) for n in (101, 106, 108, 109, 112, 114, 115, 116, 118, 122, 124, 205, 209, 215, 220, 223, 230)
]
QTDB = [f"sel{n}" for n in (30, 31, 32, 33, 34, 38, 39, 40, 41, 42, 43, 45, 46, 47, 48, 49, 51, 52)]
QTDB += ["sel808", "sel847", "sel871", "sel873", "sel883"]
RECORDS = (*MITDB, *QTDB)
LENGTH_S = 100
# No interval of an excerpt differs from the one before by more than this share, if the record has such a one.
STEADY_CHANGE = 0.15


@dataclass(frozen=True)
class Excerpt:
    """An (n, leads) signal in mV, and its beats in seconds."""

    signal: Array
    fs: float
    beats_s: Array

    @property
    def time_s(self) -> Array:
        return np.arange(len(self.signal)) / self.fs

    def part(self, start_s: float, end_s: float) -> slice:
        return slice(round(start_s * self.fs), round(end_s * self.fs))

    def cut(self, start_s: float, end_s: float) -> "Excerpt":
        kept = (self.beats_s >= start_s) & (self.beats_s < end_s)
        return Excerpt(self.signal[self.part(start_s, end_s)].copy(), self.fs, self.beats_s[kept] - start_s)

    def leads(self, columns: list[int]) -> "Excerpt":
        return replace(self, signal=self.signal[:, columns])


@functools.cache
def whole(name: str) -> Excerpt:
    """A record. The QT Database's beats are those that ecgpuwave marked in it."""
    if name in QTDB:
        path = str(databases.DATA / "qtdb" / name)
        record, marks = wfdb.rdrecord(path), wfdb.rdann(path, "pu0")
        beats = marks.sample[np.array(marks.symbol) == "N"]
        return Excerpt(np.nan_to_num(record.p_signal), record.fs, beats / record.fs)
    annotated = databases.load("mitdb", name)
    return Excerpt(annotated.signal.T.astype(float), annotated.fs, annotated.beats / annotated.fs)


def steady(rng: Random, name: str) -> Excerpt:
    """One of the excerpts with the fewest changes of interval, from between two beats to between two."""
    record = whole(name)
    intervals = np.diff(record.beats_s)
    changes = np.cumsum(np.abs(np.diff(intervals)) > STEADY_CHANGE * intervals[1:])
    count = int(LENGTH_S / np.median(intervals))
    within: Array = changes[count:] - changes[:-count]
    first = 1 + int(rng.choice(np.flatnonzero(within <= np.percentile(within, 15))))
    middles_s = record.beats_s[:-1] + 0.6 * intervals
    return record.cut(middles_s[first], middles_s[first + count])


def qrs_edges_s(excerpt: Excerpt) -> tuple[float, float]:
    """How long before its mark the median QRS begins, and how long after it it ends, with a margin."""
    reach = round(0.14 * excerpt.fs)
    marks = np.rint(excerpt.beats_s[2:-2] * excerpt.fs).astype(int)
    beats = excerpt.signal[marks[:, None] + np.arange(-reach, reach + 1)]
    slopes = np.abs(np.median(np.diff(beats, axis=1), axis=0))
    steep = np.flatnonzero((slopes / slopes.max(axis=0).sum()).sum(axis=1) > 0.15)
    return (reach - steep[0]) / excerpt.fs + 0.02, (steep[-1] - reach) / excerpt.fs + 0.02


def without_qrs(rng: Random, excerpt: Excerpt, start_s: float, end_s: float, t_end: float = 0.52) -> Excerpt:
    """A straight line takes the place of each QRS and T wave between two times. The P waves stay.

    `t_end` is how long after its beat a T wave is over, in seconds at 60 bpm.
    """
    signal = excerpt.signal.copy()
    onset_s, _ = qrs_edges_s(excerpt)
    noise_mv = rng.choice([0, 0.005, 0.01])
    removed = (excerpt.beats_s >= start_s) & (excerpt.beats_s < end_s)
    intervals = np.diff(excerpt.beats_s, append=2 * excerpt.beats_s[-1] - excerpt.beats_s[-2])
    for beat_s, interval_s in zip(excerpt.beats_s[removed], intervals[removed], strict=True):
        t_end_s = min(t_end * np.sqrt(interval_s), interval_s - onset_s - 0.16)
        waves = signal[excerpt.part(max(beat_s - onset_s, 0), beat_s + t_end_s)]
        if not len(waves):
            continue
        waves[:] = np.linspace(waves[0], waves[-1], len(waves)) + rng.normal(0, noise_mv, waves.shape)
    return Excerpt(signal, excerpt.fs, excerpt.beats_s[~removed])
