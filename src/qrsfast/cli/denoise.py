"""qrsfast denoise"""

import sys
from pathlib import Path

from . import options
from .outputs import is_stdout
from .parser import Parser


def declare(parser: Parser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="A .csv or .npy file, or - for CSV on stdout.",
    )
    parser.add_argument(
        "--band",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="The band to keep, in Hz. The default, 1.17 37.5, distorts ST and T: lower LOW for those.",
    )
    parser.add_argument(
        "--rules", default="tuned", metavar="NAME", help="tuned, or paper for the paper's decimated tree."
    )
    options.add_reading(parser)


def run(
    *,
    file: Path,
    output: Path,
    band: list[float] | None,
    rules: str,
    channels: list[str] | None,
    fs: float | None,
    default_fs: float | None,
) -> None:
    """Remove baseline wander, mains hum and some muscle noise."""
    from ..denoising import BAND_HZ, denoised_blocks
    from ..io import open_source
    from ..io.writing.signals import write_csv, write_signal

    with open_source(file, fs, channels, default_fs=default_fs) as source:
        blocks = denoised_blocks(
            source.read, source.length, source.fs, (band[0], band[1]) if band else BAND_HZ, rules
        )
        if is_stdout(output):
            write_csv(sys.stdout, source, blocks)
        else:
            write_signal(output, source, blocks)
