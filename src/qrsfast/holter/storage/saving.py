"""Results as files, in the format of docs/results.md."""

import itertools
import json
import os
import re
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np

from ... import __version__
from ...io.writing.annotations import write_annotations
from ...io.writing.atomic import check_output
from ...io.writing.beats import beats_csv
from ...io.writing.decimals import decimals, joined
from ..contents import Contents
from ..edits.reanalysis import notice, set_aside
from ..schema import KINDS, Mark
from . import waves_table

__all__: list[str] = []

FORMAT = "qrsfast-holter"
FORMAT_VERSION = 2
SUMMARY = "summary.json"
BEATS = "beats.csv"
EPISODES = "episodes.csv"
QUALITY = "quality.csv"
PACED = "paced.csv"
WAVES = "waves.csv"
# How each file that may be replaced begins. For a table, that is its heading.
BEGINNINGS = {
    SUMMARY: f'{{\n "format": "{FORMAT}"',
    BEATS: "sample,time_s,label,group,confidence",
    EPISODES: "kind,start_s,end_s,beats,rate_bpm",
    QUALITY: "start_s,quality",
    PACED: "beat,sample",
    WAVES: waves_table.BEGINNING,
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


def _episode_lines(result: Contents) -> Iterator[str]:
    yield BEGINNINGS[EPISODES] + "\n"
    for e in result.episodes:
        yield f"{e.kind},{e.start!r},{e.end!r},{e.beats},{e.rate_bpm or ''}\n"


def _document(result: Contents) -> str:
    doubtful = result.doubtful_fibrillation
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
        "rhythm": result.rhythm,
        "edit_count": result.edit_count,
        "doubtful_fibrillation": None if doubtful is None else doubtful.tolist(),
        "quality_count": None if result.quality is None else len(result.quality),
        "paced_count": None if result.paced is None else int(result.paced.sum()),
        "wave_count": None if result.waves is None else len(result.waves.time_s),
    }
    return json.dumps(document, indent=1, allow_nan=False, default=lambda time: time.isoformat()) + "\n"


def _texts(result: Contents) -> dict[str, Iterable[str]]:
    """The content of each text file that this result has, with the summary last."""
    numbers = {"group": result.groups, "confidence": result.confidence}
    texts: dict[str, Iterable[str]] = {
        BEATS: beats_csv(result.peaks, result.info.fs, result.labels, **numbers),
        EPISODES: _episode_lines(result),
    }
    if result.quality is not None and len(result.quality):
        seconds = np.arange(len(result.quality))
        texts[QUALITY] = [
            BEGINNINGS[QUALITY] + "\n",
            joined([decimals(seconds), decimals(result.quality, 2)]),
        ]
    if result.paced is not None and result.paced.any():
        beats = np.flatnonzero(result.paced)
        texts[PACED] = [BEGINNINGS[PACED] + "\n", joined([decimals(beats), decimals(result.peaks[beats])])]
    if result.waves is not None and len(result.waves.time_s):
        texts[WAVES] = waves_table.waves_lines(result.waves)
    return texts | {SUMMARY: [_document(result)]}


def _marks(result: Contents) -> list[tuple[int, Mark, bool]]:
    """The sample of each mark, and whether it goes behind a beat at the same sample."""
    marks = []
    if result.edit_count:
        marks.append((1, Mark('"', f"edited by a person; edits: {result.edit_count}"), False))
    for episode in result.episodes:
        kind = KINDS.get(episode.kind)
        if kind and kind.marks:
            first, last = (
                min(round(time * result.info.fs), result.info.length - 1)
                for time in (episode.start, episode.end)
            )
            marks += [(first, kind.marks[0], kind.beatless), (last, kind.marks[1], False)]
    return sorted(marks, key=lambda placed: placed[0])


def _write_annotations(result: Contents, path: Path) -> None:
    marks = _marks(result)
    places = np.searchsorted(result.peaks, [sample + behind for sample, _, behind in marks])
    places = np.maximum.accumulate(places)
    by_index = {place + i: marks[i][1] for i, place in enumerate(places.tolist())}
    write_annotations(
        path,
        np.insert(result.peaks, places, [sample for sample, _, _ in marks]),
        np.insert(result.labels, places, [mark.symbol for mark in by_index.values()]),
        result.info.stated_fs or result.info.fs,
        aux={index: mark.note for index, mark in by_index.items()},
        subtypes={index: mark.subtype for index, mark in by_index.items()},
    )


def make_way(folder: Path, result: Contents, companions: Iterable[str] = ()) -> Path | None:
    """Set aside the folder's edits if they do not fit `result`, with their own result and its companions."""
    annotations = (path.name for path in folder.glob("*.qrs"))
    return set_aside(folder, result, itertools.chain(BEGINNINGS, annotations, companions))


def save_result(result: Contents, folder: str | os.PathLike[str]) -> None:
    """The summary is the first file to go and the last to come, so a folder that has it is whole."""
    folder = Path(folder)
    annotations = f"{file_name(result.info.name)}.qrs"
    texts = _texts(result)
    check_output(folder / annotations)
    for name in texts:
        if (folder / name).exists() and not is_result_file(folder / name):
            raise ValueError(
                f"{folder / name} is no result and will not be overwritten; choose another folder"
            )
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", suffix=".tmp", dir=folder) as draft:
        _write_annotations(result, Path(draft, annotations))
        for name, lines in texts.items():
            with Path(draft, name).open("w", encoding="utf-8", newline="") as file:
                file.writelines(lines)
        if earlier := make_way(folder, result):
            warnings.warn(f"{folder}: {notice(earlier)}", stacklevel=3)
        replacing = is_result_file(folder / SUMMARY)
        (folder / SUMMARY).unlink(missing_ok=True)
        for name in BEGINNINGS.keys() - texts.keys():
            if replacing and is_result_file(folder / name):
                (folder / name).unlink()
        for name in (annotations, *texts):
            Path(draft, name).replace(folder / name)
