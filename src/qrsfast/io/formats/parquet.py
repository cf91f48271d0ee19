"""Parquet files, read with pyarrow. Their columns are told apart as those of a text table are."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..channels import Channel
from ..decoding.stamps import Floats
from ..limits import FormatError, check_channel_count, check_unpacked, library_errors
from ..request import Request
from ..source import Source
from . import PARQUET
from .table.clock import find_clocks
from .table.headings import channel_of, is_time
from .table.layout import SAMPLE_LINES, Column, Layout
from .table.preamble import Preamble, read_preamble
from .table.wide import open_columns

__all__: list[str] = []

ROWS_AT_ONCE = 1 << 16
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
LEAST_BYTES = 2  # that a sample takes in any other format


def _values(cells: Any, name: str) -> Floats | None:
    """Times are in seconds. None for a column of anything but numbers and times."""
    arrow = PARQUET.library("pyarrow")
    kind = cells.type
    if (arrow.types.is_string(kind) or arrow.types.is_large_string(kind)) and is_time(channel_of(name)):
        for zone in (None, "UTC"):
            with suppress(arrow.ArrowInvalid):
                return _values(cells.cast(arrow.timestamp("ns", zone)), name)
    unit = SECONDS.get(getattr(kind, "unit", ""))
    if unit:
        cells = cells.cast(f"int{kind.bit_width}")
    elif not (arrow.types.is_integer(kind) or arrow.types.is_floating(kind) or arrow.types.is_decimal(kind)):
        return None
    values: Floats = cells.cast("double", safe=False).to_numpy(zero_copy_only=False)
    return values * (unit or 1)


def _columns(head: Any) -> list[Column]:
    columns = []
    for index, (name, cells) in enumerate(zip(head.schema.names, head.columns, strict=True)):
        if (values := _values(cells, name)) is None:
            continue
        is_index = name.startswith("__index_level_")
        channel = Channel("time" if cells.type == "double" else "index") if is_index else channel_of(name)
        is_numeric = not hasattr(cells.type, "unit") and "string" not in str(cells.type)
        columns.append(
            Column(index, channel if is_numeric else Channel("time", "s"), [], values, None, False, False)
        )
    return columns


def _stated_rate(metadata: dict[bytes, bytes]) -> float | None:
    """Under a key such as fs, or in the attributes that pandas keeps."""
    lines = [b"%s: %s" % item for item in metadata.items() if item[0] not in (b"pandas", b"ARROW:schema")]
    return read_preamble([line.decode(errors="replace") for line in lines[:100]]).fs


def _check_size(metadata: Any, size: int) -> None:
    check_channel_count(metadata.num_columns)
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    check_unpacked(max(metadata.num_rows, sum(group.num_rows for group in groups)) * LEAST_BYTES, size)
    check_unpacked(sum(group.total_byte_size for group in groups), size)


def open_recording(path: Path, request: Request) -> Source:
    parquet = PARQUET.library("pyarrow.parquet")
    with library_errors("Parquet"), path.open("rb") as opened, parquet.ParquetFile(opened) as file:
        _check_size(file.metadata, path.stat().st_size)
        head = next(file.iter_batches(SAMPLE_LINES, use_threads=False), None)
        columns = _columns(head) if head else []
        clock, clocks = find_clocks(columns)
        signals = [column for column in columns if column not in clocks]
        if head is None or not signals:
            raise FormatError("it has no column of samples; save it with a row for each")

        def rows(wanted: list[Column]) -> Iterator[Floats]:
            names = [head.schema.names[column.index] for column in [*wanted, *filter(None, [clock])]]
            for batch in file.iter_batches(
                ROWS_AT_ONCE, columns=list(dict.fromkeys(names)), use_threads=False
            ):
                yield np.column_stack([np.asarray(_values(batch[name], name), np.float64) for name in names])

        preamble = Preamble(_stated_rate(file.schema_arrow.metadata or {}))
        source = open_columns(
            rows, Layout("", 0, head.num_columns, columns, preamble, False), signals, clock, request
        )
    # Dates without a zone were counted as if in UTC.
    if source.start and clock and getattr(head.schema.types[clock.index], "tz", "") is None:
        source.start = source.start.replace(tzinfo=None)
    return source
