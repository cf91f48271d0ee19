"""MATLAB files. Version 7.3 is HDF5. Earlier ones are parsed here, because SciPy loads every array whole."""

from contextlib import ExitStack, closing
from pathlib import Path

from ...arrays.programs import open_contents
from ...decoding.packed import read_bytes
from ...decoding.spool import Spool
from ...request import Request
from ...source import Source
from .. import HDF5
from . import level4, level5

__all__: list[str] = []


def open_recording(path: Path, request: Request) -> Source:
    head = read_bytes(path, 0, min(path.stat().st_size, 10))
    if head == b"MATLAB 7.3":
        source: Source = HDF5.reader().open_recording(path, request)
        return source
    with ExitStack() as stack:
        spool = stack.enter_context(closing(Spool()))
        contents = level5.read_contents(path, spool) if head[:6] == b"MATLAB" else level4.read_contents(path)
        source = open_contents(contents, request, spool.close)
        stack.pop_all()
        return source
