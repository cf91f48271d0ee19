"""What the readers refuse, and how they say so."""

import warnings
from pathlib import Path

__all__: list[str] = []

MIN_FS, MAX_FS = 50, 20_000
MAX_CHANNELS = 1024  # in a file
MAX_LEADS = 64  # read at once
MAX_LINE = 65_536  # characters in a line of a table or header
# Gaps take no room in a file, so one damaged time stamp could otherwise ask for terabytes of NaN.
MAX_GAP_RATIO = 20
FREE_GAP_VALUES = 1 << 24


class FormatError(ValueError):
    """A file cannot be read as a recording. open_source puts the file's name before the message."""


def check_rate(fs: float) -> float:
    if not MIN_FS <= fs <= MAX_FS:
        raise FormatError(
            f"a sampling rate of {fs:g} Hz is outside {MIN_FS} to {MAX_FS:,} Hz; give the true rate with --fs"
        )
    return float(fs)


def check_channel_count(count: int) -> None:
    if not 1 <= count <= MAX_CHANNELS:
        raise FormatError(f"it has {count:,} channels, and 1 to {MAX_CHANNELS:,} can be read")


def check_gaps(length: float, present: int, leads: int) -> None:
    if not length - present <= max(MAX_GAP_RATIO * present, FREE_GAP_VALUES // leads):
        raise FormatError(
            f"its gaps are over {MAX_GAP_RATIO} times as long as its {present:,} samples; "
            "mend the time stamps, or split the file at the gaps"
        )


def warn(path: Path, message: str) -> None:
    warnings.warn(f"{path}: {message}", stacklevel=2)


def usable_length(path: Path, stated: int | None, present: int, unit: str = "samples") -> int:
    """The length to read: the header's, unless it states none or the file is shorter."""
    if stated is not None and present < stated:
        warn(path, f"the header states {stated:,} {unit} but the file holds {present:,}; reading those")
    return present if stated is None else min(stated, present)
