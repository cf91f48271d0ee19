"""Opening a recording of any format."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from .channels import Selection
from .decoding.compressed import check_gzip, is_gzip, read_pieces
from .formats import Format
from .limits import FormatError, check_rate, warn
from .recognise import recognise
from .request import Request
from .source import Recording, Source

__all__: list[str] = []

# A rate from time stamps strays this far from the nominal one that a user would give.
RATE_TOLERANCE = 0.005


def _open(format: Format, request: Request) -> Source:
    """Text is unpacked as it is read. A binary format needs to seek, so it gets an unpacked copy."""
    open_recording: Callable[[Path, Request], Source] = format.reader().open_recording
    if not is_gzip(request.path):
        return open_recording(request.path, request)
    check_gzip(request.path)
    if not format.signature:
        return open_recording(request.path, request)
    import tempfile

    with ExitStack() as stack:
        copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "unpacked")
        with copy.open("wb") as file:
            file.writelines(read_pieces(request.path))
        source = open_recording(copy, request)
        source.files = (request.path,)
        source._cleanups.append(stack.pop_all().close)
        return source


def open_source(
    path: str | os.PathLike[str],
    fs: float | None = None,
    channels: Selection = None,
    *,
    default_fs: float | None = None,
) -> Source:
    """Open a recording of any length, to be read in blocks.

    Parameters
    ----------
    path, fs, channels, default_fs
        As in `read`.

    Returns
    -------
    Source
        To be used as a context manager.

    Examples
    --------
    >>> import numpy as np
    >>> from qrsfast.io import open_source
    >>> np.save("ecg.npy", np.zeros(2500))
    >>> with open_source("ecg.npy", default_fs=250) as source:
    ...     source.read(500, 1000).shape
    (500, 1)
    """
    path = Path(path)
    try:
        format, file = recognise(path)
        request = Request(
            path=file,
            fs=None if fs is None else check_rate(fs),
            channels=channels,
            default_fs=None if default_fs is None else check_rate(default_fs),
        )
        source = _open(format, request)
    except FormatError as error:
        raise FormatError(f"{path}: {error}") from error.__cause__
    if source.stated_fs and abs(source.fs / source.stated_fs - 1) > RATE_TOLERANCE:
        warn(
            path,
            f"it states {source.stated_fs:g} Hz but is read at the {source.fs:g} Hz of --fs; "
            "--default-fs applies only to files that state no rate",
        )
    return source


def read(
    path: str | os.PathLike[str],
    fs: float | None = None,
    channels: Selection = None,
    *,
    default_fs: float | None = None,
) -> Recording:
    """Read the ECG of a recording into memory.

    Parameters
    ----------
    path
        A local file. Its format is recognised by content.
    fs
        The sampling rate in hertz, instead of the file's. It warns if the file states another.
    channels
        Names or indices (from 0) of the channels to read, instead of those recognised as ECG. In a file of
        several recordings, sheets or arrays, this also chooses among them.
    default_fs
        The sampling rate in hertz, if the file states none.

    Returns
    -------
    Recording

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous; the message names the cause.
    ImportError
        If the format needs an extra that is not installed; the message gives the command.
    OSError
        If it cannot be opened.

    Examples
    --------
    >>> import numpy as np, qrsfast
    >>> np.save("ecg.npy", np.zeros((2500, 2)))
    >>> qrsfast.read("ecg.npy", default_fs=250).signal.shape
    (2500, 2)
    """
    with open_source(path, fs, channels, default_fs=default_fs) as source:
        return source.load()
