"""What the analysis of the signal found. Episodes and the summary follow from it without the signal."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from .diary import Event
from .schema import COLUMNS, SPAN_KINDS, UNREADABLE, VENTRICULAR_FIBRILLATION
from .spans import Spans
from .tables import Beats, SpanTable
from .waves import WaveTrend, reconciled_trend

__all__: list[str] = []

Rhythm = Literal["sinus", "af", "other", "unreadable"]

UNREADABLE_KINDS = [name for name, kind in SPAN_KINDS.items() if kind.unreadable]
NO_PR_KINDS = [name for name, kind in SPAN_KINDS.items() if kind.no_pr]
RHYTHM_KINDS = [name for name, kind in SPAN_KINDS.items() if kind.rhythm]


def _column_from(name: str, stored: bytearray) -> NDArray[Any]:
    """C holds a letter in one byte."""
    dtype = COLUMNS[name].dtype
    if dtype == "U1":
        return np.frombuffer(stored, np.uint8).astype(np.uint32).view(dtype)
    return np.frombuffer(stored, dtype)


@dataclass(frozen=True, eq=False)
class Findings:
    """The two tables, and what is neither a beat nor a span. None stands for "not looked for".

    Attributes
    ----------
    quality : 0 to 1 for each second begun
    rhythm : of the recording as a whole
    blocked_p : the samples of P waves that no QRS follows
    waves : the averaged beats, which an animal has none of
    events : the recorder's markers and the patient's diary, in order
    """

    beats: Beats
    spans: SpanTable
    quality: NDArray[np.float32] | None = None
    rhythm: Rhythm | None = None
    blocked_p: NDArray[np.int64] | None = None
    waves: WaveTrend | None = None
    events: tuple[Event, ...] = ()

    @classmethod
    def of_pass(cls, flushed: dict[str, Any]) -> Self:
        """From what `_core.Pass.flush` returns."""
        beats = Beats({name: _column_from(name, stored) for name, stored in flushed["beats"].items()})
        tables: dict[str, Any] = {"beats": beats, "spans": SpanTable.of(flushed["spans"])}
        return cls(**flushed | tables)

    @property
    def peaks(self) -> NDArray[np.int64]:
        return self.beats["peaks"]

    @property
    def labels(self) -> NDArray[np.str_]:
        return self.beats["labels"]

    @property
    def beatless(self) -> Spans:
        """Unreadable signal and ventricular fibrillation."""
        return self.spans.union([*UNREADABLE_KINDS, VENTRICULAR_FIBRILLATION.name])

    def with_beats(self, chosen: NDArray[np.bool_] | NDArray[np.intp]) -> Self:
        """The same findings with only the beats that a mask or indices choose."""
        return replace(self, beats=self.beats.chosen(chosen))

    def sped_up(self, scale: float, duration_s: float) -> Self:
        """The findings of a recording that was analysed slowed down by `scale`, in its own time."""
        quality = self.quality
        if quality is not None and len(quality):
            totals = np.r_[0, np.cumsum(quality, dtype=np.float64)]
            edges = np.minimum(np.arange(math.ceil(duration_s) + 1), duration_s) * scale
            means = np.diff(np.interp(edges, np.arange(len(totals)), totals)) / np.diff(edges)
            quality = means.astype(np.float32)
        spans = self.spans.mapped(lambda spans: (spans / scale).clip(max=duration_s))
        return replace(self, spans=spans, quality=quality)

    def reconciled(self, fs: float) -> Self:
        """The same findings with spans that do not contradict each other or the beats, as edits may.

        Ventricular fibrillation overrules every other span. Silent and doubtful spans are unreadable.
        No beat lies inside ventricular fibrillation or unreadable signal.
        """
        if not self.spans.lists:
            return self
        spans = self.spans.adding(UNREADABLE.name, self.spans.union(UNREADABLE_KINDS))
        vf = VENTRICULAR_FIBRILLATION.name
        spans = spans.removing(spans.kinds - {vf}, spans[vf])
        beatless = self.beatless
        waves = self.waves and reconciled_trend(self.waves, fs, beatless, spans.union(NO_PR_KINDS))
        findings = replace(self, spans=spans, waves=waves)
        if not len(beatless):
            return findings
        times = self.peaks / fs
        firsts = np.searchsorted(times, beatless[:, 0], "right")
        afters = np.searchsorted(times, beatless[:, 1], "left")
        holding = afters > firsts
        if not holding.any():
            return findings
        kept = np.ones(len(times), bool)
        for first, after in zip(firsts[holding], afters[holding], strict=True):
            kept[first:after] = False
        return findings.with_beats(kept)
