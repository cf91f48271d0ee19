"""qrsfast delineate"""

import sys
from pathlib import Path

from . import options
from .outputs import csv_file
from .parser import Parser

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def declare(parser: Parser) -> None:
    add = parser.add_argument
    options.add_file(parser)
    options.add_reading(parser)
    options.add_output(parser)
    add(
        "--plot",
        dest="picture",
        type=Path,
        metavar="PICTURE",
        help="Also draw 10 s of it: a .png, .svg or .pdf file.",
    )
    add(
        "--start",
        dest="start_s",
        type=float,
        default=0,
        metavar="SECONDS",
        help="Where the picture begins; 0 by default.",
    )


def run(
    *,
    file: Path,
    channels: list[str] | None,
    fs: float | None,
    default_fs: float | None,
    output: Path | None,
    picture: Path | None,
    start_s: float,
) -> None:
    """Print each beat's wave marks and intervals as CSV.

    The marks are those of P, QRS and T, and the intervals are PR, QRS, QT and QTc.
    """
    from .. import delineation, plot
    from ..io import open_source
    from ..io.writing.atomic import atomic_write, check_output

    output = csv_file(output)
    if picture and picture.suffix.lower() not in PICTURE_SUFFIXES:
        raise ValueError(
            f"--plot takes a name that ends in {', '.join(PICTURE_SUFFIXES)}, not {picture.name}"
        )
    with open_source(file, fs, channels, default_fs=default_fs) as source:
        for path in filter(None, (output, picture)):
            check_output(path, source.files)
        waves = delineation.delineate(source)
        if picture:
            plot.waves(source, marks=waves, start_s=start_s).savefig(picture)
    lines = delineation.waves_csv(waves)
    if output:
        with atomic_write(output) as table:
            table.writelines(lines)
    else:
        sys.stdout.writelines(lines)
