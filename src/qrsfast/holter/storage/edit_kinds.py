"""The kinds of edit. Their names and fields are the format of edits.json, and of the page's requests."""

import math
import unicodedata
from collections.abc import Callable, Collection
from dataclasses import MISSING, dataclass, fields
from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .. import schema

__all__: list[str] = []

Samples = NDArray[np.int64]

# What an edit can name besides the kinds of the schema.
DOUBTFUL_BEAT = "beat"  # to confirm
EVENT = "event"  # to confirm
SINUS = "sinus"  # to mark
LONGEST_NAME = 200
LONGEST_TEXT = 10_000


@dataclass(frozen=True, eq=False)
class Edit:
    """One step of the history."""

    action: ClassVar[str]


@dataclass(frozen=True, eq=False)
class Correction(Edit):
    """An edit that changes the findings."""


@dataclass(frozen=True, eq=False)
class Relabel(Correction):
    action = "relabel"
    samples: Samples
    label: str


@dataclass(frozen=True, eq=False)
class RelabelGroup(Correction):
    action = "relabel_group"
    group: int
    label: str


@dataclass(frozen=True, eq=False)
class Tag(Correction):
    """Sets a column that is true or false, such as paced."""

    action = "tag"
    samples: Samples
    column: str
    value: bool


@dataclass(frozen=True, eq=False)
class Add(Correction):
    action = "add"
    samples: Samples
    label: str


@dataclass(frozen=True, eq=False)
class Move(Correction):
    action = "move"
    sample: int
    to: int


@dataclass(frozen=True, eq=False)
class Delete(Correction):
    action = "delete"
    samples: Samples


@dataclass(frozen=True, eq=False)
class SpanEdit(Edit):
    kind: str
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Mark(SpanEdit, Correction):
    """In format 1, marked AF was an episode only if it lasted as long as any other must."""

    action = "mark"
    detail: str = ""
    however_short: bool = False


@dataclass(frozen=True, eq=False)
class Unmark(SpanEdit, Correction):
    action = "unmark"


@dataclass(frozen=True, eq=False)
class Reject(SpanEdit, Correction):
    action = "reject"


@dataclass(frozen=True, eq=False)
class Confirm(SpanEdit):
    """A person has seen an episode, an event or a doubtful beat, and agrees."""

    action = "confirm"


@dataclass(frozen=True, eq=False)
class Note(SpanEdit):
    """It replaces an earlier one on the same finding, or with no text removes that. `kind` may be empty."""

    action = "note"
    text: str


@dataclass(frozen=True, eq=False)
class ChooseStrip(Edit):
    action = "choose_strip"
    start: float
    end: float
    text: str


@dataclass(frozen=True, eq=False)
class DropStrip(Edit):
    action = "drop_strip"
    start: float


@dataclass(frozen=True, eq=False)
class Sign(Edit):
    """`seal` is that of the automatic result whose edited form was signed."""

    action = "sign"
    reviewer: str
    conclusion: str
    seal: str


ACTIONS: dict[str, type[Edit]] = {
    kind.action: kind
    for kinds in (
        (Relabel, RelabelGroup, Tag, Add, Move, Delete),
        (Mark, Unmark, Reject, Confirm),
        (Note, ChooseStrip, DropStrip, Sign),
    )
    for kind in kinds
}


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


def _one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(filter(None, choices))}, not {value!r}")
    return str(value)


def _truth(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"{name} must be true or false, not {value!r}")
    return value


def _text(name: str, value: Any, longest: int = LONGEST_TEXT) -> str:
    """In any script, but with nothing that a terminal would act on or a file could not hold."""
    if not isinstance(value, str) or len(value) > longest:
        raise ValueError(f"{name} must be text of up to {longest:,} characters")
    text = "\n".join(value.replace("\t", " ").splitlines()).strip()
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text.replace("\n", "")):
        raise ValueError(f"{name} must be text without control characters")
    return text


def _line(name: str, value: Any) -> str:
    return _text(name, value, LONGEST_NAME).replace("\n", " ")


def tags() -> list[str]:
    return [name for name, column in schema.COLUMNS.items() if column.is_tag]


_READERS: dict[str, Callable[[str, Any], object]] = {
    "samples": _samples,
    "sample": _whole,
    "to": _whole,
    "group": _whole,
    "start": _seconds,
    "end": _seconds,
    "label": lambda name, value: _one_of(name, value, schema.LABELS),
    "kind": lambda name, value: _one_of(name, value, [*schema.ALL_KINDS, DOUBTFUL_BEAT, EVENT, SINUS, ""]),
    "column": lambda name, value: _one_of(name, value, tags()),
    **dict.fromkeys(["value", "however_short"], _truth),
    **dict.fromkeys(["reviewer", "detail", "seal"], _line),
    **dict.fromkeys(["text", "conclusion"], _text),
}


def edit_from(values: Any) -> Edit:
    """The edit that a dict describes, whoever wrote that. Raises ValueError if it describes none."""
    action = values.get("action") if isinstance(values, dict) else None
    kind = ACTIONS[_one_of("an edit's action", action, ACTIONS)]
    given = [field.name for field in fields(kind) if field.default is MISSING or field.name in values]
    return kind(**{name: _READERS[name](name, values.get(name)) for name in given})


def values_of(edit: Edit) -> dict[str, Any]:
    """The dict, fit for JSON, that `edit_from` reads."""
    values = {name: v.tolist() if isinstance(v, np.ndarray) else v for name, v in vars(edit).items()}
    return {"action": edit.action, **values}
