"""Redraws each paper's tables and figures beside its claims, as results.md and its pictures."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

from . import chain_code, detection, filter_bank, pulses, rate_segments, speed, wavelet
from .data import Databases
from .page import Page

EXPERIMENTS: dict[str, Callable[[Databases, Page], None]] = {
    "detection": detection.run,
    "filter-bank": filter_bank.run,
    "wavelet": wavelet.run,
    "map": pulses.run,
    "chain-code": chain_code.run,
    "rr-segments": rate_segments.run,
    "speed": speed.run,
}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m experiments", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"of {', '.join(EXPERIMENTS)}; all by default"
    )
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("QRSFAST_DATA", Path(__file__).parents[2] / "shared" / "data"),
        help="the folder that holds mitdb and nstdb; QRSFAST_DATA by default",
    )
    parser.add_argument("--out", type=Path, default=Path("build/experiments"), help="default: %(default)s")
    parser.add_argument(
        "--docs",
        type=Path,
        help="copy here the figures that show no part of a recording, and redraw the tables of DOCS.md",
    )
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.names if name not in EXPERIMENTS]:
        parser.error(f"no experiment {', '.join(unknown)}: choose from {', '.join(EXPERIMENTS)}")
    try:
        databases, page = Databases(options.data), Page(options.out, options.docs)
        for name in options.names or EXPERIMENTS:
            EXPERIMENTS[name](databases, page)
        print(f"Wrote {page.save()}", file=sys.stderr)
    except (OSError, ValueError) as error:
        sys.exit(f"experiments: {error}")


if __name__ == "__main__":
    main()
