"""Loads a stored result with its edits."""

import os
from pathlib import Path

from ..result import Result, load_automatic
from ..storage.edits_file import EDITS
from ..storage.layout import SUMMARY
from ..storage.replacing import read_whole

__all__: list[str] = []


def load_result(folder: str | os.PathLike[str], *, edited: bool = True) -> Result:
    """Load what `Result.save`, `analyze_batch` or `qrsfast analyze` stored for one recording.

    Parameters
    ----------
    folder
        The result's folder, or the `summary.json` in it.
    edited
        Whether to apply the edits made with `qrsfast review` or an `Editor`. False gives the automatic
        result.

    Returns
    -------
    Result
        What an earlier format did not store is None.

    Raises
    ------
    ValueError
        If the files are damaged, or of a format newer than this release knows.

    Examples
    --------
    >>> import qrsfast, tempfile
    >>> ecg = qrsfast.synthetic.generate(30, 250)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     qrsfast.analyze(ecg.signal, ecg.fs).save(folder)
    ...     load_result(folder).summary.beats == len(ecg.peaks)
    True
    """
    folder = Path(folder)
    folder = folder.parent if folder.name == SUMMARY and folder.is_file() else folder
    if not edited:
        return read_whole(folder, load_automatic)
    return read_whole(folder, _load_edited)


def _load_edited(folder: Path) -> Result:
    if not (folder / EDITS).exists():
        return load_automatic(folder)
    from .state import read_state

    return read_state(folder).result
