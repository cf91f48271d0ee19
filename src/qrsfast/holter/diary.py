"""The patient's events: presses of the recorder's button, and entries of a diary."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

from ..io import Source

__all__: list[str] = []

Diary = str | os.PathLike[str] | Iterable[tuple[float, str]]


@dataclass(frozen=True)
class Event:
    """A marker of the recorder or an entry of the patient's diary.

    Attributes
    ----------
    time_s
        From the first sample.
    note
        Its text, as it was written.
    source
        "recorder" or "diary".
    rate_bpm
        The mean rate in the ten seconds around it, if beats can be read there.
    rhythm
        The kind of the worst finding within 30 s of it, such as "af" or "pause"; otherwise "unreadable",
        "sinus" or "other".
    """

    time_s: float
    note: str
    source: str = "diary"
    rate_bpm: float | None = None
    rhythm: str | None = None


def _entry(given: Any, duration_s: float) -> Event:
    parts = () if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)
    if len(parts) != 2 or not isinstance(parts[0], Real):
        raise ValueError(f"{given!r} is no event: pass the path of a diary, or a list of (time_s, note)")
    time_s = float(parts[0])
    if not 0 <= time_s <= duration_s:
        raise ValueError(f"the event at {time_s:g} s lies outside the recording's {duration_s:g} s")
    return Event(time_s, str(parts[1]))


def entries_of(diary: Diary, source: Source) -> list[Event]:
    """Raises ValueError if an entry cannot be placed in the recording."""
    duration_s = source.length / source.fs
    if isinstance(diary, str | os.PathLike):
        from ..io.diary import read_diary

        diary = read_diary(
            Path(diary), start=source.start, time_of_day=source.time_of_day, duration_s=duration_s
        )
    return [_entry(given, duration_s) for given in diary]
