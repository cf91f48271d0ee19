"""The figures of a whole recording."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import schema
from .episodes import Shown, ectopic_runs, is_ventricular_tachycardia, spans_in, without_p_waves
from .findings import Findings, Rhythm
from .hours import Hour, hours_of, readable_time
from .hrv import HRV, measure_hrv
from .inputs import Info
from .intervals import RATE_INTERVALS, Intervals
from .spans import Spans, merged, overlap, total_s
from .thresholds import Thresholds
from .waves import summarise_waves

__all__: list[str] = []


@dataclass(frozen=True)
class Ectopy:
    """The beats of one class, and how often they come alone, in twos, and in runs of three or more."""

    beats: int
    singles: int
    couplets: int
    runs: int
    longest_run: int


@dataclass(frozen=True)
class Tally:
    """How often a kind of finding comes with one detail, and for how long in all and at most."""

    kind: str
    detail: str
    count: int
    total_s: float
    longest_s: float


@dataclass(frozen=True)
class Summary:
    """The figures of a recording, defined in docs/holter.md. One that cannot be had is None."""

    duration_s: float
    analysable_s: float
    beats: int
    normal_beats: int
    unclassified_beats: int
    lowest_bpm: float | None
    lowest_at_s: float | None
    mean_bpm: float | None
    highest_bpm: float | None
    highest_at_s: float | None
    pauses: int
    longest_pause_s: float | None
    silent_spans: int
    af_s: float
    af_burden_percent: float | None
    ventricular: Ectopy
    supraventricular: Ectopy
    hrv: HRV
    hours: tuple[Hour, ...] = field(repr=False)
    # The rest is None in a result that was stored in format 1.
    rhythm: Rhythm | None = None
    mean_quality: float | None = None
    paced_beats: int | None = None
    ventricular_fibrillations: int | None = None
    ventricular_fibrillation_s: float | None = None
    ventricular_tachycardias: int | None = None
    longest_ventricular_tachycardia_s: float | None = None
    fastest_ventricular_tachycardia_bpm: float | None = None
    longest_silent_s: float | None = None
    doubtful_fibrillation_spans: int | None = None
    pr_ms: float | None = None
    qrs_ms: float | None = None
    qt_ms: float | None = None
    qtc_ms: float | None = None
    longest_qtc_ms: float | None = None
    longest_qtc_at_s: float | None = None
    # These need a unit. A file and the bare array of its samples have equal summaries all the same.
    lowest_st_mv: float | None = field(default=None, compare=False)
    highest_st_mv: float | None = field(default=None, compare=False)
    st_absent: str | None = field(default=None, compare=False)
    # The rest is None in a result that was stored in format 1 or 2.
    flags: tuple[str, ...] | None = None
    pr_at_70_ms: float | None = None
    narrow_qtc_ms: float | None = None
    short_af_s: float | None = None
    af_lowest_bpm: float | None = None
    af_mean_bpm: float | None = None
    af_highest_bpm: float | None = None
    flutter_s: float | None = None
    flutter_burden_percent: float | None = None
    av_block_2_s: float | None = None
    av_block_3_s: float | None = None
    blocked_p_waves: int | None = None
    block_judged_percent: float | None = None
    paced_percent: float | None = None
    fusion_beats: int | None = None
    failures_to_capture: int | None = None
    tallies: tuple[Tally, ...] | None = field(default=None, repr=False)


def _ectopy(intervals: Intervals, label: str, af: Spans) -> Ectopy:
    first, last = ectopic_runs(intervals, label, af)
    if not len(first):
        return Ectopy(int(np.count_nonzero(intervals.labelled(label))), 0, 0, 0, 0)
    lengths = last - first + 1
    counts = np.bincount(np.minimum(lengths, 3), minlength=4).tolist()
    longest = int(lengths[lengths >= 3].max(initial=0))
    return Ectopy(int(intervals.labelled(label).sum()), counts[1], counts[2], counts[3], longest)


def _dangers(findings: Findings, shown: Shown, limits: Thresholds) -> dict[str, Any]:
    """The fields of the summary that tell of them."""
    runs = shown.get(schema.VENTRICULAR_RUN, [])
    tachycardias = [episode for episode in runs if is_ventricular_tachycardia(episode, limits)]
    silent = shown.get(schema.SILENT, [])
    figures = {
        "ventricular_tachycardias": len(tachycardias),
        "longest_ventricular_tachycardia_s": max((e.duration for e in tachycardias), default=None),
        "fastest_ventricular_tachycardia_bpm": max((e.rate_bpm or 0 for e in tachycardias), default=None),
        "silent_spans": len(silent),
        "longest_silent_s": max((span.duration for span in silent), default=None),
    }
    if schema.VENTRICULAR_FIBRILLATION.name not in findings.spans:
        return figures
    vf = findings.spans[schema.VENTRICULAR_FIBRILLATION.name]
    return figures | {
        "ventricular_fibrillations": len(vf),
        "ventricular_fibrillation_s": total_s(vf),
        "doubtful_fibrillation_spans": len(shown.get(schema.DOUBTFUL_FIBRILLATION, ())),
    }


def _percent(part: float | None, whole: float) -> float | None:
    return 100 * part / whole if part is not None and whole else None


def _rates_in_af(intervals: Intervals, af: Spans) -> dict[str, Any]:
    """The ventricular rate in AF, however short."""
    if not len(af):
        return {}
    figures = {}
    middles = intervals.times[:-1] + intervals.rr / 2
    rr = intervals.rr[intervals.readable & overlap(af, middles, middles)]
    if len(rr):
        figures["af_mean_bpm"] = 60 / float(rr.mean())
    times, rates = intervals.running_rate
    reach_s = 30 * RATE_INTERVALS / rates
    span = (np.searchsorted(af[:, 0], times, "right") - 1).clip(0)
    rates = rates[(af[span, 0] <= times - reach_s + 1e-6) & (times + reach_s - 1e-6 <= af[span, 1])]
    if len(rates):
        figures |= {"af_lowest_bpm": float(rates.min()), "af_highest_bpm": float(rates.max())}
    return figures


def _block_judged_s(findings: Findings, duration_s: float) -> float | None:
    """The readable time in which P waves can be seen."""
    if schema.NO_P_WAVES.name not in findings.spans:
        return None
    hidden = findings.spans.union([schema.NO_P_WAVES.name, schema.AF.name, schema.FLUTTER.name])
    unjudged = merged(np.concatenate([hidden, findings.beatless]))
    return max(duration_s - total_s(unjudged.clip(0, duration_s)), 0.0)


def _atria_and_pacing(findings: Findings, shown: Shown, info: Info, analysable_s: float) -> dict[str, Any]:
    def seconds(kind: schema.Kind) -> float | None:
        return total_s(readable_time(kind, shown, findings)) if kind.name in findings.spans else None

    def tagged(name: str) -> int | None:
        tags = findings.beats.get(name)
        return None if tags is None else int(np.count_nonzero(tags))

    failure = schema.FAILURE_TO_CAPTURE
    return {
        "short_af_s": total_s(readable_time(schema.SHORT_AF, shown, findings)),
        "flutter_s": seconds(schema.FLUTTER),
        "flutter_burden_percent": _percent(seconds(schema.FLUTTER), analysable_s),
        "av_block_2_s": seconds(schema.AV_BLOCK_2),
        "av_block_3_s": seconds(schema.AV_BLOCK_3),
        "blocked_p_waves": None if findings.blocked_p is None else len(findings.blocked_p),
        "block_judged_percent": _percent(_block_judged_s(findings, info.duration_s), analysable_s),
        "paced_beats": tagged("paced"),
        "paced_percent": _percent(tagged("paced"), len(findings.beats)),
        "fusion_beats": tagged("fusion"),
        "failures_to_capture": len(shown.get(failure, ())) if failure.name in findings.spans else None,
    }


def tallies_of(shown: Shown) -> tuple[Tally, ...]:
    durations: dict[tuple[str, str], list[float]] = {}
    for kind, episodes in shown.items():
        for episode in episodes:
            durations.setdefault((kind.name, episode.detail), []).append(episode.duration)
    return tuple(Tally(*key, len(each), math.fsum(each), max(each)) for key, each in durations.items())


def flags_of(figures: Mapping[str, Any], limits: Thresholds) -> tuple[str, ...]:
    """The flags that the fields of a summary raise."""
    raised = (
        flag
        for flag in schema.FLAGS.values()
        if (value := figures.get(flag.figure)) is not None and value > getattr(limits, flag.limit)
    )
    return tuple(flag.name for flag in raised)


def summarise(
    info: Info, findings: Findings, intervals: Intervals, shown: Shown, limits: Thresholds
) -> Summary:
    unled = without_p_waves(findings, spans_in(shown, schema.AF))
    hours = hours_of(info, findings, intervals, shown)
    analysable_s = math.fsum(hour.analysable_s for hour in hours)
    af_s = math.fsum(hour.af_s for hour in hours)
    rr = intervals.rr[intervals.readable]
    pauses = intervals.rr[intervals.pause]
    times, rates = intervals.running_rate
    quality = findings.quality
    waves = summarise_waves(findings.waves, info)
    return Summary(
        duration_s=info.duration_s,
        analysable_s=analysable_s,
        beats=len(intervals.times),
        normal_beats=int(np.count_nonzero(intervals.labelled("N"))),
        unclassified_beats=int(np.count_nonzero(intervals.labelled("Q"))),
        lowest_bpm=float(rates.min()) if len(rates) else None,
        lowest_at_s=float(times[rates.argmin()]) if len(rates) else None,
        mean_bpm=float(60 / (rr.sum() / len(rr))) if len(rr) else None,
        highest_bpm=float(rates.max()) if len(rates) else None,
        highest_at_s=float(times[rates.argmax()]) if len(rates) else None,
        pauses=len(pauses),
        longest_pause_s=float(pauses.max()) if len(pauses) else None,
        af_s=af_s,
        af_burden_percent=_percent(af_s, analysable_s),
        ventricular=_ectopy(intervals, "V", unled),
        supraventricular=_ectopy(intervals, "S", unled),
        hrv=measure_hrv(intervals, info),
        hours=hours,
        rhythm=findings.rhythm,
        mean_quality=float(quality.sum(dtype=np.float64)) / len(quality)
        if quality is not None and len(quality)
        else None,
        flags=flags_of(waves, limits),
        tallies=tallies_of(shown),
        **_dangers(findings, shown, limits),
        **_rates_in_af(intervals, findings.spans[schema.AF.name]),
        **_atria_and_pacing(findings, shown, info, analysable_s),
        **waves,
    )
