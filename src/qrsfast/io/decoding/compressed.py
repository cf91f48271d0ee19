"""Compressed bytes, unpacked within the limits."""

import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from pathlib import Path

from ..limits import FormatError, check_unpacked, warn

__all__: list[str] = []

GZIP = b"\x1f\x8b\x08"
BYTES_AT_ONCE = 1 << 20


def inflate(
    read: Callable[[int, int], bytes], offset: int, size: int, *, raw: bool = False
) -> Iterator[bytes]:
    """The pieces of one zlib stream (or raw deflate stream) of `size` bytes. The caller counts them."""
    stream = zlib.decompressobj(-zlib.MAX_WBITS if raw else zlib.MAX_WBITS)
    try:
        for done in range(0, size, BYTES_AT_ONCE):
            packed = read(offset + done, min(BYTES_AT_ONCE, size - done))
            while not stream.eof and (piece := stream.decompress(packed, BYTES_AT_ONCE)):
                yield piece
                packed = stream.unconsumed_tail
    except zlib.error:
        raise FormatError("its compressed data is damaged") from None
    if not stream.eof:
        raise FormatError("its compressed data is cut short")


def is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(GZIP)) == GZIP


def _gunzip(path: Path, first_size: int) -> Iterator[bytes]:
    import gzip

    packed = path.stat().st_size
    unpacked = 0
    with gzip.open(path) as file:
        try:
            # read1 loses nothing before the end of a file that was cut short.
            while piece := file.read1(BYTES_AT_ONCE if unpacked else first_size):
                unpacked += len(piece)
                check_unpacked(unpacked, packed)
                yield piece
        except EOFError:
            if not unpacked:
                raise FormatError("its gzip data is cut short") from None
            warn(path, f"its gzip data is cut short; reading the {unpacked:,} bytes there are")
        except (zlib.error, gzip.BadGzipFile):
            raise FormatError("its gzip data is damaged") from None


def check_gzip(path: Path) -> None:
    """Refuse a file that is beyond the limit now: parsing up to the limit takes far longer than unpacking."""
    import gzip

    packed = path.stat().st_size
    unpacked = 0
    # Reading reports damage, and keeps what comes before it.
    with gzip.open(path) as file, suppress(EOFError, zlib.error, gzip.BadGzipFile):
        while piece := file.read1(BYTES_AT_ONCE):
            unpacked += len(piece)
            check_unpacked(unpacked, packed)


def read_pieces(path: Path, first_size: int = BYTES_AT_ONCE) -> Generator[bytes, None, None]:
    """A file's content, unpacked if it is gzip. Each piece but the last has at least `first_size` bytes."""
    with path.open("rb") as file:
        piece = file.read(first_size)
        if not piece.startswith(GZIP):
            while piece:
                yield piece
                piece = file.read(BYTES_AT_ONCE)
            return
    gathered = bytearray()
    for piece in _gunzip(path, first_size):
        gathered += piece
        if len(gathered) >= first_size:
            yield bytes(gathered)
            gathered.clear()
    if gathered:
        yield bytes(gathered)
