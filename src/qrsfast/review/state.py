"""All that the page shows of a result apart from its signal. It is sent anew after each edit."""

from dataclasses import asdict, replace
from typing import Any

from ..batch import export
from ..holter import schema
from ..holter.signoff import Review
from ..holter.storage.earlier_edits import notices
from ..holter.storage.edit_kinds import Edit, values_of
from ..holter.storage.edits_file import EXPORT
from ..io.channels import printable
from . import groups, worklist
from .case import Case

__all__: list[str] = []

MOST_HISTORY = 200


def _in_short(edit: Edit) -> dict[str, Any]:
    """An edit with the first of its samples and their number in the place of them all."""
    values = values_of(edit)
    samples = values.pop("samples", None)
    return values | ({"sample": samples[0], "count": len(samples)} if samples else {})


def _recording(case: Case) -> dict[str, Any]:
    if not case.recording:
        return {"problem": case.problem}
    return {
        "calibrated": case.recording.calibrated,
        "heights": case.recording.heights.tolist(),
    }


def _kind(kind: schema.Kind) -> dict[str, Any]:
    return {
        "title": kind.title,
        "colour": kind.colour,
        "label": kind.label,
        "beatless": kind.beatless,
        "markable": kind.markable,
        "details": {detail.name: detail.title for detail in kind.details},
        "takes_words": kind is schema.OTHER_RHYTHM,
    }


def review_of(review: Review) -> dict[str, Any]:
    values = asdict(review)
    for signature in filter(None, (values["signature"], values["withdrawn"])):
        signature["time"] = signature["time"].isoformat()
    return values


def describe(case: Case) -> dict[str, Any]:
    state = case.state
    result = state.result
    info = result.info
    return {
        "revision": state.revision,
        "analysis": state.journal.analysis,
        "info": {
            "name": info.name,
            "fs": info.fs,
            "length": info.length,
            "duration_s": info.duration_s,
            "leads": info.leads,
            "time_scale": info.time_scale,
            "clock_s": info.clock_s,
        },
        "kinds": {name: _kind(kind) for name, kind in schema.ALL_KINDS.items() if kind.shown},
        "columns": [
            {"name": name, "heading": column.heading, "title": column.title, "is_tag": column.is_tag}
            for name, column in schema.COLUMNS.items()
        ],
        "flags": {name: flag.title for name, flag in schema.FLAGS.items()},
        "recording": _recording(case),
        "summary": asdict(replace(result.summary, hours=())),
        "automatic": asdict(replace(state.automatic.summary, hours=())),
        "groups": groups.counts(result),
        "most_compared": groups.MOST_COMPARED,
        "queue": worklist.sections(case),
        "queue_order": worklist.order(),
        "edit_count": result.edit_count,
        "review": review_of(result.review),
        "history": [_in_short(entry.edit) for entry in reversed(state.journal.done[-MOST_HISTORY:])],
        "can_redo": bool(state.journal.undone),
        "export": export.status(case.folder, state),
        "exported_reports": export.exported_reports(case.folder),
        "export_folder": printable(str(case.folder / EXPORT)),
        "notices": [*notices(case.folder), *filter(None, [printable(case.session.table_problem)])],
    }
