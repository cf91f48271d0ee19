"""summary.csv: one row for each recording of a batch."""

import csv
from collections.abc import Iterable
from dataclasses import fields
from operator import attrgetter
from pathlib import Path

from ..holter.hrv import HRV
from ..holter.inputs import name_of
from ..holter.storage import begins_with
from ..holter.summary import Ectopy, Summary
from ..io.atomic import atomic_write
from ..io.channels import printable
from .job import Outcome

__all__: list[str] = []

TABLE = "summary.csv"
HEADING = ["recording", "path", "folder", "status", "error", "warnings"]
_PARTS = {"ventricular": Ectopy, "supraventricular": Ectopy, "hrv": HRV}
FIGURES = [
    *(field.name for field in fields(Summary) if field.name not in (*_PARTS, "hours")),
    *(f"{part}.{field.name}" for part, kind in _PARTS.items() for field in fields(kind)),
]


def is_table(path: Path) -> bool:
    return begins_with(path, ",".join(HEADING))


def check_table(path: Path) -> None:
    if path.exists() and not is_table(path):
        raise ValueError(f"{path} is not a batch's table and will not be overwritten; choose another folder")


def _as_text(cell: str) -> str:
    """A spreadsheet takes a cell that starts with one of these signs for a formula."""
    cell = printable(cell)
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def write_table(path: Path, outcomes: Iterable[Outcome]) -> None:
    with atomic_write(path) as file:
        csv.writer(file, lineterminator="\n").writerow(HEADING + [name.replace(".", "_") for name in FIGURES])
        rows = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        for o in outcomes:
            place = [name_of(o.path), str(o.path), o.folder.name if o.folder else ""]
            texts = [*place, "ok" if o.summary else "failed", o.error or "", "; ".join(o.warnings)]
            figures = attrgetter(*FIGURES)(o.summary) if o.summary else [None] * len(FIGURES)
            rows.writerow([*map(_as_text, texts), *(figure and round(figure, 3) for figure in figures)])
