"""WFDB annotation files."""

import errno
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..formats.wfdb.annotation_file import NOTE, SIGNATURE, SKIP, SUBTYPE, note_words, word
from ..limits import FormatError
from .atomic import atomic_write

__all__: list[str] = []

# An annotation is a 16-bit word: 6 bits of code, which is its symbol's place here, and 10 of interval.
SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'
MAX_INTERVAL, MAX_SKIP = 1023, 2**31 - 1
# The subtypes of a "~", without which WFDB's tools see no change of signal quality.
UNREADABLE, CLEAN = -1, 0


@dataclass(frozen=True, eq=False)
class Annotations:
    """`samples` count at the rate `fs`; that is None if neither the file nor its header states one."""

    samples: NDArray[np.int64]
    symbols: NDArray[np.str_]
    aux: list[str]
    fs: float | None
    subtypes: list[int] | None = None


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
        np.asarray(found.subtype).tolist(),
    )


def _codes(symbols: ArrayLike, count: int) -> NDArray[np.int64]:
    text = np.broadcast_to(np.asarray(symbols, np.str_), count)
    table = np.array([max(SYMBOLS.find(chr(point)), 0) for point in range(128)], np.int64)
    letters = text.astype("U1")
    codes: NDArray[np.int64] = table[np.minimum(letters.view(np.uint32), 127)]
    if (unknown := (codes == 0) | (letters != text)).any():
        raise ValueError(f"{str(text[unknown][0])!r} is not a WFDB annotation symbol")
    return codes


def _trailers(
    aux: Sequence[str | None] | Mapping[int, str] | None, subtypes: Mapping[int, int]
) -> dict[int, bytes]:
    """The words that follow an annotation, by its index."""
    if not all(-128 <= subtype <= 127 for subtype in subtypes.values()):
        raise ValueError("an annotation's subtype lies between -128 and 127")
    trailers = {index: word(SUBTYPE, int(subtype) % 1024) for index, subtype in subtypes.items() if subtype}
    for index, note in aux.items() if isinstance(aux, Mapping) else enumerate(() if aux is None else aux):
        if note:
            trailers[index] = trailers.get(index, b"") + note_words(note.encode("latin-1"))
    return trailers


def write_annotations(
    path: str | os.PathLike[str],
    samples: ArrayLike,
    symbols: ArrayLike,
    fs: float,
    aux: Sequence[str | None] | Mapping[int, str] | None = None,
    subtypes: Mapping[int, int] | None = None,
) -> None:
    """Write annotations at sorted samples, atomically.

    `symbols` is one symbol for all or one for each. `aux` gives notes such as "(AFIB" for a "+": one for each
    annotation, or a mapping from an annotation's index to its note. `subtypes` maps an index likewise; a "~"
    needs `UNREADABLE` where the signal is lost, and is `CLEAN` otherwise. `fs` is the rate of the record that
    the file will lie beside (`Source.stated_fs`), even if it was read at another.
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
    trailers = _trailers(aux, subtypes or {})
    with atomic_write(path, "wb") as file:
        file.write(
            word(NOTE)
            + note_words(f"## time resolution: {fs:.12g}".encode())
            + word(NOTE)
            + note_words(SIGNATURE)
        )
        done = 0
        for index, trailer in sorted(trailers.items()):
            file.write(words[done : places[index] + 1].tobytes() + trailer)
            done = places[index] + 1
        file.write(words[done:].tobytes() + word(0))
