"""qrsfast hrv"""

from __future__ import annotations

import math
import sys
import warnings
from collections import Counter
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING

from . import options
from .messages import tell
from .outputs import csv_file
from .parser import Parser

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from ..hrv._series import Series
    from ..hrv._spectrum import OwnBands
    from .hrv_files import Reading


def declare(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "file",
        type=Path,
        nargs="+",
        metavar="FILE",
        help="Recordings, files of RR intervals or beats, results' folders, or folders of these.",
    )
    add("--rr", action="store_true", help="FILE lists RR intervals or beats. Needless under the heading RR.")
    add("--window", type=float, metavar="SECONDS", help="One row a window, not one for the whole.")
    add(
        "--step",
        type=float,
        metavar="SECONDS",
        help="Between windows, by default their length; or between rates.",
    )
    add("--correct", action="store_true", help="Leave out the intervals of ectopic, false and missed beats.")
    add("--pause", type=float, metavar="SECONDS", help="Intervals this long do not count; 2 for a human.")
    add(
        "--band",
        action="append",
        metavar="NAME=LOW-HIGH",
        help="Edges in Hz for ulf, vlf, lf or hf: hf=0.24-1.04.",
    )
    add(
        "--detrend", type=float, metavar="LAMBDA", help="Remove the trend by smoothness priors; 500 is usual."
    )
    add("--heart-rate", action="store_true", help="Print the sinus rate by beat, or every --step, instead.")
    options.add_species(parser)
    options.add_channels(parser)
    options.add_fs(parser)
    options.add_output(parser)


def _bands(given: list[str]) -> OwnBands:
    bands = {}
    for band in given:
        name, _, edges = band.partition("=")
        try:
            low, high = map(float, edges.split("-"))
        except ValueError:
            raise ValueError(
                f"--band takes a name and two edges in Hz, as in hf=0.24-1.04, not {band!r}"
            ) from None
        bands[name] = low, high
    return bands


def _cells(values: Iterable[float | None]) -> str:
    return ",".join("" if value is None or math.isnan(value) else str(round(value, 4)) for value in values)


@dataclass(frozen=True)
class Measuring:
    """The options that say what is printed of a series."""

    window_s: float | None
    step_s: float | None
    correct: bool
    bands: OwnBands
    detrend: float | None
    heart_rate: bool

    def check(self, species: str) -> None:
        from .._native.species import time_scale_of
        from ..hrv._even import check_smoothing
        from ..hrv._series import as_seconds
        from ..hrv._spectrum import bands_of

        if self.heart_rate and (self.window_s is not None or self.bands or self.detrend is not None):
            raise ValueError("--heart-rate takes no --window, --band or --detrend")
        if self.step_s is not None and self.window_s is None and not self.heart_rate:
            raise ValueError("--step needs --window or --heart-rate")
        for seconds, flag in ((self.window_s, "--window"), (self.step_s, "--step")):
            if seconds is not None:
                as_seconds(seconds, flag)
        if self.detrend is not None:
            check_smoothing(self.detrend)
        bands_of(self.bands, time_scale_of(species))

    @property
    def columns(self) -> list[str]:
        from ..hrv import HRV

        if self.heart_rate:
            return ["time_s", "bpm"]
        return ["start_s", "end_s"] * bool(self.window_s) + [field.name for field in fields(HRV)]

    def rows(self, series: Series, prefix: str = "") -> list[str]:
        """`prefix` goes before each message."""
        from ..hrv._even import heart_rate_of, with_trend
        from ..hrv._measures import measure_series, measure_windows

        series = _corrected(series, prefix) if self.correct else series
        if self.heart_rate:
            rate = heart_rate_of(series, self.step_s)
            return list(map(_cells, zip(rate.time_s.tolist(), rate.bpm.tolist(), strict=True)))
        series = series if self.detrend is None else with_trend(series, self.detrend)
        found = (
            measure_windows(series, self.window_s, self.step_s or self.window_s, self.bands)
            if self.window_s
            else [measure_series(series, self.bands)]
        )
        if all(row.mean_nn_ms is None for row in found):
            warnings.warn(
                f"{prefix}{series.normal.sum()} NN intervals are too few for any measure", stacklevel=1
            )
        columns = self.columns
        return [_cells(getattr(row, name) for name in columns) for row in found]


def _corrected(series: Series, prefix: str) -> Series:
    from ..hrv._artefacts import artefacts_in, without_artefacts

    kinds = Counter(found.kind for found in artefacts_in(series.rr_ms) if series.normal[found.index])
    details = "".join(f", {count} {kind}" for kind, count in kinds.most_common())
    tell(f"{prefix}left out {kinds.total()} of {series.normal.sum()} intervals{details.replace(',', ':', 1)}")
    return without_artefacts(series)


def _table_of_many(
    paths: list[Path], reading: Reading, measuring: Measuring, failed: list[Path]
) -> Iterator[str]:
    """A file that cannot be measured has a row with its error, and is added to `failed`."""
    from ..hrv._inputs import result_folder
    from ..io.channels import printable
    from ..io.writing.cells import text_cell

    yield ",".join(["recording", "path", *measuring.columns, "error"])
    for path in paths:
        name = folder.resolve().name if (folder := result_folder(path)) else path.stem
        error = ""
        try:
            rows = measuring.rows(reading.series(path), f"{path}: ")
        except (ValueError, OSError) as cause:
            rows, error = [], str(cause)
            tell(f"error: {error}")
            failed.append(path)
        before = ",".join(text_cell(printable(text)) for text in (name, str(path)))
        for row in rows or ["," * (len(measuring.columns) - 1)]:
            yield f"{before},{row},{text_cell(printable(error))}"


def run(
    *,
    file: list[Path],
    rr: bool,
    window: float | None,
    step: float | None,
    correct: bool,
    pause: float | None,
    band: list[str] | None,
    detrend: float | None,
    heart_rate: bool,
    species: str,
    channels: list[str] | None,
    fs: float | None,
    output: Path | None,
) -> None:
    """Print heart rate variability as CSV.

    It is that of a recording's sinus rhythm, of a result's with its edits, or of a list of RR intervals.
    Several files or a folder give one table.
    """
    from ..hrv._inputs import result_folder
    from ..io.writing.atomic import atomic_write
    from .hrv_files import Reading

    output = csv_file(output)
    measuring = Measuring(window, step, correct, _bands(band or []), detrend, heart_rate)
    measuring.check(species)
    reading = Reading(rr, fs, channels, pause, species, output)
    folders = [path for path in file if path.is_dir() and not result_folder(path)]
    paths = list(
        dict.fromkeys(p for path in file for p in (reading.inside(path) if path in folders else [path]))
    )
    reading.check_output(paths)
    failed: list[Path] = []
    if len(file) == 1 and not folders:
        rows: Iterable[str] = [",".join(measuring.columns), *measuring.rows(reading.series(paths[0]))]
    else:
        rows = _table_of_many(paths, reading, measuring, failed)
    lines = (row + "\n" for row in rows)
    if output:
        with atomic_write(output) as table:
            table.writelines(lines)
    else:
        sys.stdout.writelines(lines)
    if failed:
        raise ValueError(f"{len(failed)} of {len(paths)} could not be measured; their rows give the cause")
