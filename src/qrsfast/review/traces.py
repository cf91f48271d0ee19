"""What the page draws against time: the trend of the overview, and stretches of ECG with their marks."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..holter.schema import COLUMNS
from ..holter.spans import Spans, merged
from ..holter.storage.edit_kinds import EVENT
from .case import Case
from .recording import Signal, level, packed

__all__: list[str] = []

LONGEST_STRIP_S = 600
MOST_POINTS = 8000
MOST_BINS = 4000
NARROW_BIN_S = 3.0  # below this, some bins hold no beat


def _reaching(spans: Spans, start: float, end: float) -> NDArray[np.bool_]:
    return (spans[:, 1] >= start) & (spans[:, 0] <= end)


def _numbers(values: NDArray[np.float64]) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.round(1).tolist()]


def _rates_at(case: Case, times: NDArray[np.float64]) -> NDArray[np.float64]:
    """That of the interval in which each time lies."""
    ends = np.searchsorted(case.derived.intervals.times, times)
    rates: NDArray[np.float64] = 60 / np.r_[case.derived.rr_before, np.nan][ends]
    return rates


def trend(case: Case, start: float, end: float, bins: int) -> dict[str, Any]:
    """The rates and ectopic beats of each bin. Spans less than a bin apart are joined."""
    if not (start < end and 1 <= bins <= MOST_BINS):
        raise ValueError(f"a trend must start before it ends, and have from 1 to {MOST_BINS} bins")
    edges = np.linspace(start, end, bins + 1)
    intervals = case.derived.intervals
    lowest, mean, highest = intervals.rates_between(edges)
    if (end - start) / bins * case.state.result.info.time_scale < NARROW_BIN_S:
        mean = np.where(np.isnan(mean), _rates_at(case, (edges[:-1] + edges[1:]) / 2), mean)
        lowest = highest = np.full(bins, np.nan)
    events = [event.time_s for event in case.state.result.events if start <= event.time_s <= end]
    return {
        "start": start,
        "end": end,
        "lowest": _numbers(lowest),
        "mean": _numbers(mean),
        "highest": _numbers(highest),
        "counts": {
            label: np.diff(np.searchsorted(intervals.times[intervals.labels == label], edges)).tolist()
            for label in "VS"
        },
        "spans": {
            kind: merged(found[_reaching(found, start, end)], within=(end - start) / bins).tolist()
            for kind, found in case.derived.spans.items()
        }
        | ({EVENT: [[time, time] for time in events]} if case.state.result.events else {}),
    }


def _extremes(signal: Signal, step: int) -> Signal:
    """The lowest and highest of each `step` samples, in the order in which they come."""
    rows = signal[: len(signal) // step * step].reshape(-1, step, signal.shape[1])
    places = np.sort([rows.argmin(axis=1), rows.argmax(axis=1)], axis=0).transpose(1, 0, 2)
    return np.take_along_axis(rows, places, axis=1).reshape(-1, signal.shape[1])


def _signal(case: Case, first: int, count: int) -> dict[str, Any] | None:
    if not case.recording:
        return None
    signal = case.recording.read(first, count)
    signal -= level(signal[:: max(count // 1000, 1)], axis=0)
    samples_a_point = 1.0
    if count > MOST_POINTS:
        step = math.ceil(2 * count / MOST_POINTS)
        signal = _extremes(signal, step)
        samples_a_point = step / 2
    fs = case.state.result.info.fs
    return {"start": first / fs, "step": samples_a_point / fs, "leads": [packed(lead) for lead in signal.T]}


def _beats(case: Case, first: int, after: int) -> list[dict[str, Any]]:
    """With one more on either side, for its interval. `was` is a beat's automatic label."""
    automatic = case.state.automatic
    table = case.derived.findings.beats
    low, high = np.searchsorted(table["peaks"], [first, after])
    shown = slice(max(low - 1, 0), high + 1)
    peaks = table["peaks"][shown]
    before = slice(*np.searchsorted(automatic.peaks, [peaks[0], peaks[-1] + 1])) if len(peaks) else slice(0)
    was = dict(zip(automatic.peaks[before].tolist(), automatic.labels[before].tolist(), strict=True))
    columns = {COLUMNS[name].heading: values[shown].tolist() for name, values in table.columns.items()}
    columns["was"] = [was.get(sample) for sample in peaks.tolist()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _episodes(case: Case, start: float, end: float) -> list[dict[str, Any]]:
    """The worst come last, to be drawn over the others."""
    found = []
    for kind, episodes in reversed(case.derived.shown.items()):
        spans = case.derived.spans[kind.name]
        for index in np.flatnonzero(_reaching(spans, start, end)):
            episode = episodes[index]
            title = kind.title_with(episode.detail)
            found.append({"kind": kind.name, "start": episode.start, "end": episode.end, "title": title})
    return found


def strip(case: Case, start: float, end: float) -> dict[str, Any]:
    """The signal of a stretch, and all that is marked in it."""
    result = case.state.result
    fs = result.info.fs
    if not (0 <= start <= result.info.duration_s and 0 < end - start <= LONGEST_STRIP_S):
        raise ValueError(f"a strip must start within the recording and last up to {LONGEST_STRIP_S} s")
    first = math.floor(start * fs)
    after = math.ceil(end * fs) + 1
    blocked = np.empty(0) if result.blocked_p is None else result.blocked_p
    return {
        "start": start,
        "end": end,
        "signal": _signal(case, first, after - first),
        "beats": _beats(case, first, after),
        "spans": _episodes(case, start, end),
        "blocked_p": (blocked[slice(*np.searchsorted(blocked, [first, after]))] / fs).tolist(),
        "events": [{"time": e.time_s, "note": e.note} for e in result.events if start <= e.time_s <= end],
    }
