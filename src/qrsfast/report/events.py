"""The dangerous findings of a recording, and which of its moments get a strip."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..holter import Episode, Event, Remark, Result, schema
from ..holter.digest import VENTRICULAR_TACHYCARDIA, duration, gravity, in_sentence
from ..holter.episodes import Shown, ectopic_runs, is_ventricular_tachycardia, spans_of
from ..holter.intervals import RATE_INTERVALS, Intervals
from ..holter.schema import Kind
from .drawings import LABEL_COLOURS
from .strips import Paper, Strip

__all__: list[str] = []

# How many episodes are drawn of these kinds, which always come first, and of any other that is dangerous.
MOST_DRAWN = {
    schema.VENTRICULAR_FIBRILLATION: 12,
    schema.SILENT: 12,
    schema.PAUSE: 3,
    schema.DOUBTFUL_FIBRILLATION: 12,
}
MOST_DRAWN_OTHERWISE = 6
# Of an episode too long for one strip, the end is shown too, but for these kinds.
WITHOUT_END = (schema.BIGEMINY, schema.TRIGEMINY, schema.TACHYCARDIA, schema.BRADYCARDIA, schema.UNREADABLE)
# Shares of a strip: what precedes an onset, and the longest episode that is drawn whole.
LEAD_IN = 2 / 7
WHOLE = 6 / 7
# With no beat in between, an episode this close to an end of the recording reaches it.
EDGE_S = 2.0
# A span that a reviewer chose is drawn whole in up to so many strips, and else by its start and its end.
MOST_CHOSEN_ROWS = 9
PLAIN = LABEL_COLOURS["N"]


class Figure(NamedTuple):
    """A strip and its caption."""

    colour: str
    title: str
    time_s: float
    detail: str
    strip: Strip


class Group(NamedTuple):
    """The episodes that go by one title, the longest first."""

    kind: Kind
    title: str
    episodes: list[Episode]


class Danger(NamedTuple):
    """Such a group that is to be checked first, with the figures of each episode that is drawn."""

    kind: Kind
    title: str
    episodes: list[Episode]
    drawn: list[list[Figure]]


def describe(kind: Kind, episode: Episode, with_detail: bool = False) -> str:
    """A pause's mechanism is always told. Other details are in the title of their group."""
    parts = [duration(episode.duration)]
    if episode.rate_bpm and not kind.beatless:
        parts.append(f"{episode.beats:,} beats at {episode.rate_bpm:.0f} bpm")
    if episode.detail and (with_detail or kind is schema.PAUSE):
        parts.append(kind.detail_title(episode.detail))
    return ", ".join(parts)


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
        return [Figure(kind.colour, title, episode.start, detail + f"; {ending}" * to_end, strip)]
    inward = (0.5 - LEAD_IN) * paper.strip_s
    figures = [Figure(kind.colour, title, episode.start, detail, paper.strip(episode.start + inward, span))]
    if kind not in WITHOUT_END:
        strip = paper.strip(episode.end - inward, span)
        figures.append(Figure(kind.colour, f"{title}, its end", episode.end, ending, strip))
    return figures


def _longest_first(kind: Kind, episodes: list[Episode]) -> list[Episode]:
    if kind.label:
        return sorted(episodes, key=lambda e: (e.beats, e.rate_bpm or 0), reverse=True)
    return sorted(episodes, key=lambda e: e.duration, reverse=True)


def _fastest(episodes: list[Episode]) -> Episode:
    return max(episodes, key=lambda episode: episode.rate_bpm or 0)


def _title(kind: Kind, episode: Episode, result: Result) -> str:
    if kind is schema.VENTRICULAR_RUN:
        is_fast = is_ventricular_tachycardia(episode, result.thresholds)
        return VENTRICULAR_TACHYCARDIA if is_fast else "Slow ventricular run"
    return kind.title if kind is schema.PAUSE else kind.title_with(episode.detail)


def sort_out(result: Result, shown: Shown, paper: Paper | None) -> tuple[list[Danger], list[Group]]:
    """The dangerous groups of episodes and the others, each worst first. Without paper none is drawn."""
    time_scale = result.info.time_scale
    dangers = []
    others = []
    for kind, episodes in shown.items():
        groups: dict[str, list[Episode]] = {}
        for episode in sorted(episodes, key=lambda episode: episode.duration, reverse=True):
            groups.setdefault(_title(kind, episode, result), []).append(episode)
        for title, found in groups.items():
            always = kind in MOST_DRAWN or title == VENTRICULAR_TACHYCARDIA
            if not always and not kind.is_dangerous(found[0].detail, found[0].duration * time_scale):
                others.append(Group(kind, title, _longest_first(kind, found)))
                continue
            chosen = found[: MOST_DRAWN.get(kind, MOST_DRAWN_OTHERWISE)]
            if kind.label and _fastest(found) not in chosen:
                chosen[-1] = _fastest(found)
            drawn = [_figures(result, paper, kind, title, episode) for episode in chosen] if paper else []
            dangers.append(Danger(kind, title, found, drawn))
    dangers.sort(key=lambda danger: gravity(danger.kind, danger.episodes[0].duration * time_scale))
    return dangers, others


def _rate_figures(result: Result, paper: Paper) -> Iterator[Figure]:
    s = result.summary
    for title, rate, time in (
        ("Lowest rate", s.lowest_bpm, s.lowest_at_s),
        ("Highest rate", s.highest_bpm, s.highest_at_s),
    ):
        if rate and time:
            half = 30 * RATE_INTERVALS / rate
            strip = paper.strip(time, (time - half, time + half))
            yield Figure(PLAIN, title, time, f"{rate:.0f} bpm over {RATE_INTERVALS} intervals", strip)
    if s.lowest_bpm is None and s.duration_s:  # show what there is instead of a rhythm
        middle = s.duration_s / 2
        yield Figure(PLAIN, "The middle of the recording", middle, "", paper.strip(middle))


def _episode_figures(result: Result, groups: list[Group], paper: Paper) -> Iterator[Figure]:
    """The longest episode of each group, and the fastest of runs."""
    doubtful = [] if result.doubtful_fibrillation is None else result.doubtful_fibrillation.tolist()
    drawn_already = {tuple(span) for span in result.silent.tolist() + doubtful}
    for kind, title, found in groups:
        if kind is schema.UNREADABLE:
            title += " span"
            found = [episode for episode in found if (episode.start, episode.end) not in drawn_already]
        if not found:
            continue
        name = in_sentence(title)
        yield from _figures(result, paper, kind, f"Longest {name}" if found[1:] else title, found[0])
        if kind is schema.SUPRAVENTRICULAR_RUN and _fastest(found) is not found[0]:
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
                yield Figure(
                    LABEL_COLOURS[label], title, start, f"one of {len(found):,}" * (len(found) > 1), strip
                )


def other_figures(result: Result, groups: list[Group], intervals: Intervals, paper: Paper) -> list[Figure]:
    """The strips of all but the dangers."""
    return [
        *_rate_figures(result, paper),
        *_episode_figures(result, groups, paper),
        *_ectopy_figures(result, intervals, paper),
    ]


def event_figure(event: Event, rhythm: str, paper: Paper) -> Figure:
    reach_s = paper.beat_s / 8
    strip = paper.strip(event.time_s, (event.time_s - reach_s, event.time_s + reach_s))
    return Figure(PLAIN, event.note or "Marker", event.time_s, rhythm, strip)


def chosen_figures(chosen: Iterable[Remark], paper: Paper) -> Iterator[Figure]:
    for remark in chosen:
        kind = schema.ALL_KINDS.get(remark.kind)
        title = remark.text or (kind.title if kind else "Chosen strip")
        # A span that is as long as a strip but for rounding takes no second one.
        count = max(math.ceil((remark.end - remark.start) / paper.strip_s - 0.01), 1)
        first_s = (remark.start + remark.end - count * paper.strip_s) / 2
        for row in range(count) if count <= MOST_CHOSEN_ROWS else (0, count - 1):
            start_s = first_s + row * paper.strip_s
            strip = paper.strip(start_s + paper.strip_s / 2, (remark.start, remark.end))
            part = f"part {row + 1} of {count}" * (count > 1)
            yield Figure(kind.colour if kind else PLAIN, title, max(start_s, remark.start), part, strip)
