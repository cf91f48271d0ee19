"""Writing a processed signal block by block, as CSV or .npy."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from ..source import Source
from .atomic import atomic_write, check_output

__all__: list[str] = []

_Blocks = Iterable[NDArray[np.float64]]
_ROWS_AT_ONCE = 1 << 12


def write_signal(path: Path, source: Source, blocks: _Blocks) -> None:
    """Write (n, leads) blocks that have the source's rate, length, leads and units."""
    check_output(path, source.files)
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".npy"):
        raise ValueError(f"{path}: the output's name must end in .csv or .npy")
    with atomic_write(path, "wb" if suffix == ".npy" else "w") as file:
        (_write_npy if suffix == ".npy" else write_csv)(file, source, blocks)


def _write_npy(file: IO[bytes], source: Source, blocks: _Blocks) -> None:
    header = {"descr": "<f4", "fortran_order": False, "shape": (int(source.length), len(source.leads))}
    np.lib.format.write_array_header_1_0(file, header)
    file.writelines(block.astype("<f4").tobytes() for block in blocks)


def write_csv(file: IO[str], source: Source, blocks: _Blocks) -> None:
    names = [
        f"{lead} ({unit})" if unit else lead for lead, unit in zip(source.leads, source.units, strict=True)
    ]
    # A spreadsheet would run a name that starts like a formula.
    names = [f"'{name}" if name.lstrip().startswith(tuple("=+-@")) else name for name in names]
    csv.writer(file, lineterminator="\n").writerow(["time_s", *names])
    row, done = "%.6f" + ",%.7g" * len(names) + "\n", 0
    for block in blocks:
        for start in range(0, len(block), _ROWS_AT_ONCE):
            values = block[start : start + _ROWS_AT_ONCE]
            table = np.column_stack([np.arange(done, done + len(values)) / source.fs, values])
            file.write(row * len(table) % tuple(table.ravel().tolist()))
            done += len(values)
