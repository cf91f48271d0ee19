"""Which files under a folder are recordings, and what else is there."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from .formats import BRAINVISION, FORMATS, TABLE, WFDB
from .formats.wfdb.annotation_file import is_annotation_file
from .limits import FormatError
from .recognise import BRAINVISION_PARTS, by_content, files_of, head_of

__all__: list[str] = []

SUFFIXES = {suffix for format in FORMATS for suffix in format.suffixes}
BIDS_METADATA = re.compile(r"(^participants|^sub-.*_(events|scans|sessions|channels|electrodes|stim))\.tsv")
DIARY_ENDINGS = (".events.csv", ".events.tsv", ".events.txt")


@dataclass(frozen=True)
class Found:
    """Sorted paths. Hidden files, and those that belong to a recording, are in none of the lists."""

    recordings: list[Path] = field(default_factory=list)  # broken ones too, for a batch to list
    broken_links: list[Path] = field(default_factory=list)
    linked_folders: list[Path] = field(default_factory=list)  # which are not entered
    unknown: list[Path] = field(default_factory=list)


def _is_recording(path: Path) -> bool:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if BIDS_METADATA.search(path.name):
        return False
    try:
        format = by_content(path, head_of(path)) or (TABLE if suffix in TABLE.suffixes else None)
        if format:
            return not format.screened or bool(format.reader().may_hold_signal(path))
        return suffix in SUFFIXES and not is_annotation_file(path)
    except (OSError, FormatError):
        return suffix in SUFFIXES


def _accompanies(path: Path, headers: set[Path]) -> bool:
    """Whether the file holds the annotations, markers or settings of a recording."""
    if path.name.endswith("physio.json") or (path.suffix == ".fdt" and path.with_suffix(".set").is_file()):
        return True
    if path.suffix.lower() in BRAINVISION_PARTS and path.with_suffix(".vhdr") in headers:
        return True
    try:
        return path.with_suffix(".hea") in headers and is_annotation_file(path)
    except OSError:
        return False


def diary_beside(recording: Path) -> Path | None:
    """NAME.events.csv, .tsv or .txt, where NAME is the recording's with or without its extension."""
    names = dict.fromkeys([Path(recording.name.removesuffix(".gz")).stem, recording.name])
    paths = [recording.with_name(name + ending) for name in names for ending in DIARY_ENDINGS]
    found = [path for path in paths if path.is_file()]
    if len(found) > 1:
        raise FormatError(f"{recording} has two diaries, {found[0].name} and {found[1].name}; keep one")
    return found[0] if found else None


def _visible_entries(folder: Path) -> list[Path]:
    """Everything under the folder but the folders that are entered."""

    def fail(error: OSError) -> None:
        raise error

    entries = []
    for parent, folders, names in os.walk(folder, onerror=fail):
        folders[:] = [name for name in folders if not name.startswith(".")]
        links = [name for name in folders if Path(parent, name).is_symlink()]
        entries += [Path(parent, name) for name in names + links if not name.startswith(".")]
    return sorted(entries, key=lambda path: path.parts)  # Windows' own order ignores case


def search_folder(folder: str | os.PathLike[str]) -> Found:
    entries = _visible_entries(Path(folder))
    header_suffixes = WFDB.suffixes + BRAINVISION.suffixes
    headers = {path for path in entries if path.suffix.lower() in header_suffixes and path.is_file()}
    parts = {part for header in headers for part in files_of(header) or [header.with_suffix(".dat")]}
    found = Found()
    for path in entries:
        if path.is_symlink() and not os.path.exists(path):  # noqa: PTH110 (Path.exists raises if denied)
            found.broken_links.append(path)
        elif path.is_dir():
            found.linked_folders.append(path)
        elif path in parts or path.name.lower().endswith(DIARY_ENDINGS):
            continue
        elif not path.is_file():
            found.unknown.append(path)
        elif path in headers or _is_recording(path):
            found.recordings.append(path)
        elif not _accompanies(path, headers):
            found.unknown.append(path)
    return found


def find_recordings(folder: str | os.PathLike[str]) -> list[Path]:
    """One path for each recording under a folder, sorted. Broken ones count, for a batch to list."""
    return search_folder(folder).recordings
