"""qrsfast hrv"""

from __future__ import annotations

import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._native.species import HUMAN
from .messages import tell
from .options import Channels, CsvOutput, Rate, Species
from .outputs import csv_file

if TYPE_CHECKING:
    from ..hrv._series import Series

File = Annotated[Path, typer.Argument(metavar="FILE", help="A recording, or a text file of RR intervals.")]
Intervals = Annotated[
    bool, typer.Option("--rr", help="FILE lists RR intervals, in ms or s. Needless under the heading RR.")
]
WindowLength = Annotated[
    float | None, typer.Option("--window", metavar="SECONDS", help="One row a window, not one for the whole.")
]
Step = Annotated[
    float | None, typer.Option("--step", metavar="SECONDS", help="Between windows; by default their length.")
]
Correct = Annotated[
    bool, typer.Option("--correct", help="Leave out the intervals of ectopic, false and missed beats.")
]
Pause = Annotated[
    float | None,
    typer.Option("--pause", metavar="SECONDS", help="Intervals this long do not count; 2 for a human."),
]


def _of_recording(
    file: Path,
    fs: float | None,
    channels: list[str] | None,
    pause_s: float | None,
    species: str,
    output: Path | None,
) -> Series:
    from ..holter import analyze
    from ..holter.hrv import series_of
    from ..holter.interpretation import findings_of
    from ..holter.intervals import find_intervals
    from ..io import open_source
    from ..io.writing.atomic import check_output

    try:
        source = open_source(file, fs, channels)
    except ValueError as error:
        raise ValueError(f"{error} (if it lists RR intervals, pass --rr)") from None
    with source:
        if output:
            check_output(output, source.files)
        result = analyze(source, species=species, pause_s=pause_s)
    intervals = find_intervals(findings_of(result), result.info.fs, result.thresholds.pause_s)
    return series_of(intervals, result.info.time_scale)


def _corrected(series: Series) -> Series:
    from ..hrv._artefacts import artefacts_in, without_artefacts

    kinds = Counter(found.kind for found in artefacts_in(series.rr_ms) if series.normal[found.index])
    details = "".join(f", {count} {kind}" for kind, count in kinds.most_common())
    tell(f"left out {kinds.total()} of {series.normal.sum()} intervals{details.replace(',', ':', 1)}")
    return without_artefacts(series)


def hrv(
    file: File,
    rr: Intervals = False,
    window: WindowLength = None,
    step: Step = None,
    correct: Correct = False,
    pause: Pause = None,
    species: Species = HUMAN,
    channels: Channels = None,
    fs: Rate = None,
    output: CsvOutput = None,
) -> None:
    """Print heart rate variability as CSV.

    It is that of a recording's normal beats, or of a list of RR intervals.
    """
    from ..hrv._files import holds_intervals, measures_csv, read_intervals
    from ..hrv._measures import measure_series, measure_windows
    from ..hrv._series import as_seconds, series_of_intervals
    from ..io.writing.atomic import atomic_write, check_output

    output = csv_file(output)
    if step is not None and window is None:
        raise ValueError("--step needs --window")
    if window is not None:
        window = as_seconds(window, "--window")
        step = window if step is None else as_seconds(step, "--step")
    is_for_ecg = fs is not None or bool(channels)
    if rr and is_for_ecg:
        raise ValueError("--fs and --channel are for recordings, not for --rr")
    if rr or (not is_for_ecg and holds_intervals(file)):
        if output:
            check_output(output, [file])
        series = series_of_intervals(read_intervals(file), pause, species)
    else:
        series = _of_recording(file, fs, channels, pause, species, output)
    if correct:
        series = _corrected(series)
    rows = measure_windows(series, window, step) if window and step else [measure_series(series)]
    if all(row.mean_nn_ms is None for row in rows):
        warnings.warn(f"{series.normal.sum()} NN intervals are too few for any measure", stacklevel=1)
    lines = measures_csv(rows, window is not None)
    if output:
        with atomic_write(output) as table:
            table.writelines(lines)
    else:
        sys.stdout.writelines(lines)
