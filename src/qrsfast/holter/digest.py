"""A result in a few words: for the command's line, `repr`, and notebooks."""

import html
from collections import Counter

from .._native.species import HUMAN
from ..io.channels import printable
from . import schema
from .contents import Contents, findings_of
from .schema import Kind
from .signoff import Review
from .summary import Summary

__all__: list[str] = []

VENTRICULAR_TACHYCARDIA = "Ventricular tachycardia"
RHYTHMS = {"sinus": "Sinus", "af": "Atrial fibrillation", "other": "Other", "unreadable": "Unreadable"}
# A finding that is shorter than this in a human comes after all those that are not.
GRAVE_FROM_S = {schema.VENTRICULAR_RUN: 30.0, schema.SILENT: 4.0, schema.PAUSE: 4.0}


def duration(seconds: float) -> str:
    if seconds < 59.95:
        return f"{seconds:.1f} s" if seconds else "0 s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min" + f" {rest} s" * (rest > 0)
    hours, rest = divmod(round(seconds / 60), 60)
    return f"{hours} h" + f" {rest} min" * (rest > 0)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def in_sentence(title: str) -> str:
    return title[0].lower() + title[1:]


def is_grave(kind: Kind, longest_s: float) -> bool:
    return longest_s >= GRAVE_FROM_S.get(kind, 0)


def gravity(kind: Kind, longest_s: float) -> tuple[bool, int]:
    """Sorts the dangerous kinds of a recording worst first."""
    return not is_grave(kind, longest_s), kind.rank


def rhythm_title(name: str | None) -> str:
    """Of `Event.rhythm`."""
    kind = schema.ALL_KINDS.get(name or "")
    return kind.title if kind else f"{RHYTHMS.get(name or '', 'Unknown')} rhythm"


def dangers(s: Summary, time_scale: float = 1.0) -> list[str]:
    """The dangerous findings, worst first. Short pauses are too common to be among them."""
    found: list[tuple[tuple[bool, int], str]] = []

    def add(kind: Kind, title: str, count: int, longest_s: float | None, *more: str) -> None:
        details = [f"{count:,} times"] * (count > 1)
        if longest_s:
            details.append("longest " * (count > 1) + duration(longest_s))
        text = ", ".join([*details, *more])
        found.append(
            (gravity(kind, (longest_s or 0) * time_scale), in_sentence(title) + f" ({text})" * bool(text))
        )

    if count := s.ventricular_fibrillations:
        kind = schema.VENTRICULAR_FIBRILLATION
        add(
            kind,
            kind.title,
            count,
            None,
            duration(s.ventricular_fibrillation_s or 0) + " in all" * (count > 1),
        )
    if count := s.silent_spans:
        add(schema.SILENT, schema.SILENT.title, count, s.longest_silent_s)
    if count := s.ventricular_tachycardias:
        rate = "up to " * (count > 1) + f"{s.fastest_ventricular_tachycardia_bpm:.0f} bpm"
        add(schema.VENTRICULAR_RUN, VENTRICULAR_TACHYCARDIA, count, s.longest_ventricular_tachycardia_s, rate)
    if is_grave(schema.PAUSE, (s.longest_pause_s or 0) * time_scale):
        add(schema.PAUSE, schema.PAUSE.title, s.pauses, s.longest_pause_s)
    if count := s.doubtful_fibrillation_spans:
        add(schema.DOUBTFUL_FIBRILLATION, schema.DOUBTFUL_FIBRILLATION.title, count, None)
    for tally in s.tallies or ():
        kind = schema.ALL_KINDS[tally.kind]
        if kind.is_dangerous(tally.detail, tally.longest_s * time_scale):
            add(kind, kind.title_with(tally.detail), tally.count, tally.longest_s)
    return [text for _, text in sorted(found)]


def rhythm_name(s: Summary) -> str | None:
    """The rhythm of the recording, and for "other" the one that prevails, if one does."""
    if s.rhythm != "other":
        return s.rhythm and RHYTHMS[s.rhythm]
    for name, kind in schema.ALL_KINDS.items():
        seconds = sum(tally.total_s for tally in s.tallies or () if tally.kind == name)
        if kind.rhythm and 2 * seconds > s.analysable_s:
            return kind.title
    return RHYTHMS["other"]


def _other_rhythms(s: Summary) -> str:
    """What a line would otherwise pass over in silence."""
    parts = {
        f"{duration(s.short_af_s or 0)} of shorter AF": s.short_af_s,
        f"{s.flutter_burden_percent or 0:.1f}% flutter": s.flutter_s,
        f"{duration(s.av_block_2_s or 0)} of second-degree block": s.av_block_2_s,
        f"{s.paced_percent or 0:.1f}% paced": s.paced_percent,
    }
    return "".join(f"{text}, " for text, present in parts.items() if present)


def one_line(s: Summary, time_scale: float = 1.0) -> str:
    """The chief figures of a recording, followed by its dangerous findings."""
    line = "no beats" if s.ventricular_fibrillations else "no readable ECG"
    if s.mean_bpm and s.af_burden_percent is not None:
        line = (
            f"{s.beats} beats, {s.mean_bpm:.0f} bpm, {s.ventricular.beats} V, {s.supraventricular.beats} S, "
            f"{s.pauses} pause{'s' * (s.pauses != 1)}, {s.af_burden_percent:.1f}% AF, {_other_rhythms(s)}"
            f"{100 * s.analysable_s / s.duration_s:.1f}% analysable"
        )
        line += f", rhythm {s.rhythm}" * bool(s.rhythm)
        line += "".join(f", {in_sentence(schema.FLAGS[flag].title)}" for flag in s.flags or ())
    found = dangers(s, time_scale)
    return f"{line}; FOUND {', '.join(found)}" if found else line


def review_in_short(review: Review, edit_count: int) -> str:
    """Such as "signed by A. Reader, 3 edits". Empty for an untouched result."""
    if review.status == "untouched":
        return ""
    status = f"signed by {review.signature.reviewer}" if review.signature else review.status
    withdrawn = f", signature withdrawn ({review.withdrawn_because})" * bool(review.withdrawn)
    return f"{status}{withdrawn}, {counted(edit_count, 'edit')}"


def _rows(result: Contents) -> dict[str, str]:
    info = result.info
    s = result.summary
    leads = printable(", ".join(info.leads))
    rows = {"Recording": f"{printable(info.name)}: {duration(s.duration_s)} at {info.fs:g} Hz; {leads}"}
    if info.species != HUMAN:
        rows["Species"] = info.species
    if found := dangers(s, info.time_scale):
        rows["Found"] = ", ".join(found)
    if rhythm := rhythm_name(s):
        rows["Rhythm"] = in_sentence(rhythm)
    if s.flags:
        rows["Flags"] = ", ".join(s.flags)
    if s.duration_s:
        rows["Analysable"] = f"{100 * s.analysable_s / s.duration_s:.1f}%"
        rows["Analysable"] += "" if s.mean_quality is None else f", mean quality {s.mean_quality:.2f}"
    labels = (s.normal_beats, s.supraventricular.beats, s.ventricular.beats, s.unclassified_beats)
    rows["Beats"] = "{:,}: {:,} N, {:,} S, {:,} V, {:,} Q".format(s.beats, *labels) if s.beats else "none"
    for name, tags in findings_of(result).beats.columns.items():
        if schema.COLUMNS[name].is_tag and tags.any():
            rows[schema.COLUMNS[name].title] = counted(int(tags.sum()), "beat")
    if s.mean_bpm:
        extremes = f", from {s.lowest_bpm:.0f} to {s.highest_bpm:.0f}" if s.lowest_bpm else ""
        rows["Rate"] = f"{s.mean_bpm:.0f} bpm{extremes}"
    counts = Counter(episode.kind for episode in result.episodes)
    rows["Episodes"] = (
        ", ".join(f"{counts[kind]:,} {kind}" for kind in schema.KINDS if counts[kind]) or "none"
    )
    if result.edit_count:
        rows["Edited"] = f"by a person: {counted(result.edit_count, 'edit')}"
    if reviewed := review_in_short(result.review, result.edit_count):
        rows["Review"] = printable(reviewed)
    return rows


def as_text(result: Contents) -> str:
    return "\n".join(["Result", *(f"  {title:<12}{text}" for title, text in _rows(result).items())])


def as_html(result: Contents) -> str:
    # The classes keep a notebook from taking dollar signs in a name for mathematics.
    opening = '<table class="tex2jax_ignore mathjax_ignore">'
    left = 'style="text-align: left"'
    rows = (
        f"<tr><th {left}>{title}</th><td {left}>{html.escape(text)}</td></tr>"
        for title, text in _rows(result).items()
    )
    return f"{opening}{''.join(rows)}</table>"
