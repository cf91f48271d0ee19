"""Stored results back from their files. Every format ever written must go on loading."""

import csv
import datetime as dt
import io
import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import __version__
from ...io.writing.cells import text_in
from ..contents import fields_of
from ..diary import Event
from ..episodes import Episode, spans_of
from ..findings import Findings
from ..hours import Hour
from ..hrv import HRV
from ..inputs import Info
from ..schema import COLUMNS, SPAN_KINDS, UNREADABLE, VENTRICULAR_FIBRILLATION
from ..signoff import Remark, Review, Signature
from ..spans import Spans
from ..summary import Ectopy, Summary, Tally
from ..tables import Beats, SpanTable
from ..thresholds import Thresholds
from .layout import (
    BEATS,
    BEGINNINGS,
    BLOCKED_P,
    EPISODES,
    FORMAT,
    FORMAT_VERSION,
    QUALITY,
    SPANS,
    SUMMARY,
    TAG_FILES,
    WAVES,
)
from .table import Standing
from .waves_table import trend_from

__all__: list[str] = []

# By heading, for every table of numbers.
DTYPES = {
    **{column.heading: column.dtype for column in COLUMNS.values()},
    "time_s": "f8",
    "start_s": "i8",
    "quality": "f4",
    "beat": "i8",
    "p_sample": "i8",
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
    if values.get("tallies") is not None:
        typed["tallies"] = tuple(Tally(**tally) for tally in values["tallies"])
    if values.get("flags") is not None:
        typed["flags"] = tuple(values["flags"])
    return Summary(**values | typed)


def load_summary(folder: Path) -> Summary:
    return summary_from(_read_document(folder)["summary"])


def load_standing(folder: Path) -> Standing:
    """Without the folder's edits. An export has its own."""
    document = _read_document(folder)
    species = _info(document["info"]).species
    return Standing(
        summary_from(document["summary"]), species, int(document.get("edit_count", 0)), _review(document)
    )


def _review(document: Any) -> Review:
    if not (values := document.get("review")):
        return Review()
    typed: dict[str, Any] = {
        name: tuple(Remark(**each) for each in values[name]) for name in ("notes", "strips")
    }
    for name in ("signature", "withdrawn"):
        if signed := values[name]:
            typed[name] = Signature(**signed | {"time": dt.datetime.fromisoformat(signed["time"])})
    return Review(**values | typed)


def _text(path: Path) -> str:
    text = path.read_bytes().decode()
    if not text.startswith(BEGINNINGS[path.name]) or not text.endswith("\n"):
        raise ValueError(f"{path.name} does not have its heading and whole rows")
    return text


def _counted(rows: list[Any], count: int, path: Path) -> list[Any]:
    if len(rows) != count + 1:
        raise ValueError(f"{path.name} does not have its heading and {count} whole rows")
    return rows


def _lines(path: Path, count: int) -> list[str]:
    """With the heading. A table that is written only if it has rows may be missing if it has none."""
    if not count and path.name != BEATS:
        return [BEGINNINGS[path.name]]
    return _counted(_text(path).splitlines(), count, path)


def _cells(path: Path, count: int) -> list[list[str]]:
    """The rows of a table that holds text."""
    return _counted(list(csv.reader(io.StringIO(_text(path), newline=""))), count, path)[1:]


def _numbers(path: Path, count: int) -> dict[str, NDArray[Any]]:
    """The columns by their headings."""
    heading, *rows = _lines(path, count)
    names = heading.split(",")
    if unknown := [name for name in names if name not in DTYPES]:
        raise ValueError(f"{path.name} has the unknown column {unknown[0]!r}")
    dtype = np.dtype([(name, DTYPES[name]) for name in names])
    table = np.loadtxt(rows, dtype, delimiter=",", ndmin=1) if rows else np.empty(0, dtype)
    return {name: table[name].copy() for name in names}


def _beats(folder: Path, document: Any) -> Beats:
    stored = _numbers(folder / BEATS, document["summary"]["beats"])
    columns = {name: stored[column.heading] for name, column in COLUMNS.items() if column.heading in stored}
    peaks = columns["peaks"]
    for name, file in TAG_FILES.items():
        if (count := document.get(f"{name}_count")) is not None:
            listed = _numbers(folder / file, count)
            columns[name] = np.isin(np.arange(len(peaks)), listed["beat"])
            if not np.array_equal(peaks[columns[name]], listed["sample"]):
                raise ValueError(f"{file} lists beats that {BEATS} does not have")
    return Beats(columns)


def _episodes(folder: Path, document: Any) -> list[Episode]:
    """Before format 3 they had no detail."""
    return [
        Episode(
            kind, float(start), float(end), int(count), float(rate) if rate else None, *map(text_in, detail)
        )
        for kind, start, end, count, rate, *detail in _cells(folder / EPISODES, document["episode_count"])
    ]


def _as_spans(values: list[Any]) -> Spans:
    return np.array(values, np.float64).reshape(-1, 2)


def _spans_before_format_3(document: Any, episodes: list[Episode], version: int) -> SpanTable:
    """Some were keys of the summary, and the others only episodes."""
    keys = {"af": "fibrillation", "silent": "silent"}
    in_episodes = [UNREADABLE.name]
    vf = VENTRICULAR_FIBRILLATION.name
    if version == 2 and document["doubtful_fibrillation"] is not None:
        keys["doubtful_fibrillation"] = "doubtful_fibrillation"
    if version == 2 and document["summary"].get("ventricular_fibrillations") is not None:
        in_episodes.append(vf)
    lists = [(kind, "", _as_spans(document[key])) for kind, key in keys.items()]
    return SpanTable.of(lists + [(kind, "", spans_of(episodes, kind)) for kind in in_episodes])


def _spans(folder: Path, document: Any) -> SpanTable:
    lists: dict[tuple[str, str], list[Any]] = {(kind, ""): [] for kind in document["span_kinds"]}
    count = document["span_count"]
    for kind, start, end, detail in _cells(folder / SPANS, count) if count else []:
        lists.setdefault((kind, text_in(detail)), []).append((float(start), float(end)))
    if unknown := [kind for kind, _ in lists if kind not in SPAN_KINDS]:
        raise ValueError(f"it has the unknown kind of span {unknown[0]!r}")
    return SpanTable.of((kind, detail, _as_spans(spans)) for (kind, detail), spans in lists.items())


def _findings(folder: Path, document: Any, episodes: list[Episode]) -> Findings:
    """A count that is missing or null stands for a table that the result's format did not have."""
    version = int(document["format_version"])
    parts: dict[str, Any] = {}
    if (count := document.get("quality_count")) is not None:
        parts["quality"] = _numbers(folder / QUALITY, count)["quality"]
    if (count := document.get("blocked_p_count")) is not None:
        parts["blocked_p"] = _numbers(folder / BLOCKED_P, count)["p_sample"]
    if (count := document.get("wave_count")) is not None:
        parts["waves"] = trend_from(_lines(folder / WAVES, count)[1:], len(document["info"]["leads"]))
    return Findings(
        _beats(folder, document),
        _spans(folder, document) if version >= 3 else _spans_before_format_3(document, episodes, version),
        rhythm=document["rhythm"] if version >= 2 else None,
        events=tuple(Event(**event) for event in document["events"]) if version >= 3 else (),
        **parts,
    )


def load_fields(folder: Path) -> dict[str, Any]:
    """The fields of the stored result, without its edits."""
    document = _read_document(folder)
    try:
        episodes = _episodes(folder, document)
        return {
            "info": _info(document["info"]),
            "summary": summary_from(document["summary"]),
            "thresholds": Thresholds(**document["thresholds"]),
            "episodes": episodes,
            "edit_count": int(document.get("edit_count", 0)),
            "review": _review(document),
            **fields_of(_findings(folder, document, episodes)),
        }
    except (ValueError, KeyError, TypeError, csv.Error) as error:
        cause = f"{SUMMARY} lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{folder} holds a damaged result ({cause}); analyse the recording again") from error
