"""The two tables of findings: a row a beat, and a row a span. `schema` says what they can hold."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .schema import COLUMNS
from .spans import Spans, merged, no_spans, without

__all__: list[str] = []


@dataclass(frozen=True, eq=False)
class Beats:
    """Arrays of one length, by the names of their columns. One that was never looked for is absent."""

    columns: Mapping[str, NDArray[Any]]

    def __len__(self) -> int:
        return len(self.columns["peaks"])

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def get(self, name: str) -> NDArray[Any] | None:
        return self.columns.get(name)

    def with_columns(self, **columns: NDArray[Any]) -> Self:
        return type(self)({**self.columns, **columns})

    def chosen(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> Self:
        """The beats that a mask or indices choose."""
        return type(self)({name: values[rows] for name, values in self.columns.items()})

    def changed(self, rows: NDArray[np.bool_] | NDArray[np.intp], **values: Any) -> Self:
        """With a value of each named column in the chosen rows. An absent column begins with its fill."""
        columns = {}
        for name, value in values.items():
            old = self.get(name)
            column = COLUMNS[name]
            columns[name] = np.full(len(self), column.fill, column.dtype) if old is None else old.copy()
            columns[name][rows] = value
        return self.with_columns(**columns)

    def inserted(self, samples: NDArray[np.int64], **values: Any) -> Self:
        """With new beats at ascending samples. Columns that are not named get their fill."""
        places = np.searchsorted(self["peaks"], samples)
        values["peaks"] = samples
        return type(self)(
            {
                name: np.insert(old, places, values.get(name, COLUMNS[name].fill))
                for name, old in self.columns.items()
            }
        )


@dataclass(frozen=True, eq=False)
class SpanTable:
    """Sorted, disjoint spans in seconds for each kind and detail.

    `kind in table` says whether the kind was looked for. `lists` has no empty list.
    """

    kinds: frozenset[str] = frozenset()
    lists: Mapping[tuple[str, str], Spans] = field(default_factory=dict)

    @classmethod
    def of(cls, lists: Iterable[tuple[str, str, Spans]]) -> Self:
        """From the kind, the detail and the spans of each list."""
        given = {(kind, detail): spans for kind, detail, spans in lists}
        kinds = frozenset(kind for kind, _ in given)
        return cls(kinds, {key: merged(spans) for key, spans in given.items() if len(spans)})

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, SpanTable)
            and (self.kinds, self.lists.keys()) == (other.kinds, other.lists.keys())
            and all(np.array_equal(spans, other.lists[key]) for key, spans in self.lists.items())
        )

    def __contains__(self, kind: str) -> bool:
        return kind in self.kinds

    def __getitem__(self, kind: str) -> Spans:
        """The time of a kind, whatever its detail."""
        return self.union([kind])

    def union(self, kinds: Iterable[str]) -> Spans:
        wanted = set(kinds)
        parts = [spans for (kind, _), spans in self.lists.items() if kind in wanted]
        if len(parts) < 2:
            return parts[0] if parts else no_spans()
        return merged(np.concatenate(parts))

    def details(self, kind: str) -> dict[str, Spans]:
        return {detail: spans for (name, detail), spans in self.lists.items() if name == kind}

    def mapped(self, change: Callable[[Spans], Spans], kinds: Iterable[str] | None = None) -> Self:
        """With each list of the kinds changed; of all kinds by default."""
        wanted = self.kinds if kinds is None else set(kinds)
        lists = {key: change(spans) if key[0] in wanted else spans for key, spans in self.lists.items()}
        return type(self)(self.kinds, {key: spans for key, spans in lists.items() if len(spans)})

    def removing(self, kinds: Iterable[str], spans: Spans) -> Self:
        return self.mapped(lambda old: without(old, spans), kinds)

    def adding(self, kind: str, spans: Spans, detail: str = "") -> Self:
        """With the spans as this kind and detail, whatever detail of the kind they had."""
        spans = merged(spans)
        lists = dict(self.removing([kind], spans).lists)
        if len(spans):
            lists[kind, detail] = merged(np.concatenate([lists.get((kind, detail), no_spans()), spans]))
        return type(self)(self.kinds | {kind}, lists)
