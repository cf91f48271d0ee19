"""Which recordings a batch has, and which files it passes over."""

import functools
import os
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..holter.storage.layout import SUMMARY, is_result_file
from ..io.folders import search_folder
from ..io.formats import FORMAT_NAMES
from ..io.recognise import recognise
from .origin import read_origin
from .summaries import SUMMARIES
from .table import is_table

__all__: list[str] = []

MOST_NAMED = 30
COMMONEST_SUFFIXES = 8


def _main_file(path: Path) -> Path:
    """One file for all spellings of a recording."""
    with suppress(ValueError, OSError):  # the job will meet this again, and list it
        return recognise(path)[1]
    return path


def _listing(paths: list[Path], folder: Path) -> str:
    names = ", ".join(str(path.relative_to(folder)) for path in paths[:MOST_NAMED])
    if not (rest := paths[MOST_NAMED:]):
        return names
    suffixes = Counter(path.suffix.lower() or "without extension" for path in rest)
    kinds = ", ".join(f"{count:,} {suffix}" for suffix, count in suffixes.most_common(COMMONEST_SUFFIXES))
    return f"{names} and {len(rest):,} more ({kinds}{', ...' * (len(suffixes) > COMMONEST_SUFFIXES)})"


def _search(folder: Path) -> tuple[list[Path], list[str]]:
    """The recordings under a folder, and a warning for each sort of thing that is passed over."""

    @functools.cache
    def is_batch_result(parent: Path) -> bool:
        inherited = parent not in (folder, parent.parent) and is_batch_result(parent.parent)
        return inherited or bool(read_origin(parent))

    def is_output(path: Path) -> bool:
        if is_batch_result(path.parent) or is_result_file(path) or path.name == SUMMARIES:
            return True
        if path.suffix.lower() == ".csv":  # a user may keep an earlier table under another name
            return is_table(path)
        return path.suffix in (".qrs", ".html") and is_result_file(path.with_name(SUMMARY))

    found = search_folder(folder)
    passed_over = [
        (found.broken_links, "broken link", "broken links"),
        (
            found.linked_folders,
            "link to a folder (name it to enter it)",
            "links to folders (name them to enter them)",
        ),
        (
            found.unknown,
            "file that is no recording of a known kind",
            "files that are no recordings of a known kind",
        ),
    ]
    notes = []
    for paths, singular, plural in passed_over:
        if paths := [path for path in paths if not (path.is_file() and is_output(path))]:
            sort = singular if len(paths) == 1 else plural
            notes.append(f"{folder}: passed over {len(paths):,} {sort}: {_listing(paths, folder)}")
    return [path for path in found.recordings if not is_output(path)], notes


def gather(sources: Iterable[str | os.PathLike[str]]) -> tuple[list[Path], list[str]]:
    """The named files and the recordings under the named folders, and warnings of what else is there.

    Each recording comes once, and no batch's output is among them.
    """
    paths = []
    notes = []
    for source in map(Path, sources):
        if source.is_dir():
            recordings, passed_over = _search(source)
            paths += recordings
            notes += passed_over
        else:
            paths.append(_main_file(source))
    if not paths:
        advice = f"no recordings were found; name files or their folder. The formats are {FORMAT_NAMES}"
        raise ValueError(". ".join([advice, *notes]))
    # A link to a file keeps its name, since a record's files go by name.
    resolved = functools.cache(Path.resolve)
    return list(dict.fromkeys(resolved(path.parent) / path.name for path in paths)), notes
