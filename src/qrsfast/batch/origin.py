"""What a result was made from, by which a later batch knows whose it is and whether it still holds."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..holter.storage.layout import FORMAT
from .lock import HOST

__all__: list[str] = []

ORIGIN = "origin.json"

# As in origin.json: format, path, host, inputs, settings, outputs and warnings.
Origin = dict[str, Any]


def is_origin(document: object) -> bool:
    return isinstance(document, dict) and document.get("format") == FORMAT


def read_origin(folder: Path) -> Origin:
    """Empty if the folder is not a batch's."""
    try:
        origin = json.loads((folder / ORIGIN).read_bytes())
    except (OSError, ValueError):
        return {}
    return origin if is_origin(origin) else {}


def stamps(files: Iterable[Path]) -> dict[str, list[int]]:
    """The size and modification time of each file that exists."""
    found = {}
    for file in files:
        with suppress(FileNotFoundError, NotADirectoryError):
            status = file.stat()
            found[str(file)] = [status.st_size, status.st_mtime_ns]
    return found


def sizes(folder: Path, names: Iterable[str]) -> dict[str, int]:
    return {name: (folder / name).stat().st_size for name in names}


def has_same_input(origin: Origin) -> bool:
    try:
        return bool(origin["inputs"] == stamps(map(Path, origin["inputs"])))
    except (OSError, KeyError, TypeError):
        return False


def is_of(origin: Origin, path: Path) -> bool:
    """Whether a result is this recording's. On another machine the same path may lead to another file."""
    return origin.get("path") == str(path) and (origin.get("host", HOST) == HOST or has_same_input(origin))


def same_recording(origin: Origin, other: Origin) -> bool:
    """`is_of` for two results, which may both come from other machines."""
    if origin.get("path") != other.get("path"):
        return False
    hosts = {origin.get("host"), other.get("host")} - {None}
    return len(hosts) < 2 or origin.get("inputs") == other.get("inputs")
