"""The findings in a few sentences, worst first."""

from collections import Counter
from collections.abc import Iterator

from ..holter import Episode, Result, digest, schema
from ..holter.digest import counted, in_sentence
from ..holter.episodes import Shown, spans_of
from ..holter.schema import Kind
from ..holter.spans import common, merged, total_s
from ..holter.summary import Ectopy
from ..holter.waves import summarise_waves
from .document import Paragraph, faint, runs_of, strong
from .drawings import LABEL_COLOURS, WAVE_COLOURS
from .events import Danger, Group, describe
from .text import Clock, duration, number, percent

__all__: list[str] = []

NEUTRAL = schema.UNREADABLE.colour
# With P waves to be seen in less of the readable time than this, the report says so.
MOSTLY_JUDGED_PERCENT = 80
EXPLANATIONS = {
    schema.VENTRICULAR_FIBRILLATION: "Fibrillation or flutter, in which no beats are counted.",
    schema.SILENT: "The QRS stops. A loose electrode can look the same, so this counts as unreadable.",
    schema.DOUBTFUL_FIBRILLATION: (
        "The analysis cannot tell artefact from ventricular fibrillation here: judge by the strip."
    ),
}
# More sentences than these would push the trend off the first page. A danger always has its own.
MOST_SENTENCES = 9
RATES = (schema.TACHYCARDIA, schema.BRADYCARDIA)
PATTERNS = (schema.BIGEMINY, schema.TRIGEMINY)


def _finding(lead: str, rest: str, colour: str) -> Paragraph:
    return Paragraph([strong(lead), rest], "finding", colour)


def _occurrences(kind: Kind, episodes: list[Episode], clock: Clock) -> str:
    """What follows the title. The first episode is the longest."""
    longest = f"at {clock(episodes[0].start)}: {describe(kind, episodes[0])}."
    if len(episodes) == 1:
        return f" {longest}"
    in_all = duration(sum(episode.duration for episode in episodes))
    return f", {len(episodes):,} times, {in_all} in all. The longest is {longest}"


def _mechanisms(pauses: list[Episode]) -> str:
    if len(pauses) == 1:
        return ""
    counts = Counter(schema.PAUSE.detail_title(pause.detail) or "not seen" for pause in pauses)
    return " Mechanism: " + ", ".join(f"{title} ({count:,})" for title, count in counts.most_common()) + "."


def _danger(danger: Danger, result: Result, clock: Clock) -> Paragraph:
    rest = _occurrences(danger.kind, danger.episodes, clock)
    grave = True
    if danger.kind is schema.PAUSE:
        rest += _mechanisms(danger.episodes)
        grave = digest.is_grave(danger.kind, danger.episodes[0].duration * result.info.time_scale)
    explanation = [faint(f" {EXPLANATIONS[danger.kind]}")] if danger.kind in EXPLANATIONS else []
    return Paragraph(
        [strong(danger.title), rest, *explanation], "danger" if grave else "finding", danger.kind.colour
    )


def _rate_in_af(result: Result) -> str:
    s = result.summary
    if s.af_mean_bpm is None:
        return ""
    extremes = f", from {number(s.af_lowest_bpm)} to {number(s.af_highest_bpm)}" * bool(s.af_lowest_bpm)
    return f" The ventricular rate in AF is {number(s.af_mean_bpm)} bpm{extremes}."


def _unexplained(episodes: list[Episode], shown: Shown) -> list[Episode]:
    """Those of a fast or slow rate that do not lie mostly in a rhythm or a run, which is the finding."""
    causes = [e for kind, found in shown.items() if kind.rhythm or kind.label for e in found]
    if not causes:
        return episodes
    spans = merged(spans_of(causes))
    return [e for e in episodes if 2 * total_s(common(spans_of([e]), spans)) < e.duration]


def _others(groups: list[Group], shown: Shown, result: Result, clock: Clock) -> Iterator[Paragraph]:
    for kind, title, episodes in groups:
        if kind in RATES:
            episodes = _unexplained(episodes, shown)
        if not episodes or kind is schema.UNREADABLE or kind in PATTERNS:
            continue
        rest = _occurrences(kind, episodes, clock)
        if kind is schema.AF or (kind is schema.SHORT_AF and schema.AF not in shown):
            rest += _rate_in_af(result)
        yield _finding(title, rest, kind.colour)


def _ectopy(label: str, ectopy: Ectopy, beats: int, more: list[str]) -> Iterator[Paragraph]:
    if not ectopy.beats:
        return
    counts = (("single", ectopy.singles), ("couplet", ectopy.couplets), ("run", ectopy.runs))
    parts = ", ".join([counted(count, noun) for noun, count in counts if count] + more)
    lead = counted(ectopy.beats, f"{schema.LABELS[label].lower()} beat")
    yield _finding(
        lead,
        f", {percent(ectopy.beats, beats)} of all" + f": {parts}" * bool(parts) + ".",
        LABEL_COLOURS[label],
    )


def _flags(result: Result) -> Iterator[Paragraph]:
    figures = summarise_waves(result.waves, result.info)
    for name in result.flags:
        flag = schema.FLAGS[name]
        measured = number(figures.get(flag.measured))
        judged = number(figures.get(flag.figure))
        allowing = f". Allowing for {flag.allowance} it is {judged} ms" * (judged != measured)
        rest = f": {measured} ms{allowing}, over the limit of {getattr(result.thresholds, flag.limit):g}."
        yield _finding(flag.title, rest, WAVE_COLOURS["qrs"])


def _whole(result: Result, shown: Shown) -> Iterator[Paragraph]:
    """What holds for the recording, where no episode says it."""
    s = result.summary
    limits = result.thresholds
    if not s.mean_bpm or any(kind.rhythm for kind in shown):
        return
    if s.mean_bpm > limits.tachycardia_bpm and schema.TACHYCARDIA not in shown:
        yield _finding("Fast rate", f": {s.mean_bpm:.0f} bpm on the whole.", schema.TACHYCARDIA.colour)
    if s.mean_bpm < limits.bradycardia_bpm and schema.BRADYCARDIA not in shown:
        yield _finding("Slow rate", f": {s.mean_bpm:.0f} bpm on the whole.", schema.BRADYCARDIA.colour)
    if s.rhythm == "other" and not shown:
        yield _finding("The rhythm is neither plain sinus nor AF", ": judge by the strips.", NEUTRAL)


def _block_unjudged(result: Result) -> Iterator[Paragraph]:
    judged = result.summary.block_judged_percent
    if judged is not None and judged < MOSTLY_JUDGED_PERCENT and result.summary.mean_bpm:
        share = f" in {100 - judged:.0f}% of the readable time" * (judged >= 0.5)
        yield _finding("AV block could not be judged", f"{share}: no lead shows P waves there.", NEUTRAL)


def _events(result: Result) -> Iterator[Paragraph]:
    if result.events:
        counts = Counter(in_sentence(digest.rhythm_title(event.rhythm)) for event in result.events)
        found = ", ".join(f"{title} ({count:,})" for title, count in counts.most_common())
        yield _finding(
            counted(len(result.events), "event") + " of the patient or recorder", f", with {found}.", NEUTRAL
        )


def findings(
    result: Result, shown: Shown, dangers: list[Danger], groups: list[Group], clock: Clock
) -> list[Paragraph]:
    """`groups` are the episodes that are no dangers."""
    s = result.summary
    patterns = [
        f"{counted(len(shown[kind]), 'episode')} of {kind.name}" for kind in PATTERNS if kind in shown
    ]
    sentences = [
        *(_danger(danger, result, clock) for danger in dangers),
        *_others([group for group in groups if group.kind not in RATES], shown, result, clock),
        *_whole(result, shown),
        *_flags(result),
        *_ectopy("V", s.ventricular, s.beats, patterns),
        *_ectopy("S", s.supraventricular, s.beats, []),
        *_others([group for group in groups if group.kind in RATES], shown, result, clock),
    ]
    if not sentences and s.mean_bpm:
        sentences.append(
            _finding("No episode, ectopic beat or flag", " was found in what could be read.", NEUTRAL)
        )
    kept = max(MOST_SENTENCES, len(dangers))
    if len(sentences) > kept + 1:
        titles = "; ".join(in_sentence(runs_of(sentence.text)[0].text) for sentence in sentences[kept:])
        sentences[kept:] = [_finding("Also", f": {titles}. The tables have their figures.", NEUTRAL)]
    return [*sentences, *_block_unjudged(result), *_events(result)]
