"""Arguments and options that several commands take."""

from pathlib import Path

from .._native.methods import DEFAULT_METHOD, DEFAULT_RULES, METHODS, WAVELETS
from .._native.species import HUMAN, TIME_SCALES
from ..io.formats import FORMAT_NAMES
from ..io.limits import MAX_LEADS
from .parser import Parser


def add_file(parser: Parser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=f"A recording: {FORMAT_NAMES}.")


def add_output(
    parser: Parser, text: str = "A .csv file, or - for stdout, the default.", *, required: bool = False
) -> None:
    parser.add_argument("--output", "-o", type=Path, required=required, metavar="OUT", help=text)


def add_method(parser: Parser, default: str = DEFAULT_METHOD) -> None:
    parser.add_argument("--method", default=default, metavar="NAME", help=f"One of {', '.join(METHODS)}.")


def add_rules_and_wavelet(parser: Parser) -> None:
    parser.add_argument(
        "--rules",
        default=DEFAULT_RULES,
        metavar="NAME",
        help="For a published method: tuned, or paper for its own algorithm; also max-mean for pan-tompkins.",
    )
    parser.add_argument(
        "--wavelet",
        metavar="NAME",
        help=f"With --method wavelet --rules paper: {', '.join(WAVELETS)}; the first by default.",
    )


def add_species(parser: Parser) -> None:
    parser.add_argument(
        "--species",
        default=HUMAN,
        metavar="NAME",
        help=f"One of {', '.join(TIME_SCALES)}. It scales all times and rates.",
    )


def add_channels(parser: Parser) -> None:
    parser.add_argument(
        "--channel",
        dest="channels",
        action="append",
        metavar="NAME|INDEX",
        help=f"Use this channel, counted from 0, not all ECG ones. Repeat it for up to {MAX_LEADS}.",
    )


def add_fs(parser: Parser) -> None:
    parser.add_argument(
        "--fs", type=float, metavar="HZ", help="The sampling rate, even if the file states another."
    )


def add_reading(parser: Parser) -> None:
    """Adds `channels`, `fs` and `default_fs`."""
    add_channels(parser)
    add_fs(parser)
    parser.add_argument(
        "--default-fs", type=float, metavar="HZ", help="The sampling rate of files that state none."
    )
