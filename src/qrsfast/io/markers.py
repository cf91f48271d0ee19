"""The markers that a recording holds, without what identifies its patient."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from .channels import printable

__all__: list[str] = []

MAX_NOTE = 500  # characters
# A note that states who the patient is, unlike "Patient button".
IDENTIFIES = (
    r"(?i)(name|\bid|\bmrn|\bdob|birth\w*|\bborn|geburts\w*|\bnom(bre|e)?)\W?\s*[:=#]"
    r"|\b(patient|subject|participant)[ _]?(id\b|name|code|number|no\b|nr\b|[:=#])"
)


class Marker(NamedTuple):
    """A note on a moment, in seconds from the first sample."""

    time_s: float
    note: str


def one_line(note: str) -> str:
    """Unlike `printable`, this keeps the joiners that Persian and Indic scripts are spelled with."""
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in note[:MAX_NOTE]).strip()


def without_names(note: str, identity: Iterable[str]) -> str:
    """The note without any word of `identity`, which is what a file's header says of the patient."""
    words = {word for text in identity for word in (text, *re.split(r"[\s_,^]+", text))}
    # A letter or a small number, such as "X" for unknown, identifies nobody.
    words = {word for word in words if len(printable(word)) > (2 if word.isdecimal() else 1)}
    for word in sorted(words, key=len, reverse=True):
        note = re.sub(rf"(?i)(?<![^\W_]){re.escape(word)}(?![^\W_])", "…", note)
    return note


def tidy(found: Iterable[tuple[float, str]], fs: float, length: int) -> tuple[Marker, ...]:
    """Markers at samples, as those that lie within the recording, in the order of their times."""
    markers = [
        Marker(round(float(sample / fs), 6), one_line(note) or "Marker")
        for sample, note in found
        if 0 <= sample <= length and not re.search(IDENTIFIES, note[:MAX_NOTE])
    ]
    return tuple(sorted(dict.fromkeys(markers), key=lambda marker: marker.time_s))
