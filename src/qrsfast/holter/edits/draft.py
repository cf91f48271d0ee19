"""Findings while they are being edited, and the operations that edits are made of."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..findings import Findings
from ..schema import DOUBTFUL_FIBRILLATION, SILENT, UNREADABLE, VENTRICULAR_FIBRILLATION
from ..spans import Spans, common

__all__: list[str] = []

Samples = NDArray[np.int64]
Stretch = tuple[str, float, float]  # a kind's name, and its start and end in seconds


def span(start: float, end: float) -> Spans:
    return np.array([[start, end]], np.float64)


def among(samples: Samples, peaks: Samples) -> NDArray[np.bool_]:
    """As np.isin for ascending peaks, which that would spend most of its time sorting again."""
    indices = np.searchsorted(peaks, samples)
    found: NDArray[np.bool_] = indices < len(peaks)
    found[found] = peaks[indices[found]] == samples[found]
    return found


def positions(peaks: Samples, samples: Samples) -> NDArray[np.intp]:
    """The index of the beat at each sample. Raises ValueError where there is none."""
    found = among(samples, peaks)
    if not found.all():
        raise ValueError(f"there is no beat at sample {samples[~found][0]}; pass values of result.peaks")
    return np.searchsorted(peaks, samples)


@dataclass(frozen=True, eq=False)
class Draft:
    """Findings that are not yet reconciled: beats under a marked span stay, and come back if it is unmarked.

    `dismissed` are the rejected episodes that no change of the findings would take away.
    """

    findings: Findings
    fs: float
    dismissed: tuple[Stretch, ...] = ()

    def _with(self, **fields: Any) -> Self:
        return replace(self, findings=replace(self.findings, **fields))

    def labelled(self, chosen: NDArray[np.intp] | NDArray[np.bool_], label: str) -> Self:
        """A label that a person gave is certain, and only a Q beat can be a paced one."""
        tags = {name: False for name in ("paced", "fusion") if self.findings.beats.get(name) is not None}
        values = {"labels": label, "confidence": 1} | ({} if label == "Q" else tags)
        return self._with(beats=self.findings.beats.changed(chosen, **values))

    def with_new_beats(self, samples: Samples, label: str) -> Self:
        return self._with(beats=self.findings.beats.inserted(samples, labels=label))

    def without_beats(self, indices: NDArray[np.intp]) -> Self:
        kept = np.ones(len(self.findings.peaks), bool)
        kept[indices] = False
        return replace(self, findings=self.findings.with_beats(kept))

    def with_beat_at(self, index: int, sample: int) -> Self:
        peaks = self.findings.peaks.copy()
        peaks[index] = sample
        moved = replace(self.findings, beats=self.findings.beats.with_columns(peaks=peaks))
        return replace(self, findings=moved.with_beats(np.argsort(peaks, kind="stable")))

    def spans(self, kind: str) -> Spans:
        return self.findings.spans[kind]

    def _adding(self, kind: str, spans: Spans) -> Self:
        return self._with(spans=self.findings.spans.adding(kind, spans))

    def _removing(self, kind: str, spans: Spans) -> Self:
        return self._with(spans=self.findings.spans.removing([kind], spans))

    def marked(self, kind: str, spans: Spans) -> Self:
        """A person who calls a span unreadable has seen that it is neither fibrillation nor asystole."""
        draft = self
        if kind == UNREADABLE.name:
            for overruled in (VENTRICULAR_FIBRILLATION, SILENT, DOUBTFUL_FIBRILLATION):
                draft = draft._removing(overruled.name, spans)
        return draft._adding(kind, spans)

    def unmarked(self, kind: str, spans: Spans) -> Self:
        draft = self._removing(kind, spans)
        if kind == UNREADABLE.name:
            return draft._removing(SILENT.name, spans)._removing(DOUBTFUL_FIBRILLATION.name, spans)
        if kind == VENTRICULAR_FIBRILLATION.name:
            # What was taken for fibrillation has no beats, and must not turn into a pause.
            freed = common(self.spans(kind), spans)
            times = self.findings.peaks / self.fs
            beatless = np.searchsorted(times, freed[:, 0], "right") >= np.searchsorted(times, freed[:, 1])
            return draft._adding(UNREADABLE.name, freed[beatless])
        return draft

    def dismissing(self, episode: Stretch) -> Self:
        return replace(self, dismissed=(*self.dismissed, episode))
