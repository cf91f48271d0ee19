"""Writes the corrected result into a subfolder, so that the automatic one stays as it is."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from ..batch.job import REPORT, read_origin
from ..batch.table import update_row
from ..holter.edits.actions import Confirm
from ..holter.edits.files import EXPORT
from ..holter.edits.journal import to_bytes
from ..holter.storage.layout import SUMMARY
from ..io.writing.atomic import atomic_write, check_output
from ..report.page import render
from .case import Case

__all__: list[str] = []

APPLIED = "applied-edits.json"


def _inside(case: Case, name: str) -> Path:
    """A link could lead a write onto the automatic result, or a read out of the folder."""
    path = case.folder / EXPORT / name
    if path.is_symlink() or path.parent.is_symlink():
        raise ValueError(f"{path} is or lies behind a link, which an export does not follow; remove that")
    return path


def _applied(case: Case) -> bytes:
    journal = case.state.journal
    changes = tuple(entry for entry in journal.done if not isinstance(entry.edit, Confirm))
    return to_bytes(replace(journal, done=changes, undone=()))


def export(case: Case) -> None:
    """The list of applied edits is the first file to go and the last to come."""
    result = case.state.result
    report = _inside(case, REPORT)
    applied = _inside(case, APPLIED)
    origin = read_origin(case.folder)
    page = render(result, case.signal().source, origin.get("warnings", ()))
    check_output(report)
    applied.unlink(missing_ok=True)
    result.save(report.parent)
    with atomic_write(report) as file:
        file.write(page)
    if origin:
        update_row(case.folder, result.summary, result.edit_count)
    with atomic_write(applied, "wb") as file:
        file.write(_applied(case))


def status(case: Case) -> Literal["none", "current", "outdated"]:
    try:
        applied = _inside(case, APPLIED)
        after_analysis = applied.stat().st_mtime_ns >= (case.folder / SUMMARY).stat().st_mtime_ns
        return "current" if after_analysis and applied.read_bytes() == _applied(case) else "outdated"
    except (OSError, ValueError):
        return "none"


def report(case: Case) -> bytes:
    if status(case) == "none":
        raise ValueError("this result has not been exported")
    return _inside(case, REPORT).read_bytes()
