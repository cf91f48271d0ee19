"""The fields of a result, and how they stand for the two tables.

They stand apart from `Result`, whose methods use the modules that read them.
"""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .diary import Event
from .episodes import Episode
from .findings import Findings, Rhythm
from .inputs import Info
from .schema import COLUMNS, SPAN_KINDS
from .signoff import Review
from .summary import Summary
from .tables import Beats, SpanTable
from .thresholds import Thresholds
from .waves import WaveTrend

__all__: list[str] = []


@dataclass(frozen=True, eq=False, repr=False)
class Contents:
    """`Result` describes the fields. A new one has a default, which stands for "absent".

    A column or a kind of span needs no field: what has none is in `_columns` and `_spans`.
    """

    info: Info
    summary: Summary
    thresholds: Thresholds
    peaks: NDArray[np.int64]
    labels: NDArray[np.str_]
    groups: NDArray[np.int32]
    confidence: NDArray[np.float32]
    episodes: list[Episode]
    fibrillation: NDArray[np.float64]
    silent: NDArray[np.float64]
    rhythm: Rhythm | None = None
    quality: NDArray[np.float32] | None = None
    paced: NDArray[np.bool_] | None = None
    doubtful_fibrillation: NDArray[np.float64] | None = None
    edit_count: int = 0
    waves: WaveTrend | None = None
    fusion: NDArray[np.bool_] | None = None
    blocked_p: NDArray[np.int64] | None = None
    events: tuple[Event, ...] = ()
    review: Review = field(default_factory=Review)
    _columns: dict[str, NDArray[Any]] = field(default_factory=dict)
    _spans: SpanTable = field(default_factory=SpanTable)


_FIELDS = {item.name for item in fields(Contents)}
_SPAN_FIELDS = {name: kind.field for name, kind in SPAN_KINDS.items() if kind.field}
# The fields that findings and contents share.
_SHARED = [item.name for item in fields(Findings) if item.name in _FIELDS]


def fields_of(findings: Findings) -> dict[str, Any]:
    """The fields of `Contents` that show the findings. They hold the tables' own arrays."""
    columns = findings.beats.columns
    spans = findings.spans
    other_lists = {key: value for key, value in spans.lists.items() if key[0] not in _SPAN_FIELDS}
    return {
        **{name: getattr(findings, name) for name in _SHARED},
        **{name: values for name, values in columns.items() if name in _FIELDS},
        **{name: spans[kind] for kind, name in _SPAN_FIELDS.items() if kind in spans},
        "_columns": {name: values for name, values in columns.items() if name not in _FIELDS},
        "_spans": SpanTable(spans.kinds.difference(_SPAN_FIELDS), other_lists),
    }


def findings_of(result: Contents) -> Findings:
    """The findings that give this result when they are interpreted with its info and thresholds."""
    columns = {
        name: getattr(result, name) if name in _FIELDS else result._columns.get(name) for name in COLUMNS
    }
    in_fields = ((kind, "", getattr(result, name)) for kind, name in _SPAN_FIELDS.items())
    shown = SpanTable.of(row for row in in_fields if row[2] is not None)
    return Findings(
        Beats({name: values for name, values in columns.items() if values is not None}),
        SpanTable(result._spans.kinds | shown.kinds, {**result._spans.lists, **shown.lists}),
        **{name: getattr(result, name) for name in _SHARED},
    )
