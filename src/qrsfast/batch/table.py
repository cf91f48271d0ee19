"""summary.csv: a row for each result in a folder, and for each recording that failed."""

import csv
import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..holter.inputs import name_of
from ..holter.storage.layout import begins_with
from ..holter.storage.table import COLUMNS, HEADING, Cell, Standing, as_text, spelled
from ..io.writing.atomic import atomic_write
from .job import Outcome

__all__: list[str] = []

OUTDATED = "this result is from an earlier run, and analysing the recording again has failed"


@dataclass(frozen=True)
class Row:
    """The texts are as they stand in the table. A row without a standing is a failure."""

    recording: str
    path: str
    folder: str
    error: str
    warnings: str
    standing: Standing | None = None

    def cells(self) -> list[Cell]:
        status = "ok" if self.standing else "failed"
        figures = self.standing.values() if self.standing else [None] * len(COLUMNS)
        return [self.recording, self.path, self.folder, status, self.error, self.warnings, *figures]


def row_of(
    path: str, folder: str, standing: Standing | None, *, error: str = "", warnings: Sequence[str] = ()
) -> Row:
    # A failure may have been named as a WFDB record, which has no extension.
    name = (Path(path).stem if standing else name_of(path)) if path else folder
    recording, path, folder, error, notes = map(as_text, (name, path, folder, error, "; ".join(warnings)))
    return Row(recording, path, folder, error, notes, standing)


def is_table(path: Path) -> bool:
    return begins_with(path, ",".join(HEADING))


def check_table(path: Path) -> None:
    if path.exists() and not is_table(path):
        raise ValueError(f"{path} is not a batch's table and will not be overwritten; choose another folder")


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
    ours = {as_text(str(outcome.path)): outcome for outcome in outcomes}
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
        if row.standing and row.path in failed:
            row = replace(row, warnings="; ".join(filter(None, [row.warnings, OUTDATED])))
        by_recording[row.path or row.folder].append(row)
    places = dict.fromkeys([*(row.path or row.folder for row in earlier), *ours, *by_recording])
    in_order = iter(ours)
    keys = [next(in_order) if key in ours else key for key in places]
    return [row for key in keys for row in by_recording[key]]


def _write(path: Path, rows: Iterable[Row]) -> None:
    with atomic_write(path) as file:
        file.write(",".join([*HEADING, *COLUMNS]) + "\n")
        file.writelines(",".join(map(spelled, row.cells())) + "\n" for row in rows)


def write_table(path: Path, results: list[Row], outcomes: list[Outcome]) -> None:
    """Hold the lock. `results` are all that the folder has, and `outcomes` those of this run."""
    check_table(path)
    rows = _merged(results, outcomes, _earlier_rows(path))
    try:
        _write(path, rows)
    except PermissionError:
        raise PermissionError(
            f"{path} cannot be replaced; if a program has it open, close that and run the batch again. "
            "The results are kept"
        ) from None
