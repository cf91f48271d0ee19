"""WFDB annotation files."""

import errno
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .atomic import atomic_write
from .limits import FormatError

__all__: list[str] = []

# An annotation is a 16-bit word: 6 bits of code, which is its symbol's place here, and 10 of interval.
SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'
NOTE, SKIP, AUX = 22, 59, 63
MAX_INTERVAL, MAX_SKIP = 1023, 2**31 - 1
# Readers drop this note at sample 0; it tells our files from other people's, which are never overwritten.
SIGNATURE = b"qrsfast"


@dataclass(frozen=True, eq=False)
class Annotations:
    """`samples` count at the rate `fs`; that is None if neither the file nor its header states one."""

    samples: NDArray[np.int64]
    symbols: NDArray[np.str_]
    aux: list[str]
    fs: float | None


def is_annotation_file(path: Path) -> bool:
    """Whether the file is a chain of annotations that ends with the end mark."""
    size = path.stat().st_size
    if size < 2 or size % 2:
        return False
    with path.open("rb") as file:
        words = np.frombuffer(file.read(8192), "<u2").tolist()
        file.seek(-2, os.SEEK_END)
        if file.read(2) != b"\0\0":
            return False
    i = 0
    while i < len(words) and words[i]:
        code, value = divmod(words[i], 1024)
        if 49 < code < SKIP:
            return False
        i += 3 if code == SKIP else 1 + (value + 1) // 2 if code == AUX else 1
    return i == size // 2 - 1 or (i >= len(words) and size > 8192)


def written_here(path: Path) -> bool:
    with path.open("rb") as file:
        return _word(NOTE) + _aux(SIGNATURE) in file.read(100)


def read_annotations(record: str | os.PathLike[str], extension: str = "atr") -> Annotations:
    """Read the annotations of a record, which is named by its header or without an extension."""
    import wfdb

    record = Path(record)
    record = record.with_suffix("") if record.suffix == ".hea" else record
    path = record.with_name(f"{record.name}.{extension}")
    if not path.is_file():
        raise FileNotFoundError(errno.ENOENT, "No such annotation file", str(path))
    if "::" in str(path.absolute()):  # wfdb would take it for a chain of URLs
        raise FormatError(f"{path}: annotations cannot be read from a path that contains '::'; rename it")
    try:
        found = wfdb.rdann(str(record.absolute()), extension)
    except Exception as error:  # wfdb raises whatever a damaged file leads it to
        raise FormatError(f"{path}: not a WFDB annotation file, or a damaged one") from error
    return Annotations(
        np.asarray(found.sample, np.int64),
        np.array([s if isinstance(s, str) else "?" for s in found.symbol], np.str_),
        [(note or "").rstrip("\0") for note in found.aux_note],
        found.fs and float(found.fs),
    )


def _word(code: int, value: int = 0) -> bytes:
    return (code << 10 | value).to_bytes(2, "little")


def _aux(note: bytes) -> bytes:
    if len(note) > 255:
        raise ValueError("an annotation's note holds at most 255 bytes")
    return _word(AUX, len(note)) + note + b"\0" * (len(note) % 2)


def _codes(symbols: ArrayLike, count: int) -> NDArray[np.int64]:
    text = np.broadcast_to(np.asarray(symbols, np.str_), count)
    table = np.array([max(SYMBOLS.find(chr(point)), 0) for point in range(128)], np.int64)
    letters = text.astype("U1")
    codes: NDArray[np.int64] = table[np.minimum(letters.view(np.uint32), 127)]
    if (unknown := (codes == 0) | (letters != text)).any():
        raise ValueError(f"{str(text[unknown][0])!r} is not a WFDB annotation symbol")
    return codes


def write_annotations(
    path: str | os.PathLike[str],
    samples: ArrayLike,
    symbols: ArrayLike,
    fs: float,
    aux: Sequence[str | None] | Mapping[int, str] | None = None,
) -> None:
    """Write annotations at sorted samples, atomically.

    `symbols` is one symbol for all or one for each. `aux` gives notes such as "(AFIB" for a "+": one for each
    annotation, or a mapping from an annotation's index to its note.
    """
    intervals = np.diff(np.asarray(samples, np.int64), prepend=0)
    if (intervals < 0).any():
        raise ValueError("annotation samples must be sorted and not negative")
    # Each skip adds three words before its annotation: the code, and the high and low half of the interval.
    skips = np.where(intervals > MAX_INTERVAL, -(-intervals // MAX_SKIP), 0)
    places = np.cumsum(1 + 3 * skips) - 1
    words = np.empty(len(places) + 3 * int(skips.sum()), "<u2")
    words[places] = _codes(symbols, len(places)) << 10 | np.where(skips, 0, intervals)
    for turn in range(skips.max(initial=0)):
        long = skips > turn
        place, step = places[long] - 3 * (turn + 1), np.minimum(intervals[long] - turn * MAX_SKIP, MAX_SKIP)
        words[place], words[place + 1], words[place + 2] = SKIP << 10, step >> 16, step & 0xFFFF
    notes = sorted(aux.items()) if isinstance(aux, Mapping) else enumerate(() if aux is None else aux)
    with atomic_write(path, "wb") as file:
        file.write(
            _word(NOTE) + _aux(f"## time resolution: {fs:.12g}".encode()) + _word(NOTE) + _aux(SIGNATURE)
        )
        done = 0
        for index, note in notes:
            if note:
                file.write(words[done : places[index] + 1].tobytes() + _aux(note.encode("latin-1")))
                done = places[index] + 1
        file.write(words[done:].tobytes() + _word(0))
