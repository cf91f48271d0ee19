"""Which moments of a recording get a strip."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..holter import Episode, Result
from ..holter.episodes import ectopic_runs, spans_of
from ..holter.intervals import RATE_INTERVALS, Intervals
from .strips import STRIP_S, Paper, Strip
from .text import KINDS, duration

__all__: list[str] = []

MOST_SILENT = 12
MOST_SHOWN = {"pause": 3, "ventricular_run": 3}
# Of an event too long for one strip, these kinds also show the end.
WITH_END = ("pause", "ventricular_run", "supraventricular_run", "af", "silent")
LEAD_IN_S = 2.0


@dataclass(frozen=True)
class Event:
    kind: str
    title: str
    detail: str
    time_s: float
    strips: list[Strip]


def _event(paper: Paper, kind: str, title: str, detail: str, start: float, end: float) -> Event:
    middles = [(start + end) / 2]
    if end - start > STRIP_S - 1:
        inward = STRIP_S / 2 - LEAD_IN_S
        middles = [start + inward, end - inward][: 1 + (kind in WITH_END)]
    return Event(kind, title, detail, start, [paper.strip(middle, (start, end)) for middle in middles])


def _detail(episode: Episode) -> str:
    if episode.kind in ("pause", "unreadable") or not episode.rate_bpm:
        return duration(episode.duration)
    return f"{duration(episode.duration)}, {episode.beats:,} beats at {episode.rate_bpm:.0f} bpm"


def _worst(episodes: list[Episode], kind: str) -> Iterator[tuple[str, Episode]]:
    """The longest episodes of a kind, and the fastest of runs."""
    name, run = KINDS[kind][0].lower() + KINDS[kind][1:] + " span" * (kind == "unreadable"), "run" in kind
    ranked = sorted(episodes, key=lambda e: (e.beats, e.rate_bpm) if run else (e.duration,), reverse=True)
    shown = ranked[: MOST_SHOWN.get(kind, 1)]
    for rank, episode in zip(("Longest", "Second longest", "Third longest"), shown, strict=False):
        yield f"{rank} {name}" if len(ranked) > 1 else name.capitalize(), episode
    if run and ranked and (fastest := max(ranked, key=lambda e: e.rate_bpm or 0)) not in shown:
        yield f"Fastest {name}", fastest


def choose_events(result: Result, intervals: Intervals, paper: Paper) -> Iterator[Event]:
    summary, silent = result.summary, result.silent
    for start, end in silent[np.argsort(silent[:, 0] - silent[:, 1], kind="stable")[:MOST_SILENT]].tolist():
        detail = f"{duration(end - start)}; asystole or a loose electrode"
        yield _event(paper, "silent", "Flat line", detail, start, end)
    for title, rate, time in (
        ("Lowest rate", summary.lowest_bpm, summary.lowest_at_s),
        ("Highest rate", summary.highest_bpm, summary.highest_at_s),
    ):
        if rate and time:
            half = 30 * RATE_INTERVALS / rate
            strip = paper.strip(time, (time - half, time + half))
            yield Event("rate", title, f"{rate:.0f} bpm over {RATE_INTERVALS} intervals", time, [strip])
    shown_flat = set(silent[:, 0].tolist())
    for kind in KINDS:
        episodes = [e for e in result.episodes if e.kind == kind]
        episodes = [e for e in episodes if kind != "unreadable" or e.start not in shown_flat]
        for title, episode in _worst(episodes, kind):
            yield _event(paper, kind, title, _detail(episode), episode.start, episode.end)
    af = spans_of(result.episodes, "af")
    for label, name in (("V", "ventricular"), ("S", "supraventricular")):
        first, last = ectopic_runs(intervals, label, af)
        for size, title in ((2, f"A {name} couplet"), (1, f"A single {name} beat")):
            if len(found := first[last - first + 1 == size]):
                beat = found[len(found) // 2]
                start, end = intervals.times[[beat, beat + size - 1]]
                strip = paper.strip((start + end) / 2, (start - 0.1, end + 0.1))
                yield Event(label, title, f"one of {len(found):,}" * (len(found) > 1), start, [strip])
    if summary.lowest_bpm is None and summary.duration_s:  # show what there is instead of a rhythm
        middle = summary.duration_s / 2
        yield Event("rate", "The middle of the recording", "", middle, [paper.strip(middle)])
