"""The columns of a study's summary.csv, and what a result puts into them."""

import re
from dataclasses import dataclass, field, fields
from operator import attrgetter

from ..._native.species import time_scale_of
from ..contents import Contents
from ..digest import dangers
from ..hrv import HRV
from ..signoff import Review
from ..summary import Ectopy, Summary

__all__: list[str] = []

Cell = float | str | None

TABLE = "summary.csv"
HEADING = ["recording", "path", "folder", "status", "error", "warnings"]
_PARTS = {"ventricular": Ectopy, "supraventricular": Ectopy, "hrv": HRV}
_FIGURES = [
    name
    for figure in fields(Summary)
    if figure.name not in ("hours", "tallies")
    for name in (
        [f"{figure.name}.{part.name}" for part in fields(_PARTS[figure.name])]
        if figure.name in _PARTS
        else [figure.name]
    )
]
# The first release to have a column fixed its place, so later figures follow these.
_LATER = [
    *_FIGURES[_FIGURES.index("hrv.artefacts") + 1 : _FIGURES.index("rhythm")],
    *_FIGURES[_FIGURES.index("st_absent") + 1 :],
]
_SOURCES = [
    *(f"summary.{name}" for name in _FIGURES if name not in _LATER),
    "edit_count",
    "species",
    *(f"summary.{name}" for name in _LATER),
]
TEXTS = ["found", "review", "reviewer", "signed_at", "conclusion", "notes"]
COLUMNS = [*(name.removeprefix("summary.").replace(".", "_") for name in _SOURCES), *TEXTS]
# Control characters, line breaks, and the bytes of a file's name that are no text.
_UNFIT = re.compile("[\\x00-\\x1f\\x7f-\\x9f\\u2028\\u2029\\ud800-\\udfff]")
_values_of = attrgetter(*_SOURCES)


@dataclass(frozen=True)
class Standing:
    """What a study lists of a result, with its edits."""

    summary: Summary
    species: str
    edit_count: int = 0
    review: Review = field(default_factory=Review)

    @classmethod
    def of(cls, result: Contents) -> "Standing":
        return cls(result.summary, result.info.species, result.edit_count, result.review)

    def values(self) -> list[Cell]:
        """One for each of `COLUMNS`."""
        figures = [" ".join(value) if isinstance(value, tuple) else value for value in _values_of(self)]
        signed: list[Cell] = [None, None, None]
        if signature := self.review.signature:
            signed = [signature.reviewer, signature.time.isoformat(), signature.conclusion]
        notes = "; ".join(f"{note.start:.1f} s: {note.text}" for note in self.review.notes)
        found = ", ".join(dangers(self.summary, time_scale_of(self.species)))
        return [*figures, found or None, self.review.status, *signed, notes or None]


def as_text(cell: str) -> str:
    """A spreadsheet takes a cell that starts with one of these signs for a formula."""
    cell = _UNFIT.sub(" ", cell).strip()
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def spelled(cell: Cell) -> str:
    """As it stands in the file: a number bare and to three decimals, and anything else in quotes."""
    if cell is None:
        return '""'
    if isinstance(cell, str):
        return '"' + as_text(cell).replace('"', '""') + '"'
    return str(round(cell, 3))
