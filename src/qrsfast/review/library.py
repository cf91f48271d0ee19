"""The results under review: that of one folder, or those of a batch."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from ..holter.digest import dangers
from ..holter.editing.opening import load_result
from ..holter.editing.session import revision_of
from ..holter.edits.files import EDITS
from ..holter.storage.layout import SUMMARY, is_result_file
from ..holter.storage.loading import load_summary
from ..holter.summary import Summary
from ..io.channels import printable
from .case import Case

__all__: list[str] = []

MOST_OPEN = 3
MOST_REMEMBERED = 10_000


class Library:
    """A result is asked for by the name of its folder, which is looked up and never joined to a path."""

    def __init__(self, folder: Path) -> None:
        if not folder.exists():
            raise ValueError(f"there is no folder {folder}")
        self.folder = (folder.parent if is_result_file(folder) else folder).resolve()
        self.single = (self.folder / SUMMARY).is_file()
        self._open: dict[str, Case] = {}
        if self.single:
            self.case("")  # so that a damaged result is an error of the command
        elif not self.folder.is_dir() or not self._folders():
            raise ValueError(
                f"{folder} holds no result; give a folder that qrsfast analyze or Result.save has written"
            )

    def _folders(self) -> dict[str, Path]:
        if self.single:
            return {"": self.folder}
        return {
            printable(path.name): path
            for path in sorted(self.folder.iterdir())
            if not path.name.startswith(".") and not path.is_symlink() and is_result_file(path / SUMMARY)
        }

    def case(self, name: str) -> Case:
        if name in self._open:
            case = self._open.pop(name)
        elif folder := self._folders().get(name):
            case = Case(folder)
        else:
            raise ValueError("there is no result of that name here")
        self._open[name] = case  # the one that was used last comes last
        if len(self._open) > MOST_OPEN:
            self._open.pop(next(iter(self._open))).close()
        return case

    def listing(self) -> dict[str, Any]:
        rows = [{"name": name, **_figures(folder)} for name, folder in self._folders().items()]
        return {"single": self.single, "title": printable(self.folder.name), "results": rows}

    def close(self) -> None:
        for case in self._open.values():
            case.close()


@lru_cache(MOST_REMEMBERED)
def _summary(folder: Path, revision: str) -> tuple[Summary, int]:
    """With the number of its edits. Only an edited result is read whole, and once for each `revision`."""
    if not (folder / EDITS).exists():
        return load_summary(folder), 0
    result = load_result(folder)
    return result.summary, result.edit_count


def _figures(folder: Path) -> dict[str, Any]:
    try:
        summary, edit_count = _summary(folder, revision_of(folder))
    except (ValueError, OSError, KeyError, TypeError) as error:
        return {"error": printable(str(error))}
    return {
        "duration_s": summary.duration_s,
        "analysable_s": summary.analysable_s,
        "mean_bpm": summary.mean_bpm,
        "ventricular_beats": summary.ventricular.beats,
        "ventricular_runs": summary.ventricular.runs,
        "supraventricular_beats": summary.supraventricular.beats,
        "pauses": summary.pauses,
        "found": dangers(summary),
        "af_burden_percent": summary.af_burden_percent,
        "edit_count": edit_count,
    }
