"""EEGLAB's .set: a MATLAB file whose samples lie in it, or in an .fdt file beside it."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path, PureWindowsPath

import numpy as np

from ..channels import printable
from ..decoding.flat import Flat
from ..decoding.gaps import UNKNOWN_PAUSE_S, join, paused
from ..decoding.packed import read_bytes
from ..limits import FormatError, check_channel_count, usable_length
from ..markers import without_names
from ..request import Request
from ..source import Source, position_of
from . import open_arrays
from .contents import MAX_EVENTS, Array, Contents, Fact

__all__: list[str] = []

BOUNDARY = "boundary"


def eeglab_scope(contents: Contents) -> str | None:
    """Where its fields are: at the top, or in the struct EEG."""
    return next(
        (s for s in ("", "EEG") if {"nbchan", "pnts", "srate"} <= set(contents.facts.get(s, ()))), None
    )


def _number(facts: dict[str, Fact], key: str) -> float:
    value = facts.get(key, [math.nan])[0]
    return math.nan if isinstance(value, str) or not abs(value) < 1e15 else value


def _data_file(name: str, header: Path) -> Path:
    """It has often been renamed with the .set."""
    named = header.parent / PureWindowsPath(printable(name)[:200]).name
    found = next((path for path in (header.with_suffix(".fdt"), named) if path.is_file()), None)
    if not found:
        # The name inside the file may be the patient's.
        raise FormatError(f"its samples are in {header.stem}.fdt, which is missing; put it beside the .set")
    return named if named.is_file() and named.suffix.lower() == ".fdt" else found


def _add_data_file(
    contents: Contents, prefix: str, facts: dict[str, Fact], path: Path, request: Request
) -> None:
    width, stated = (int(np.nan_to_num(_number(facts, key))) for key in ("nbchan", "pnts"))
    check_channel_count(width)
    # An old .dat has the channels one after the other.
    flat = Flat(partial(read_bytes, path), 0, np.dtype("<f4"), stated, width, path.suffix.lower() != ".dat")
    length = usable_length(request.path, max(stated, 0), flat.present(path.stat().st_size, [width - 1]))
    contents.add_array(Array(prefix + "data", length, width, flat.dtype, flat.fill))


def _events(contents: Contents, prefix: str) -> list[tuple[float, str, float]]:
    """The sample, type and duration of each."""
    found = [
        (_number(facts, "latency") - 1, facts.get("type", [""])[0], _number(facts, "duration"))
        for scope, facts in contents.facts.items()
        if (scope + "/").startswith(prefix + "event/")
    ]
    return [(at, kind if isinstance(kind, str) else f"{kind:g}", span) for at, kind, span in found if at > -1]


def open_eeglab(contents: Contents, scope: str, request: Request, close: Callable[[], object]) -> Source:
    facts = contents.facts[scope]
    prefix = scope and scope + "/"
    if _number(facts, "trials") > 1:
        raise FormatError("it holds epochs, not a continuous recording; save the data before they are cut")
    if any(name.startswith(repr(prefix + "event")) for name in contents.unread):
        request.warn(f"its events are over {MAX_EVENTS:,}, and are left out, so its boundaries are not known")
    files = [request.path]
    if isinstance(name := facts.get("data", [0.0])[0], str):
        files.append(_data_file(name, request.path))
        _add_data_file(contents, prefix, facts, files[1], request)
    contents.add_fact(prefix + "data/unit", ["µV"])
    typed = [
        str(own["labels"][0])
        for name, own in contents.facts.items()
        if name.startswith(prefix + "chanlocs") and "labels" in own and own.get("type") in (["ECG"], ["EKG"])
    ]
    whole = open_arrays(contents, replace(request, channels=request.wishes or typed or None), close)
    events = _events(contents, prefix)
    # A boundary lies between two samples, and lasts as long as what was cut out.
    cuts = [
        (math.ceil(at), round(span if span > 0 else UNKNOWN_PAUSE_S * whole.fs))
        for at, kind, span in events
        if kind == BOUNDARY
    ]
    pieces = paused(whole._fill, whole.length, cuts)
    fill, length, gap_length = join(pieces, whole.fs, len(whole.leads))
    identity = list(map(str, facts.get("subject", [])))
    return Source(
        fill,
        length,
        whole.fs,
        whole.leads,
        whole.units,
        stated_fs=whole.stated_fs,
        files=files,
        narrow=whole._dtype is np.float32,
        gap_length=gap_length,
        markers=lambda: [
            (position_of(pieces, at), without_names(kind, identity))
            for at, kind, _ in events
            if kind != BOUNDARY
        ],
        close=close,
    )
