"""What format a file is in."""

import errno
import os
from contextlib import closing, suppress
from pathlib import Path

from .decoding.compressed import read_pieces
from .decoding.text import decode
from .formats import BIDS, BRAINVISION, EEGLAB, FORMAT_NAMES, FORMATS, HEAD_BYTES, MATLAB, TABLE, WFDB, Format
from .formats.wfdb.annotation_file import is_annotation_file
from .formats.wfdb.header import is_header, read_header
from .formats.wfdb.record import record_files
from .limits import FormatError

__all__: list[str] = []

FOREIGN = {
    b"PK\x03\x04": "a zip archive; unpack it first",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"%PDF": "a PDF; export the samples as CSV or EDF",
    b"<?xml": f"XML of a kind that is not read; the formats are {FORMAT_NAMES}",
}
BRAINVISION_PARTS = (".eeg", ".vmrk", ".dat", ".seg")


def head_of(path: Path) -> bytes:
    with closing(read_pieces(path, HEAD_BYTES)) as pieces:
        return next(pieces, b"")[:HEAD_BYTES]


def by_content(path: Path, head: bytes) -> Format | None:
    if found := next((format for format in FORMATS if format.has_signature(head)), None):
        return found
    text = decode(head)
    return next((format for format in FORMATS if format.has_text_signature(text, path.name)), None)


def files_of(header: Path) -> list[Path]:
    """The files that a WFDB or BrainVision header names; none if it is broken."""
    try:
        if header.suffix.lower() in BRAINVISION.suffixes:
            return [BRAINVISION.reader().data_file(header)]
        parsed = read_header(header, with_start=False)
    except (FormatError, OSError):
        return []
    return record_files([parsed])[1:] + [header.parent / f"{name}.hea" for name, _ in parsed.segments]


def _header_of(path: Path, *, search: bool = False) -> Path | None:
    """The WFDB header that has this signal file: that of the same name or, with search, any in the folder."""
    headers = sorted(path.parent.glob("*.hea")) if search else [path.with_suffix(".hea")]
    return next((header for header in headers if header.is_file() and path in files_of(header)), None)


def _owner(path: Path) -> tuple[Format, Path] | None:
    """The header beside a file that is only part of a recording."""
    if header := _header_of(path):
        return WFDB, header
    if path.suffix.lower() in BRAINVISION_PARTS and path.with_suffix(".vhdr").is_file():
        return BRAINVISION, path.with_suffix(".vhdr")
    if path.suffix.lower() == ".fdt" and path.with_suffix(".set").is_file():
        return EEGLAB, path.with_suffix(".set")
    if path.name.endswith("_physio.json"):
        tables = [path.with_suffix(suffix) for suffix in (".tsv.gz", ".tsv")]
        return next(((BIDS, table) for table in tables if table.is_file()), None)
    return None


def holds_binary_recording(path: Path) -> bool:
    """Whether the file is, or is part of, a recording other than a plain table."""
    with suppress(FormatError):
        return bool(path.suffix.lower() == ".hea" or _owner(path) or by_content(path, head_of(path)))
    return False


def _without_signature(path: Path, head: bytes) -> tuple[Format, Path]:
    if not head:
        raise FormatError("the file is empty")
    if path.suffix.lower() == ".dat":
        if path.with_suffix(".hea").is_file():
            read_header(path.with_suffix(".hea"), with_start=False)  # says what is wrong with a broken one
        if header := _header_of(path, search=True):
            return WFDB, header
    elif is_annotation_file(path):
        raise FormatError(
            f"this is a WFDB annotation file, not a recording; name the record's {path.stem}.hea"
        )
    for magic, what in FOREIGN.items():
        if head.startswith(magic):
            raise FormatError(f"this is {what}")
    return TABLE, path


def recognise(path: Path) -> tuple[Format, Path]:
    """The format of a recording, and the file to open for it."""
    if not path.is_file():
        if path.name and (header := path.with_name(f"{path.name}.hea")).is_file():
            return WFDB, header
        if path.is_dir():
            raise FormatError("this is a folder; name one recording in it")
        if path.exists():
            raise FormatError("this is a pipe or device; save the recording to a file first")
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
    if path.suffix.lower() == ".hea":
        return WFDB, path
    # Bare samples may begin like anything, and PhysioNet's .mat files have their rate and gain in a header.
    if path.suffix.lower() in (".fdt", *BRAINVISION_PARTS, *MATLAB.suffixes) and (owner := _owner(path)):
        return owner
    head = head_of(path)
    if format := by_content(path, head):
        return format, path
    if is_header(head):
        return WFDB, path
    return _owner(path) or _without_signature(path, head)
