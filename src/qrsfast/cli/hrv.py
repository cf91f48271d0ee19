"""qrsfast hrv"""

from __future__ import annotations

import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from . import options
from .messages import tell
from .outputs import csv_file
from .parser import Parser

if TYPE_CHECKING:
    from ..hrv._series import Series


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


def declare(parser: Parser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="A recording, or a text file of RR intervals.")
    add(
        "--rr",
        action="store_true",
        help="FILE lists RR intervals, in ms or s. Needless under the heading RR.",
    )
    add("--window", type=float, metavar="SECONDS", help="One row a window, not one for the whole.")
    add("--step", type=float, metavar="SECONDS", help="Between windows; by default their length.")
    add("--correct", action="store_true", help="Leave out the intervals of ectopic, false and missed beats.")
    add("--pause", type=float, metavar="SECONDS", help="Intervals this long do not count; 2 for a human.")
    options.add_species(parser)
    options.add_channels(parser)
    options.add_fs(parser)
    options.add_output(parser)


def run(
    *,
    file: Path,
    rr: bool,
    window: float | None,
    step: float | None,
    correct: bool,
    pause: float | None,
    species: str,
    channels: list[str] | None,
    fs: float | None,
    output: Path | None,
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
