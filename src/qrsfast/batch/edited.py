"""Brings a person's edits into what a batch says of a result."""

from dataclasses import replace

from ..holter.storage.earlier_edits import notices
from ..holter.storage.edits_file import EDITS
from ..holter.storage.replacing import read_whole
from .job import Outcome, cause
from .rendering import HTML

__all__: list[str] = []


def with_edits(outcome: Outcome, reports: list[str]) -> Outcome:
    """The outcome with the figures of the edited result, whose `reports` are brought up to date."""
    if not (folder := outcome.folder):
        return outcome
    outcome = replace(outcome, warnings=outcome.warnings + notices(folder))
    if not (folder / EDITS).exists():
        return replace(outcome, report=folder / HTML if (folder / HTML).exists() else None)
    from ..holter.edits.state import read_state
    from .reports import renew_reports

    try:
        state = read_whole(folder, read_state)
    except (OSError, ValueError) as error:
        return Outcome(outcome.path, "failed", error=cause(error))
    result = state.result
    outcome = replace(outcome, summary=result.summary, edit_count=result.edit_count, review=result.review)
    if not reports:
        return outcome
    try:
        return replace(outcome, report=renew_reports(folder, state, reports) / HTML)
    except (OSError, ValueError) as error:
        warning = f"{folder.name}: no report shows its edits, since none could be written ({cause(error)})"
        return replace(outcome, warnings=(*outcome.warnings, warning))
