"""The queue of what deserves a look: dangerous episodes, events, doubtful beats, and the other episodes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..holter import Episode, schema
from ..holter.diary import Event
from ..holter.edits.draft import among
from ..holter.edits.state import State
from ..holter.intervals import Intervals
from ..holter.storage.edit_kinds import DOUBTFUL_BEAT, EVENT, Add, Confirm, Mark, Move, Relabel, Tag
from .case import Case

__all__: list[str] = []

Seen = set[tuple[str, float, float]]

LAST_URGENT = schema.SHORT_AF  # the kinds up to this one come before events and beats
MOST_LISTED = 100  # of a section; the others move up as these are dealt with
SURE_CONFIDENCE = 0.9
MISSED_BEAT_RR = (1.75, 2.25)  # an interval over each of its neighbours
EXTRA_BEAT_RR = 0.4  # likewise
EARLY_RR = 0.85  # an interval over the one before it
STEADY_SHARE = 0.2  # by which two intervals in a row may differ


def order() -> list[str]:
    kinds = [name for name, kind in schema.ALL_KINDS.items() if kind.shown]
    after = kinds.index(LAST_URGENT.name) + 1
    return [*kinds[:after], EVENT, DOUBTFUL_BEAT, *kinds[after:]]


def sections(case: Case) -> list[dict[str, Any]]:
    """Each has its `total`, the number still `open`, and its worst open items followed by confirmed ones."""
    state = case.state
    edits = [entry.edit for entry in state.journal.done]
    seen = {(edit.kind, edit.start, edit.end) for edit in edits if isinstance(edit, Confirm | Mark)}
    time_scale = state.result.info.time_scale
    found = {
        kind.name: _section(kind.name, _episodes(kind, episodes, time_scale), seen)
        for kind, episodes in case.derived.shown.items()
    }
    found[EVENT] = _section(EVENT, _events(state.result.events), seen)
    found[DOUBTFUL_BEAT] = _beats(state, case.derived.intervals)
    names = order()
    return [
        found[name] | {"urgent": index <= names.index(EVENT)}
        for index, name in enumerate(names)
        if name in found and found[name]["total"]
    ]


def _section(kind: str, items: list[dict[str, Any]], seen: Seen) -> dict[str, Any]:
    for item in items:
        item["confirmed"] = (kind, item["start"], item["end"]) in seen
    waiting = [item for item in items if not item["confirmed"]]
    confirmed = [item for item in items if item["confirmed"]]
    listed = waiting[:MOST_LISTED] + confirmed[:MOST_LISTED]
    return {"kind": kind, "total": len(items), "open": len(waiting), "items": listed}


def _episodes(kind: schema.Kind, episodes: list[Episode], time_scale: float) -> list[dict[str, Any]]:
    def gravity(e: Episode) -> tuple[float, float]:
        if kind.label:
            return e.beats, -e.duration
        return bool(e.detail) and kind.is_dangerous(e.detail, e.duration * time_scale), e.duration

    return [
        {
            "start": e.start,
            "end": e.end,
            "beats": e.beats,
            "rate_bpm": e.rate_bpm,
            "reason": e.detail and kind.detail_title(e.detail),
        }
        for e in sorted(episodes, key=gravity, reverse=True)
    ]


def _events(events: tuple[Event, ...]) -> list[dict[str, Any]]:
    """Those near the worst findings first."""
    ranks = {name: kind.rank for name, kind in schema.ALL_KINDS.items()}
    return [
        {"start": e.time_s, "end": e.time_s, "rate_bpm": e.rate_bpm, "rhythm": e.rhythm, "reason": e.note}
        for e in sorted(events, key=lambda event: ranks.get(event.rhythm or "", len(ranks)))
    ]


def _checked(state: State) -> NDArray[np.bool_]:
    """Whether a person has labelled, placed or confirmed each beat on its own."""
    samples = [np.empty(0, np.int64)]
    for edit in (entry.edit for entry in state.journal.done):
        if isinstance(edit, Relabel | Tag | Add):
            samples.append(edit.samples)
        elif isinstance(edit, Move):
            samples.append(np.array([edit.to]))
        elif isinstance(edit, Confirm) and edit.kind == DOUBTFUL_BEAT:
            samples.append(np.array([round(edit.start * state.result.info.fs)]))
    return among(state.result.peaks, np.sort(np.concatenate(samples)))


def _doubts(state: State, intervals: Intervals) -> dict[str, NDArray[np.float64]]:
    """For each reason, how much it speaks against each beat: 0 not at all, up to 1."""
    result = state.result
    places = result.groups + 1
    ventricular = result.labels == "V"
    ventricular_share = np.bincount(places, ventricular)[places] / np.bincount(places)[places]
    outvoted = (result.groups >= 0) & (np.abs(ventricular - ventricular_share) > 0.8)
    unclassified = (result.labels == "Q") & (result.confidence < 1)
    if result.paced is not None:
        unclassified &= ~result.paced
    rare = result.groups < 0
    before, earlier, own, later, after = _intervals_around(intervals)
    early = own < EARLY_RR * earlier
    in_time = ~early & ~np.roll(ventricular, 1)  # after a V beat, the interval before is itself a short one
    usual = np.minimum(earlier, after)  # one of them may be a pause
    low, high = MISSED_BEAT_RR
    after_gap = (low * np.maximum(earlier, later) < own) & (own < high * np.minimum(earlier, later))
    after_gap &= np.maximum(np.abs(before / earlier - 1), np.abs(after / later - 1)) < STEADY_SHARE
    after_gap[1:] &= (result.labels[:-1] == "N") & ~intervals.fibrillating
    if result.blocked_p is not None:
        ends = np.searchsorted(result.peaks, result.blocked_p)
        after_gap[ends[ends < len(after_gap)]] = False
    unsure = result.confidence < SURE_CONFIDENCE
    return {
        "hardly a beat": np.where(unsure, 1 - result.confidence.astype(float) / 2, 0),
        "unclassified": 0.5 * unclassified,
        "rare shape, not early": 0.4 * (rare & ventricular & in_time),
        "one missed before it?": 0.35 * after_gap,
        "unlike its group's label": 0.3 * outvoted,
        "very early: no beat?": 0.25 * (own < EXTRA_BEAT_RR * usual) * (own + later < 1.2 * usual),
        "rare shape, early: V?": 0.2 * (rare & ~ventricular & early),
        "rare shape": 0.1 * (rare & ventricular),
    }


def _intervals_around(intervals: Intervals) -> list[NDArray[np.float64]]:
    """Five intervals in a row for each beat, which ends the third. NaN stands for an unreadable one."""
    rr = np.pad(np.where(intervals.readable, intervals.rr, np.nan), 3, constant_values=np.nan)
    return [rr[shift : shift + len(intervals.peaks)] for shift in range(5)]


def _beats(state: State, intervals: Intervals) -> dict[str, Any]:
    doubts = _doubts(state, intervals)
    waiting = np.flatnonzero(
        np.logical_or.reduce([doubt > 0 for doubt in doubts.values()]) & ~_checked(state)
    )
    table = np.array([doubt[waiting] for doubt in doubts.values()])
    worst = np.argsort(-table.max(axis=0), kind="stable")[:MOST_LISTED]
    reasons = list(doubts)
    items = [
        {
            "start": float(intervals.times[index]),
            "end": float(intervals.times[index]),
            "sample": int(state.result.peaks[index]),
            "label": str(state.result.labels[index]),
            "reason": reasons[reason],
            "confirmed": False,
        }
        for index, reason in zip(waiting[worst], table[:, worst].argmax(axis=0), strict=True)
    ]
    return {"kind": DOUBTFUL_BEAT, "total": len(waiting), "open": len(waiting), "items": items}
