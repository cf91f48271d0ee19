"""Results made from known beats, so that episodes and figures are tested apart from detection."""

import math
from dataclasses import replace

import numpy as np

from qrsfast.holter import Event, Info, Thresholds
from qrsfast.holter.findings import Findings
from qrsfast.holter.interpretation import findings_of, interpret
from qrsfast.holter.schema import SPAN_KINDS
from qrsfast.holter.spans import overlap
from qrsfast.holter.tables import Beats, SpanTable

SHORT_NAMES = {
    "unreadable": "unreadable",
    "af": "af",
    "silent": "silent",
    "vf": "ventricular_fibrillation",
    "doubtful": "doubtful_fibrillation",
}


def result_of(
    peaks, labels, info, *, paced=(), fusion=(), blocked_p=(), spans=(), events=(), rhythm="sinus", **options
):
    """`paced` and `fusion` are indices of beats. Those in unreadable signal or fibrillation are dropped.

    `options` are thresholds and the spans of SHORT_NAMES. Any other span is (kind, start, end[, detail]).
    """
    table = SpanTable(frozenset(SPAN_KINDS))
    for short, kind in SHORT_NAMES.items():
        table = table.adding(kind, np.array(options.pop(short, ()), float).reshape(-1, 2))
    for kind, start, end, *detail in spans:
        table = table.adding(kind, np.array([[start, end]], float), *detail)
    times = peaks / info.fs
    kept = ~overlap(table.union(["unreadable", "silent"]), times, times)
    peaks, labels = peaks[kept], np.array(list(labels), "U1")[kept]
    columns = {
        "peaks": peaks,
        "labels": labels,
        "groups": (labels == "V").astype(np.int32),
        "confidence": np.linspace(0.5, 1, len(peaks), dtype=np.float32),
        "paced": np.isin(np.flatnonzero(kept), paced),
        "fusion": np.isin(np.flatnonzero(kept), fusion),
    }
    findings = Findings(
        Beats(columns),
        table,
        quality=np.linspace(0.5, 1, math.ceil(info.duration_s), dtype=np.float32),
        rhythm=rhythm,
        blocked_p=np.rint(np.array(blocked_p, float) * info.fs).astype(np.int64),
        events=tuple(Event(*event) for event in events),
    )
    return interpret(findings, info, Thresholds(**options))


def with_columns(result, **columns):
    findings = findings_of(result)
    changed = replace(findings, beats=findings.beats.with_columns(**columns))
    return interpret(changed, result.info, result.thresholds)


def from_intervals(rr, labels=None, fs=1000, time_of_day=None, **options):
    """The first beat is at 1 s, and the recording ends 1 s after the last."""
    peaks = np.rint(fs * np.cumsum([1, *rr])).astype(np.int64)
    info = Info("made", float(fs), int(peaks[-1]) + fs, ("II",), ("mV",), None, time_of_day)
    return result_of(peaks, labels or "N" * len(peaks), info, **options)


def from_labels(labels, **options):
    return from_intervals([0.8] * (len(labels) - 1), labels, **options)
