"""Finds the recording of a result, and makes sure that it is the one that was analysed."""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..holter.result import Result
from ..holter.storage.edits_file import EXPORT, write_durably
from ..holter.storage.layout import file_name
from ..io import Source, open_source
from ..io.channels import printable
from .origin import Origin, read_origin

__all__: list[str] = []

WHEREABOUTS = "recording.json"
FORMAT = "qrsfast-recording"
# In the right recording the signal is steeper at a beat than between beats; in another, half of the time.
PROBED_BEATS = 60
LEAST_STEEPER_SHARE = 0.75
PROBE_S = 0.05
MOST_LEVELS_UP = 3  # from a result to the folder that it shares with its recording


class Problem(ValueError):
    """The recording cannot be used."""


class Doubt(Problem):
    """The file has the size of the recording, but its signal seems to be another's."""


def open_known(folder: Path, result: Result) -> Source:
    """Open the recording where it was last said to be, where it was analysed, or near the result."""
    if folder.name == EXPORT and not _whereabouts(folder):
        folder = folder.parent
    told = _whereabouts(folder)
    origin = read_origin(folder)
    paths = [Path(known["path"]) for known in (told, origin) if isinstance(known.get("path"), str)]
    beside = [
        path for path in sorted(folder.glob(f"{file_name(result.info.name)}.*")) if not path.is_symlink()
    ]
    problems = []
    for path in [*paths, *beside, *(near for known in paths for near in _moved_with(folder, known))]:
        trusted = _stamp(path) in (told.get("trusted"), origin.get("inputs", {}).get(str(path)))
        try:
            return open_checked(path, result, origin, trust=trusted and path.exists())
        except Problem as problem:
            problems.append(problem)
    if not paths:
        raise Problem("This result does not say where its recording is.")
    if not paths[0].exists():
        raise Problem(f"The recording has moved: it is not at {printable(str(paths[0]))}.")
    raise problems[0]


def _moved_with(folder: Path, path: Path) -> Iterator[Path]:
    """Where a recording that is gone would be if it had moved along with its result."""
    if not path.exists():
        for depth in range(1, len(path.parts)):
            places = (
                root.joinpath(*path.parts[depth:]) for root in folder.resolve().parents[:MOST_LEVELS_UP]
            )
            yield from filter(Path.is_file, places)


def open_new(folder: Path, result: Result, path: Path, trust: bool) -> Source:
    """Open the recording at a path that the person gives, and remember that."""
    path = path.expanduser().absolute()
    source = open_checked(path, result, read_origin(folder), trust)
    document = {"format": FORMAT, "path": str(path), "trusted": _stamp(path) if trust else None}
    try:
        if (folder / WHEREABOUTS).exists() and not _whereabouts(folder):
            raise Problem(f"{folder / WHEREABOUTS} is another program's file and will not be overwritten.")
        write_durably(folder / WHEREABOUTS, json.dumps(document, indent=1).encode())
    except (Problem, OSError):
        source.close()
        raise
    return source


def _whereabouts(folder: Path) -> dict[str, Any]:
    try:
        document = json.loads((folder / WHEREABOUTS).read_bytes())
    except (OSError, ValueError):
        return {}
    return document if isinstance(document, dict) and document.get("format") == FORMAT else {}


def _stamp(path: Path) -> list[int]:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return []
    return [status.st_size, status.st_mtime_ns]


def _candidates(path: Path, result: Result, origin: Origin) -> Iterator[Source]:
    """The file read in each way in which it may have been analysed."""
    info = result.info
    chosen = origin.get("settings", {}).get("channels")
    for channels in (chosen, list(info.leads), None) if chosen else (list(info.leads), None):
        try:
            with warnings.catch_warnings(action="ignore"):  # the analysis has given these
                source = open_source(path, info.fs, channels)
        except (ValueError, OSError):
            continue
        yield source


def open_checked(path: Path, result: Result, origin: Origin, trust: bool = False) -> Source:
    """No message repeats what a reader says of the file, since that may quote a file that is no recording."""
    info = result.info
    name = printable(str(path))
    for source in _candidates(path, result, origin):
        if (source.length, len(source.leads)) == (info.length, len(info.leads)):
            if trust or _has_the_beats(source, result):
                return source
            source.close()
            raise Doubt(f"{name} has the right length, but its beats are not where this result has them.")
        source.close()
    if not _stamp(path):
        raise Problem(f"There is no file {name}.")
    raise Problem(
        f"{name} is not the recording that was analysed, which has {info.length:,} samples of "
        f"{', '.join(info.leads)} at {info.fs:g} Hz."
    )


def _has_the_beats(source: Source, result: Result) -> bool:
    peaks = result.peaks
    usual = np.flatnonzero(result.groups[:-1] == 0)
    if not len(usual):
        return True
    steeper = []
    for index in np.unique(usual[np.linspace(0, len(usual) - 1, PROBED_BEATS).astype(int)]).tolist():
        interval = min(peaks[index + 1] - peaks[index], source.fs)
        reach = max(round(min(PROBE_S * source.fs, interval / 6)), 2)
        at_beat, between = (
            np.nansum(np.abs(np.diff(source.read(middle - reach, middle + reach + 1), axis=0)))
            for middle in (peaks[index], peaks[index] + 0.6 * interval)
        )
        steeper.append(at_beat > between)
    return bool(np.mean(steeper) >= LEAST_STEEPER_SHARE)
