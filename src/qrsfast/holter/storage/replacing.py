"""Replaces a result inside its folder, so that neither an edit nor a crash can fall between old and new.

The folder itself never moves. Under its lock, the old files go into a hidden subfolder, the summary first,
and the new ones come, the summary last. Whoever finds that subfolder later completes the step: without a
summary the old files come back, and with one they are dropped, or kept if edits went with them.
"""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from ...io.writing.atomic import patiently
from ..contents import Contents
from .earlier_edits import REASON, holds_work, is_reviewed, misfit, next_earlier
from .edits_file import EDITS, EXPORT, sync_folder, write_durably
from .layout import SUMMARY
from .lock import result_locked

__all__: list[str] = []

T = TypeVar("T")

OUTGOING = ".outgoing"
ADDED = ".added"  # in it: the names of the new files that take the place of none


def move(source: Path, target: Path) -> None:
    patiently(lambda: source.rename(target))


def _summary_last(folder: Path) -> list[str]:
    return sorted((path.name for path in folder.iterdir()), key=lambda name: name == SUMMARY)


def _take_back(folder: Path) -> None:
    outgoing = folder / OUTGOING
    if (outgoing / ADDED).exists():
        added = os.fsdecode((outgoing / ADDED).read_bytes()).splitlines()
        for path in list(folder.iterdir()):
            if path.name in added:
                path.unlink()
    for name in _summary_last(outgoing):
        if name != REASON and not name.startswith("."):
            (folder / name).unlink(missing_ok=True)
            move(outgoing / name, folder / name)


def _complete(folder: Path) -> Path | None:
    """Gives the subfolder in which edits were set aside, if any were."""
    outgoing = folder / OUTGOING
    if not outgoing.exists():
        return None
    if not (folder / SUMMARY).exists():
        _take_back(folder)
    if not ((outgoing / EDITS).exists() and (outgoing / REASON).exists()):
        shutil.rmtree(outgoing)
        return None
    (outgoing / ADDED).unlink(missing_ok=True)
    earlier = next_earlier(folder)
    move(outgoing, earlier)
    sync_folder(folder)
    return earlier


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Have a whole result to oneself."""
    with result_locked(folder):
        _complete(folder)
        yield


def settle(folder: Path) -> None:
    """Wait for a replacement that is under way, or complete one whose program was killed."""
    if os.path.lexists(folder / OUTGOING):
        with holding(folder):
            pass


def stamp(folder: Path) -> bytes:
    """Differs for each result that is saved into the folder. Empty while there is none."""
    try:
        status = (folder / SUMMARY).stat()
    except (FileNotFoundError, NotADirectoryError):
        return b""
    return f"{status.st_ino} {status.st_size} {status.st_mtime_ns}".encode()


def read_whole(folder: Path, read: Callable[[Path], T]) -> T:
    """Read files of one result, never of two. It takes the lock only if the result is being replaced."""
    before = stamp(folder)

    def undisturbed() -> bool:
        return not os.path.lexists(folder / OUTGOING) and stamp(folder) == before

    try:
        value = read(folder)
        if undisturbed():
            return value
    except (OSError, ValueError):
        if undisturbed():
            raise
    with holding(folder):
        return read(folder)


def replace_files(folder: Path, draft: Path, obsolete: Iterable[str], reason: str = "") -> Path | None:
    """Hold the folder. With a `reason` the old files are kept, in the subfolder that is returned."""
    coming = _summary_last(draft)
    unwanted = {*coming, *obsolete}
    leaving = [name for name in reversed(_summary_last(folder)) if name in unwanted]
    outgoing = folder / OUTGOING
    try:
        if leaving:
            outgoing.mkdir()
            (outgoing / ADDED).write_bytes(os.fsencode("\n".join(set(coming) - set(leaving))))
            if reason:
                write_durably(outgoing / REASON, f"{reason}\n".encode(errors="replace"))
        for name in leaving:
            move(folder / name, outgoing / name)
        for name in coming:
            move(draft / name, folder / name)
    finally:
        earlier = _complete(folder)
    return earlier


def replace_result(
    folder: Path, draft: Path, successor: Callable[[], Contents], obsolete: Iterable[str] = ()
) -> Path | None:
    """Move the files of a draft into a folder, and remove the `obsolete` ones.

    Edits that fit the successor stay in force. Others move with their result and their export to a
    subfolder, which is returned and can be loaded and reviewed.
    """
    with holding(folder):
        if not (folder / EDITS).exists():
            return replace_files(folder, draft, obsolete)
        result = successor()
        if is_reviewed(result):
            raise ValueError(
                f"an edited result would replace the automatic one in {folder}, whose edits are stored "
                "already; choose another folder"
            )
        if not (reason := misfit(folder, result)):
            return replace_files(folder, draft, obsolete)
        return replace_files(folder, draft, [*obsolete, EDITS, EXPORT], reason * holds_work(folder))
