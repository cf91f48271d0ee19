"""Results as files, in the format of docs/results.md. Every format ever written must go on loading."""

import csv
import datetime as dt
import json
import os
import re
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from .._thresholds import Thresholds
from ..io.annotations import write_annotations
from ..io.atomic import check_output
from ..io.beats import beats_csv
from .episodes import Episode
from .hrv import HRV
from .inputs import Info
from .result import Result
from .summary import Ectopy, Hour, Summary

__all__: list[str] = []

FORMAT, FORMAT_VERSION = "qrsfast-holter", 1
SUMMARY, BEATS, EPISODES = "summary.json", "beats.csv", "episodes.csv"
BEAT_COLUMNS = np.dtype(
    [("sample", "i8"), ("time_s", "f8"), ("label", "U1"), ("group", "i4"), ("confidence", "f4")]
)
BEAT_HEADING, EPISODE_HEADING = "sample,time_s,label,group,confidence", "kind,start_s,end_s,beats,rate_bpm"
# How each file that may be replaced begins.
BEGINNINGS = {SUMMARY: f'{{\n "format": "{FORMAT}"', BEATS: BEAT_HEADING, EPISODES: EPISODE_HEADING}
# The WFDB symbol of a kind of episode, and the notes at its start and end.
MARKS = {"af": ("+", "(AFIB", "(N"), "unreadable": ("~", "unreadable", "readable")}


def file_name(name: str) -> str:
    """A name that is visible, and safe in a path on any system."""
    return re.sub(r"[^\w.-]+", "_", name)[:50].strip("._-") or "recording"


def begins_with(path: Path, text: str) -> bool:
    try:
        with path.open(encoding="utf-8", errors="replace") as file:
            return file.read(len(text)) == text
    except OSError:
        return False


def is_result_file(path: Path) -> bool:
    return path.name in BEGINNINGS and begins_with(path, BEGINNINGS[path.name])


def _beat_lines(result: Result) -> Iterator[str]:
    return beats_csv(
        result.peaks, result.info.fs, result.labels, group=result.groups, confidence=result.confidence
    )


def _episode_lines(result: Result) -> Iterator[str]:
    yield EPISODE_HEADING + "\n"
    for e in result.episodes:
        yield f"{e.kind},{e.start!r},{e.end!r},{e.beats},{e.rate_bpm or ''}\n"


def _document(result: Result) -> str:
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "qrsfast_version": __version__,
        "info": asdict(result.info),
        "thresholds": asdict(result.thresholds),
        "summary": asdict(result.summary),
        "episode_count": len(result.episodes),
        "fibrillation": result.fibrillation.tolist(),
        "silent": result.silent.tolist(),
    }
    return json.dumps(document, indent=1, allow_nan=False, default=lambda time: time.isoformat()) + "\n"


def _write_marks(result: Result, path: Path) -> None:
    marks = [
        (min(round(time * result.info.fs), result.info.length - 1), MARKS[e.kind][0], note)
        for e in result.episodes
        if e.kind in MARKS
        for time, note in zip((e.start, e.end), MARKS[e.kind][1:], strict=True)
    ]
    marks.sort(key=lambda mark: mark[0])
    samples = np.array([mark[0] for mark in marks], np.int64)
    places = np.searchsorted(result.peaks, samples)
    symbols = np.insert(result.labels, places, np.array([mark[1] for mark in marks], "U1"))
    notes = {int(place) + i: marks[i][2] for i, place in enumerate(places)}
    write_annotations(path, np.insert(result.peaks, places, samples), symbols, result.info.fs, notes)


def save_result(result: Result, folder: str | os.PathLike[str]) -> None:
    """The summary is the first file to go and the last to come, so a folder that has it is whole."""
    folder, annotations = Path(folder), f"{file_name(result.info.name)}.qrs"
    texts = {BEATS: _beat_lines(result), EPISODES: _episode_lines(result), SUMMARY: [_document(result)]}
    check_output(folder / annotations)
    for name in texts:
        if (folder / name).exists() and not is_result_file(folder / name):
            raise ValueError(
                f"{folder / name} is no result and will not be overwritten; choose another folder"
            )
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", suffix=".tmp", dir=folder) as draft:
        _write_marks(result, Path(draft, annotations))
        for name, lines in texts.items():
            with Path(draft, name).open("w", encoding="utf-8", newline="") as file:
                file.writelines(lines)
        (folder / SUMMARY).unlink(missing_ok=True)
        for name in (annotations, *texts):
            Path(draft, name).replace(folder / name)


def _read_document(folder: Path) -> Any:
    try:
        document = json.loads((folder / SUMMARY).read_bytes())
        version = int(document["format_version"]) if document["format"] == FORMAT else None
    except (ValueError, KeyError, TypeError):
        version = None
    if version is None:
        raise ValueError(f"{folder / SUMMARY} is not the summary of a qrsfast result, or is damaged")
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{folder} has format version {version}, and qrsfast {__version__} reads up to "
            f"{FORMAT_VERSION}; upgrade qrsfast"
        )
    return document


def _info(values: dict[str, Any]) -> Info:
    start, time = values["start"], values["time_of_day"]
    typed: dict[str, Any] = {
        "leads": tuple(values["leads"]),
        "units": tuple(values["units"]),
        "start": start and dt.datetime.fromisoformat(start),
        "time_of_day": time and dt.time.fromisoformat(time),
    }
    return Info(**values | typed)


def _summary(values: dict[str, Any]) -> Summary:
    typed: dict[str, Any] = {name: Ectopy(**values[name]) for name in ("ventricular", "supraventricular")}
    typed |= {"hrv": HRV(**values["hrv"]), "hours": tuple(Hour(**hour) for hour in values["hours"])}
    return Summary(**values | typed)


def load_summary(folder: Path) -> Summary:
    return _summary(_read_document(folder)["summary"])


def _rows(path: Path, count: int) -> list[str]:
    text = path.read_text(encoding="utf-8")
    rows = text.splitlines()[1:]
    if not text.startswith(BEGINNINGS[path.name]) or not text.endswith("\n") or len(rows) != count:
        raise ValueError(f"{path.name} does not have its heading and {count} whole rows")
    return rows


def load_result(folder: str | os.PathLike[str]) -> Result:
    """Load what `Result.save`, `analyze_batch` or `qrsfast analyze` stored for one recording.

    Raises ValueError if the files are damaged or of a format newer than this release knows.
    """
    folder = Path(folder)
    folder = folder.parent if folder.name == SUMMARY and folder.is_file() else folder
    document = _read_document(folder)
    try:
        summary = _summary(document["summary"])
        rows = _rows(folder / BEATS, summary.beats)
        beats = np.loadtxt(rows, BEAT_COLUMNS, delimiter=",", ndmin=1) if rows else np.empty(0, BEAT_COLUMNS)
        episodes = csv.reader(_rows(folder / EPISODES, document["episode_count"]))
        return Result(
            info=_info(document["info"]),
            summary=summary,
            thresholds=Thresholds(**document["thresholds"]),
            peaks=beats["sample"].copy(),
            labels=beats["label"].copy(),
            groups=beats["group"].copy(),
            confidence=beats["confidence"].copy(),
            episodes=[
                Episode(kind, float(start), float(end), int(count), float(rate) if rate else None)
                for kind, start, end, count, rate in episodes
            ],
            fibrillation=np.array(document["fibrillation"], np.float64).reshape(-1, 2),
            silent=np.array(document["silent"], np.float64).reshape(-1, 2),
        )
    except (ValueError, KeyError, TypeError) as error:
        cause = f"{SUMMARY} lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{folder} holds a damaged result ({cause}); analyse the recording again") from error
