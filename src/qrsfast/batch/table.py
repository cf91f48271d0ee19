"""summary.csv: a row for each result in a folder, and for each recording that failed."""

import csv
import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from operator import attrgetter
from pathlib import Path

from ..holter.hrv import HRV
from ..holter.inputs import name_of
from ..holter.storage.layout import begins_with
from ..holter.summary import Ectopy, Summary
from ..io.channels import printable
from ..io.writing.atomic import atomic_write
from .job import Outcome
from .lock import locked, patiently

__all__: list[str] = []

TABLE = "summary.csv"
HEADING = ["recording", "path", "folder", "status", "error", "warnings"]
_PARTS = {"ventricular": Ectopy, "supraventricular": Ectopy, "hrv": HRV}
# In the order of the summary's fields, so that a new one moves no column.
FIGURES = [
    name
    for field in fields(Summary)
    if field.name not in ("hours", "tallies")
    for name in (
        [f"{field.name}.{part.name}" for part in fields(_PARTS[field.name])]
        if field.name in _PARTS
        else [field.name]
    )
]
COLUMNS = [*(name.replace(".", "_") for name in FIGURES), "edit_count", "species"]
FIRST_LINE = ",".join([*HEADING, *COLUMNS]) + "\n"
OUTDATED = "this result is from an earlier run, and analysing the recording again has failed"

figures_of = attrgetter(*FIGURES)


@dataclass(frozen=True)
class Row:
    """The texts are as they stand in the table. A row without a summary is a failure."""

    recording: str
    path: str
    folder: str
    error: str
    warnings: str
    summary: Summary | None = None
    edit_count: int = 0
    species: str | None = None

    def cells(self) -> list[float | str | None]:
        status = "ok" if self.summary else "failed"
        texts = [self.recording, self.path, self.folder, status, self.error, self.warnings]
        return [*texts, *_figures(self.summary, self.edit_count), self.species]


def row_of(
    path: str,
    folder: str,
    summary: Summary | None,
    *,
    error: str = "",
    warnings: Sequence[str] = (),
    edit_count: int = 0,
    species: str | None = None,
) -> Row:
    # A failure may have been named as a WFDB record, which has no extension.
    name = (Path(path).stem if summary else name_of(path)) if path else folder
    recording, path, folder, error, notes = map(_as_text, (name, path, folder, error, "; ".join(warnings)))
    return Row(recording, path, folder, error, notes, summary, edit_count, species and _as_text(species))


def is_table(path: Path) -> bool:
    return begins_with(path, ",".join(HEADING))


def check_table(path: Path) -> None:
    if path.exists() and not is_table(path):
        raise ValueError(f"{path} is not a batch's table and will not be overwritten; choose another folder")


def _as_text(cell: str) -> str:
    """A spreadsheet takes a cell that starts with one of these signs for a formula."""
    cell = printable(cell)
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def _figures(summary: Summary | None, edit_count: int) -> list[float | str | None]:
    if not summary:
        return [None] * (len(FIGURES) + 1)
    figures = [" ".join(each) if isinstance(each, tuple) else each for each in figures_of(summary)]
    return [*(round(figure, 3) if isinstance(figure, float) else figure for figure in figures), edit_count]


def _earlier_rows(path: Path) -> list[Row]:
    """Without their figures."""
    try:
        with path.open(encoding="utf-8", errors="replace", newline="") as file:
            lines = [cells for cells in csv.reader(file) if len(cells) >= len(HEADING)]
    except (FileNotFoundError, csv.Error):
        return []
    return [
        Row(name, source, folder, error, notes) for name, source, folder, _, error, notes, *_ in lines[1:]
    ]


def _merged(results: list[Row], outcomes: list[Outcome], earlier: list[Row]) -> list[Row]:
    """Earlier rows keep their places, and those of this run are in its order."""
    ours = {_as_text(str(outcome.path)): outcome for outcome in outcomes}
    # An earlier failure stands until it is mended, unless it was a mistyped path or the file is gone.
    failures = [
        row
        for row in earlier
        if row.error and not row.folder and row.path not in ours and os.path.lexists(row.path)
    ]
    failures += [row_of(str(o.path), "", None, error=o.error) for o in outcomes if o.error is not None]
    failed = {row.path for row in failures}
    by_recording: defaultdict[str, list[Row]] = defaultdict(list)
    for row in [*results, *failures]:
        if row.summary and row.path in failed:
            row = replace(row, warnings="; ".join(filter(None, [row.warnings, OUTDATED])))
        by_recording[row.path or row.folder].append(row)
    places = dict.fromkeys([*(row.path or row.folder for row in earlier), *ours, *by_recording])
    in_order = iter(ours)
    keys = [next(in_order) if key in ours else key for key in places]
    return [row for key in keys for row in by_recording[key]]


def _write(path: Path, rows: Iterable[Iterable[object]]) -> None:
    with atomic_write(path) as file:
        file.write(FIRST_LINE)
        csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(rows)


def write_table(path: Path, results: list[Row], outcomes: list[Outcome]) -> None:
    """Hold the lock. `results` are all that the folder has, and `outcomes` those of this run."""
    check_table(path)
    rows = _merged(results, outcomes, _earlier_rows(path))
    try:
        patiently(lambda: _write(path, map(Row.cells, rows)))
    except PermissionError:
        raise PermissionError(
            f"{path} cannot be replaced; if a program has it open, close that and run the batch again. "
            "The results are kept"
        ) from None


def update_row(folder: Path, summary: Summary, edit_count: int) -> None:
    """Put an edited result's figures into the table beside its folder, if that has the present columns."""
    path = folder.parent / TABLE
    if not begins_with(path, FIRST_LINE):
        return
    with locked(folder.parent):
        lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
        with atomic_write(path) as file:
            rows = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
            for line in lines:
                cells = next(csv.reader([line]))
                texts = cells[: len(HEADING)]
                row = dict(zip(HEADING, texts, strict=False))
                if (row.get("folder"), row.get("status")) == (_as_text(folder.name), "ok"):
                    rows.writerow([*texts, *_figures(summary, edit_count), cells[-1]])
                else:
                    file.write(line)
