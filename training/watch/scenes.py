"""A signal with the verdicts that would be right for each of its samples."""

import enum
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..databases import FS
from ..hearts import Example


class Allowed(enum.IntFlag):
    """Bit i stands for verdict i of csrc/engine/detector.h. Where a reference is vague, several are right."""

    ORDINARY = 1
    TACHYCARDIA = 2
    FIBRILLATION = 4
    STANDSTILL = 8
    ARTEFACT = 16
    LEAD_OFF = 32  # no verdict of the watch: the decision on the signal must call it so
    VENTRICULAR = TACHYCARDIA | FIBRILLATION
    ANY = 31


NOT_ECG = Allowed.STANDSTILL | Allowed.ARTEFACT


@dataclass(frozen=True)
class Scene:
    """A (leads, n) signal at FS. Its beats, in samples, are there only where they are known."""

    signal: Array
    allowed: Array
    beats: Array

    @property
    def length(self) -> int:
        return len(self.allowed)

    def cut(self, start: int, stop: int) -> "Scene":
        beats = self.beats[(self.beats >= start) & (self.beats < stop)] - start
        return Scene(self.signal[:, start:stop], self.allowed[start:stop], beats)

    def scaled(self, gain: float | Array) -> "Scene":
        return replace(self, signal=self.signal * gain)

    def as_example(self) -> Example:
        return Example(self.signal, self.beats, np.zeros(len(self.beats), bool), np.empty((0, 2)))


def uniform(signal: Array, allowed: Allowed, beats: Array | None = None) -> Scene:
    return Scene(signal, np.full(signal.shape[1], allowed, np.uint8), np.empty(0) if beats is None else beats)


def joined(*scenes: Scene) -> Scene:
    """One after the other, each shifted to go on from the last without a step."""
    signals: list[Array] = []
    beats = []
    start = 0
    for scene in scenes:
        if scene.length:
            signals.append(scene.signal + (signals[-1][:, -1:] - scene.signal[:, :1] if signals else 0))
            beats.append(scene.beats + start)
            start += scene.length
    allowed = np.concatenate([scene.allowed for scene in scenes])
    return Scene(np.hstack(signals), allowed, np.concatenate(beats))


def of_beats(e: Example) -> Scene:
    """Verdicts for annotated beats: fast V runs may be tachycardia, and long intervals standstill."""
    n = e.signal.shape[1]
    allowed = np.full(n, Allowed.ORDINARY, np.uint8)
    edges = np.r_[0, e.beats, n].astype(int)
    for i in np.flatnonzero(np.diff(edges) > 2.5 * FS):
        allowed[edges[i] + FS // 3 : edges[i + 1] - FS // 4] = Allowed.ANY & ~Allowed.VENTRICULAR
    linked = e.ventricular[1:] & e.ventricular[:-1] & (np.diff(e.beats) < 0.6 * FS)
    for first, last in np.flatnonzero(np.diff(linked, prepend=False, append=False)).reshape(-1, 2):
        if last - first >= 4:
            allowed[int(e.beats[first]) : int(e.beats[last])] = Allowed.ORDINARY | Allowed.TACHYCARDIA
    for start, stop in e.unscored.clip(0, n).astype(int):
        allowed[start:stop] = Allowed.FIBRILLATION
    return Scene(e.signal, allowed, e.beats)
