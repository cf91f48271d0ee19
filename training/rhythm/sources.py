"""The recordings that the trainer analyses: real ones, their variants, and drawn ones."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qrsfast import synthetic

from ..arrays import Random
from . import drawing, patterns, records, variants
from .patterns import log_uniform
from .truth import Beats, Case, Origin

Cases = Iterator[tuple[Origin, Case]]

HOLTER_VARIANTS = 20
# Rare findings get more variants.
RESTING_VARIANTS = {"flutter": 16, "af": 4, "pac": 4}
DRAWN_OF_EACH_DAY = 8
INVENTED = 1100
INVENTED_SHORT = 3000
EXCERPT_BEATS = 300
_SYNTHETIC_EVENTS = (
    *("af", "af", "atrial_flutter", "variable_flutter", "supraventricular_run"),
    *("tachycardia", "bradycardia", "bigeminy", "pause"),
)


def _holter_records() -> Cases:
    for database in ("mitdb", "svdb"):
        for name in records.names(database):
            yield (database, name), records.holter(database, name)


def _with_variants(rng: Random, origin: Origin, case: Case, count: int) -> Cases:
    yield origin, case
    for _ in range(count):
        variant = variants.in_other_leads(rng, variants.excerpt(rng, case, 360))
        if rng.random() < 0.4:
            variant = variants.with_noise(rng, variant, log_uniform(rng, 0.3, 2))
        yield origin, variants.at_other_speed(rng, variant, 0.13)


def holter(rng: Random) -> Cases:
    for origin, case in _holter_records():
        yield from _with_variants(rng, origin, case, HOLTER_VARIANTS)
    for name in records.names("vfdb"):
        for case in records.marked_af(name):
            yield from _with_variants(rng, ("vfdb", name), case, round(len(case.signal) / case.fs / 100))


def _short_variant(rng: Random, case: Case, speed_spread: float) -> Case:
    variant = replace(case, signal=case.signal * int(rng.choice([-1, 1])))
    if rng.random() < 0.6:
        variant = variants.with_noise(rng, variant, log_uniform(rng, 0.1, 0.5))
    return variants.at_other_speed(rng, variant, speed_spread)


def hand_held(rng: Random) -> Cases:
    for name in records.names("cinc2017"):
        case = records.hand_held(name)
        yield ("cinc2017", name), case
        yield ("cinc2017", name), _short_variant(rng, case, 0.04)


def resting(rng: Random) -> Cases:
    for name, known in records.resting_labels().items():
        case = records.resting(name)
        yield ("resting", name), case
        for _ in range(max([1, *(RESTING_VARIANTS.get(label, 1) for label in known.labels)])):
            variant = variants.in_other_leads(
                rng, case, (1, 2, 2, 3, 8) if case.rhythm == "flutter" else (1, 2, 2)
            )
            yield ("resting", name), _short_variant(rng, variant, 0.08)


def excerpts_of_days(rng: Random, count: int) -> Iterator[tuple[Origin, Beats]]:
    """Excerpts of ltafdb: around the onsets and ends of AF, around S beats, and anywhere."""
    for name in records.names("ltafdb"):
        day = records.long_term(name)
        changes = np.flatnonzero(day.atria[1:] != day.atria[:-1])
        ectopic = np.flatnonzero(day.kinds == "S")
        for _ in range(count):
            places = (changes, ectopic, changes[:0], changes[:0])[rng.integers(4)]
            middle = rng.choice(places) if len(places) else rng.integers(len(day.times))
            first = int(np.clip(middle - rng.integers(EXCERPT_BEATS), 0, len(day.times) - EXCERPT_BEATS))
            beats = day[first : first + EXCERPT_BEATS]
            if np.diff(beats.times).max() < 6:  # longer intervals are lost signal
                yield ("ltafdb", name), beats


def _recorded(rng: Random, beats: Beats) -> Case:
    case = variants.with_noise(rng, drawing.drawn(rng, beats), log_uniform(rng, 0.15, 1.8))
    return variants.at_other_speed(rng, case, 0.05)


def _synthetic(rng: Random, duration_s: float) -> Case:
    """The package's own synthetic ECG, whose waves repeat more exactly than any heart's."""
    kind = str(rng.choice(_SYNTHETIC_EVENTS))
    start_s = rng.uniform(-0.5, 0.7) * duration_s
    end_s = max(start_s, 0) + (3 if kind == "pause" else rng.uniform(0.1, 1.5) * duration_s)
    events = [(kind, max(start_s, 0), end_s)] if rng.random() < 0.65 else []
    ecg = synthetic.generate(
        duration_s,
        drawing.FS,
        seed=int(rng.integers(1000, 1 << 30)),
        leads=int(rng.integers(1, 3)),
        rate_bpm=rng.uniform(50, 95) if rng.random() < 0.75 else rng.uniform(95, 170),
        ectopy=rng.choice([0, 0, 0.05, 0.3]),
        noise_mv=log_uniform(rng, 0.002, 0.04),
        events=events,
    )
    times = ecg.peaks / ecg.fs
    before = np.r_[0, times[:-1]]
    during = (before >= start_s) & (before < end_s) & bool(events)
    atria = "F" if kind == "af" else "L" if "flutter" in kind else "-"
    signal = ecg.signal.reshape(len(ecg.signal), -1).astype(np.float32)
    return Case(signal, ecg.fs, Beats(times, ecg.labels, np.where(during, atria, "-")))


def drawn(rng: Random) -> Cases:
    for origin, beats in excerpts_of_days(rng, DRAWN_OF_EACH_DAY):
        yield origin, _recorded(rng, beats)
    for _ in range(INVENTED):
        yield None, _recorded(rng, patterns.invented(rng, EXCERPT_BEATS))
    for _ in range(INVENTED // 7):
        yield None, _synthetic(rng, 120)


def drawn_short(rng: Random) -> Cases:
    """Ten seconds of flutter and of its mimics, in few leads or many."""
    for _ in range(INVENTED_SHORT):
        case = drawing.drawn(rng, patterns.invented_short(rng, 9.5), (1, 2, 2, 3, 6))
        yield None, variants.with_noise(rng, case, log_uniform(rng, 0.05, 0.8))


def summarised(rng: Random) -> Cases:
    """Short pieces of all kinds, lest the summary network learn one recorder only."""

    def length_s() -> float:
        return float(rng.choice([10, 20, 30, 30, 30, 60]))

    for origin, case in _holter_records():
        for _ in range(12):
            piece = variants.excerpt(rng, case, length_s())
            if not (piece.beats and len(piece.beats.times)):
                continue
            yield origin, variants.in_other_leads(rng, piece) if rng.random() < 0.5 else piece
    for day, beats in excerpts_of_days(rng, 6):
        piece = variants.excerpt(rng, drawing.drawn(rng, beats[:100]), length_s())
        yield day, variants.with_noise(rng, piece, log_uniform(rng, 0.05, 0.7))
    for _ in range(400):
        yield None, _synthetic(rng, length_s())
