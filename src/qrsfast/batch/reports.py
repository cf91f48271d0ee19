"""The report of a stored result, with its edits."""

import os
from collections.abc import Collection
from pathlib import Path

from ..holter.edits.state import State, revision_of
from ..holter.storage.edits_file import EXPORT
from ..holter.storage.replacing import holding
from ..io import Source
from ..io.writing.atomic import atomic_write, check_output
from . import export
from .locating import open_known, open_new
from .origin import read_origin, write_origin
from .rendering import rendered

__all__: list[str] = []


def place_of_reports(folder: Path, state: State) -> Path:
    """The folder whose reports show the state: that of its export, once a person has worked on it."""
    return folder / EXPORT if state.journal.done or os.path.lexists(folder / EXPORT) else folder


def stored_report(folder: Path, state: State, name: str) -> bytes:
    """Raises ValueError unless it shows the state."""
    if place_of_reports(folder, state) == folder:
        if not (folder / name).is_symlink() and name in read_origin(folder).get("outputs", (name,)):
            return (folder / name).read_bytes()
    elif _is_exported(folder, state, [name]):
        return export.inside(folder, name).read_bytes()
    raise ValueError("no such report shows this result as it is now; export it")


def _is_exported(folder: Path, state: State, names: Collection[str]) -> bool:
    return export.status(folder, state) == "current" and set(names) <= set(export.exported_reports(folder))


def _open(folder: Path, state: State, recording: Path | None) -> Source:
    if recording:
        return open_new(folder, state.automatic, recording, trust=False)
    return open_known(folder, state.automatic)


def _write(path: Path, content: bytes) -> None:
    with atomic_write(path, "wb") as file:
        file.write(content)


def _write_automatic(folder: Path, state: State, source: Source, names: Collection[str]) -> None:
    """They are noted among a batch's outputs, so that they are replaced with their result."""
    for name in names:
        check_output(folder / name, source.files)
    pages = rendered(names, state.result, source, read_origin(folder).get("warnings", ()))
    with holding(folder):
        if revision_of(folder) != state.revision:
            raise ValueError(f"{folder} was edited or analysed while its report was being made; try again")
        for name, page in pages.items():
            _write(folder / name, page)
        if origin := read_origin(folder):
            written = {name: len(page) for name, page in pages.items()}
            write_origin(folder, origin | {"outputs": origin.get("outputs", {}) | written})


def renew_reports(folder: Path, state: State, names: Collection[str], recording: Path | None = None) -> Path:
    """See that the result has these reports, with its edits. Gives the folder that holds them."""
    place = place_of_reports(folder, state)
    if _is_exported(folder, state, names):
        return place
    with _open(folder, state, recording) as source:
        if place == folder:
            _write_automatic(folder, state, source, names)
        else:
            export.export(folder, state, source, names)
    return place


def write_report_to(path: Path, name: str, folder: Path, state: State, recording: Path | None) -> None:
    """In the format of the report that is named."""
    with _open(folder, state, recording) as source:
        check_output(path, source.files)
        _write(path, rendered([name], state.result, source, export.warnings_of(folder))[name])
