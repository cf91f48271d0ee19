"""A stored result that is being edited. Each step is on the disk before it shows in memory."""

import datetime as dt
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..storage.earlier_edits import is_reviewed
from ..storage.edit_kinds import Correction, edit_from
from ..storage.edits_file import EDITS, write_durably
from ..storage.journal import Entry, Journal, to_bytes
from ..storage.replacing import holding, read_whole
from ..storage.table import TABLE, Standing
from .actions import apply, check
from .correction import replay, result_of
from .draft import Draft
from .review import review_of
from .standing import standing_of, update_table
from .state import State, read_state, revision_from, revision_of

__all__: list[str] = []


class ConflictError(ValueError):
    """The stored result or its edits have changed since they were read, so nothing was written."""


class Session:
    """`state` is replaced whole by each step, so a thread that holds one needs no lock to read it.

    `table_problem` says why the study's summary.csv lacks the last step, if it does.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.table_problem = ""
        self.state = self._read(None)

    def _read(self, known: State | None) -> State:
        state = read_whole(self.folder, lambda folder: read_state(folder, known))
        if is_reviewed(state.automatic):
            raise ValueError(
                f"{self.folder} is an export of an edited result; edit the folder that it was exported from"
            )
        return state

    def refresh(self) -> State:
        """Take up what another program has edited or analysed."""
        if revision_of(self.folder) != self.state.revision:
            self.state = self._read(self.state)
        return self.state

    def make(self, values: dict[str, Any]) -> None:
        """The values are an edit's action and fields."""
        state = self.state
        edit = edit_from(values | {"seal": state.seal, "however_short": True})
        check(edit, state.draft, state.result)
        entry = Entry(edit, dt.datetime.now(dt.UTC).isoformat(timespec="seconds"))
        journal = replace(state.journal, done=(*state.journal.done, entry), undone=())
        self._commit(journal, apply(edit, state.draft))

    def undo(self) -> None:
        old = self.state.journal
        if not old.done:
            raise ValueError("there is no edit to undo")
        journal = replace(old, done=old.done[:-1], undone=(*old.undone, old.done[-1]))
        draft = self.state.draft
        if isinstance(old.done[-1].edit, Correction):
            draft = replay(self.state.automatic, journal, self.folder)
        self._commit(journal, draft)

    def redo(self) -> None:
        old = self.state.journal
        if not old.undone:
            raise ValueError("there is no edit to redo")
        journal = replace(old, done=(*old.done, old.undone[-1]), undone=old.undone[:-1])
        self._commit(journal, apply(old.undone[-1].edit, self.state.draft))

    def _commit(self, journal: Journal, draft: Draft) -> None:
        state = self.state
        result = state.result if draft is state.draft else result_of(draft, state.automatic, journal)
        result = replace(result, review=review_of(journal, state.seal))
        stored = to_bytes(journal)
        if not self.folder.is_dir():
            raise ValueError(f"{self.folder} is gone, so this edit was not made; open it where it is now")
        with holding(self.folder):
            if revision_of(self.folder) != state.revision:
                raise ConflictError(
                    f"{self.folder} was edited or analysed elsewhere in the meantime, so this edit was not "
                    "made; open it again"
                )
            write_durably(self.folder / EDITS, stored)
        revision = revision_from(state.stamp, stored)
        self.state = replace(state, journal=journal, draft=draft, result=result, revision=revision)
        self.update_table()

    def _standing(self, folder: Path) -> Standing:
        is_ours = revision_of(folder) == self.state.revision
        return Standing.of(self.state.result) if is_ours else standing_of(folder)

    def update_table(self) -> None:
        folder = self.folder.resolve()
        try:
            update_table(folder.parent, self._standing, only=folder.name)
            self.table_problem = ""
        except (OSError, ValueError) as error:
            self.table_problem = (
                f"the edits are saved, but {folder.parent / TABLE} does not show them, since it cannot be "
                f"written ({getattr(error, 'strerror', None) or error}); the next edit or batch tries again"
            )
