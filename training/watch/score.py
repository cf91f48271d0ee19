"""Scores the whole analysis on dangerous rhythms, bedside alarms and noise. Tallies of folds add up."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from scipy import signal as dsp

import qrsfast
from qrsfast.holter import Result

from .. import databases
from ..arrays import Array
from ..hazards import findings
from ..hazards.findings import covered_s, spans
from . import records

VENTRICULAR = ("VT", "VFL", "VF", "VFIB")
SHORTEST_EPISODE_S = 5
ALARMS = {"Asystole": "asystole", "Ventricular_Tachycardia": "VT", "Ventricular_Flutter_Fib": "VF"}
# An alarm is found by a finding from so long before it to so long after.
ALARM_WINDOW_S = (-16, 2)
ALARM_PAUSE_S = 3.5
ALARM_RUN_BEATS = 4
ALARM_RUN_BPM = 95

# Turns a vfdb signal into what another recorder would give, and its rate.
Recorder = Callable[[Array], tuple[Array, float]]
RECORDERS: dict[str, Recorder] = {
    "both leads": lambda x: (x, records.VFDB_FS),
    "first lead": lambda x: (x[:, 0], records.VFDB_FS),
    "second lead at 128 Hz": lambda x: (dsp.resample_poly(np.nan_to_num(x[:, 1]), 128, records.VFDB_FS), 128),
}


def malignant(names: list[str], recorder: Recorder) -> Counter[str]:
    """Episodes and seconds of some vfdb records."""
    tally: Counter[str] = Counter()
    for name in names:
        result = qrsfast.analyze(*recorder(records.vfdb_signal(name)))
        shown = {
            "found": findings.malignant(result),
            "unreadable": spans(result, "unreadable"),
            "supraventricular": spans(result, "supraventricular_run"),
            "ventricular": spans(result, "ventricular_run"),
            "stopped": findings.stopped(result),
        }
        for rhythm in records.rhythms(name):
            length_s = rhythm.end_s - rhythm.start_s
            for group in (rhythm.name, "any V") if rhythm.name in VENTRICULAR else (rhythm.name,):
                tally[group] += round(length_s)
                for finding, found in shown.items():
                    tally[f"{group} {finding}"] += round(covered_s(found, rhythm.start_s, rhythm.end_s))
            if rhythm.name in VENTRICULAR and length_s >= SHORTEST_EPISODE_S:
                tally["episodes"] += 1
                tally["episodes found"] += covered_s(shown["found"], rhythm.start_s, rhythm.end_s) > 0
    return tally


def _fast_v_beats(result: Result) -> findings.Spans:
    times_s = findings.beats_s(result)
    runs = [times_s[(times_s >= a) & (times_s <= b)] for a, b in spans(result, "ventricular_run")]
    steps = ALARM_RUN_BEATS - 1
    groups = [(first, last) for run in runs for first, last in zip(run, run[steps:], strict=False)]
    return [(first, last) for first, last in groups if 60 * steps >= ALARM_RUN_BPM * (last - first)]


def sounds(name: str) -> bool:
    """Whether the analysis of a cinc2015 record has what its alarm claims."""
    alarm = records.alarm_labels()[name]
    result = qrsfast.analyze(databases.DATA / "cinc2015" / f"{name}.hea")
    if alarm.kind == "Asystole":
        found = [(a, b) for a, b in spans(result, "pause") if b - a >= ALARM_PAUSE_S] + list(result.silent)
    else:
        found = spans(result, "ventricular_fibrillation")
        if alarm.true or ALARMS[alarm.kind] == "VT":
            found += _fast_v_beats(result)
    return bool(covered_s(found, *np.add(alarm.time_s, ALARM_WINDOW_S)) > 0)


def alarms(names: list[str]) -> Counter[str]:
    tally: Counter[str] = Counter()
    for name in names:
        alarm = records.alarm_labels()[name]
        if alarm.kind in ALARMS:
            truth = "true" if alarm.true else "false"
            groups = [f"{truth} alarms", f"{truth} {ALARMS[alarm.kind]} alarms"]
            tally.update(groups + [f"{group} found" for group in groups] * sounds(name))
    return tally


def hand_held(names: list[str]) -> Counter[str]:
    tally: Counter[str] = Counter()
    for name in names:
        result = qrsfast.analyze(records.hand_held_signal(name).T, records.CINC_FS)
        label = records.hand_held_labels()[name]
        tally[f"class {label}"] += 1
        tally[f"class {label} noisy"] += (
            2 * covered_s(spans(result, "unreadable")) >= result.summary.duration_s
        )
        tally["false fibrillation"] += len(spans(result, "ventricular_fibrillation"))
    return tally


def annotated(database: str, names: list[str], leads: int = 2) -> Counter[str]:
    """What is falsely found or lost in records whose every beat is marked."""
    tally: Counter[str] = Counter()
    for name in names:
        record = databases.load(database, name)
        result = qrsfast.analyze(record.signal[:leads].T, record.fs)
        beats_s = record.beats / record.fs
        flutter = [(start, end) for start, end in record.unscored / record.fs]
        tally["false fibrillation"] += sum(
            not covered_s(flutter, *span) for span in spans(result, "ventricular_fibrillation")
        )
        tally["false pauses"] += sum(
            bool(((beats_s > a + 0.2) & (beats_s < b - 0.2)).any()) for a, b in findings.stopped(result)
        )
        tally["beats"] += len(beats_s)
        tally["beats lost"] += int(
            databases.inside(np.reshape(spans(result, "unreadable"), (-1, 2)), beats_s).sum()
        )
    return tally


def of_fold(fold: int) -> Counter[str]:
    tally = alarms(records.of_fold("cinc2015", fold)) + hand_held(records.of_fold("cinc2017", fold))
    for database in ("mitdb", "svdb"):
        tally += annotated(database, records.of_fold(database, fold))
    for title, recorder in RECORDERS.items():
        part = malignant(records.of_fold("vfdb", fold), recorder)
        tally.update({f"{title}: {name}": count for name, count in part.items()})
    return tally


def describe(tally: Counter[str]) -> str:
    def share(whole: str, part: str) -> str:
        return f"{tally[f'{whole} {part}'] / max(tally[whole], 1):.1%}"

    rows = (
        ("VT, flutter and fibrillation: episodes of 5 s or more found", "episodes", "found"),
        ("their time covered", "any V", "found"),
        ("their time unreadable", "any V", "unreadable"),
        ("VT time called a supraventricular run", "VT", "supraventricular"),
        ("asystole time shown as a pause or as possible asystole", "ASYS", "stopped"),
        ("paced time called a ventricular run", "PM", "ventricular"),
        ("normal time called a fast ventricular run or fibrillation", "N", "found"),
    )
    lines = [f"vfdb: {'; '.join(RECORDERS)}"]
    for title, whole, part in rows:
        lines.append(f"  {title}: {'; '.join(share(f'{recorder}: {whole}', part) for recorder in RECORDERS)}")
    for truth in ("true", "false"):
        groups = [f"{truth} alarms", *(f"{truth} {kind} alarms" for kind in ALARMS.values())]
        lines.append(
            "cinc2015, found: " + "; ".join(f"{tally[f'{g} found']} of {tally[g]} {g}" for g in groups)
        )
    called = sum(tally[f"class {label} noisy"] for label in "NAO~")
    lines += [
        "cinc2017, mostly unreadable: "
        + ", ".join(f"{label} {share(f'class {label}', 'noisy')}" for label in "NAO~"),
        f"  F1 of ~: {2 * tally['class ~ noisy'] / max(called + tally['class ~'], 1):.3f}",
        f"mitdb's training half and svdb: {tally['beats lost']} of {tally['beats']} beats unreadable",
        f"  false pauses: {tally['false pauses']}",
        f"  false fibrillation, in cinc2017 too: {tally['false fibrillation']}",
    ]
    return "\n".join(lines)
