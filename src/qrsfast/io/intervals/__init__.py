"""Files of RR intervals or of beats, from a strap, a watch or another program."""

import re
from contextlib import closing
from itertools import chain, islice
from pathlib import Path

from ..channels import ECG
from ..formats import EXCEL
from ..formats.lines import read_lines
from ..formats.table import has_signal
from ..formats.wfdb.annotation_file import is_annotation_file
from ..limits import FormatError, check_whole, collected_warnings
from ..recognise import head_of, holds_binary_recording
from ..request import Request
from . import fit
from .annotations import read_annotated
from .columns import as_table, is_interval, is_rate, layout_of, section_start
from .listed import Intervals
from .table import Table

__all__: list[str] = []

SUFFIXES = (".rr", ".rri", ".ibi", ".hrm", ".sdf", ".fit")
FIRST_LINES = 10_000
MAX_INTERVALS = 20_000_000


def _is_fit(path: Path) -> bool:
    return bool(re.match(fit.SIGNATURE, head_of(path), re.S))


def _is_annotations(path: Path) -> bool:
    return is_annotation_file(path) and not holds_binary_recording(path)


def _lines(path: Path, most: int) -> list[str]:
    if EXCEL.has_signature(head_of(path)):
        lines: list[str] = EXCEL.reader().lines_of_only_sheet(path, most)
        return lines
    if holds_binary_recording(path):
        raise FormatError("this is a recording, not a list of intervals; leave out --rr")
    with closing(read_lines(path)) as batches:
        return list(islice(chain.from_iterable(batches), most))


def _lists_intervals(lines: list[str], time_scale: float, request: Request) -> bool:
    if section_start(lines) is not None:
        return True
    lines = as_table(lines)
    layout = layout_of(lines)
    channels = [column.channel for column in layout.columns]
    if any(
        ECG.search(c.name.casefold()) and not is_interval(c) and "peak" not in c.name.lower()
        for c in channels
    ):
        return False
    if any(map(is_interval, channels)) or (any(map(is_rate, channels)) and not has_signal(layout)):
        return True
    if layout.preamble.fs or layout.preamble.hertz:
        return False
    with collected_warnings():
        Table(lines, layout, time_scale, request, in_doubt=True).intervals()
    if has_signal(layout) and not any(channel.name == "time" for channel in channels):
        request.warn(
            "its numbers are read as intervals or beat times; pass --rr to say so, or --fs for an ECG"
        )
    return True


def holds_intervals(path: Path, time_scale: float = 1.0) -> bool:
    """Whether its name, its headings or, with a warning, its numbers say that it is no recording."""
    if path.suffix.lower() in SUFFIXES:
        return True
    if not path.is_file():
        return False
    try:
        if _is_fit(path) or _is_annotations(path):
            return True
        return _lists_intervals(_lines(path, FIRST_LINES), time_scale, Request(path))
    except (FormatError, ImportError):
        return False


def _read(path: Path, time_scale: float, request: Request) -> Intervals:
    if _is_fit(path):
        return fit.read_fit(path, time_scale, request)
    if _is_annotations(path):
        return read_annotated(path, time_scale, request)
    check_whole(path.stat().st_size, "a list of intervals")
    lines = as_table(_lines(path, MAX_INTERVALS + 1))
    if len(lines) > MAX_INTERVALS:
        raise FormatError(f"it has over {MAX_INTERVALS:,} lines, beyond the limit; split it")
    return Table(lines, layout_of(lines[:FIRST_LINES]), time_scale, request).intervals()


def read_intervals(request: Request, time_scale: float = 1.0) -> Intervals:
    """`request.fs` is the rate of beats that are in samples, and `request.channels` names the column."""
    try:
        return _read(request.path, time_scale, request)
    except FormatError as error:
        raise FormatError(f"{request.path}: {str(error).removeprefix(f'{request.path}: ')}") from None
