"""qrsfast monitor"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from . import options
from .parser import Parser

if TYPE_CHECKING:
    import io

    from numpy.typing import NDArray

    from ..io import Source

_FRAME_S = 0.1


def declare(parser: Parser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE|-", help="A recording, or - for one sample a line on stdin.")
    options.add_method(parser, default="phase")
    add("--channel", metavar="NAME|INDEX", help="Use this channel or column, counted from 0.")
    options.add_fs(parser)
    add("--least-score", type=float, default=0.5, metavar="SCORE", help="Flag beats that score less.")
    add("--speed", type=float, default=1, metavar="TIMES", help="How fast a terminal replays a file.")


def run(
    *, file: Path, method: str, channel: str | None, fs: float | None, least_score: float, speed: float
) -> None:
    """Show beats, rate and template match as they come.

    In a terminal, t adopts the latest beat as the template and q quits. Elsewhere each beat is a CSV line.
    """
    from ..io import open_source
    from ..io.live import live_samples
    from .monitor_view import print_lines, show_live

    if not 0 < speed <= 1e6:
        raise ValueError(f"--speed must be above 0 and at most a million, not {speed:g}")
    live = sys.stdout.isatty()
    show = show_live if live else print_lines
    if str(file) != "-":
        with open_source(file, fs, None if channel is None else [channel]) as source:
            blocks = _replayed(source, speed) if live else source.blocks()
            show((block[:, 0] for block in blocks), source.fs, method, least_score)
    elif fs is None or not (channel or "0").isdecimal():
        raise ValueError("stdin states no rate or names: pass --fs, and any --channel as an index")
    else:
        pipe = cast("io.BufferedIOBase", sys.stdin.buffer)
        show(live_samples(pipe, int(channel) if channel else None), fs, method, least_score)


def _replayed(source: "Source", speed: float) -> Iterator["NDArray[Any]"]:
    step, began = max(round(_FRAME_S * min(speed, 1000) * source.fs), 1), time.monotonic()
    for start in range(0, source.length, step):
        time.sleep(max(began + start / source.fs / speed - time.monotonic(), 0))
        yield source.read(start, start + step)
