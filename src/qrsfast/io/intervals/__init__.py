"""Files of RR intervals or of beats, from a strap, a watch or another program."""

import re
from contextlib import closing
from itertools import chain, islice
from pathlib import Path

from ..channels import ECG
from ..formats.lines import read_lines
from ..formats.table import first_lines, has_signal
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
    if not path.is_file() or holds_binary_recording(path):
        return False
    try:
        if _is_fit(path) or is_annotation_file(path):
            return True
        with closing(read_lines(path)) as batches:
            return _lists_intervals(first_lines(batches)[:FIRST_LINES], time_scale, Request(path))
    except FormatError:
        return False


def _read(path: Path, time_scale: float, request: Request) -> Intervals:
    if _is_fit(path):
        return fit.read_fit(path, time_scale, request)
    if holds_binary_recording(path):
        raise FormatError(
            "this is a recording or a spreadsheet; save the intervals as CSV, or leave out --rr"
        )
    if is_annotation_file(path):
        return read_annotated(path, time_scale, request)
    check_whole(path.stat().st_size, "a list of intervals")
    with closing(read_lines(path)) as batches:
        lines = as_table(list(islice(chain.from_iterable(batches), MAX_INTERVALS + 1)))
    if len(lines) > MAX_INTERVALS:
        raise FormatError(f"it has over {MAX_INTERVALS:,} lines, beyond the limit; split it")
    return Table(lines, layout_of(lines[:FIRST_LINES]), time_scale, request).intervals()


def read_intervals(request: Request, time_scale: float = 1.0) -> Intervals:
    """`request.fs` is the rate of beats that are in samples, and `request.channels` names the column."""
    try:
        return _read(request.path, time_scale, request)
    except FormatError as error:
        raise FormatError(f"{request.path}: {str(error).removeprefix(f'{request.path}: ')}") from None
