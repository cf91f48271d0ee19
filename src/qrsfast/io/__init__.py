"""Reading recordings: WFDB, EDF and BDF, ISHNE, .npy and text tables, recognised by content."""

import os
from pathlib import Path

from .channels import Selection
from .edf import open_edf
from .ishne import open_ishne
from .limits import FormatError, check_rate
from .npy import open_npy
from .recognise import find_recordings as find_recordings
from .recognise import recognise
from .source import ArraySource as ArraySource
from .source import Recording, Source
from .table import open_table
from .wfdb_record import open_wfdb

__all__ = ["Recording", "Source", "open_source", "read"]

_OPENERS = {"wfdb": open_wfdb, "edf": open_edf, "ishne": open_ishne, "npy": open_npy, "table": open_table}


def open_source(path: str | os.PathLike[str], fs: float | None = None, channels: Selection = None) -> Source:
    """Open a recording of any length, to be read in blocks. The arguments are those of `read`."""
    path = Path(path)
    try:
        rate = None if fs is None else check_rate(fs)
        format, file = recognise(path)
        return _OPENERS[format](file, rate, channels)
    except FormatError as error:
        raise FormatError(f"{path}: {error}") from error.__cause__


def read(path: str | os.PathLike[str], fs: float | None = None, channels: Selection = None) -> Recording:
    """Read the ECG of a recording into memory.

    Parameters
    ----------
    path
        A local WFDB, EDF, BDF, ISHNE or .npy file, or a text table.
    fs
        The sampling rate in hertz, instead of the file's.
    channels
        Names or indices (from 0) of the channels to read, instead of those recognised as ECG.

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous; the message names the cause.
    OSError
        If it cannot be opened.
    """
    with open_source(path, fs, channels) as source:
        return source.load()
