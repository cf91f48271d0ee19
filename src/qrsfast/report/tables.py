"""The report's tables."""

import numpy as np

from ..holter import Event, Result, digest, schema
from ..holter.contents import findings_of
from ..holter.episodes import Shown
from .document import Run, Table, Text, faint, key, strong
from .drawings import LABEL_COLOURS
from .events import describe
from .text import ABSENT, Clock, duration, number, percent, signed
from .waves import Level

__all__: list[str] = []

COUNTS = {
    "beats": "Beats",
    "lowest_bpm": "Lowest bpm",
    "mean_bpm": "Mean bpm",
    "highest_bpm": "Highest bpm",
    "ventricular_beats": "V beats",
    "ventricular_runs": "V runs",
    "supraventricular_beats": "S beats",
    "supraventricular_runs": "S runs",
    "pauses": "Pauses",
}


def _count(value: float | None) -> str | Run:
    return number(value) if value else faint(number(value))


def _time(seconds: float | None) -> str | Run:
    return duration(seconds) if seconds else _count(seconds)


def episode_totals(result: Result, shown: Shown, clock: Clock) -> Table:
    """Kinds that were not found have a row too, unless only a person finds them."""
    looked_for = findings_of(result).spans
    rows: list[list[Text]] = []
    for kind in schema.ALL_KINDS.values():
        found = shown.get(kind, [])
        if not found and (not kind.episode or kind.only_marked):
            continue
        rule = faint(kind.rule_with(result.thresholds))
        if not found:
            count = None if kind.spans and kind.name not in looked_for else 0
            rows.append([[key(kind.colour), faint(kind.title)], rule, _count(count), "", "", ""])
            continue
        longest = max(found, key=lambda episode: episode.beats if kind.label else episode.duration)
        length = f"{longest.beats:,} beats" if kind.label else duration(longest.duration)
        in_all = duration(sum(episode.duration for episode in found))
        rows.append(
            [[key(kind.colour), kind.title], rule, number(len(found)), in_all, length, clock(longest.start)]
        )
    return Table("llrrrr", ["Episode", "Rule", "Count", "In all", "Longest", "At"], rows)


def episode_list(shown: Shown) -> Table:
    listed = sorted(
        ((kind, e) for kind, found in shown.items() for e in found), key=lambda pair: pair[1].start
    )
    rows: list[list[Text]] = [
        [
            [key(kind.colour), kind.title],
            f"{e.start:.1f} s",
            f"{e.end:.1f} s",
            describe(kind, e, with_detail=True),
        ]
        for kind, e in listed
    ]
    return Table("lrrl", ["Episode", "From", "To", ""], rows)


def beat_totals(result: Result) -> Table:
    s = result.summary
    ectopy = {"S": s.supraventricular, "V": s.ventricular}
    counts = {"N": s.normal_beats, "Q": s.unclassified_beats} | {name: e.beats for name, e in ectopy.items()}
    rows: list[list[Text]] = []
    for label, title in schema.LABELS.items():
        groups: list[Text] = [""] * 4
        if e := ectopy.get(label):
            groups = [_count(e.singles), _count(e.couplets), _count(e.runs), _count(e.longest_run or None)]
        named: Text = [
            strong(f"{label} ", LABEL_COLOURS[label]),
            title + " or paced" * (label == "N" and bool(s.paced_beats)),
        ]
        rows.append([named, _count(counts[label]), percent(counts[label], s.beats), *groups])
    for name, tags in findings_of(result).beats.columns.items():
        if schema.COLUMNS[name].is_tag and (count := int(np.count_nonzero(tags))):
            title = f"Of all these, {schema.COLUMNS[name].title.lower()}"
            rows.append([title, number(count), percent(count, s.beats), *[""] * 4])
    head = ["Beats", "Count", "Share", "Singles", "Couplets", "Runs of 3 or more", "Longest run"]
    return Table("lrrrrrr", head, rows)


def hours(result: Result, clock: Clock) -> Table:
    rows: list[list[Text]] = [
        [
            clock(hour.start_s, False),
            duration(hour.analysable_s),
            *(_count(getattr(hour, name)) for name in COUNTS),
            _time(hour.af_s),
        ]
        for hour in result.summary.hours
    ]
    return Table("l" + "r" * (len(COUNTS) + 2), ["From", "Analysable", *COUNTS.values(), "AF"], rows)


def days(result: Result, shown: Shown, clock: Clock) -> list[Table]:
    """The counts of each day, and its time in each rhythm that the recording has."""
    from ..holter.periods import Tabulator, periods_of

    tabulator = Tabulator(result)
    figures = [tabulator.counts(period) for period in periods_of("day", result.info)]
    rhythms = [kind for kind in shown if kind.rhythm]
    counts: list[list[Text]] = []
    times: list[list[Text]] = []
    for day in figures:
        name = clock.day(day["start_s"]) or day["period"]
        counts.append([name, duration(day["analysable_s"]), *(_count(day[column]) for column in COUNTS)])
        longest = [_time(day["longest_pause_s"]), _count(day["qtc_ms"])]
        times.append([name, *(_time(day[f"{kind.name}_s"]) for kind in rhythms), *longest])
    head = ["Day", *(kind.title for kind in rhythms), "Longest pause", "QTc, ms"]
    return [
        Table("l" + "r" * (len(COUNTS) + 1), ["Day", "Analysable", *COUNTS.values()], counts),
        Table("l" + "r" * (len(head) - 1), head, times),
    ]


def variability(result: Result) -> Table:
    v = result.summary.hrv
    measures: list[tuple[str, list[float | None], int, str]] = [
        ("NN intervals", [v.nn_intervals], 0, ""),
        ("Share of the recording", [v.nn_time_percent], 1, "%"),
        ("Mean NN", [v.mean_nn_ms], 0, "ms"),
        ("SDNN", [v.sdnn_ms], 1, "ms"),
        ("SDANN · SDNN index", [v.sdann_ms, v.sdnn_index_ms], 1, "ms"),
        ("RMSSD", [v.rmssd_ms], 1, "ms"),
        ("pNN50", [v.pnn50_percent], 1, "%"),
        ("Triangular index", [v.triangular_index], 1, ""),
        ("TINN", [v.tinn_ms], 0, "ms"),
        ("Total power", [v.total_power_ms2], 0, "ms²"),
        ("ULF", [v.ulf_ms2], 0, "ms²"),
        ("VLF · LF · HF", [v.vlf_ms2, v.lf_ms2, v.hf_ms2], 0, "ms²"),
        ("LF/HF", [v.lf_hf_ratio], 2, ""),
        ("SD1 · SD2", [v.sd1_ms, v.sd2_ms], 1, "ms"),
        ("DFA alpha 1 · alpha 2", [v.dfa_alpha1, v.dfa_alpha2], 2, ""),
        ("Sample entropy", [v.sample_entropy], 2, ""),
        ("Deceleration capacity", [v.deceleration_capacity_ms], 1, "ms"),
        ("Turbulence onset", [v.turbulence_onset_percent], 1, "%"),
        ("Turbulence slope", [v.turbulence_slope_ms], 1, "ms a beat"),
    ]
    rows: list[list[Text]] = [
        [[name, faint(f", {unit}" * bool(unit))], " · ".join(number(value, decimals) for value in values)]
        for name, values, decimals, unit in measures
    ]
    return Table("lr", [], rows)


def intervals(result: Result, short: bool) -> Table:
    s = result.summary
    values = {"PR": s.pr_ms, "QRS": s.qrs_ms, "QT": s.qt_ms, "QTc (Fridericia)": s.qtc_ms}
    if s.narrow_qtc_ms is not None and number(s.narrow_qtc_ms) != number(s.qtc_ms):
        values["QTc allowing for the QRS"] = s.narrow_qtc_ms
    rows = [[name, number(value)] for name, value in values.items()]
    return Table("lr", ["Interval" if short else "Median", "ms"], rows)


def st_levels(levels: list[Level], short: bool) -> Table:
    head = ["ST, mV", "Level"] if short else ["ST, mV", "Median", "Lowest", "Highest"]
    rows = [[lead, *map(signed, values[: len(head) - 1])] for lead, *values in levels]
    return Table("l" + "r" * (len(head) - 1), head, rows)


def events(listed: list[Event], clock: Clock) -> Table:
    rows = [
        [
            clock(event.time_s),
            f"{number(event.rate_bpm)} bpm" if event.rate_bpm else ABSENT,
            digest.rhythm_title(event.rhythm),
            event.source,
            event.note,
        ]
        for event in listed
    ]
    return Table("lrlll", ["Time", "Rate", "Rhythm", "From", "Note"], rows)
