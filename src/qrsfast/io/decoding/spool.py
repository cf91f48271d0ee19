"""Scratch space for formats that can only be decoded from the start."""

import threading
import weakref
from functools import cached_property
from typing import IO, Any

from numpy.typing import NDArray

__all__: list[str] = []


class Spool:
    """Bytes kept in memory while they are few, and then in an anonymous temporary file."""

    def __init__(self) -> None:
        self.size = 0
        self._lock = threading.Lock()

    @cached_property
    def _file(self) -> IO[bytes]:
        """Made on first use: most records need none, and tempfile is slow to import."""
        import tempfile

        file = tempfile.SpooledTemporaryFile(8 << 20)  # noqa: SIM115
        weakref.finalize(self, file.close)
        return file

    def append(self, values: NDArray[Any] | bytes) -> None:
        self._file.seek(0, 2)
        self.size += self._file.write(values if isinstance(values, bytes) else values.tobytes())

    def read(self, offset: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(offset)
            return self._file.read(size)

    def close(self) -> None:
        if "_file" in vars(self):
            self._file.close()
