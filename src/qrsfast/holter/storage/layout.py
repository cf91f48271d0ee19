"""The files of a stored result, and how each is recognised."""

import re
from pathlib import Path

from ..schema import COLUMNS
from . import waves_table

__all__: list[str] = []

FORMAT = "qrsfast-holter"
FORMAT_VERSION = 3
SUMMARY = "summary.json"
BEATS = "beats.csv"
EPISODES = "episodes.csv"
SPANS = "spans.csv"
QUALITY = "quality.csv"
BLOCKED_P = "blocked_p.csv"
WAVES = "waves.csv"
# The file of each column that is true or false.
TAG_FILES = {name: f"{name}.csv" for name, column in COLUMNS.items() if column.is_tag}
# How each file that may be replaced begins, in every format. For a table, that is all or most of its heading.
BEGINNINGS = {
    SUMMARY: f'{{\n "format": "{FORMAT}"',
    BEATS: "sample,time_s,label,group,confidence",
    EPISODES: "kind,start_s,end_s,beats,rate_bpm",
    SPANS: "kind,start_s,end_s,detail",
    QUALITY: "start_s,quality",
    BLOCKED_P: "p_sample,time_s",
    WAVES: waves_table.BEGINNING,
    **dict.fromkeys(TAG_FILES.values(), "beat,sample"),
}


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
