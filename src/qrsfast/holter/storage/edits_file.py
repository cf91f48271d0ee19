"""Where edits are stored, and writing there durably."""

import os
from pathlib import Path

from ...io.writing.atomic import replace_file

__all__: list[str] = []

EDITS = "edits.json"
EXPORT = "edited"


def read_bytes(folder: Path) -> bytes:
    """The journal as it is stored; empty if there is none."""
    try:
        return (folder / EDITS).read_bytes() or b"\n"  # an empty file is a damaged one
    except FileNotFoundError:
        return b""


def sync_folder(folder: Path) -> None:
    """Put a folder's entries on the disk. Windows has no way to ask for that."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_durably(path: Path, content: bytes) -> None:
    """Replace a file whole. When this returns, the new one outlasts a crash or a power cut."""
    temporary = path.with_name(f".{path.name}.{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        replace_file(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)
    sync_folder(path.parent)
