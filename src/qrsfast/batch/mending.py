"""Mends what an earlier release could leave in a study: a result in a hidden folder, or one listed twice.

Hold the study's lock.
"""

import os
import shutil
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from ..holter.storage.earlier_edits import EARLIER, REASON, holds_work, next_earlier
from ..holter.storage.edits_file import EDITS, read_bytes
from ..holter.storage.lock import study_locked
from ..holter.storage.replacing import holding, move
from .folders import digested_names, is_named_for, visible
from .origin import ORIGIN, Origin, read_origin, same_recording

__all__: list[str] = []

HIDDEN = ".*.old"
FORMER_LOCK = ".edits.lock"
TWO_RESULTS = "the recording had a second result, which was edited too"


def _is_superseded(hidden: Path, folder: Path) -> bool:
    """Whether its successor is in place, and has its edits."""
    kept = [read_bytes(place) for place in (folder, *folder.glob(f"{EARLIER}*"))]
    return read_origin(folder).get("path") == read_origin(hidden)["path"] and read_bytes(hidden) in [
        b"",
        *kept,
    ]


def uncover(study: Path) -> None:
    """Bring back each result that was moved aside for a successor which never came."""
    for hidden in study.glob(HIDDEN):
        if not (origin := read_origin(hidden)):
            continue
        folder = study / hidden.name[1:].removesuffix(".old")
        if folder.is_dir() and [path.name for path in folder.iterdir()] in ([], [FORMER_LOCK]):
            shutil.rmtree(folder)  # an edit's lock had made it
        if folder.is_dir() and _is_superseded(hidden, folder):
            (hidden / ORIGIN).unlink()  # so that half of it is never taken for a result
            shutil.rmtree(hidden, ignore_errors=True)
            continue
        names = digested_names(folder.name, Path(origin["path"]))
        while os.path.lexists(folder):
            folder = study / next(names)
        move(hidden, folder)


def _edited_at(folder: Path) -> int:
    return (folder / EDITS).stat().st_mtime_ns if (folder / EDITS).exists() and holds_work(folder) else 0


def _absorb(keeper: Path, twin: Path, origin: Origin) -> None:
    with holding(keeper):
        for earlier in sorted(twin.glob(f"{EARLIER}*")):
            move(earlier, next_earlier(keeper))
        if holds_work(twin):
            (twin / REASON).write_text(f"{TWO_RESULTS}\n", encoding="utf-8")
            move(twin, next_earlier(keeper))
            return
    for path in sorted(twin.iterdir(), key=lambda path: path.name == ORIGIN):
        if path.name in (*origin.get("outputs", ()), ORIGIN, EDITS, FORMER_LOCK):
            path.unlink()
    with suppress(OSError):  # it has files of the user's
        twin.rmdir()


def join_twins(origins: dict[Path, Origin]) -> dict[Path, Origin]:
    """Leave each recording one folder: the one that was edited last. Gives those that are left."""
    by_path = defaultdict(list)
    for folder, origin in origins.items():
        if origin:
            by_path[str(origin.get("path"))].append(folder)
    left = dict(origins)
    for path, folders in by_path.items():
        if len(folders) > 1 and (folders := [f for f in folders if is_named_for(f, Path(path))]):
            keeper, *others = sorted(folders, key=lambda folder: -_edited_at(folder))
            for twin in others:
                if same_recording(origins[keeper], origins[twin]):
                    _absorb(keeper, twin, left.pop(twin))
    return left


def recover(study: Path) -> None:
    """For whoever opens a study without running a batch in it. It takes the lock itself."""
    if any(read_origin(hidden) for hidden in study.glob(HIDDEN)):
        with study_locked(study):
            uncover(study)
            join_twins({folder: read_origin(folder) for folder in visible(study)})
