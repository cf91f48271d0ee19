"""Edits that no longer fit their folder's result. They are never discarded, but kept in a subfolder."""

import itertools
from contextlib import suppress
from pathlib import Path

from ...io.channels import printable
from ..contents import Contents
from .edits_file import EDITS, EXPORT, read_bytes

__all__: list[str] = []

EARLIER = "earlier-edits-"
REASON = "why-set-aside.txt"
OTHER_BEATS = "the result was edited before it was analysed again, and its beats differ"


def is_reviewed(result: Contents) -> bool:
    """An export of an earlier release has edits, and no status."""
    return bool(result.edit_count) or result.review.status != "untouched"


def misfit(folder: Path, successor: Contents) -> str | None:
    """Why the folder's edits cannot apply to another result; None if they can, or if there are none."""
    if not (stored := read_bytes(folder)):
        return None
    from .journal import UnreadableError, fingerprint, parse

    try:
        journal = parse(stored, folder)
    except UnreadableError as error:
        return f"its {EDITS} {error.fault}"
    return None if journal.analysis == fingerprint(successor) else OTHER_BEATS


def holds_work(folder: Path) -> bool:
    """Whether a person's work would be lost with the folder. Someone may yet mend a damaged journal."""
    if (folder / EXPORT).exists():
        return True
    if not (stored := read_bytes(folder)):
        return False
    from .journal import UnreadableError, parse

    try:
        return bool(parse(stored, folder).done)
    except UnreadableError:
        return True


def next_earlier(folder: Path) -> Path:
    candidates = (folder / f"{EARLIER}{number}" for number in itertools.count(1))
    return next(path for path in candidates if not path.exists())


def _reason(earlier: Path) -> str:
    with suppress(OSError):
        return printable((earlier / REASON).read_text(encoding="utf-8", errors="replace"))
    from .journal import UnreadableError, parse

    try:  # an earlier release noted no reason
        parse(read_bytes(earlier), earlier)
    except UnreadableError as error:
        return f"its {EDITS} {error.fault}"
    return OTHER_BEATS


def notice(earlier: Path) -> str:
    return (
        f"{_reason(earlier)}, so those edits are set aside and do not apply; "
        f"they are kept with their result in {earlier.name}"
    )


def notices(folder: Path) -> tuple[str, ...]:
    """One for each time that edits were set aside, for as long as the user keeps those."""
    return tuple(notice(path.parent) for path in sorted(folder.glob(f"{EARLIER}*/{EDITS}")))
