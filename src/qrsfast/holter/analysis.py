"""From a recording to its result."""

import warnings
from concurrent.futures import Executor
from dataclasses import replace

from .._native import _core
from .._native.species import HUMAN, time_scale_of
from ..detection.tempo import slowed_rate, too_fast
from ..io import Source
from ..io.channels import Selection
from ..io.inputs import Input, open_input
from .ahead import ahead
from .diary import Diary, Event, entries_of
from .findings import Findings
from .inputs import Info, name_of
from .interpretation import interpret
from .result import Result
from .thresholds import Thresholds
from .waves import trend_of

__all__: list[str] = []


def analyze(
    source: Input,
    fs: float | None = None,
    *,
    channels: Selection = None,
    species: str = HUMAN,
    events: Diary | None = None,
    bradycardia_bpm: float | None = None,
    tachycardia_bpm: float | None = None,
    sustained_s: float | None = None,
    pause_s: float | None = None,
    af_s: float | None = None,
    run_beats: int | None = None,
    pattern_beats: int | None = None,
    long_pr_ms: float | None = None,
    wide_qrs_ms: float | None = None,
    long_qtc_ms: float | None = None,
) -> Result:
    """Label the beats of a Holter recording, find its episodes and summarise it.

    Parameters
    ----------
    source
        A path or an open `io.Source`, which are read in blocks, a `Recording`, a DataFrame, or an array of
        shape (n,) or (n, leads). A DataFrame's time column or index is no lead and gives the rate, and its
        column names name the leads.
    fs
        The sampling rate in hertz. An array needs it; otherwise it overrides the stated one.
    channels
        Names or indices (from 0) of the channels to use, instead of all that are ECG.
    species
        "human", "dog", "rabbit", "rat" or "mouse". It scales every time constant, and the defaults below,
        which are a human's. A recording that looks too fast for its species gives a UserWarning.
    events
        The patient's diary: the path of a table with a column of clock or elapsed times and one of notes,
        or a list of (time_s, note). The file's own markers are read without it.
    bradycardia_bpm, tachycardia_bpm
        A slower rate is bradycardia (60), and a faster one tachycardia (100).
    sustained_s
        The shortest episode of either (30).
    pause_s
        The shortest interval that is a pause (2).
    af_s
        The shortest episode of atrial fibrillation (30).
    run_beats
        The fewest beats of a run (3).
    pattern_beats
        The fewest V beats of bigeminy or trigeminy (3).
    long_pr_ms, wide_qrs_ms, long_qtc_ms
        A longer median PR (205), QRS (120) or QTc (470) raises its flag. The PR is first referred to
        70 bpm, and the QTc shortened by what the QRS has over 120 ms.

    Returns
    -------
    The labelled beats, the episodes and the summary.

    Examples
    --------
    >>> import qrsfast
    >>> ecg = qrsfast.synthetic.generate(120, 250, events=[("pause", 60, 64)])
    >>> [(episode.kind, round(episode.end)) for episode in analyze(ecg.signal, ecg.fs).episodes]
    [('pause', 64)]
    """
    limits = Thresholds.for_species(
        species,
        bradycardia_bpm=bradycardia_bpm,
        tachycardia_bpm=tachycardia_bpm,
        sustained_s=sustained_s,
        pause_s=pause_s,
        af_s=af_s,
        run_beats=run_beats,
        pattern_beats=pattern_beats,
        long_pr_ms=long_pr_ms,
        wide_qrs_ms=wide_qrs_ms,
        long_qtc_ms=long_qtc_ms,
    )
    with open_input(source, fs, channels) as opened:
        findings = find_beats(opened, species, diary=events)
        for warning in species_warnings(findings, opened, species):
            warnings.warn(warning, stacklevel=2)
        return interpret(findings, Info.of(opened, name_of(source), species), limits)


def species_warnings(findings: Findings, source: Source, species: str) -> tuple[str, ...]:
    warning = too_fast(findings.peaks, source.read, source.length, source.fs, species)
    return (warning,) if warning else ()


def find_beats(
    source: Source, species: str = HUMAN, *, helper: Executor | None = None, diary: Diary | None = None
) -> Findings:
    """Read a recording once, through the pass in C. A helper with one thread reads ahead of it."""
    entries = [] if diary is None else entries_of(diary, source)  # a bad diary fails before the long work
    holter = _core.Pass(slowed_rate(source.fs, species), len(source.leads))
    for block in ahead(source._unscaled_blocks(), helper):
        holter.push(block)
    findings = Findings.of_pass(holter.flush())
    markers = [Event(time_s, note, "recorder") for time_s, note in source.markers]
    findings = replace(findings, events=tuple(sorted([*entries, *markers], key=lambda event: event.time_s)))
    if species != HUMAN:  # and so without waves, which were learned from human hearts alone
        return findings.sped_up(time_scale_of(species), source.length / source.fs)
    points, levels = holter.waves()
    return replace(findings, waves=trend_of(points, levels / source._gain, source.fs, source.units))
