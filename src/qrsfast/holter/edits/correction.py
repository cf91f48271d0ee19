"""From an automatic result and its journal to the corrected result."""

from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np

from ..contents import findings_of
from ..episodes import Episode
from ..findings import RHYTHM_KINDS, Findings, Rhythm
from ..interpretation import interpret
from ..result import Result
from ..schema import AF, AV_BLOCK_2, AV_BLOCK_3, KINDS, UNREADABLE, VENTRICULAR_FIBRILLATION
from ..spans import Spans, merged, overlap, total_s, without
from ..storage.edit_kinds import SINUS, Samples
from ..storage.journal import Journal, UnreadableError, fingerprint, parse
from ..waves import WaveTrend
from .actions import apply
from .draft import Draft, among

__all__: list[str] = []

BLOCKS = (AV_BLOCK_2.name, AV_BLOCK_3.name)
LONGEST_PR_S = 0.5


def journal_of(automatic: Result, stored: bytes, folder: Path) -> Journal:
    """The stored journal, or an empty one. Raises ValueError if it is not this result's."""
    analysis = fingerprint(automatic)
    journal = parse(stored, folder) if stored else Journal(analysis)
    if journal.analysis != analysis:
        advice = "put that result back, or move the file away to get the automatic result"
        raise UnreadableError(folder, "holds the edits of another analysis", advice)
    return journal


def replay(automatic: Result, journal: Journal, folder: Path) -> Draft:
    draft = Draft(findings_of(automatic), automatic.info.fs)
    for number, entry in enumerate(journal.done, 1):
        try:
            draft = apply(entry.edit, draft)
        except (ValueError, KeyError) as error:
            raise UnreadableError(folder, f"is damaged (edit {number} does not fit its result)") from error
    return draft


def result_of(draft: Draft, automatic: Result, journal: Journal) -> Result:
    """Interpret the edited findings again. Without a correction, it is the stored result to the letter."""
    if not journal.edit_count:
        return automatic
    found = findings_of(automatic)
    findings = replace(
        draft.findings,
        rhythm=_rhythm(draft, found, automatic.info.duration_s),
        waves=_waves(draft.findings, automatic),
        blocked_p=_blocked_p(draft, found, automatic.info.time_scale),
    )
    result = interpret(
        findings,
        automatic.info,
        automatic.thresholds,
        marked_af=draft.declared[AF.name],
        is_rejected=partial(_is_dismissed, draft=draft) if draft.dismissed else None,
    )
    return replace(result, edit_count=journal.edit_count)


def _is_dismissed(episode: Episode, draft: Draft) -> bool:
    """A later edit may shift an episode's ends. One that grew to twice the rejected time is news again."""
    rejected_s = sum(
        max(min(end, episode.end) - max(start, episode.start), 0)
        for kind, start, end in draft.dismissed
        if kind == episode.kind
    )
    return rejected_s > episode.duration / 2


def _waves(edited: Findings, automatic: Result) -> WaveTrend | None:
    """Without the averages that hold a normal beat which has since been relabelled, moved or deleted."""
    trend = automatic.waves
    if trend is None:
        return None
    was_normal = among(trend.beats, automatic.peaks[automatic.labels == "N"])
    is_normal = among(trend.beats, edited.peaks[edited.labels == "N"])
    kept = ~np.any(was_normal & ~is_normal, axis=1)
    return WaveTrend(*(getattr(trend, column.name)[kept] for column in fields(trend)))


def _blocked_p(draft: Draft, automatic: Findings, time_scale: float) -> Samples | None:
    """Without those of a block that a person has taken away or hidden, or that lead to a beat they added."""
    samples = automatic.blocked_p
    if samples is None or not len(samples):
        return samples
    edited = draft.findings
    unblocked = without(automatic.spans.union(BLOCKS), edited.spans.union(BLOCKS))
    hidden = without(edited.beatless, automatic.beatless)
    added = edited.peaks[~among(edited.peaks, automatic.peaks)] / draft.fs
    conducted = np.column_stack([added - LONGEST_PR_S / time_scale, added])
    times = samples / draft.fs
    return samples[~overlap(merged(np.concatenate([unblocked, hidden, conducted])), times, times)]


def _rhythm(draft: Draft, automatic: Findings, duration_s: float) -> Rhythm | None:
    """The automatic verdict stands until an edit of the spans speaks against it."""
    if automatic.rhythm is None:
        return None
    spans = draft.findings.spans
    unreadable = spans[UNREADABLE.name]

    def prevails(time: Spans) -> bool:
        return total_s(without(time, unreadable)) > (duration_s - total_s(unreadable)) / 2

    def has_changed(*kinds: str) -> bool:
        return not np.array_equal(spans.union(kinds), automatic.spans.union(kinds))

    more_unreadable_s = total_s(unreadable) - total_s(automatic.spans[UNREADABLE.name])
    mostly_unreadable = total_s(unreadable) > duration_s / 2
    runs = draft.declared.union(name for name, kind in KINDS.items() if kind.label)
    others = [kind for kind in RHYTHM_KINDS if kind != AF.name]
    vf = VENTRICULAR_FIBRILLATION.name
    if mostly_unreadable and more_unreadable_s > 0:
        return "unreadable"
    if has_changed(AF.name) and prevails(spans[AF.name]):
        return "af"
    if prevails(without(draft.declared[SINUS], spans.union([*RHYTHM_KINDS, vf]))):
        return "sinus"
    is_marked_other = has_changed(*others) or bool(len(runs))
    overruled = {
        "af": has_changed(AF.name),
        "unreadable": more_unreadable_s < 0 and not mostly_unreadable,
        "sinus": len(spans[vf]) > len(automatic.spans[vf])
        or (is_marked_other and prevails(merged(np.concatenate([spans.union(RHYTHM_KINDS), runs])))),
    }
    return "other" if overruled.get(automatic.rhythm) else automatic.rhythm
