"""Stored results back from their files. Every format ever written must go on loading."""

import csv
import datetime as dt
import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import __version__
from ..episodes import Episode
from ..hrv import HRV
from ..inputs import Info
from ..spans import Spans
from ..summary import Ectopy, Hour, Summary
from ..thresholds import Thresholds
from .saving import BEATS, BEGINNINGS, EPISODES, FORMAT, FORMAT_VERSION, PACED, QUALITY, SUMMARY, WAVES
from .waves_table import trend_from

__all__: list[str] = []

COLUMNS = {
    BEATS: np.dtype(
        [("sample", "i8"), ("time_s", "f8"), ("label", "U1"), ("group", "i4"), ("confidence", "f4")]
    ),
    QUALITY: np.dtype([("start_s", "i8"), ("quality", "f4")]),
    PACED: np.dtype([("beat", "i8"), ("sample", "i8")]),
}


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


def summary_from(values: dict[str, Any]) -> Summary:
    typed: dict[str, Any] = {name: Ectopy(**values[name]) for name in ("ventricular", "supraventricular")}
    typed |= {"hrv": HRV(**values["hrv"]), "hours": tuple(Hour(**hour) for hour in values["hours"])}
    return Summary(**values | typed)


def load_summary(folder: Path) -> Summary:
    return summary_from(_read_document(folder)["summary"])


def load_info_and_summary(folder: Path) -> tuple[Info, Summary]:
    document = _read_document(folder)
    return _info(document["info"]), summary_from(document["summary"])


def _rows(path: Path, count: int) -> list[str]:
    text = path.read_text(encoding="utf-8")
    rows = text.splitlines()[1:]
    if not text.startswith(BEGINNINGS[path.name]) or not text.endswith("\n") or len(rows) != count:
        raise ValueError(f"{path.name} does not have its heading and {count} whole rows")
    return rows


def _table(path: Path, count: int) -> NDArray[np.void]:
    """A table that is written only if it has rows may be missing if it has none."""
    rows = _rows(path, count) if count or path.name == BEATS else []
    return (
        np.loadtxt(rows, COLUMNS[path.name], delimiter=",", ndmin=1)
        if rows
        else np.empty(0, COLUMNS[path.name])
    )


def _spans(values: list[list[float]]) -> Spans:
    return np.array(values, np.float64).reshape(-1, 2)


def _fields_of_format_1(folder: Path, document: Any) -> dict[str, Any]:
    summary = summary_from(document["summary"])
    beats = _table(folder / BEATS, summary.beats)
    episodes = csv.reader(_rows(folder / EPISODES, document["episode_count"]))
    return {
        "info": _info(document["info"]),
        "summary": summary,
        "thresholds": Thresholds(**document["thresholds"]),
        "peaks": beats["sample"].copy(),
        "labels": beats["label"].copy(),
        "groups": beats["group"].copy(),
        "confidence": beats["confidence"].copy(),
        "episodes": [
            Episode(kind, float(start), float(end), int(count), float(rate) if rate else None)
            for kind, start, end, count, rate in episodes
        ],
        "fibrillation": _spans(document["fibrillation"]),
        "silent": _spans(document["silent"]),
    }


def _fields_added_in_format_2(folder: Path, document: Any, peaks: NDArray[np.int64]) -> dict[str, Any]:
    fields = {"rhythm": document["rhythm"], "edit_count": int(document.get("edit_count", 0))}
    if (spans := document["doubtful_fibrillation"]) is not None:
        fields["doubtful_fibrillation"] = _spans(spans)
    if (count := document["quality_count"]) is not None:
        fields["quality"] = _table(folder / QUALITY, count)["quality"].copy()
    if (count := document["paced_count"]) is not None:
        listed = _table(folder / PACED, count)
        fields["paced"] = np.isin(np.arange(len(peaks)), listed["beat"])
        if not np.array_equal(peaks[fields["paced"]], listed["sample"]):
            raise ValueError(f"{PACED} lists beats that {BEATS} does not have")
    if (count := document.get("wave_count")) is not None:
        rows = _rows(folder / WAVES, count) if count else []
        fields["waves"] = trend_from(rows, len(document["info"]["leads"]))
    return fields


def load_fields(folder: Path) -> dict[str, Any]:
    """The fields of the stored result, without its edits."""
    document = _read_document(folder)
    try:
        fields = _fields_of_format_1(folder, document)
        if int(document["format_version"]) >= 2:
            fields |= _fields_added_in_format_2(folder, document, fields["peaks"])
        return fields
    except (ValueError, KeyError, TypeError) as error:
        cause = f"{SUMMARY} lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{folder} holds a damaged result ({cause}); analyse the recording again") from error
