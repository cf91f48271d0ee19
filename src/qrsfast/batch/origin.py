"""What a result was made from, by which a later batch knows whose it is and whether it still holds."""

import hashlib
import json
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..holter.storage.edits_file import write_durably
from ..holter.storage.layout import FORMAT
from ..holter.storage.lock import HOST

__all__: list[str] = []

ORIGIN = "origin.json"
SAMPLED_BLOCKS = 8
BLOCK_BYTES = 2048

# As in origin.json: format, path, host, study, inputs, digests, diary, settings, outputs and warnings.
# That of an earlier release lacks `study`, `digests` and `diary`.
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


def write_origin(folder: Path, origin: Origin) -> None:
    write_durably(folder / ORIGIN, json.dumps(origin, indent=1).encode())


def stamps(files: Iterable[Path]) -> dict[str, list[int]]:
    """The size and modification time of each file that exists."""
    found = {}
    for file in files:
        with suppress(FileNotFoundError, NotADirectoryError):
            status = file.stat()
            found[str(file)] = [status.st_size, status.st_mtime_ns]
    return found


def digest(file: str | Path) -> str | None:
    """Of a file's size and of blocks from all over it: enough to know a recording under another path."""
    try:
        status = Path(file).stat()
        if not stat.S_ISREG(status.st_mode):  # a pipe can be read only once
            return None
        size = status.st_size
        step = max((size - BLOCK_BYTES) // (SAMPLED_BLOCKS - 1), BLOCK_BYTES)
        sampled = hashlib.sha256(str(size).encode())
        with Path(file).open("rb", buffering=0) as stream:
            for offset in range(0, size, step):
                stream.seek(offset)
                sampled.update(stream.read(BLOCK_BYTES))
    except OSError:
        return None
    return sampled.hexdigest()[:32]


def digest_of_diary(diary: Path | None) -> str | None:
    return hashlib.sha256(diary.read_bytes()).hexdigest()[:32] if diary else None


def sizes(folder: Path, names: Iterable[str]) -> dict[str, int]:
    return {name: (folder / name).stat().st_size for name in names}


def has_same_input(origin: Origin) -> bool:
    try:
        return bool(origin["inputs"] == stamps(map(Path, origin["inputs"])))
    except (OSError, KeyError, TypeError):
        return False


def has_same_content(origin: Origin) -> bool:
    digests = origin.get("digests")
    return isinstance(digests, dict) and all(own and own == digest(file) for file, own in digests.items())


def is_of(origin: Origin, path: Path) -> bool:
    """Whether a result is this recording's. On another machine the same path may lead to another file."""
    if origin.get("path") != str(path):
        return False
    return origin.get("host", HOST) == HOST or has_same_input(origin) or has_same_content(origin)


def same_recording(origin: Origin, other: Origin) -> bool:
    """`is_of` for two results, which may both come from other machines."""
    if origin.get("path") != other.get("path"):
        return False
    hosts = {origin.get("host"), other.get("host")} - {None}
    return len(hosts) < 2 or any(origin.get(key, 0) == other.get(key) for key in ("inputs", "digests"))
