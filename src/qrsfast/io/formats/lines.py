"""The lines of a text file, whatever its encoding, line ends and compression."""

import codecs
import io
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path

from ..decoding.compressed import read_pieces
from ..decoding.text import ENCODING_BYTES, encoding_of
from ..limits import MAX_LINE, FormatError
from . import FORMAT_NAMES

__all__: list[str] = []

CONTROL = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f]")


def _texts(pieces: Iterator[bytes]) -> Iterator[str]:
    """Decoded pieces whose lines end in LF."""
    head = next(pieces, b"")
    decoder = codecs.getincrementaldecoder(encoding_of(head))("replace")
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    # A CR LF that has passed through text mode a second time is still one line end.
    doubled = b"\r\r\n" in head[:ENCODING_BYTES].replace(b"\0", b"")
    for piece in chain([head], pieces):
        text = decoder.decode(piece)
        yield text.replace("\r", "") if doubled else line_ends.decode(text)
    if last := line_ends.decode("", final=True):
        yield last


def read_lines(path: Path, longest: int = MAX_LINE) -> Generator[list[str], None, None]:
    """Batches of lines without their ends."""
    rest = ""
    count = 0
    with closing(read_pieces(path)) as pieces:
        for text in _texts(pieces):
            if not count and len(CONTROL.findall(text[:1000].rstrip("\0"))) > 10:
                raise FormatError(
                    f"this is in none of the formats read ({FORMAT_NAMES}); a WFDB signal file needs its .hea"
                )
            text = rest + text
            if "\0" in text:  # a logger reserves its file with any number of these
                text = re.sub("\0+", "\0", text)
            lines = text.split("\n")
            if _may_have_long_line(text, longest) and max(map(len, lines)) > longest:
                number = count + next(i for i, line in enumerate(lines, 1) if len(line) > longest)
                raise FormatError(
                    f"line {number:,} is over {longest:,} characters long; save one sample a line"
                )
            rest = lines.pop()
            count += len(lines)
            if lines:
                yield lines
    if rest := rest.strip("\x1a\0"):
        yield [rest]


def _may_have_long_line(text: str, longest: int) -> bool:
    step = longest // 2
    return any(text.find("\n", start, start + step) < 0 for start in range(0, len(text) - step + 1, step))
