"""Findings while they are being edited, and the operations that edits are made of."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..findings import RHYTHM_KINDS, UNREADABLE_KINDS, Findings
from ..schema import COLUMNS, UNREADABLE, VENTRICULAR_FIBRILLATION, Kind
from ..spans import Spans, common, overlap
from ..storage.edit_kinds import SINUS, Samples
from ..tables import SpanTable

__all__: list[str] = []

Stretch = tuple[str, float, float]  # a kind's name, and its start and end in seconds
Rows = NDArray[np.intp] | NDArray[np.bool_]

UNPACED_VENTRICLES = "atrial"  # the detail of a paced rhythm whose beats are the patient's own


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

    Attributes
    ----------
    dismissed : the rejected episodes that no change of the findings would take away
    declared : what a person has last marked each time as, where the findings cannot show that: sinus
        rhythm, a run, or AF of any length
    """

    findings: Findings
    fs: float
    dismissed: tuple[Stretch, ...] = ()
    declared: SpanTable = field(default_factory=SpanTable)

    def _with(self, **fields: Any) -> Self:
        return replace(self, findings=replace(self.findings, **fields))

    def indices(self, samples: Samples) -> NDArray[np.intp]:
        return positions(self.findings.peaks, samples)

    def within(self, spans: Spans, *labels: str) -> NDArray[np.bool_]:
        """Whether each beat lies in the spans, and has one of the labels if any are given."""
        times = self.findings.peaks / self.fs
        inside = overlap(spans, times, times)
        return inside & np.isin(self.findings.labels, labels) if labels else inside

    def _changed(self, chosen: Rows, **values: Any) -> Self:
        return self._with(beats=self.findings.beats.changed(chosen, **values))

    def labelled(self, chosen: Rows, label: str) -> Self:
        """A label that a person gave is certain. Only Q leaves a beat the class that a tag gives it."""
        classes = [name for name in self.findings.beats.columns if COLUMNS[name].symbol and label != "Q"]
        return self._changed(chosen, labels=label, confidence=1, **dict.fromkeys(classes, False))

    def tagged(self, chosen: Rows, column: str, value: bool) -> Self:
        """A tag that is a class of beats, as paced is, takes the place of an ectopic label."""
        draft = self.labelled(chosen, "N") if value and COLUMNS[column].symbol else self
        return draft._changed(chosen, **{column: value})

    def with_new_beats(self, samples: Samples, label: str) -> Self:
        return self._with(beats=self.findings.beats.inserted(samples, labels=label))

    def without_beats(self, indices: NDArray[np.intp]) -> Self:
        kept = np.ones(len(self.findings.peaks), bool)
        kept[indices] = False
        return replace(self, findings=self.findings.with_beats(kept))

    def with_beat_at(self, index: int, sample: int) -> Self:
        moved = self._changed(np.array([index]), peaks=sample).findings
        return replace(self, findings=moved.with_beats(np.argsort(moved.peaks, kind="stable")))

    def spans(self, kind: str) -> Spans:
        return self.findings.spans[kind]

    def _adding(self, kind: str, spans: Spans, detail: str = "") -> Self:
        return self._with(spans=self.findings.spans.adding(kind, spans, detail))

    def _removing(self, kinds: list[str], spans: Spans) -> Self:
        return self._with(spans=self.findings.spans.removing(kinds, spans))

    def declaring(self, kind: str | None, spans: Spans) -> Self:
        declared = self.declared.removing(self.declared.kinds, spans)
        return replace(self, declared=declared.adding(kind, spans) if kind else declared)

    def marked(self, kind: Kind, spans: Spans, detail: str = "") -> Self:
        draft = self._removing(list(kind.excludes), spans)
        if kind.label:
            return draft.labelled(self.within(spans), kind.label).declaring(kind.name, spans)
        if kind.column and detail != UNPACED_VENTRICLES:  # an ectopic beat may interrupt any rhythm
            draft = draft.tagged(self.within(spans, "N", "Q"), kind.column, True)
        return draft._adding(kind.name, spans, detail)

    def marked_as_sinus(self, spans: Spans) -> Self:
        return self._removing(RHYTHM_KINDS, spans).declaring(SINUS, spans)

    def unmarked(self, kind: Kind, spans: Spans) -> Self:
        if kind.label:
            return self.labelled(self.within(spans, kind.label), "N").declaring(None, spans)
        draft = self._removing(UNREADABLE_KINDS if kind is UNREADABLE else [kind.name], spans)
        if kind.column and self.findings.beats.get(kind.column) is not None:
            return draft.tagged(self.within(spans), kind.column, False)
        if kind is VENTRICULAR_FIBRILLATION:
            # What was taken for fibrillation has no beats, and must not turn into a pause.
            freed = common(self.spans(kind.name), spans)
            times = self.findings.peaks / self.fs
            beatless = np.searchsorted(times, freed[:, 0], "right") >= np.searchsorted(times, freed[:, 1])
            return draft._adding(UNREADABLE.name, freed[beatless])
        return draft

    def dismissing(self, episode: Stretch) -> Self:
        return replace(self, dismissed=(*self.dismissed, episode))
