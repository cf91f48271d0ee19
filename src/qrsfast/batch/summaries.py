"""summaries.jsonl: the results that have no folder, one JSON object a line. Hold the lock to change it."""

import json
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ..holter.storage.layout import FORMAT, FORMAT_VERSION
from ..holter.storage.loading import summary_from
from ..holter.summary import Summary
from ..io.writing.atomic import atomic_write, patiently
from .origin import Origin, is_origin, same_recording

__all__: list[str] = []

SUMMARIES = "summaries.jsonl"
BEGINNING = f'{{"format": "{FORMAT}"'


@dataclass(frozen=True)
class Entry:
    origin: Origin
    summary: Summary


def _line(entry: Entry) -> str:
    document = {**entry.origin, "format_version": FORMAT_VERSION, "summary": entry.summary}
    return json.dumps(document, allow_nan=False, default=vars)


class Summaries:
    """Lines are only added while batches run, so a killed one can leave no more than half a line."""

    def __init__(self, output: Path) -> None:
        self.path = output / SUMMARIES
        self._parsed: dict[str, Entry | None] = {}
        with suppress(FileNotFoundError), self.path.open(encoding="utf-8", errors="replace") as file:
            if not BEGINNING.startswith(file.readline(len(BEGINNING)).rstrip("\n\0")):
                raise ValueError(
                    f"{self.path} is not a batch's and will not be overwritten; choose another folder"
                )

    def add(self, entries: Iterable[Entry]) -> None:
        lines = {_line(entry): entry for entry in entries}
        with self.path.open("ab") as file:
            # The first line break ends whatever was left half written.
            file.write(("\n" * bool(file.tell()) + "\n".join(lines)).encode())
        self._parsed |= lines

    def _parse(self, line: str) -> Entry | None:
        try:
            document = json.loads(line)
        except ValueError:
            return None
        if not is_origin(document):
            return None
        if document.pop("format_version", 0) > FORMAT_VERSION:
            raise ValueError(f"{self.path} was written by a later release; upgrade qrsfast")
        try:
            return Entry(document, summary_from(document.pop("summary")))
        except (KeyError, TypeError):
            return None

    def _lines(self) -> list[str]:
        try:
            return self.path.read_text(encoding="utf-8", errors="replace").splitlines()
        except FileNotFoundError:
            return []

    def _latest(self, lines: list[str]) -> dict[str, Entry]:
        """The last line of each recording."""
        latest = {}
        later: defaultdict[str, list[Origin]] = defaultdict(list)
        for line in reversed(lines):
            if line not in self._parsed:
                self._parsed[line] = self._parse(line)
            if entry := self._parsed[line]:
                rivals = later[str(entry.origin.get("path"))]
                if not any(same_recording(entry.origin, rival) for rival in rivals):
                    rivals.append(entry.origin)
                    latest[line] = entry
        return dict(reversed(latest.items()))

    def read(self) -> list[Entry]:
        return list(self._latest(self._lines()).values())

    def repoint(self, moves: list[tuple[Origin, Origin]]) -> None:
        """Of each pair, the first is an origin that `read` gave, and the second takes its place."""
        new = {id(old): origin for old, origin in moves}
        entries = [replace(entry, origin=new.get(id(entry.origin), entry.origin)) for entry in self.read()]
        self._rewrite(map(_line, entries))

    def tidy(self, with_folders: Iterable[Origin]) -> list[Entry]:
        """Drop the lines that a later one or a result's folder has replaced, and return the rest."""
        rivals = defaultdict(list)
        for origin in with_folders:
            rivals[origin.get("path")].append(origin)
        lines = self._lines()
        kept = {
            line: entry
            for line, entry in self._latest(lines).items()
            if not any(same_recording(entry.origin, rival) for rival in rivals[entry.origin.get("path")])
        }
        if not kept:
            patiently(lambda: self.path.unlink(missing_ok=True))
        elif len(kept) < len(lines):
            self._rewrite(kept)
        return list(kept.values())

    def _rewrite(self, lines: Iterable[str]) -> None:
        with atomic_write(self.path) as file:
            file.write("\n".join(lines))
