"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

from .._native.methods import METHODS, WAVELETS
from .._native.species import TIME_SCALES
from ..io.formats import FORMAT_NAMES
from ..io.limits import MAX_LEADS
from .parameters import Argument, Option

File = Annotated[Path, Argument(metavar="FILE", help=f"A recording: {FORMAT_NAMES}.")]
Method = Annotated[str, Option(metavar="NAME", help=f"One of {', '.join(METHODS)}.")]
Rules = Annotated[
    str, Option(metavar="NAME", help="For a published method: tuned, or paper for its own algorithm.")
]
Wavelet = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help=f"With --method wavelet --rules paper: {', '.join(WAVELETS)}; the first by default.",
    ),
]
Species = Annotated[
    str,
    Option(metavar="NAME", help=f"One of {', '.join(TIME_SCALES)}. It scales all times and rates."),
]
Channels = Annotated[
    list[str] | None,
    Option(
        "--channel",
        metavar="NAME|INDEX",
        help=f"Use this channel, counted from 0, not all ECG ones. Repeat it for up to {MAX_LEADS}.",
    ),
]
Rate = Annotated[
    float | None,
    Option("--fs", metavar="HZ", help="The sampling rate, even if the file states another."),
]
DefaultRate = Annotated[
    float | None,
    Option("--default-fs", metavar="HZ", help="The sampling rate of files that state none."),
]
CsvOutput = Annotated[
    Path | None,
    Option("--output", "-o", metavar="OUT", help="A .csv file, or - for stdout, the default."),
]
