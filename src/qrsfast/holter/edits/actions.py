"""What each kind of edit asks of a draft, and what it does to it."""

import math

import numpy as np

from ..contents import Contents, findings_of
from ..episodes import shown_episodes
from ..schema import (
    AF,
    ALL_KINDS,
    BIGEMINY,
    OTHER_RHYTHM,
    PAUSE,
    SHORT_AF,
    TRIGEMINY,
    UNREADABLE,
    VENTRICULAR_FIBRILLATION,
)
from ..spans import overlap
from ..storage.edit_kinds import (
    SINUS,
    Add,
    ChooseStrip,
    Delete,
    DropStrip,
    Edit,
    Mark,
    Move,
    Note,
    Reject,
    Relabel,
    RelabelGroup,
    Samples,
    Sign,
    SpanEdit,
    Tag,
    Unmark,
)
from .draft import Draft, positions, span

__all__: list[str] = []

CLOSEST_BEATS_S = 0.03
LONGEST_STRIP_S = 60


def check(edit: Edit, draft: Draft, result: Contents) -> None:
    """Raise ValueError unless the edit can be made to the draft, whose result the person sees."""
    match edit:
        case Relabel() | Tag() | Delete():
            positions(result.peaks, edit.samples)
        case RelabelGroup() if not np.any(result.groups == edit.group):
            raise ValueError(f"there is no group {edit.group}; pass a value of result.groups")
        case Add():
            _check_room(edit.samples, draft, result)
        case Move():
            sample = np.array([edit.sample])
            positions(result.peaks, sample)
            _check_room(np.array([edit.to]), draft.without_beats(draft.indices(sample)), result)
        case Mark():
            _check_mark(edit, draft, result)
        case Unmark():
            _check_markable(edit, result)
        case Reject():
            _check_episode(edit, result)
        case Note():
            _check_note(edit, result)
        case ChooseStrip():
            _check_span(edit.start, edit.end, result)
            if edit.end - edit.start > LONGEST_STRIP_S:
                raise ValueError(f"a strip lasts up to {LONGEST_STRIP_S} s, not {edit.end - edit.start:g} s")
        case DropStrip() if all(strip.start != edit.start for strip in result.review.strips):
            raise ValueError(f"no chosen strip starts at {edit.start:g} s; see result.review.strips")
        case Sign() if not edit.reviewer:
            raise ValueError("a signature needs the reviewer's name")


def apply(edit: Edit, draft: Draft) -> Draft:
    """An edit that is no correction gives back the same draft."""
    match edit:
        case Relabel():
            return draft.labelled(draft.indices(edit.samples), edit.label)
        case RelabelGroup():
            return draft.labelled(draft.findings.beats["groups"] == edit.group, edit.label)
        case Tag():
            return draft.tagged(draft.indices(edit.samples), edit.column, edit.value)
        case Add():
            return draft.with_new_beats(edit.samples, edit.label)
        case Move():
            return draft.with_beat_at(draft.indices(np.array([edit.sample]))[0], edit.to)
        case Delete():
            return draft.without_beats(draft.indices(edit.samples))
        case Mark() if edit.kind == SINUS:
            return draft.marked_as_sinus(span(edit.start, edit.end))
        case Mark():
            spans = span(edit.start, edit.end)
            draft = draft.marked(ALL_KINDS[edit.kind], spans, edit.detail)
            return draft.declaring(AF.name, spans) if edit.kind == AF.name and edit.however_short else draft
        case Unmark():
            return draft.unmarked(ALL_KINDS[edit.kind], span(edit.start, edit.end))
        case Reject():
            return _rejected(edit, draft)
    return draft


def _rejected(edit: Reject, draft: Draft) -> Draft:
    """Without what the episode rests on, so that the summary agrees with the episodes that are left."""
    kind = AF if edit.kind == SHORT_AF.name else ALL_KINDS[edit.kind]
    spans = span(edit.start, edit.end)
    if kind.spans:
        return draft.unmarked(kind, spans)
    if kind is PAUSE:
        margin = 0.5 / draft.fs  # the intervals on either side stay readable
        return draft.marked(UNREADABLE, span(edit.start + margin, edit.end - margin))
    if label := "V" if kind in (BIGEMINY, TRIGEMINY) else kind.label:
        return draft.labelled(draft.within(spans, label), "Q").declaring(None, spans)
    return draft.dismissing((edit.kind, edit.start, edit.end))


def _check_episode(edit: Reject, result: Contents) -> None:
    shown = shown_episodes(findings_of(result), result.episodes, result.peaks / result.info.fs)
    episodes = shown.get(ALL_KINDS[edit.kind], ()) if edit.kind in ALL_KINDS else ()
    if all((episode.start, episode.end) != (edit.start, edit.end) for episode in episodes):
        raise ValueError(
            f"there is no {edit.kind} from {edit.start:g} to {edit.end:g} s; pass one of result.episodes"
        )


def _check_span(start: float, end: float, result: Contents) -> None:
    duration_s = result.info.duration_s
    if not 0 <= start < end <= duration_s:
        raise ValueError(
            f"a span must start before it ends and lie within the recording's {duration_s:g} s, "
            f"not run from {start:g} to {end:g} s"
        )


def _check_note(edit: Note, result: Contents) -> None:
    if edit.kind and edit.kind not in ALL_KINDS:
        raise ValueError(f"a note is on a kind of episode or on a time, not on {edit.kind!r}")
    if not 0 <= edit.start <= edit.end <= result.info.duration_s:
        raise ValueError(f"a note must lie within the recording's {result.info.duration_s:g} s")


def _check_markable(edit: SpanEdit, result: Contents, *others: str) -> None:
    markable = [*(name for name, kind in ALL_KINDS.items() if kind.markable), *others]
    if edit.kind not in markable:
        raise ValueError(f"kind must be one of {', '.join(markable)}, not {edit.kind!r}")
    _check_span(edit.start, edit.end, result)


def _check_mark(edit: Mark, draft: Draft, result: Contents) -> None:
    _check_markable(edit, result, SINUS)
    kind = ALL_KINDS.get(edit.kind)
    details = [detail.name for detail in kind.details] if kind else []
    if edit.detail not in ("", *details) and kind is not OTHER_RHYTHM:
        choices = f"one of {', '.join(details)}" if details else "empty (a note can say more)"
        raise ValueError(f"the detail of {edit.kind} must be {choices}, not {edit.detail!r}")
    if kind and kind.beatless:
        return
    hidden = draft.findings.beatless
    if np.any((hidden[:, 0] <= edit.start) & (edit.end <= hidden[:, 1])):
        raise ValueError("a rhythm cannot lie in unreadable signal or fibrillation; unmark that first")
    least = result.thresholds.run_beats
    if kind and kind.label and draft.within(span(edit.start, edit.end)).sum() < least:
        raise ValueError(f"a run has at least {least} beats, and the span has fewer")


def _check_room(samples: Samples, draft: Draft, result: Contents) -> None:
    """Raise ValueError unless a beat can stand at each of the samples."""
    if samples[0] < 0 or samples[-1] >= result.info.length:
        raise ValueError(f"a beat must lie within the recording's {result.info.length:,} samples")
    times = samples / draft.fs
    for kind in (UNREADABLE, VENTRICULAR_FIBRILLATION):
        if overlap(draft.spans(kind.name), times, times).any():
            raise ValueError(f"no beat can lie in a span marked as {kind.title.lower()}; unmark it first")
    reach = math.ceil(CLOSEST_BEATS_S * draft.fs)
    peaks = draft.findings.peaks
    crowded = np.searchsorted(peaks, samples + reach) > np.searchsorted(peaks, samples - reach, "right")
    crowded[1:] |= np.diff(samples) < reach
    if crowded.any():
        raise ValueError(
            f"there is a beat within {1000 * CLOSEST_BEATS_S:g} ms of sample {samples[crowded][0]} already"
        )
