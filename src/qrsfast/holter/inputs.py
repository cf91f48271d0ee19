"""What a result keeps of its recording."""

import datetime as dt
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from .._native.species import HUMAN, time_scale_of
from ..io import Source
from ..io.channels import printable
from ..io.inputs import Input

__all__: list[str] = []


@dataclass(frozen=True)
class Info:
    """The recording that was analysed: its name, its `length` in samples, and the rest as in `Recording`.

    `stated_fs` is the rate that its file states, if any; it differs from `fs` where that was overridden.
    `species` is the one that it was analysed as.
    """

    name: str
    fs: float
    length: int
    leads: tuple[str, ...]
    units: tuple[str, ...]
    start: dt.datetime | None = None
    time_of_day: dt.time | None = None
    stated_fs: float | None = None
    species: str = HUMAN

    @classmethod
    def of(cls, source: Source, name: str, species: str = HUMAN) -> Self:
        leads, units, fs = source.leads, source.units, float(source.fs)
        start, time_of_day = source.start, source.time_of_day
        return cls(name, fs, int(source.length), leads, units, start, time_of_day, source.stated_fs, species)

    @property
    def time_scale(self) -> float:
        """How many times faster than a human heart one of its species is."""
        return time_scale_of(self.species)

    @property
    def duration_s(self) -> float:
        """The length in seconds."""
        return self.length / self.fs

    @property
    def clock_s(self) -> float | None:
        """The time of the first sample in seconds after midnight, if known."""
        if (time := self.time_of_day) is None:
            return None
        return 3600 * time.hour + 60 * time.minute + time.second + time.microsecond / 1e6


def name_of(source: Input) -> str:
    if isinstance(source, Source) and source.files:
        source = source.files[0]
    if not isinstance(source, str | os.PathLike):
        return "recording"
    path = Path(source)  # a WFDB record may be named without an extension, and have a dot in its name
    return printable(path.stem if path.is_file() else path.name) or "recording"
