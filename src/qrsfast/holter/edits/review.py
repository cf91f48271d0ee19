"""From a journal to what it says of the review: its status, signature, notes and chosen strips."""

import datetime as dt
from dataclasses import replace

from ..signoff import Remark, Review, Signature
from ..storage.edit_kinds import ChooseStrip, Confirm, DropStrip, Note, Sign
from ..storage.journal import Entry, Journal

__all__: list[str] = []


def _with_signature(review: Review, entries: tuple[Entry, ...], seal: str) -> Review:
    """A signature holds for the result that was signed, until anything but a confirmation follows it."""
    changes = [entry for entry in entries if not isinstance(entry.edit, Confirm)]
    for entry in reversed(changes):
        if isinstance(sign := entry.edit, Sign):
            signature = Signature(sign.reviewer, dt.datetime.fromisoformat(entry.made), sign.conclusion)
            if entry is not changes[-1]:
                return replace(review, withdrawn=signature, withdrawn_because="edited since")
            if sign.seal != seal:
                return replace(review, withdrawn=signature, withdrawn_because="analysed again since")
            return replace(review, status="signed", signature=signature)
    return review


def review_of(journal: Journal, seal: str) -> Review:
    """`seal` is that of the automatic result as it is stored now."""
    notes = {}
    strips = {}
    confirmed = set()
    for entry in journal.done:
        match edit := entry.edit:
            case Note():
                notes[edit.start, edit.end, edit.kind] = Remark(edit.start, edit.end, edit.text, edit.kind)
            case ChooseStrip():
                strips[edit.start] = Remark(edit.start, edit.end, edit.text)
            case DropStrip():
                strips.pop(edit.start, None)
            case Confirm():
                confirmed.add((edit.kind, edit.start, edit.end))
    review = Review(
        status="in review" if journal.done else "untouched",
        notes=tuple(notes[place] for place in sorted(notes) if notes[place].text),
        strips=tuple(strips[start] for start in sorted(strips)),
        confirmed=len(confirmed),
    )
    return _with_signature(review, journal.done, seal)
