"""Turns what the page asks for into edits. It may name beats by a span or a group, and places by a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..detection import detect
from ..holter.edits.session import ConflictError
from ..holter.spans import overlap
from .case import Case
from .recording import level

__all__: list[str] = []

SNAP_S = 0.06
LEVEL_S = 0.3
SAME_BEAT_S = 0.15
WARM_UP_S = 10
LONGEST_SEARCH_S = 3600


def check_revision(case: Case, request: dict[str, Any]) -> None:
    """Only a page that shows the stored state may act on it."""
    if request.get("revision") != case.state.revision:
        raise ConflictError("the result has changed since this page read it")


def perform(case: Case, request: dict[str, Any]) -> None:
    check_revision(case, request)
    if request.get("action") == "undo":
        case.session.undo()
    elif request.get("action") == "redo":
        case.session.redo()
    else:
        case.session.make(_with_samples(case, request))


def _with_samples(case: Case, request: dict[str, Any]) -> dict[str, Any]:
    result = case.state.result
    if "within" in request:
        start, end = _span(case, request["within"])
        times = case.derived.intervals.times
        samples = result.peaks[(start <= times) & (times <= end)]
        if not len(samples):
            raise ValueError("there is no beat in the selection")
    elif "of_group" in request:
        samples = result.peaks[result.groups == int(request["of_group"])]
    elif "near" in request:
        samples = np.array([_largest_deflection(case, float(request["near"]))])
    elif "found_within" in request:
        samples = _missing_beats(case, *_span(case, request["found_within"]))
    else:
        return request
    return request | {"samples": samples}


def _span(case: Case, values: Any) -> tuple[float, float]:
    start, end = map(float, values)
    if not 0 <= start < end <= case.state.result.info.duration_s:
        raise ValueError("a span must start before it ends, and lie within the recording")
    return start, end


def _largest_deflection(case: Case, time: float) -> int:
    info = case.state.result.info
    if not 0 <= time <= info.duration_s:
        raise ValueError("a beat must lie within the recording")
    middle = round(time * info.fs)
    if not case.recording:
        return middle
    fs = info.fs / case.recording.time_scale
    wide = round(LEVEL_S * fs)
    reach = round(SNAP_S * fs)
    signal = case.recording.read(middle - wide, 2 * wide + 1)
    energy = np.nansum((signal - level(signal, axis=0)) ** 2, axis=1)[wide - reach : wide + reach + 1]
    return middle - reach + int(energy.argmax()) if energy.any() else middle


def _missing_beats(case: Case, start: float, end: float) -> NDArray[np.int64]:
    """What the detector finds in a span and the result lacks, as after unmarking unreadable signal."""
    if end - start > LONGEST_SEARCH_S:
        raise ValueError(f"beats are searched for in up to {LONGEST_SEARCH_S // 60} minutes at a time")
    recording = case.signal()
    draft = case.state.draft
    first = max(round((start - WARM_UP_S) * draft.fs), 0)
    signal = recording.source.read(first, round((end + WARM_UP_S) * draft.fs))
    found = first + detect(signal, draft.fs, species=case.state.result.info.species)
    times = found / draft.fs
    wanted = (start <= times) & (times <= end)
    wanted &= ~overlap(draft.findings.beatless, times, times)
    reach = SAME_BEAT_S * draft.fs / recording.time_scale
    known = draft.findings.peaks
    wanted &= np.searchsorted(known, found - reach) == np.searchsorted(known, found + reach)
    if not wanted.any():
        raise ValueError("the detector finds no further beat in the readable part of the selection")
    return found[wanted]
