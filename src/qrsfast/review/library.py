"""The results under review: that of one folder, or those of a batch."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from .._native.species import time_scale_of
from ..batch.study import Study
from ..holter.digest import dangers
from ..holter.edits.standing import standing_of
from ..holter.edits.state import revision_of
from ..holter.schema import FLAGS
from ..holter.storage.earlier_edits import notices
from ..holter.storage.table import Standing
from ..io.channels import printable
from .case import Case
from .state import review_of

__all__: list[str] = []

MOST_OPEN = 3
MOST_REMEMBERED = 10_000


class Library:
    """A result is asked for by the name of its folder, which is looked up and never joined to a path."""

    def __init__(self, folder: Path) -> None:
        self._study = Study(folder.resolve())
        self._open: dict[str, Case] = {}
        self._folders = self._look_for_folders()
        if self._study.single:
            self.case("")  # so that a damaged result is an error of the command

    def _look_for_folders(self) -> dict[str, Path]:
        return {"" if self._study.single else printable(path.name): path for path in self._study.folders()}

    def folder(self, name: str) -> Path:
        if name not in self._folders:
            self._folders = self._look_for_folders()
        if name not in self._folders:
            raise ValueError("there is no result of that name here")
        return self._folders[name]

    def case(self, name: str) -> Case:
        case = self._open.pop(name, None) or Case(self.folder(name))
        self._open[name] = case  # the one that was used last comes last
        if len(self._open) > MOST_OPEN:
            self._open.pop(next(iter(self._open))).close()
        return case

    def listing(self) -> dict[str, Any]:
        study = self._study
        if study.single:
            return {"single": True}
        rows = [{"name": name, **_figures(folder)} for name, folder in self._look_for_folders().items()]
        study.update_table(_standing)
        return {"single": False, "title": printable(study.folder.name), "results": rows}

    def close(self) -> None:
        for case in self._open.values():
            case.close()


@lru_cache(MOST_REMEMBERED)
def _remembered(folder: Path, revision: str) -> Standing:
    return standing_of(folder)


def _standing(folder: Path) -> Standing:
    return _remembered(folder, revision_of(folder))


def _figures(folder: Path) -> dict[str, Any]:
    try:
        standing = _standing(folder)
    except (ValueError, OSError, KeyError, TypeError) as error:
        return {"error": printable(str(error))}
    summary = standing.summary
    return {
        "duration_s": summary.duration_s,
        "analysable_s": summary.analysable_s,
        "mean_bpm": summary.mean_bpm,
        "ventricular_beats": summary.ventricular.beats,
        "ventricular_runs": summary.ventricular.runs,
        "supraventricular_beats": summary.supraventricular.beats,
        "pauses": summary.pauses,
        "found": dangers(summary, time_scale_of(standing.species)),
        "flags": [FLAGS[flag].title for flag in summary.flags or ()],
        "af_burden_percent": summary.af_burden_percent,
        "short_af_s": summary.short_af_s,
        "flutter_burden_percent": summary.flutter_burden_percent,
        "edit_count": standing.edit_count,
        "review": review_of(standing.review),
        "notices": notices(folder),
    }
