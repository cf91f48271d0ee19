"""Writes a result's files."""

import json
import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import __version__
from ...io.writing.atomic import check_output, scratch_folder
from ...io.writing.beats import beats_csv
from ...io.writing.cells import text_cell
from ...io.writing.decimals import decimals, joined
from ..contents import Contents, findings_of
from ..findings import Findings
from ..schema import COLUMNS, SPAN_KINDS
from . import waves_table
from .annotating import annotate
from .earlier_edits import notice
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
    file_name,
    is_result_file,
)
from .replacing import replace_result

__all__: list[str] = []


def _episode_lines(result: Contents) -> Iterator[str]:
    yield BEGINNINGS[EPISODES] + ",detail\n"
    for e in result.episodes:
        yield f"{e.kind},{e.start!r},{e.end!r},{e.beats},{e.rate_bpm or ''},{text_cell(e.detail)}\n"


def _span_lines(findings: Findings) -> Iterator[str]:
    yield BEGINNINGS[SPANS] + "\n"
    for (kind, detail), spans in sorted(findings.spans.lists.items(), key=lambda item: item[0]):
        cell = text_cell(detail)
        yield from (f"{kind},{start!r},{end!r},{cell}\n" for start, end in spans.tolist())


def _count(values: NDArray[Any] | None) -> int | None:
    return None if values is None else len(values)


def _document(result: Contents, findings: Findings) -> str:
    spans = findings.spans
    tags = {name: findings.beats.get(name) for name in TAG_FILES}
    in_fields = {kind.field: name for name, kind in SPAN_KINDS.items() if kind.field}
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "qrsfast_version": __version__,
        "info": asdict(result.info),
        "thresholds": asdict(result.thresholds),
        "summary": asdict(result.summary),
        "rhythm": result.rhythm,
        "edit_count": result.edit_count,
        "review": asdict(result.review),
        "events": [asdict(event) for event in result.events],
        "episode_count": len(result.episodes),
        "span_kinds": sorted(spans.kinds),
        "span_count": sum(map(len, spans.lists.values())),
        "quality_count": _count(result.quality),
        "blocked_p_count": _count(result.blocked_p),
        "wave_count": _count(result.waves.time_s if result.waves else None),
        **{f"{name}_count": None if each is None else int(each.sum()) for name, each in tags.items()},
        # spans.csv has these too. Programs that were written for format 2 read them here.
        **{field: spans[kind].tolist() if kind in spans else None for field, kind in in_fields.items()},
    }
    return json.dumps(document, indent=1, allow_nan=False, default=lambda time: time.isoformat()) + "\n"


def _texts(result: Contents, findings: Findings) -> dict[str, Iterable[str]]:
    """The content of each text file that this result has, with the summary last."""
    fs = result.info.fs
    numbers = {
        COLUMNS[name].heading: values
        for name, values in findings.beats.columns.items()
        if name not in ("peaks", "labels", *TAG_FILES)
    }
    texts: dict[str, Iterable[str]] = {
        BEATS: beats_csv(result.peaks, fs, result.labels, **numbers),
        EPISODES: _episode_lines(result),
    }
    tables = {}
    if result.quality is not None and len(result.quality):
        tables[QUALITY] = [decimals(np.arange(len(result.quality))), decimals(result.quality, 2)]
    if result.blocked_p is not None and len(result.blocked_p):
        tables[BLOCKED_P] = [decimals(result.blocked_p), decimals(result.blocked_p / fs, 4)]
    for name, file in TAG_FILES.items():
        if (tags := findings.beats.get(name)) is not None and tags.any():
            beats = np.flatnonzero(tags)
            tables[file] = [decimals(beats), decimals(result.peaks[beats])]
    texts |= {file: [BEGINNINGS[file] + "\n", joined(cells)] for file, cells in tables.items()}
    if findings.spans.lists:
        texts[SPANS] = _span_lines(findings)
    if result.waves is not None and len(result.waves.time_s):
        texts[WAVES] = waves_table.waves_lines(result.waves)
    return texts | {SUMMARY: [_document(result, findings)]}


def save_result(result: Contents, folder: str | os.PathLike[str]) -> None:
    folder = Path(folder)
    annotations = f"{file_name(result.info.name)}.qrs"
    findings = findings_of(result)
    texts = _texts(result, findings)
    check_output(folder / annotations)
    for name in texts:
        if (folder / name).exists() and not is_result_file(folder / name):
            raise ValueError(
                f"{folder / name} is no result and will not be overwritten; choose another folder"
            )
    folder.mkdir(parents=True, exist_ok=True)
    with scratch_folder(folder) as draft:
        annotate(result, findings, draft / annotations)
        for name, lines in texts.items():
            with (draft / name).open("w", encoding="utf-8", newline="") as file:
                file.writelines(lines)
        obsolete = [name for name in BEGINNINGS if is_result_file(folder / name)]
        if earlier := replace_result(folder, draft, lambda: result, obsolete if SUMMARY in obsolete else ()):
            warnings.warn(f"{folder}: {notice(earlier)}", stacklevel=3)
