"""BIDS physiological recordings: a table without headings, whose rate and names are in a JSON sidecar."""

import json
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from ..channels import Channel, named_as_ecg, printable
from ..decoding.text import decode
from ..limits import FormatError
from ..request import Request
from ..source import Source
from . import table
from .lines import read_lines
from .table.cells import is_reading
from .table.declared import declared_layout, delimiter_of, leading_cells
from .table.layout import split
from .table.preamble import Preamble
from .table.wide import open_wide

__all__: list[str] = []

MAX_SIDECAR_BYTES = 1 << 20
FOLDERS_UP = 4  # from sub-01/ses-1/func to the root of the data set


def _entities(path: Path) -> set[str]:
    return set(path.name.partition(".")[0].split("_"))


def _sidecars(path: Path) -> list[Path]:
    """The sidecars that apply, most specific last: a file inherits from those that name fewer entities."""
    found: list[Path] = []
    for folder in list(path.absolute().parents)[:FOLDERS_UP]:
        applying = [file for file in folder.glob("*physio.json") if _entities(file) <= _entities(path)]
        found = sorted(applying, key=lambda file: len(_entities(file))) + found
        if not (folder.name.startswith(("sub-", "ses-")) or folder.parent.name.startswith(("sub-", "ses-"))):
            break
    return found


def _metadata(sidecars: list[Path]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for sidecar in sidecars:
        with sidecar.open("rb") as file:
            data = file.read(MAX_SIDECAR_BYTES)
        try:
            merged |= json.loads(decode(data))
        except (ValueError, TypeError, RecursionError):
            raise FormatError(f"its sidecar {sidecar.name} is not a JSON object of under 1 MB") from None
    return merged


def _channels(metadata: dict[str, Any]) -> list[Channel]:
    names = metadata.get("Columns")
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise FormatError("its sidecar does not name the Columns")
    notes = [metadata.get(name) for name in names]
    units = [str(note.get("Units", "")) if isinstance(note, dict) else "" for note in notes]
    units = ["" if unit.startswith("arbitrary") else unit for unit in units]
    return [Channel(printable(name), printable(unit)) for name, unit in zip(names, units, strict=True)]


def _rate(metadata: dict[str, Any]) -> float | None:
    try:
        return float(metadata["SamplingFrequency"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return None


def open_recording(path: Path, request: Request) -> Source:
    if not (sidecars := _sidecars(path)):
        try:
            return table.open_recording(path, request)
        except FormatError as error:
            raise FormatError(
                f"its BIDS sidecar (_physio.json) is missing, and without it: {error}"
            ) from None
    metadata = _metadata(sidecars)
    channels = _channels(metadata)
    # BIDS has one name for the ECG and the pulse wave.
    if not request.wishes and not any(map(named_as_ecg, channels)):
        request = replace(request, channels=[c.name for c in channels if c.name.lower() == "cardiac"] or None)
    with closing(read_lines(path)) as batches:
        head = table.first_lines(batches) or [""]
        delimiter = delimiter_of(head[0], commas=len(channels) > 1)
        first = split(head[0], delimiter)
        # BIDS forbids a row of headings, but many files have one.
        skipped = int(not any(map(is_reading, first)) and any(c.name in first for c in channels))
        head = head[skipped:]
        if (extra := leading_cells(head, delimiter, len(channels))) > 0:
            raise FormatError(
                f"its sidecar names {len(channels)} columns, but it has {len(channels) + extra}"
            )
        layout = declared_layout(head, delimiter, extra, channels, Preamble(_rate(metadata)))
        source = open_wide(chain([head], batches), layout, layout.columns, None, request, skipped)
    source.files += tuple(sidecars)
    return source
