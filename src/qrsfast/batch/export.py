"""Writes the corrected result into a subfolder, so that the automatic one stays as it is."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Literal

from ..holter.edits.session import ConflictError
from ..holter.edits.state import State, revision_of
from ..holter.storage.earlier_edits import notices
from ..holter.storage.edits_file import EXPORT
from ..holter.storage.journal import to_bytes
from ..holter.storage.layout import BEGINNINGS, SUMMARY
from ..holter.storage.replacing import holding, replace_files
from ..io import Source
from ..io.writing.atomic import check_output, scratch_folder
from .origin import read_origin
from .rendering import HTML, REPORTS, rendered

__all__: list[str] = []

APPLIED = "applied-edits.json"
WRITTEN = ".reports"  # tells our PDF from one that a person has printed there


def inside(folder: Path, name: str) -> Path:
    """A link could lead a write onto the automatic result, or a read out of the folder."""
    path = folder / EXPORT / name
    if path.is_symlink() or path.parent.is_symlink():
        raise ValueError(f"{path} is or lies behind a link, which an export does not follow; remove that")
    return path


def _applied(state: State) -> bytes:
    return to_bytes(replace(state.journal, undone=()))


def exported_reports(folder: Path) -> list[str]:
    try:
        written = inside(folder, WRITTEN).read_text(encoding="utf-8").split()
    except (OSError, ValueError):
        written = [HTML]
    return [name for name in REPORTS if name in written and (folder / EXPORT / name).is_file()]


def warnings_of(folder: Path) -> list[str]:
    return [*read_origin(folder).get("warnings", ()), *notices(folder)]


def export(folder: Path, state: State, source: Source, reports: Collection[str] = ()) -> None:
    """The reports that an earlier export had are made again, so that no outdated one stays."""
    target = inside(folder, APPLIED).parent
    names = [name for name in REPORTS if name in (HTML, *reports, *exported_reports(folder))]
    files = rendered(names, state.result, source, warnings_of(folder))
    files |= {APPLIED: _applied(state), WRITTEN: "\n".join(names).encode()}
    for name in names:
        check_output(inside(folder, name))
    with scratch_folder(folder) as draft:
        state.result.save(draft)
        for name, content in files.items():
            (draft / name).write_bytes(content)
        with holding(folder):
            if revision_of(folder) != state.revision:
                raise ConflictError(f"{folder} was edited or analysed while it was being exported; try again")
            target.mkdir(exist_ok=True)
            with holding(target):
                replace_files(target, draft, BEGINNINGS)


def status(folder: Path, state: State) -> Literal["none", "current", "outdated"]:
    try:
        applied = inside(folder, APPLIED)
        after_analysis = applied.stat().st_mtime_ns >= (folder / SUMMARY).stat().st_mtime_ns
        is_whole = applied.with_name(SUMMARY).exists()
        is_current = after_analysis and is_whole and applied.read_bytes() == _applied(state)
    except (OSError, ValueError):
        return "none"
    return "current" if is_current else "outdated"
