"""Keeps a study's summary.csv in step with the edits of its results."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...io.writing.atomic import atomic_write
from ..storage.edits_file import EDITS
from ..storage.layout import begins_with
from ..storage.loading import load_standing
from ..storage.lock import study_locked
from ..storage.replacing import read_whole
from ..storage.table import COLUMNS, HEADING, TABLE, Standing, spelled
from .opening import load_result

__all__: list[str] = []

PATIENCE_S = 10.0  # a person is waiting
CELL = re.compile(r'(?:^|,)("(?:[^"]|"")*"|[^,]*)')


def standing_of(folder: Path) -> Standing:
    """Only an edited result is read whole."""
    automatic = read_whole(folder, load_standing)
    return Standing.of(load_result(folder)) if (folder / EDITS).exists() else automatic


def _renewed(line: str, columns: list[str], study: Path, look_up: Callable[[Path], Standing]) -> str:
    """The cells that are not ours to change keep their spelling."""
    cells = dict(zip(columns, CELL.findall(line), strict=False))
    name = cells.get("folder", "").strip('"')
    if name and cells.get("status", "").strip('"') == "ok" and name == Path(name).name:
        with suppress(OSError, ValueError, KeyError, TypeError):  # the next batch lists the damage
            cells |= zip(COLUMNS, map(spelled, look_up(study / name).values()), strict=True)
    return ",".join(cells.get(column, '""') for column in columns)


def update_table(study: Path, look_up: Callable[[Path], Standing] = standing_of, only: str = "") -> None:
    """Renew the rows of the folder's table, if it has one, or that of the result named `only`.

    A table of an earlier release gains the columns that it lacks.
    """
    path = study / TABLE
    if not begins_with(path, ",".join(HEADING)):
        return
    wanted = re.compile(f',"?{re.escape(only)}"?,"?ok' if only else "")
    with study_locked(study, PATIENCE_S):
        heading, *lines = path.read_text(encoding="utf-8").splitlines()
        known = heading.split(",")
        missing = [column for column in COLUMNS if column not in known]
        renewed = [
            _renewed(line, known + missing, study, look_up) if missing or wanted.search(line) else line
            for line in lines
        ]
        if renewed != lines:
            with atomic_write(path) as file:
                file.writelines(f"{line}\n" for line in (",".join(known + missing), *renewed))
