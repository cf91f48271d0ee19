"""A stored result that is being edited. Each step is on the disk before it shows in memory."""

import datetime as dt
import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

from ..edits.actions import Edit
from ..edits.draft import Draft
from ..edits.files import EDITS, locked, read_bytes, write_durably
from ..edits.journal import Entry, Journal, to_bytes
from ..result import Result, load_automatic
from ..storage.saving import SUMMARY
from .correction import journal_of, replay, result_of

__all__: list[str] = []


class ConflictError(ValueError):
    """The stored result or its edits have changed since they were read, so nothing was written."""


@dataclass(frozen=True, eq=False)
class State:
    """One moment of a session. `revision` names it: it differs whenever the files do."""

    automatic: Result
    journal: Journal
    draft: Draft
    result: Result
    revision: str


def _stamp(folder: Path) -> bytes:
    """Differs for each result that is saved into the folder."""
    status = (folder / SUMMARY).stat()
    return f"{status.st_ino} {status.st_size} {status.st_mtime_ns}".encode()


def _revision(stamp: bytes, stored: bytes) -> str:
    return hashlib.sha256(stamp + stored).hexdigest()[:20]


def revision_of(folder: Path) -> str:
    """That of the result and edits as they are stored now."""
    return _revision(_stamp(folder), read_bytes(folder))


class Session:
    """`state` is replaced whole by each step, so a thread that holds one needs no lock to read it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._read(_stamp(folder), load_automatic(folder))

    def _read(self, stamp: bytes, automatic: Result) -> None:
        if automatic.edit_count:
            raise ValueError(
                f"{self.folder} is an export of an edited result; edit the folder that it was exported from"
            )
        stored = read_bytes(self.folder)
        journal = journal_of(automatic, stored, self.folder)
        draft = replay(automatic, journal)
        result = result_of(draft, automatic, journal)
        self._stamp = stamp
        self.state = State(automatic, journal, draft, result, _revision(stamp, stored))

    def refresh(self) -> State:
        """Take up what another program has edited or analysed."""
        if revision_of(self.folder) != self.state.revision:
            stamp = _stamp(self.folder)
            automatic = self.state.automatic if stamp == self._stamp else load_automatic(self.folder)
            self._read(stamp, automatic)
        return self.state

    def make(self, edit: Edit) -> None:
        state = self.state
        edit.check(state.draft, state.result)
        entry = Entry(edit, dt.datetime.now(dt.UTC).isoformat(timespec="seconds"))
        journal = replace(state.journal, done=(*state.journal.done, entry), undone=())
        self._commit(journal, edit.apply(state.draft))

    def undo(self) -> None:
        old = self.state.journal
        if not old.done:
            raise ValueError("there is no edit to undo")
        journal = replace(old, done=old.done[:-1], undone=(*old.undone, old.done[-1]))
        self._commit(journal, replay(self.state.automatic, journal))

    def redo(self) -> None:
        old = self.state.journal
        if not old.undone:
            raise ValueError("there is no edit to redo")
        journal = replace(old, done=(*old.done, old.undone[-1]), undone=old.undone[:-1])
        self._commit(journal, old.undone[-1].edit.apply(self.state.draft))

    def _commit(self, journal: Journal, draft: Draft) -> None:
        state = self.state
        result = state.result if draft is state.draft else result_of(draft, state.automatic, journal)
        stored = to_bytes(journal)
        with locked(self.folder):
            if revision_of(self.folder) != state.revision:
                raise ConflictError(
                    f"{self.folder} was edited or analysed elsewhere in the meantime, so this edit was not "
                    "made; open it again"
                )
            write_durably(self.folder / EDITS, stored)
        self.state = State(state.automatic, journal, draft, result, _revision(self._stamp, stored))
