"""qrsfast delineate"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .options import Channels, CsvOutput, DefaultRate, File, Rate
from .outputs import csv_file

Picture = Annotated[
    Path | None,
    typer.Option("--plot", metavar="PICTURE", help="Also draw 10 s of it: a .png, .svg or .pdf file."),
]
Start = Annotated[float, typer.Option("--start", metavar="SECONDS", help="Where the picture begins.")]

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def delineate(
    file: File,
    channels: Channels = None,
    fs: Rate = None,
    default_fs: DefaultRate = None,
    output: CsvOutput = None,
    picture: Picture = None,
    start_s: Start = 0,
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
