"""A stored result with its edits, at one moment."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

from ..result import Result, load_automatic
from ..storage.edits_file import read_bytes
from ..storage.journal import Journal, seal_of
from ..storage.replacing import stamp
from .correction import journal_of, replay, result_of
from .draft import Draft
from .review import review_of

__all__: list[str] = []


@dataclass(frozen=True, eq=False)
class State:
    """`stamp` names the automatic files, `revision` those with the journal, and `seal` what they say."""

    automatic: Result
    journal: Journal
    draft: Draft
    result: Result
    stamp: bytes
    revision: str
    seal: str


def revision_from(result_stamp: bytes, stored: bytes) -> str:
    return hashlib.sha256(result_stamp + stored).hexdigest()[:20]


def revision_of(folder: Path) -> str:
    """That of the result and edits as they are stored now."""
    return revision_from(stamp(folder), read_bytes(folder))


def read_state(folder: Path, known: State | None = None) -> State:
    """Call it through `read_whole`. A `known` state spares reading an unchanged result again."""
    now = stamp(folder)
    automatic = known.automatic if known and known.stamp == now else load_automatic(folder)
    stored = read_bytes(folder)
    journal = journal_of(automatic, stored, folder)
    draft = replay(automatic, journal, folder)
    seal = seal_of(folder)
    result = result_of(draft, automatic, journal)
    if journal.done:
        result = replace(result, review=review_of(journal, seal))
    return State(automatic, journal, draft, result, now, revision_from(now, stored), seal)
