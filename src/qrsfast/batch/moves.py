"""Knows a recording again after it has been moved, renamed, or copied along with its results."""

import functools
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..holter.edits.opening import load_result
from ..holter.storage.lock import HOST
from .locating import open_checked
from .origin import Origin, digest, has_same_content, has_same_input, stamps

__all__: list[str] = []


@dataclass(frozen=True, eq=False)
class Stored:
    """A result of the study. One that is only a line of summaries.jsonl has no folder."""

    origin: Origin
    folder: Path | None

    @functools.cached_property
    def path(self) -> Path:
        return Path(self.origin["path"])

    @functools.cached_property
    def is_gone(self) -> bool:
        return not os.path.lexists(self.path)

    @functools.cached_property
    def digests(self) -> dict[str, str | None]:
        """An earlier release stored none, so they can be had only while its files are where they were."""
        if "digests" in self.origin:
            return dict(self.origin["digests"])
        return {file: digest(file) for file in self.origin["inputs"]} if has_same_input(self.origin) else {}

    def origin_at(self, path: Path, study: Path) -> Origin:
        """The other files of the recording have moved with its main one."""

        def moved(file: str) -> str:
            beside = path.parent / os.path.relpath(file, self.path.parent)
            return str(path) if file == str(self.path) else os.path.normpath(beside)

        origin: Origin = self.origin | {"path": str(path), "host": HOST, "study": str(study)}
        origin["inputs"] = {moved(file): stamp for file, stamp in self.origin["inputs"].items()}
        if self.digests:
            origin["digests"] = {moved(file): own for file, own in self.digests.items()}
        if path.name != self.path.name:  # a result bears its recording's name, so it must be made again
            origin["settings"] = origin["settings"] | {"renamed": True}
        return origin


def _strays(stored: Iterable[Stored], paths: list[Path], study: Path) -> Iterator[Stored]:
    """The results whose recording is gone, or may have been copied here with them."""
    ours = set(map(str, paths))
    for result in stored:
        origin = result.origin
        path, inputs = origin.get("path"), origin.get("inputs")
        is_whole = isinstance(inputs, dict) and path in inputs and "settings" in origin
        if is_whole and path not in ours and (origin.get("study") != str(study) or result.is_gone):
            yield result


def _is_at(stray: Stored, path: Path, study: Path, sole: bool) -> bool:
    origin = stray.origin_at(path, study)
    if stray.digests:
        return has_same_content(origin) and (stray.is_gone or path.name == stray.path.name)
    unchanged = has_same_input(origin)
    if not stray.folder or not (unchanged or sole):
        return unchanged
    with suppress(OSError, ValueError):
        open_checked(path, load_result(stray.folder, edited=False), origin).close()
        return True
    return False


def find_moves(
    stored: list[Stored], paths: list[Path], known: set[Path], study: Path
) -> Iterator[tuple[Stored, Origin]]:
    """The results whose recording is now at one of the paths, each with its new origin.

    Of recordings that are alike, those go together whose paths have the longest end in common. A path that
    is `known` to have a result gets a second only if an earlier release has listed its recording twice.
    """
    strays = dict.fromkeys(_strays(stored, paths, study))
    if not strays:
        return
    sizes = {stray.origin["inputs"][str(stray.path)][0] for stray in strays}
    free = {Path(file): size for file, (size, _) in stamps(paths).items() if size in sizes}
    digest_of = functools.cache(digest)
    for depth in range(max((len(path.parts) for path in free), default=-1), -1, -1):
        by_end: defaultdict[object, list[Stored]] = defaultdict(list)
        for stray in strays:
            main = str(stray.path)
            if content := stray.digests.get(main) or (depth and stray.origin["inputs"][main][0]):
                by_end[content, stray.path.parts[::-1][:depth]].append(stray)
        for path, size in list(free.items()):
            end = path.parts[::-1][:depth]
            alike = by_end.get((digest_of(path), end), []) + by_end.get((size, end), [])
            for stray in alike:
                may_take = path not in known or (stray.is_gone and "digests" not in stray.origin)
                if stray in strays and may_take and _is_at(stray, path, study, sole=len(alike) == 1):
                    del strays[stray], free[path]
                    yield stray, stray.origin_at(path, study)
                    break
