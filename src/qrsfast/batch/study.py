"""Stored results, of one recording or of a batch, and writing the reports of them all."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..holter.digest import review_in_short
from ..holter.edits.standing import standing_of, update_table
from ..holter.edits.state import read_state
from ..holter.storage.earlier_edits import notices
from ..holter.storage.layout import SUMMARY, is_result_file
from ..holter.storage.replacing import read_whole, settle
from ..holter.storage.table import Standing
from .folders import result_folders
from .job import cause
from .locating import Problem
from .mending import recover
from .rendering import caught_warnings
from .reports import renew_reports, write_report_to
from .workers import Workers, usable_cores

__all__: list[str] = []


class Study:
    """`single` says that the folder is one result. Raises ValueError if it holds none."""

    def __init__(self, folder: Path) -> None:
        if not os.path.lexists(folder):
            recover(folder.parent)
        if not folder.exists():
            raise ValueError(f"there is no folder {folder}")
        self.folder = folder.parent if is_result_file(folder) else folder
        settle(self.folder)
        self.single = (self.folder / SUMMARY).is_file()
        if not self.single:
            recover(self.folder)
        if not self.folder.is_dir() or not self.folders():
            raise ValueError(
                f"{folder} holds no result; give a folder that qrsfast analyze or Result.save has written"
            )

    def folders(self) -> list[Path]:
        return [self.folder] if self.single else result_folders(self.folder)

    def update_table(self, look_up: Callable[[Path], Standing] = standing_of) -> None:
        """It lacks an edit if that was made by an earlier release, or its program was killed just then."""
        with suppress(OSError, ValueError):
            if not self.single:
                update_table(self.folder, look_up)


@dataclass(frozen=True)
class Task:
    """The report `name` of a result. Without a `file`, it goes to its place in the result's folder."""

    folder: Path
    name: str
    file: Path | None = None
    recording: Path | None = None


@dataclass(frozen=True)
class Written:
    """A failure has an `error` and no `path`. `review` says in a few words what the report includes."""

    folder: Path
    path: Path | None = None
    review: str = ""
    warnings: tuple[str, ...] = ()
    error: str = ""


def write(task: Task) -> Written:
    folder = task.folder
    try:
        state = read_whole(folder, read_state)
        with caught_warnings() as warnings:
            if path := task.file:
                write_report_to(path, task.name, folder, state, task.recording)
            else:
                path = renew_reports(folder, state, [task.name], task.recording) / task.name
    except Problem as problem:
        return Written(folder, error=f"{problem} Give its path with --recording, or in the review page.")
    except Exception as error:  # whatever one result leads to, the others go on
        return Written(folder, error=cause(error))
    review = review_in_short(state.result.review, state.result.edit_count)
    return Written(folder, path, review, (*notices(folder), *warnings))


def write_all(tasks: list[Task], jobs: int | None) -> Iterator[Written]:
    """In the order of the tasks."""
    processes = min(jobs or usable_cores(), len(tasks))
    if processes == 1:
        yield from map(write, tasks)
        return
    with Workers(processes) as workers:
        for task, future in [(task, workers.submit(write, task)) for task in tasks]:
            error = future.exception()
            yield Written(task.folder, error=cause(error)) if error else future.result()
