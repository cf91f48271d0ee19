"""qrsfast denoise"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .options import Channels, DefaultRate, File, Rate
from .outputs import is_stdout


def denoise(
    file: File,
    output: Annotated[
        Path,
        typer.Option("-o", "--output", metavar="OUT", help="A .csv or .npy file, or - for CSV on stdout."),
    ],
    band: Annotated[
        tuple[float, float] | None,
        typer.Option(
            metavar="LOW HIGH",
            help="The band to keep, in Hz. The default, 1.17 37.5, distorts ST and T: lower LOW for those.",
        ),
    ] = None,
    channels: Channels = None,
    fs: Rate = None,
    default_fs: DefaultRate = None,
) -> None:
    """Remove baseline wander, mains hum and some muscle noise."""
    from ..denoising import BAND_HZ, denoised_blocks
    from ..io import open_source
    from ..io.writing.signals import write_csv, write_signal

    with open_source(file, fs, channels, default_fs=default_fs) as source:
        blocks = denoised_blocks(source.read, source.length, source.fs, band or BAND_HZ)
        if is_stdout(output):
            write_csv(sys.stdout, source, blocks)
        else:
            write_signal(output, source, blocks)
