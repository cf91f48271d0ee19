"""The series of whatever a user passes: beats, a result, its folder, or a file of intervals."""

import importlib
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from .._native.arguments import as_rate
from .._native.species import HUMAN, time_scale_of
from ._series import Series, below_pause, series_of_peaks, tick_of, with_labels

if TYPE_CHECKING:
    from ..io.request import Request

SUMMARY = "summary.json"


@runtime_checkable
class Analysed(Protocol):
    """A `holter.Result`."""

    def _sinus_series(self) -> Series: ...


Beats = ArrayLike | Analysed | str | os.PathLike[str]


def result_folder(path: Path) -> Path | None:
    """A result's folder. Its summary or its beats stand for it, since they lack its rhythms and edits."""
    folder = path.parent if path.name in (SUMMARY, "beats.csv") else path
    return folder if (folder / SUMMARY).is_file() else None


def series_of_result(result: Analysed | Path, pause_s: float | None, species: str) -> Series:
    """A shorter `pause_s` than that of the analysis leaves out more."""
    # The package's own name for it, since results are made from these measures.
    loaded = importlib.import_module("qrsfast").load_result(result) if isinstance(result, Path) else result
    series: Series = loaded._sinus_series()
    if species != HUMAN and time_scale_of(species) != series.time_scale:
        raise ValueError(f"this result was not analysed as a {species}'s; leave out the species")
    if pause_s is None:
        return series
    return replace(series, normal=series.normal & below_pause(series.rr_ms, pause_s, species))


def series_of_file(request: "Request", pause_s: float | None, species: str) -> Series:
    from ..io.intervals import read_intervals

    time_scale = time_scale_of(species)
    rr_ms, ends_s, labels = read_intervals(request, time_scale)
    normal = below_pause(rr_ms, pause_s, species)
    series = Series(ends_s, rr_ms, normal, tick_of(rr_ms[~np.isnan(rr_ms)]), time_scale)
    return series if labels is None else with_labels(series, labels)


def series_of(
    beats: Beats, fs: float | None, labels: ArrayLike | None, pause_s: float | None, species: str
) -> Series:
    if not isinstance(beats, Analysed | str | os.PathLike):
        if fs is None:
            raise TypeError("peaks are samples: pass their rate fs in Hz, or pass a Result")
        return series_of_peaks(beats, fs, labels, pause_s, species)
    if labels is not None:
        raise TypeError("a result or a file has its own labels: leave them out")
    result = beats if isinstance(beats, Analysed) else result_folder(Path(beats))
    if result is not None:
        if fs is not None:
            raise TypeError("a result has its own sampling rate: leave out fs")
        return series_of_result(result, pause_s, species)
    from ..io.request import Request

    assert not isinstance(beats, Analysed)
    if Path(beats).is_dir():
        raise ValueError(f"{beats} holds no {SUMMARY}: name the folder of one result")
    return series_of_file(Request(Path(beats), fs and as_rate(fs)), pause_s, species)
