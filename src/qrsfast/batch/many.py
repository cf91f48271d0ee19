"""Many short recordings that are in memory."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import numpy as np

from .._native._core import MOST_LEADS
from .._native.species import HUMAN
from ..holter.analysis import analyze
from ..holter.storage.table import COLUMNS, TEXTS, Standing
from ..io.inputs import is_frame

if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    import pandas as pd

    from ..holter import Result
    from ..io.channels import Selection
    from ..io.inputs import Input

__all__: list[str] = []


def _check_stack(recordings: object) -> None:
    if isinstance(recordings, str | os.PathLike) or is_frame(recordings, 1):
        raise TypeError(
            "pass a list or an array of recordings; analyze takes a single one, and analyze_batch a folder"
        )
    if not isinstance(recordings, np.ndarray) or recordings.dtype.kind not in "iufc":
        return
    shape = recordings.shape
    if len(shape) not in (2, 3) or (len(shape) == 2 and shape[1] <= MOST_LEADS):
        raise ValueError(
            f"pass an array of shape (recordings, n) or (recordings, n, leads), not {shape}; "
            "analyze takes a single recording"
        )
    if len(shape) == 3 and shape[2] > shape[1]:
        raise ValueError(
            f"pass an array of shape (recordings, n, leads), not {shape}: pass recordings.transpose(0, 2, 1)"
        )


def analyze_many(
    recordings: Iterable[Input],
    fs: float | None = None,
    *,
    channels: Selection = None,
    species: str = HUMAN,
    **thresholds: Any,
) -> list[Result]:
    """Analyse many short recordings in this process, and write nothing.

    Parameters
    ----------
    recordings
        An array of shape (recordings, n) or (recordings, n, leads), or any sequence of what `analyze` takes.
    fs, channels, species, **thresholds
        As for `analyze`, for every recording.

    Returns
    -------
    The result of each, as `analyze` gives it. An error in one ends the call, with a note of its index.

    Examples
    --------
    >>> import numpy as np, qrsfast
    >>> stack = np.array([qrsfast.synthetic.generate(10, 500, rate_bpm=rate).signal for rate in (60, 90)])
    >>> [round(result.summary.mean_bpm, -1) for result in qrsfast.analyze_many(stack, 500)]
    [60.0, 90.0]
    """
    _check_stack(recordings)
    results = []
    for index, recording in enumerate(recordings):
        try:
            results.append(analyze(recording, fs, channels=channels, species=species, **thresholds))
        except Exception as error:
            error.add_note(f"in recording {index}")
            raise
    return results


def summary_frame(results: Iterable[Result]) -> pd.DataFrame:
    """The figures of many results as one table.

    Parameters
    ----------
    results
        From `analyze_many`, `analyze` or `load_result`.

    Returns
    -------
    A row a result, with `recording` and the figures of summary.csv as columns, unrounded.

    Examples
    --------
    >>> import qrsfast
    >>> ecg = qrsfast.synthetic.generate(10, 500, rate_bpm=60)
    >>> qrsfast.summary_frame([qrsfast.analyze(ecg.signal, ecg.fs)])["beats"].tolist()
    [10]
    """
    import pandas as pd

    rows = [(result.info.name, *Standing.of(result).values()) for result in results]
    frame = pd.DataFrame(rows, columns=["recording", *COLUMNS])
    texts = ("rhythm", "flags", *TEXTS)
    empty = [name for name in frame if name not in texts and len(frame) and frame[name].isna().all()]
    return frame.astype(dict.fromkeys(empty, float))
