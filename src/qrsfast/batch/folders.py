"""The folder of one result: its name, and putting a result there. Hold the study's lock to change one."""

import functools
import hashlib
import itertools
import os
import re
from collections.abc import Iterator
from pathlib import Path

from ..holter.inputs import name_of
from ..holter.result import load_automatic
from ..holter.storage.layout import SUMMARY, file_name, is_result_file
from ..holter.storage.lock import HOST
from ..holter.storage.replacing import move, replace_result, settle
from .origin import is_of, read_origin

__all__: list[str] = []

DIGITS = 10


def visible(study: Path) -> list[Path]:
    return [study / name for name in sorted(os.listdir(study)) if not name.startswith(".")]  # noqa: PTH208


def result_folders(study: Path) -> list[Path]:
    """Those that lie in the study itself, and not behind a link."""
    folders = [path for path in visible(study) if not path.is_symlink()]
    for folder in folders:
        settle(folder)
    return [folder for folder in folders if is_result_file(folder / SUMMARY)]


def plain_name(path: Path) -> str:
    return file_name(name_of(path))


def digested_names(name: str, path: Path) -> Iterator[str]:
    """The first digest is of the path alone. The others serve where that is taken, by another machine."""
    salts = itertools.chain([""], (f" {HOST} {number}" for number in itertools.count()))
    return (f"{name}-{hashlib.sha256(os.fsencode(f'{path}{salt}')).hexdigest()[:DIGITS]}" for salt in salts)


def is_named_for(folder: Path, path: Path) -> bool:
    """Whether a batch gave the folder its name, which a user's copy of it does not have."""
    return bool(re.fullmatch(f"{re.escape(file_name(path.stem))}(-[0-9a-f]{{{DIGITS}}})*", folder.name))


def folder_for(path: Path, output: Path, known: Path | None, may_be_plain: bool) -> Path:
    """The folder that the recording has, perhaps from another batch just now, or else a free one."""
    plain = output / plain_name(path)
    digested = (output / name for name in digested_names(plain.name, path))
    free = None
    for folder in itertools.chain([known] if known else [], [plain], digested):
        if os.path.lexists(folder):
            settle(folder)
            if is_of(read_origin(folder), path):
                return folder
        elif folder is known or folder is plain:
            free = free or (folder if folder is known or may_be_plain else None)
        else:
            break
    return free or folder


def publish(draft: Path, folder: Path) -> None:
    """Whatever the user has added to the folder stays where it is."""
    if folder.exists():
        successor = functools.partial(load_automatic, draft)
        replace_result(folder, draft, successor, read_origin(folder).get("outputs", ()))
    else:
        move(draft, folder)
