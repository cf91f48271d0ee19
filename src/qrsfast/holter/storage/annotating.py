"""A result as WFDB annotations."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...io.writing.annotations import Annotations, write_annotations
from ..contents import Contents, findings_of
from ..findings import Findings
from ..schema import COLUMNS, KINDS, Mark

__all__: list[str] = []

BLOCKED_P = Mark("x")
PLAIN = Mark("")
NORMAL_RHYTHM = "(N"

# A mark's sample, the mark, and whether it goes behind a beat at the same sample.
Placed = tuple[int, Mark, bool]


def _sample(result: Contents, time_s: float) -> int:
    return min(round(time_s * result.info.fs), result.info.length - 1)


def _rhythm_changes(result: Contents) -> Iterator[Placed]:
    """WFDB knows one rhythm at a time, so of several the worst is written."""
    edges = sorted(
        (_sample(result, time_s), step, kind.rank, kind.note)
        for episode in result.episodes
        if (kind := KINDS.get(episode.kind)) and kind.note
        for time_s, step in ((episode.start, 1), (episode.end, -1))
    )
    open_episodes: dict[tuple[int, str], int] = {}
    written = NORMAL_RHYTHM
    for sample, changes in groupby(edges, key=lambda edge: edge[0]):
        for _, step, rank, note in changes:
            open_episodes[rank, note] = open_episodes.get((rank, note), 0) + step
        _, current = min((key for key, count in open_episodes.items() if count), default=(0, NORMAL_RHYTHM))
        if current != written:
            yield sample, Mark("+", current), False
            written = current


def _marks(result: Contents) -> list[Placed]:
    marks: list[Placed] = []
    if result.edit_count:
        marks.append((1, Mark('"', f"edited by a person; edits: {result.edit_count}"), False))
    for episode in result.episodes:
        kind = KINDS.get(episode.kind)
        if kind and kind.marks:
            marks.append((_sample(result, episode.start), kind.marks[0], kind.beatless))
            marks.append((_sample(result, episode.end), kind.marks[1], False))
    marks += _rhythm_changes(result)
    if result.blocked_p is not None:
        marks += [(sample, BLOCKED_P, False) for sample in result.blocked_p.tolist()]
    return sorted(marks, key=lambda placed: placed[0])


def symbols_of(findings: Findings) -> NDArray[np.str_]:
    """The annotation of each beat."""
    symbols = findings.labels
    for name, tags in findings.beats.columns.items():
        if (symbol := COLUMNS[name].symbol) and tags.any():
            symbols = np.where(tags, symbol, symbols)
    return symbols


def _merged(
    result: Contents, findings: Findings
) -> tuple[NDArray[np.int64], NDArray[np.str_], dict[int, Mark]]:
    """The samples and symbols of the beats and marks in order, and each mark by its place among them."""
    marks = _marks(result)
    places = np.searchsorted(result.peaks, [sample + behind for sample, _, behind in marks])
    places = np.maximum.accumulate(places)
    by_index = {place + i: marks[i][1] for i, place in enumerate(places.tolist())}
    samples = np.insert(result.peaks, places, [sample for sample, _, _ in marks])
    return samples, np.insert(symbols_of(findings), places, [mark.symbol for _, mark, _ in marks]), by_index


def annotations_of(result: Contents) -> Annotations:
    """What reading the file of `annotate` would give."""
    samples, symbols, by_index = _merged(result, findings_of(result))
    marks = [by_index.get(index, PLAIN) for index in range(len(samples))]
    return Annotations(samples, symbols, [m.note for m in marks], result.info.fs, [m.subtype for m in marks])


def annotate(result: Contents, findings: Findings, path: Path) -> None:
    samples, symbols, by_index = _merged(result, findings)
    write_annotations(
        path,
        samples,
        symbols,
        result.info.stated_fs or result.info.fs,
        aux={index: mark.note for index, mark in by_index.items()},
        subtypes={index: mark.subtype for index, mark in by_index.items()},
    )
