"""edits.json: the edits of a result in the order in which they were made. docs/review.md has the format."""

import datetime as dt
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ... import __version__
from ..contents import Contents
from .edit_kinds import Correction, Edit, Sign, edit_from, values_of
from .edits_file import EDITS
from .layout import EPISODES, SUMMARY

__all__: list[str] = []

FORMAT = "qrsfast-edits"
FORMAT_VERSION = 2


class UnreadableError(ValueError):
    """A journal cannot be used. `fault` says why, in words that follow the file's name."""

    def __init__(self, folder: Path, fault: str, advice: str = "") -> None:
        advice = advice or "restore it, or move it away to get the automatic result"
        super().__init__(f"{folder / EDITS} {fault}; {advice}")
        self.fault = fault


@dataclass(frozen=True)
class Entry:
    """An edit, and when it was `made`, in ISO 8601."""

    edit: Edit
    made: str


@dataclass(frozen=True)
class Journal:
    """`analysis` is the fingerprint of the result that was edited. The last of `undone` is redone first."""

    analysis: str
    done: tuple[Entry, ...] = ()
    undone: tuple[Entry, ...] = ()

    @property
    def edit_count(self) -> int:
        return sum(isinstance(entry.edit, Correction) for entry in self.done)


def fingerprint(result: Contents) -> str:
    """A digest of all that edits refer to. It is stored, so it must not change between releases."""
    digest = hashlib.sha256(f"{result.info.length} {float(result.info.fs)!r}".encode())
    for values, dtype in ((result.peaks, "<i8"), (result.labels, "<U1"), (result.groups, "<i4")):
        digest.update(np.asarray(values, dtype).tobytes())
    return digest.hexdigest()


def seal_of(folder: Path) -> str:
    """A digest of all that the stored result says. It is stored, so it must not change between releases."""
    return hashlib.sha256(b"".join((folder / name).read_bytes() for name in (SUMMARY, EPISODES))).hexdigest()


def _entry(values: Any) -> Entry:
    entry = Entry(edit_from(values), str(values["made"]))
    if isinstance(entry.edit, Sign):
        dt.datetime.fromisoformat(entry.made)
    return entry


def parse(stored: bytes, folder: Path) -> Journal:
    try:
        document = json.loads(stored)
        if document["format"] != FORMAT:
            raise ValueError("it is another program's file")
        version = int(document["format_version"])
        if version <= FORMAT_VERSION:
            done, undone = (
                tuple(_entry(values) for values in document[name]) for name in ("edits", "undone")
            )
            return Journal(str(document["analysis"]), done, undone)
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise UnreadableError(folder, f"is damaged ({cause})") from error
    fault = f"has format version {version}, and qrsfast {__version__} reads up to {FORMAT_VERSION}"
    raise UnreadableError(folder, fault, "upgrade qrsfast")


def to_bytes(journal: Journal) -> bytes:
    """JSON with one edit a line."""

    def rows(entries: tuple[Entry, ...]) -> str:
        lines = [json.dumps(values_of(entry.edit) | {"made": entry.made}) for entry in entries]
        return "[" + ",".join(f"\n  {line}" for line in lines) + "\n ]"

    return (
        f'{{\n "format": "{FORMAT}",\n "format_version": {FORMAT_VERSION},\n'
        f' "analysis": "{journal.analysis}",\n'
        f' "edits": {rows(journal.done)},\n "undone": {rows(journal.undone)}\n}}\n'
    ).encode()
