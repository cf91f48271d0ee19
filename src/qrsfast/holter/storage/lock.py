"""Lets programs share a result or a study, also from several machines.

A claim is a file that was created exclusively, which every file system does atomically. The kernel's locks
do not reach other machines everywhere, so they serve only to tell that a holder on this machine has died.
The claim of another machine is never broken. Who needs both takes the study's lock before a result's.
"""

import os
import platform
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path

from ...io.writing.atomic import patiently

if sys.platform != "win32":
    import fcntl

__all__: list[str] = []

HOST = platform.node()
STUDY_LOCK = ".batch.lock"
RESULT_LOCK = ".result.lock"
PATIENCE_S = 120.0  # with one holder, who needs milliseconds for a result and seconds for a large table
SIGNING_S = 2.0  # a claim that is blank for longer lost its holder as it was made
POLL_S = 0.005


class Claim:
    """Raises FileExistsError if another has it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        create = partial(os.open, path, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)
        self._descriptor = patiently(create) if sys.platform == "win32" else create()
        try:
            host = HOST if self._guard() else f"{HOST} (where files cannot be locked)"
            os.write(self._descriptor, f"{host}\n{os.getpid()} {os.urandom(6).hex()}\n".encode())
        except BaseException:
            self.release()
            raise
        if not _is_at(self._descriptor, path):
            os.close(self._descriptor)
            raise FileExistsError(path)

    def _guard(self) -> bool:
        """Whether others on this machine can tell that the holder lives."""
        if sys.platform != "win32":
            try:
                fcntl.flock(self._descriptor, fcntl.LOCK_EX)
            except OSError:
                return False
        return True

    def release(self) -> None:
        if sys.platform == "win32":
            os.close(self._descriptor)
            clear_if_abandoned(self._path)
        else:
            try:
                if _is_at(self._descriptor, self._path):
                    self._path.unlink()
            finally:
                os.close(self._descriptor)


def _is_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def clear_if_abandoned(path: Path, *, blank_too: bool = False) -> None:
    """Remove a claim if its holder has certainly died."""
    with suppress(OSError):
        if sys.platform == "win32":
            path.unlink()  # fails while the holder, on any machine, has it open
        else:
            with path.open("r+b" if os.access(path, os.W_OK) else "rb") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                host = file.readline()
                ours = host == f"{HOST}\n".encode() if host else blank_too
                if ours and _is_at(file.fileno(), path):
                    path.unlink()


def _holder(path: Path) -> str | None:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return None


def _wait_for(path: Path, rival: str, patience_s: float) -> Claim:
    holder = None
    since = time.monotonic()
    while True:
        with suppress(FileExistsError):
            return Claim(path)
        if (seen := _holder(path)) != holder:
            holder = seen
            since = time.monotonic()
        waited_s = time.monotonic() - since
        if waited_s > patience_s:
            host = (holder or "an unknown machine").partition("\n")[0]
            raise TimeoutError(
                f"another {rival}, on {host}, has held {path.parent} for {patience_s:g} s; "
                f"if it has ended, delete {path} and try again"
            )
        clear_if_abandoned(path, blank_too=waited_s > SIGNING_S)
        time.sleep(POLL_S)


@contextmanager
def _locked(path: Path, rival: str, patience_s: float) -> Iterator[None]:
    try:
        claim = _wait_for(path, rival, patience_s)
    except OSError as error:
        if error.filename:
            raise OSError(error.errno, error.strerror, str(path.parent)) from None
        raise
    try:
        yield
    finally:
        claim.release()


def study_locked(output: Path, patience_s: float | None = None) -> AbstractContextManager[None]:
    """Keep every other program from changing a batch's table, or which folders it has."""
    return _locked(output / STUDY_LOCK, "batch", patience_s or PATIENCE_S)


def result_locked(folder: Path) -> AbstractContextManager[None]:
    """Keep every other program from changing a result or its edits."""
    return _locked(folder / RESULT_LOCK, "program", PATIENCE_S)
