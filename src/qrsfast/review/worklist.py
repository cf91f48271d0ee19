"""The queue of what deserves a look: dangerous episodes, then doubtful beats, then the other episodes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..holter import Episode, schema
from ..holter.editing.session import State
from ..holter.edits.actions import ALL_KINDS, DOUBTFUL_BEAT, Add, Confirm, Mark, Move, Relabel
from ..holter.edits.draft import among
from ..holter.intervals import Intervals
from .case import Case

__all__: list[str] = []

DANGEROUS = (
    schema.VENTRICULAR_FIBRILLATION.name,
    schema.SILENT.name,
    schema.VENTRICULAR_RUN.name,
    schema.PAUSE.name,
    schema.DOUBTFUL_FIBRILLATION.name,
    schema.AF.name,
)
ORDER = (*DANGEROUS, DOUBTFUL_BEAT, *(kind for kind in schema.KINDS if kind not in DANGEROUS))
MOST_LISTED = 100  # of a section; the others move up as these are dealt with
SURE_CONFIDENCE = 0.9
MISSED_BEAT_RR = (1.75, 2.25)  # an interval over each of its neighbours
EXTRA_BEAT_RR = 0.4  # likewise
EARLY_RR = 0.85  # an interval over the one before it
STEADY_SHARE = 0.2  # by which two intervals in a row may differ


def sections(case: Case) -> list[dict[str, Any]]:
    """Each has its `total`, the number still `open`, and its worst open items followed by confirmed ones."""
    state = case.state
    edits = [entry.edit for entry in state.journal.done]
    seen = {(edit.kind, edit.start, edit.end) for edit in edits if isinstance(edit, Confirm | Mark)}
    episodes: dict[str, list[Episode]] = {name: [] for name in ALL_KINDS}
    for episode in state.result.episodes:
        episodes[episode.kind].append(episode)
    for kind in (schema.SILENT, schema.DOUBTFUL_FIBRILLATION):
        episodes[kind.name] = [
            Episode(kind.name, start, end, 0, None) for start, end in case.spans()[kind.name].tolist()
        ]
    found = {name: _episodes(kind, episodes[name], seen) for name, kind in ALL_KINDS.items()}
    found[DOUBTFUL_BEAT] = _beats(state, case.intervals())
    return [found[name] for name in ORDER if found[name]["total"]]


def _episodes(
    kind: schema.Kind, episodes: list[Episode], seen: set[tuple[str, float, float]]
) -> dict[str, Any]:
    episodes.sort(key=lambda e: (-e.beats if kind.label else 0, e.duration if kind.label else -e.duration))
    waiting = [e for e in episodes if (e.kind, e.start, e.end) not in seen]
    confirmed = [e for e in episodes if (e.kind, e.start, e.end) in seen]
    items = [
        {"start": e.start, "end": e.end, "beats": e.beats, "rate_bpm": e.rate_bpm, "confirmed": done}
        for done, listed in ((False, waiting), (True, confirmed))
        for e in listed[:MOST_LISTED]
    ]
    return {"kind": kind.name, "total": len(episodes), "open": len(waiting), "items": items}


def _checked(state: State) -> NDArray[np.bool_]:
    """Whether a person has labelled, placed or confirmed each beat on its own."""
    samples = [np.empty(0, np.int64)]
    for edit in (entry.edit for entry in state.journal.done):
        if isinstance(edit, Relabel | Add):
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
