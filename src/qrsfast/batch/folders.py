"""The folder of one result: its name, and replacing it whole. Hold the lock to change one."""

import hashlib
import itertools
import os
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..holter.editing.opening import load_result
from ..holter.edits.files import EDITS, read_bytes
from ..holter.edits.reanalysis import notices
from ..holter.inputs import name_of
from ..holter.result import load_automatic
from ..holter.storage.layout import file_name
from ..holter.storage.saving import make_way
from .job import REPORT, Outcome
from .lock import HOST, patiently
from .origin import ORIGIN, is_of, read_origin

__all__: list[str] = []


def plain_name(path: Path) -> str:
    return file_name(name_of(path))


def _digested_names(path: Path) -> Iterator[str]:
    """The first digest is of the path alone. The others serve where that is taken, by another machine."""
    name = plain_name(path)
    salts = itertools.chain([""], (f" {HOST} {number}" for number in itertools.count()))
    return (f"{name}-{hashlib.sha256(os.fsencode(f'{path}{salt}')).hexdigest()[:10]}" for salt in salts)


def folder_for(path: Path, output: Path, known: Path | None, may_be_plain: bool, trash: Path) -> Path:
    """The folder that the recording has, perhaps from another batch just now, or else a free one."""
    plain = output / plain_name(path)
    digested = (output / name for name in _digested_names(path))
    free = None
    for folder in itertools.chain([known] if known else [], [plain], digested):
        restore(folder, trash)
        if os.path.lexists(folder):
            if is_of(read_origin(folder), path):
                return folder
        elif folder is known or folder is plain:
            free = free or (folder if folder is known or may_be_plain else None)
        else:
            break
    return free or folder


def _aside(folder: Path) -> Path:
    return folder.with_name(f".{folder.name}.old")


def _move(source: Path, target: Path) -> Path:
    return patiently(lambda: source.rename(target))


def _discard(folder: Path, trash: Path) -> None:
    """Moved first, so that half of it is never taken for a result."""
    shutil.rmtree(_move(folder, trash / os.urandom(8).hex()), ignore_errors=True)


def restore(folder: Path, trash: Path) -> None:
    """Put back a result that a batch had just moved aside for its successor when it was killed."""
    aside = _aside(folder)
    if origin := read_origin(aside):
        if not os.path.lexists(folder):
            _move(aside, folder)
        elif read_origin(folder).get("path") == origin.get("path"):
            _discard(aside, trash)


def restore_all(output: Path, trash: Path) -> None:
    for aside in output.glob(".*.old"):
        restore(aside.with_name(aside.name[1:].removesuffix(".old")), trash)


def publish(draft: Path, folder: Path) -> None:
    """Put the draft in the folder's place, with whatever the user has added to that."""
    if not folder.exists():
        _move(draft, folder)
        return
    if (folder / EDITS).exists():
        make_way(folder, load_automatic(draft), [REPORT, ORIGIN])
    ours = [*(path.name for path in draft.iterdir()), *read_origin(folder).get("outputs", ())]
    shutil.copytree(folder, draft, True, lambda at, _: ours if Path(at) == folder else (), dirs_exist_ok=True)
    aside = _move(folder, _aside(folder))
    try:
        if read_bytes(aside) != read_bytes(draft):
            raise ValueError("its result was edited while it was being replaced; analyse it again")
        _move(draft, folder)
    finally:
        restore(folder, draft.parent)


def with_edits(outcome: Outcome, folder: Path) -> Outcome:
    outcome = replace(outcome, warnings=outcome.warnings + notices(folder))
    if not (folder / EDITS).exists():
        return outcome
    result = load_result(folder)
    return replace(outcome, summary=result.summary, edit_count=result.edit_count)
