"""The kinds of edit. Their names and fields are the format of edits.json, and of the page's requests."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np

from ..contents import Contents
from ..schema import (
    AF,
    BIGEMINY,
    DOUBTFUL_FIBRILLATION,
    KINDS,
    PAUSE,
    SILENT,
    SPAN_KINDS,
    TRIGEMINY,
    UNREADABLE,
    VENTRICULAR_FIBRILLATION,
)
from ..spans import overlap
from .draft import Draft, Samples, positions, span

__all__: list[str] = []

LABELS = ("N", "S", "V", "Q")
MARKABLE = (AF.name, VENTRICULAR_FIBRILLATION.name, UNREADABLE.name)
ALL_KINDS = KINDS | {kind.name: kind for kind in (SILENT, DOUBTFUL_FIBRILLATION)}
DOUBTFUL_BEAT = "beat"  # what can be confirmed besides an episode
CLOSEST_BEATS_S = 0.03


class Edit(ABC):
    """One step of the history."""

    action: ClassVar[str]

    @abstractmethod
    def check(self, draft: Draft, result: Contents) -> None:
        """Raise ValueError unless this can be done to the draft, whose result the person sees."""

    @abstractmethod
    def apply(self, draft: Draft) -> Draft: ...


@dataclass(frozen=True, eq=False)
class Relabel(Edit):
    action = "relabel"
    samples: Samples
    label: str

    def check(self, draft: Draft, result: Contents) -> None:
        positions(result.peaks, self.samples)

    def apply(self, draft: Draft) -> Draft:
        return draft.labelled(positions(draft.findings.peaks, self.samples), self.label)


@dataclass(frozen=True)
class RelabelGroup(Edit):
    action = "relabel_group"
    group: int
    label: str

    def check(self, draft: Draft, result: Contents) -> None:
        if not np.any(result.groups == self.group):
            raise ValueError(f"there is no group {self.group}; pass a value of result.groups")

    def apply(self, draft: Draft) -> Draft:
        return draft.labelled(draft.findings.beats["groups"] == self.group, self.label)


@dataclass(frozen=True, eq=False)
class Add(Edit):
    action = "add"
    samples: Samples
    label: str

    def check(self, draft: Draft, result: Contents) -> None:
        _check_room(self.samples, draft, result)

    def apply(self, draft: Draft) -> Draft:
        return draft.with_new_beats(self.samples, self.label)


@dataclass(frozen=True)
class Move(Edit):
    action = "move"
    sample: int
    to: int

    def check(self, draft: Draft, result: Contents) -> None:
        sample = np.array([self.sample])
        positions(result.peaks, sample)
        others = draft.without_beats(positions(draft.findings.peaks, sample))
        _check_room(np.array([self.to]), others, result)

    def apply(self, draft: Draft) -> Draft:
        (index,) = positions(draft.findings.peaks, np.array([self.sample]))
        return draft.with_beat_at(index, self.to)


@dataclass(frozen=True, eq=False)
class Delete(Edit):
    action = "delete"
    samples: Samples

    def check(self, draft: Draft, result: Contents) -> None:
        positions(result.peaks, self.samples)

    def apply(self, draft: Draft) -> Draft:
        return draft.without_beats(positions(draft.findings.peaks, self.samples))


@dataclass(frozen=True)
class SpanEdit(Edit):
    kind: str
    start: float
    end: float


@dataclass(frozen=True)
class Mark(SpanEdit):
    action = "mark"

    def check(self, draft: Draft, result: Contents) -> None:
        _check_span(self, result)
        if self.kind == AF.name:
            beatless = (UNREADABLE.name, VENTRICULAR_FIBRILLATION.name)
            spans = np.concatenate([draft.spans(kind) for kind in beatless])
            if np.any((spans[:, 0] <= self.start) & (self.end <= spans[:, 1])):
                raise ValueError("AF cannot lie in unreadable signal or fibrillation; unmark that first")

    def apply(self, draft: Draft) -> Draft:
        return draft.marked(self.kind, span(self.start, self.end))


@dataclass(frozen=True)
class Unmark(SpanEdit):
    action = "unmark"

    def check(self, draft: Draft, result: Contents) -> None:
        _check_span(self, result)

    def apply(self, draft: Draft) -> Draft:
        return draft.unmarked(self.kind, span(self.start, self.end))


@dataclass(frozen=True)
class Reject(SpanEdit):
    """Takes away what the episode rests on, so that the summary agrees with the episodes that are left."""

    action = "reject"

    def check(self, draft: Draft, result: Contents) -> None:
        if self.kind in SPAN_KINDS:
            spans = draft.findings.reconciled(draft.fs)
            present = [self.start, self.end] in spans.spans[self.kind].tolist()
        else:
            present = any(
                (e.kind, e.start, e.end) == (self.kind, self.start, self.end) for e in result.episodes
            )
        if not present:
            raise ValueError(
                f"there is no {self.kind} from {self.start:g} to {self.end:g} s; pass one of result.episodes"
            )

    def apply(self, draft: Draft) -> Draft:
        if self.kind in SPAN_KINDS:
            return draft.unmarked(self.kind, span(self.start, self.end))
        if self.kind == PAUSE.name:
            margin = 0.5 / draft.fs  # the intervals on either side stay readable
            return draft.marked(UNREADABLE.name, span(self.start + margin, self.end - margin))
        label = "V" if self.kind in (BIGEMINY.name, TRIGEMINY.name) else KINDS[self.kind].label
        if label is None:
            return draft.dismissing((self.kind, self.start, self.end))
        times = draft.findings.peaks / draft.fs
        inside = (self.start <= times) & (times <= self.end)
        return draft.labelled(inside & (draft.findings.labels == label), "Q")


@dataclass(frozen=True)
class Confirm(SpanEdit):
    """Notes that a person has seen an episode or a doubtful beat and agrees. It changes nothing."""

    action = "confirm"

    def check(self, draft: Draft, result: Contents) -> None:
        pass

    def apply(self, draft: Draft) -> Draft:
        return draft


ACTIONS: dict[str, Any] = {
    kind.action: kind for kind in (Relabel, RelabelGroup, Add, Move, Delete, Mark, Unmark, Reject, Confirm)
}


def _check_span(edit: SpanEdit, result: Contents) -> None:
    if edit.kind not in MARKABLE:
        raise ValueError(f"kind must be one of {', '.join(MARKABLE)}, not {edit.kind!r}")
    duration_s = result.info.duration_s
    if not 0 <= edit.start < edit.end <= duration_s:
        raise ValueError(
            f"a span must start before it ends and lie within the recording's {duration_s:g} s, "
            f"not run from {edit.start:g} to {edit.end:g} s"
        )


def _check_room(samples: Samples, draft: Draft, result: Contents) -> None:
    """Raise ValueError unless a beat can stand at each of the samples."""
    if samples[0] < 0 or samples[-1] >= result.info.length:
        raise ValueError(f"a beat must lie within the recording's {result.info.length:,} samples")
    times = samples / draft.fs
    for kind in (UNREADABLE, VENTRICULAR_FIBRILLATION):
        if overlap(draft.spans(kind.name), times, times).any():
            raise ValueError(f"no beat can lie in a span marked as {kind.title.lower()}; unmark it first")
    reach = math.ceil(CLOSEST_BEATS_S * draft.fs)
    peaks = draft.findings.peaks
    crowded = np.searchsorted(peaks, samples + reach) > np.searchsorted(peaks, samples - reach, "right")
    crowded[1:] |= np.diff(samples) < reach
    if crowded.any():
        raise ValueError(
            f"there is a beat within {1000 * CLOSEST_BEATS_S:g} ms of sample {samples[crowded][0]} already"
        )


def _samples(name: str, value: Any) -> Samples:
    samples = np.array(value, ndmin=1)
    if samples.ndim != 1 or not len(samples) or samples.dtype.kind not in "iu":
        raise ValueError(f"{name} must be one or more whole sample numbers, such as result.peaks[mask]")
    return np.unique(samples.astype(np.int64))


def _whole(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or abs(int(value)) >= 2**62:
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    return int(value)


def _seconds(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) < math.inf:
        raise ValueError(f"{name} must be a time in seconds, not {value!r}")
    return float(value)


def _label(name: str, value: Any) -> str:
    if not isinstance(value, str) or value not in LABELS:
        raise ValueError(f"{name} must be one of {', '.join(LABELS)}, not {value!r}")
    return str(value)


def _kind(name: str, value: Any) -> str:
    if not isinstance(value, str) or value not in (*ALL_KINDS, DOUBTFUL_BEAT):
        raise ValueError(f"{name} must be a kind of episode, such as {', '.join(MARKABLE)}, not {value!r}")
    return value


_READERS = {
    "samples": _samples,
    "sample": _whole,
    "to": _whole,
    "group": _whole,
    "start": _seconds,
    "end": _seconds,
    "label": _label,
    "kind": _kind,
}


def edit_from(values: Any) -> Edit:
    """The edit that a dict describes, whoever wrote that. Raises ValueError if it describes none."""
    action = values.get("action") if isinstance(values, dict) else None
    if not isinstance(action, str) or action not in ACTIONS:
        raise ValueError(f"an edit's action must be one of {', '.join(ACTIONS)}")
    names = [field.name for field in fields(ACTIONS[action])]
    edit: Edit = ACTIONS[action](*(_READERS[name](name, values.get(name)) for name in names))
    return edit


def values_of(edit: Edit) -> dict[str, Any]:
    """The dict, fit for JSON, that `edit_from` reads."""
    values = {name: v.tolist() if isinstance(v, np.ndarray) else v for name, v in vars(edit).items()}
    return {"action": edit.action, **values}
