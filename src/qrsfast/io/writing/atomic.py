"""Output files that appear whole or not at all, and never in the place of an input."""

import os
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeVar

from ..formats.wfdb.annotation_file import is_annotation_file, written_here
from ..recognise import holds_binary_recording

__all__: list[str] = []

# Annotators under which PhysioNet's databases keep their labels.
REFERENCE_SUFFIXES = {".atr", ".ari", ".ecg", ".man", ".ref", ".apn", ".st", ".qrsc", ".q1c", ".q2c"}
# Windows refuses to rename or replace what another program has open, as a virus scanner does for a moment.
RETRY_DELAYS_S = (0.01, 0.05, 0.2, 0.5, 1.0)

T = TypeVar("T")


def patiently(action: Callable[[], T]) -> T:
    for delay_s in RETRY_DELAYS_S:
        with suppress(PermissionError):
            return action()
        time.sleep(delay_s)
    return action()


def replace_file(source: Path, target: Path) -> None:
    """Rename a file over any that is there, or a folder to a free name."""
    patiently(lambda: source.replace(target))


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A hidden folder that is removed afterwards.

    It inherits its parent's access. What is moved out of one of `tempfile`'s stays private to its owner.
    """
    folder = parent / f".{os.urandom(6).hex()}.tmp"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def atomic_write(path: str | os.PathLike[str], mode: str = "w") -> Iterator[IO[Any]]:
    """Open a file that replaces `path` when the block ends without error. Mode "w" is UTF-8, "wb" bytes."""
    path = Path(path)
    options: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": ""}
    if path.exists() and not path.is_file():  # a device or pipe must not be replaced
        with path.open(mode, **options) as file:
            yield file
        return
    target = path.resolve()
    temporary = target.with_name(f".{target.name[:50]}.{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open(mode.replace("w", "x"), **options) as file:
            yield file
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        replace_file(temporary, target)
    except OSError as error:
        if error.filename == str(temporary):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        temporary.unlink(missing_ok=True)


def check_output(path: str | os.PathLike[str], inputs: Iterable[Path] = ()) -> None:
    """Raise ValueError if writing `path` would destroy an input, a recording or a reference annotation.

    An annotation file that this package wrote is no reference, unless it has a reference's extension.
    """
    path = Path(path)
    if path.is_dir():
        raise ValueError(f"{path} is a folder; give the name of a file to write")
    if not path.is_file():
        return
    if any(other.exists() and path.samefile(other) for other in inputs):
        raise ValueError(f"{path} is an input and will not be overwritten; choose another output name")
    if holds_binary_recording(path):
        raise ValueError(
            f"{path} is part of a recording and will not be overwritten; choose another output name"
        )
    if path.suffix.lower() in REFERENCE_SUFFIXES or (is_annotation_file(path) and not written_here(path)):
        raise ValueError(
            f"{path} may be a reference annotation and will not be overwritten; choose another output name"
        )
