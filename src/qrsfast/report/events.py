"""The dangerous findings of a recording, and which of its moments get a strip."""

from collections.abc import Iterator
from typing import NamedTuple

from ..holter import Episode, Result, schema
from ..holter.digest import VENTRICULAR_TACHYCARDIA, duration, gravity
from ..holter.episodes import ectopic_runs, is_ventricular_tachycardia, spans_of
from ..holter.intervals import RATE_INTERVALS, Intervals
from ..holter.schema import Kind
from .strips import Paper, Strip

__all__: list[str] = []

# How many of each dangerous kind are drawn. Of any other kind it is one.
MOST_DRAWN = {
    schema.VENTRICULAR_FIBRILLATION: 12,
    schema.SILENT: 12,
    schema.VENTRICULAR_RUN: 6,
    schema.PAUSE: 3,
    schema.DOUBTFUL_FIBRILLATION: 12,
}
# Of an episode too long for one strip, these kinds also show the end.
WITH_END = (*MOST_DRAWN, schema.AF, schema.SUPRAVENTRICULAR_RUN)
# Shares of a strip: what precedes an onset, and the longest episode that is drawn whole.
LEAD_IN = 2 / 7
WHOLE = 6 / 7
# With no beat in between, an episode this close to an end of the recording reaches it.
EDGE_S = 2.0

Episodes = dict[Kind, list[Episode]]


class Figure(NamedTuple):
    """A strip and its caption. `kind` names the class that gives it its colour."""

    kind: str
    title: str
    time_s: float
    detail: str
    strip: Strip


class Danger(NamedTuple):
    """The episodes of one dangerous kind, the longest first, and the figures of each that is drawn."""

    kind: Kind
    title: str
    episodes: list[Episode]
    drawn: list[list[Figure]]


def by_kind(result: Result) -> Episodes:
    """The episodes, and as such also the silent and the doubtful spans; the worst kind comes first."""
    found: Episodes = {kind: [] for kind in schema.KINDS.values()}
    named = {kind.name: episodes for kind, episodes in found.items()}
    for episode in result.episodes:
        if episode.kind in named:  # a program may have added kinds of its own
            named[episode.kind].append(episode)
    for kind, spans in (
        (schema.SILENT, result.silent),
        (schema.DOUBTFUL_FIBRILLATION, result.doubtful_fibrillation),
    ):
        rows = [] if spans is None else spans.tolist()
        found[kind] = [Episode(kind.name, start, end, 0, None) for start, end in rows]
    return dict(sorted(found.items(), key=lambda item: item[0].rank))


def describe(kind: Kind, episode: Episode) -> str:
    if kind.beatless or not episode.rate_bpm:
        return duration(episode.duration)
    return f"{duration(episode.duration)}, {episode.beats:,} beats at {episode.rate_bpm:.0f} bpm"


def _reaches_ends(result: Result, episode: Episode) -> tuple[bool, bool]:
    """Whether the recording starts inside the episode, and whether it ends inside it."""
    info = result.info
    beat_before = len(result.peaks) > 0 and result.peaks[0] / info.fs < episode.start
    beat_after = len(result.peaks) > 0 and result.peaks[-1] / info.fs > episode.end
    if episode.kind == schema.PAUSE.name:  # it lies between two beats
        return False, False
    edge_s = EDGE_S / info.time_scale
    return (
        episode.start <= edge_s and not beat_before,
        episode.end >= info.duration_s - edge_s and not beat_after,
    )


def _figures(result: Result, paper: Paper, kind: Kind, title: str, episode: Episode) -> list[Figure]:
    """The whole episode in one strip, or its onset and perhaps its end."""
    span = episode.start, episode.end
    from_start, to_end = _reaches_ends(result, episode)
    detail = describe(kind, episode) + "; the recording starts inside it" * from_start
    ending = "the recording ends inside it" * to_end
    if episode.duration <= WHOLE * paper.strip_s:
        strip = paper.strip(sum(span) / 2, span)
        return [Figure(kind.name, title, episode.start, detail + f"; {ending}" * to_end, strip)]
    inward = (0.5 - LEAD_IN) * paper.strip_s
    figures = [Figure(kind.name, title, episode.start, detail, paper.strip(episode.start + inward, span))]
    if kind in WITH_END:
        strip = paper.strip(episode.end - inward, span)
        figures.append(Figure(kind.name, f"{title}, its end", episode.end, ending, strip))
    return figures


def _longest_first(kind: Kind, episodes: list[Episode]) -> list[Episode]:
    if kind.label:
        return sorted(episodes, key=lambda e: (e.beats, e.rate_bpm or 0), reverse=True)
    return sorted(episodes, key=lambda e: e.duration, reverse=True)


def _fastest(episodes: list[Episode]) -> Episode:
    return max(episodes, key=lambda episode: episode.rate_bpm or 0)


def find_dangers(result: Result, episodes: Episodes, paper: Paper | None) -> list[Danger]:
    """The dangerous kinds that the recording has, worst first. Without paper none is drawn."""
    dangers = []
    for kind, most in MOST_DRAWN.items():
        title = kind.title
        found = sorted(episodes[kind], key=lambda episode: episode.duration, reverse=True)
        if kind is schema.VENTRICULAR_RUN:
            title = VENTRICULAR_TACHYCARDIA
            found = [episode for episode in found if is_ventricular_tachycardia(episode, result.thresholds)]
        if not found:
            continue
        chosen = found[:most]
        if kind.label and _fastest(found) not in chosen:
            chosen[-1] = _fastest(found)
        drawn = [_figures(result, paper, kind, title, episode) for episode in chosen] if paper else []
        dangers.append(Danger(kind, title, found, drawn))
    return sorted(
        dangers, key=lambda danger: gravity(danger.kind, danger.episodes[0].duration * result.info.time_scale)
    )


def _rate_figures(result: Result, paper: Paper) -> Iterator[Figure]:
    s = result.summary
    for title, rate, time in (
        ("Lowest rate", s.lowest_bpm, s.lowest_at_s),
        ("Highest rate", s.highest_bpm, s.highest_at_s),
    ):
        if rate and time:
            half = 30 * RATE_INTERVALS / rate
            strip = paper.strip(time, (time - half, time + half))
            yield Figure("rate", title, time, f"{rate:.0f} bpm over {RATE_INTERVALS} intervals", strip)
    if s.lowest_bpm is None and s.duration_s:  # show what there is instead of a rhythm
        middle = s.duration_s / 2
        yield Figure("rate", "The middle of the recording", middle, "", paper.strip(middle))


def _episode_figures(result: Result, episodes: Episodes, paper: Paper) -> Iterator[Figure]:
    """The longest episode of each kind that is no danger, and the fastest of runs."""
    for kind, found in episodes.items():
        name = kind.title.lower() + " span" * (kind is schema.UNREADABLE)
        if kind is schema.VENTRICULAR_RUN:
            name = f"slow {name}"
            found = [e for e in found if not is_ventricular_tachycardia(e, result.thresholds)]
        elif kind in MOST_DRAWN:
            continue
        elif kind is schema.UNREADABLE:
            dangers = episodes[schema.SILENT] + episodes[schema.DOUBTFUL_FIBRILLATION]
            drawn_already = {(episode.start, episode.end) for episode in dangers}
            found = [episode for episode in found if (episode.start, episode.end) not in drawn_already]
        if not found:
            continue
        longest = _longest_first(kind, found)[0]
        title = f"Longest {name}" if len(found) > 1 else name.capitalize()
        yield from _figures(result, paper, kind, title, longest)
        if kind is schema.SUPRAVENTRICULAR_RUN and _fastest(found) is not longest:
            yield from _figures(result, paper, kind, f"Fastest {name}", _fastest(found))


def _ectopy_figures(result: Result, intervals: Intervals, paper: Paper) -> Iterator[Figure]:
    af = spans_of(result.episodes, schema.AF.name)
    for label, name in ("V", "ventricular"), ("S", "supraventricular"):
        first, last = ectopic_runs(intervals, label, af)
        for size, title in (2, f"A {name} couplet"), (1, f"A single {name} beat"):
            if len(found := first[last - first + 1 == size]):
                beat = found[len(found) // 2]
                start, end = intervals.times[[beat, beat + size - 1]].tolist()
                margin_s = paper.beat_s / 8
                strip = paper.strip((start + end) / 2, (start - margin_s, end + margin_s))
                yield Figure(label, title, start, f"one of {len(found):,}" * (len(found) > 1), strip)


def other_figures(result: Result, episodes: Episodes, intervals: Intervals, paper: Paper) -> list[Figure]:
    """The strips of all but the dangers."""
    return [
        *_rate_figures(result, paper),
        *_episode_figures(result, episodes, paper),
        *_ectopy_figures(result, intervals, paper),
    ]
