"""From an automatic result and its journal to the corrected result."""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from ..edits.draft import Draft, among
from ..edits.files import EDITS, read_bytes
from ..edits.journal import Journal, fingerprint, parse
from ..episodes import Episode
from ..findings import Findings, Rhythm
from ..interpretation import findings_of, interpret
from ..result import Result
from ..spans import total_s, without
from ..waves import WaveTrend

__all__: list[str] = []


def journal_of(automatic: Result, stored: bytes, folder: Path) -> Journal:
    """The stored journal, or an empty one. Raises ValueError if it is not this result's."""
    analysis = fingerprint(automatic)
    journal = parse(stored, folder) if stored else Journal(analysis)
    if journal.analysis != analysis:
        raise ValueError(
            f"{folder / EDITS} holds the edits of another analysis; put that result back, or move the file "
            "away to get the automatic result"
        )
    return journal


def replay(automatic: Result, journal: Journal) -> Draft:
    draft = Draft(findings_of(automatic), automatic.info.fs)
    for entry in journal.done:
        draft = entry.edit.apply(draft)
    return draft


def result_of(draft: Draft, automatic: Result, journal: Journal) -> Result:
    """Interpret the edited findings again. Without an edit, the result is the stored one to the letter."""
    if not journal.edit_count:
        return automatic
    rhythm = _rhythm(draft.findings, findings_of(automatic), automatic.info.duration_s)
    findings = replace(draft.findings, rhythm=rhythm, waves=_waves(draft.findings, automatic))
    result = interpret(findings, automatic.info, automatic.thresholds)
    episodes = result.episodes
    if draft.dismissed:
        episodes = [episode for episode in episodes if not _is_dismissed(episode, draft)]
    return replace(result, episodes=episodes, edit_count=journal.edit_count)


def corrected(automatic: Result, folder: Path) -> Result:
    """The result with the edits that its folder holds."""
    journal = journal_of(automatic, read_bytes(folder), folder)
    return result_of(replay(automatic, journal), automatic, journal)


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


def _rhythm(edited: Findings, automatic: Findings, duration_s: float) -> Rhythm | None:
    """The automatic verdict stands until an edit of the spans speaks against it."""
    if automatic.rhythm is None:
        return None
    af_changed = not np.array_equal(edited.spans["af"], automatic.spans["af"])
    unreadable_s = total_s(edited.spans["unreadable"])
    more_unreadable_s = unreadable_s - total_s(automatic.spans["unreadable"])
    mostly_unreadable = unreadable_s > duration_s / 2
    mostly_af = (
        total_s(without(edited.spans["af"], edited.spans["unreadable"])) > (duration_s - unreadable_s) / 2
    )
    if mostly_unreadable and more_unreadable_s > 0:
        return "unreadable"
    if af_changed and mostly_af:
        return "af"
    overruled = {
        "af": af_changed,
        "unreadable": more_unreadable_s < 0 and not mostly_unreadable,
        "sinus": len(edited.spans["ventricular_fibrillation"])
        > len(automatic.spans["ventricular_fibrillation"]),
    }
    return "other" if overruled.get(automatic.rhythm) else automatic.rhythm
