"""Variants of a patient's recording: other leads, grafted beats, noise, filters and rates."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qrsfast import synthetic

from .. import databases, disturbances
from ..arrays import Array, Random
from ..databases import FS
from ..hazards import electrodes
from ..hearts import Example
from . import grafting, pacing
from .grafting import Host, log_uniform
from .patients import CONDUCTED, FUSION, PACED, UNUSED, VENTRICULAR, Case, Patient, looped

# Databases of short recordings, which are looped and always get grafts.
SHORT = ("ludb", "cinc2017", "resting")
_SHORT_S = 25
_LOWEST_RATE_FOR_SPIKES = 160
_FEWEST_BEATS = 12
_LOOSE_LEADS = (
    electrodes.converter_noise,
    electrodes.rail,
    electrodes.hum,
    electrodes.drift,
    electrodes.handling,
    electrodes.handling,
)
_recorded_noise = functools.cache(databases.recorded_noise)


def variants(rng: Random, patient: Patient, donors: Sequence[Patient], count: int) -> Iterator[Case]:
    """`count` excerpts of up to some minutes, and short ones that lie wholly inside a grafted rhythm."""
    short = patient.database in SHORT
    whole = patient.common
    if short and len(whole.beats) > 4:
        whole = looped(whole, 120)
    for _ in range(count):
        case = _excerpt(rng, whole, rng.choice([20, 40, 60, 120] if short else [30, 120, 240, 480]))
        if len(case.beats) > _FEWEST_BEATS and (short or rng.random() < 0.45):
            case = _grafted(Host(rng, case, donors))
        yield _disturbed(rng, case)
        case = _excerpt(rng, whole, _SHORT_S + 8)
        if len(case.beats) > _FEWEST_BEATS and rng.random() < 0.6:
            yield _disturbed(rng, _inside_rhythm(Host(rng, case, donors)))


def in_other_leads(rng: Random, patient: Patient) -> Case:
    """A short recording with its own beats alone, and the cut ones at its ends."""
    case = _excerpt(rng, patient.common, _SHORT_S)
    if len(case.beats) > 4 and rng.random() < 0.5:
        grafting.add_aberrancy(host := Host(rng, case, []))
        case = host.result()
    return _disturbed(rng, case)


def drawn(rng: Random) -> Case:
    """The synthetic ECG in other leads."""
    kinds = [
        "ventricular_run",
        "supraventricular_run",
        "bigeminy",
        "trigeminy",
        "bradycardia",
        "tachycardia",
        "af",
        "paced_rhythm",
        "paced_fusion",
        "atrial_pacing",
        "failure_to_capture",
        "av_block_3_wide",
    ]
    events = [
        (str(rng.choice(kinds)), start, start + log_uniform(rng, 1, 40)) for start in range(20, 200, 60)
    ]
    ecg = synthetic.generate(
        200,
        FS,
        seed=int(rng.integers(1 << 30)),
        leads=3,
        events=events,
        rate_bpm=rng.uniform(45, 100),
        ectopy=rng.choice([0, 0.02, 0.1]),
        noise_mv=rng.uniform(0, 0.03),
    )
    signal = grafting.mixing(rng, int(rng.integers(1, 3)), 3) @ ecg.signal.T
    beat_kinds = np.select(
        [ecg.labels == "V", ecg.fusion, ecg.paced], [VENTRICULAR, FUSION, PACED], CONDUCTED
    )
    return _disturbed(rng, Case(signal, FS, ecg.peaks, beat_kinds, np.empty((0, 2))))


def _excerpt(rng: Random, whole: Case, seconds: float) -> Case:
    """In one lead or two. A quarter have stretches in yet other leads, as if an electrode had moved."""
    length = min(int(seconds * FS), whole.signal.shape[1])
    start = int(rng.integers(whole.signal.shape[1] - length + 1))
    case = whole.part(start, start + length)
    leads = min(rng.choice([1, 2, 2]), len(case.signal))
    signal = grafting.mixing(rng, leads, len(case.signal)) @ case.signal
    if rng.random() < 0.25:
        other = grafting.mixing(rng, leads, len(case.signal))
        for at in rng.integers(length, size=rng.integers(1, 4)):
            moved = other @ case.signal[:, at : at + int(log_uniform(rng, 4, 100) * FS)]
            stop = at + moved.shape[1]
            signal[:, at:stop] = moved - moved[:, :1] + signal[:, at, None]
    return replace(case, signal=signal)


def _grafted(host: Host) -> Case:
    chances = (
        (grafting.add_aberrancy, 0.5),
        (grafting.add_blocked_beats, 0.3),
        (pacing.add_pacemaker, 0.7 if np.mean(host.case.kinds == PACED) > 0.5 else 0.2),
        (grafting.add_narrow_run, 0.2),
        (grafting.add_own_tachycardia, 0.15),
        (grafting.add_ventricular_run, 0.4),
        (grafting.add_ventricular_run, 0.3),
        (grafting.add_short_runs, 0.5),
        (grafting.add_premature_beats, 0.7),
        (grafting.add_premature_beats, 0.4),
        (pacing.add_atrial_spikes, 0.04),
        (pacing.add_stimulator, 0.04),
    )
    for change, chance in chances:
        if host.rng.random() < chance:
            change(host)
    return host.result()


def _inside_rhythm(host: Host) -> Case:
    changes = (grafting.add_ventricular_run, grafting.add_narrow_run, pacing.add_pacemaker)
    beats = host.case.beats
    changes[host.rng.choice(3, p=[0.4, 0.4, 0.2])](host, (1, len(beats) - 2))
    return host.result().part(int(beats[2]), int(beats[-3]))


def _spoil(rng: Random, lead: Array) -> None:
    """In place, as when an electrode comes loose or an amplifier saturates."""
    style = rng.random()
    if style < 0.2:
        lead *= rng.choice([0, 0.1])
    elif style < 0.4 or len(lead) < 2 * FS:
        np.clip(lead, *np.sort(np.percentile(lead, rng.uniform(0, 100, 2))), out=lead)
    else:
        lead[:] = _LOOSE_LEADS[rng.integers(len(_LOOSE_LEADS))](rng, np.arange(len(lead)) / FS)


def _sway(rng: Random, signal: Array) -> None:
    """In place, as when the patient walks: as fast as a tachycardia, and as large as the QRS."""
    phases = 2 * np.pi * rng.uniform(1.3, 3.2) * np.arange(signal.shape[1]) / FS
    sizes = np.ptp(signal[:, : 2 * FS], axis=1) * rng.uniform(-0.8, 0.8, len(signal))
    signal += np.outer(sizes, np.sin(phases))


def _disturbed(rng: Random, case: Case) -> Case:
    example = Example(case.signal.astype(float), case.beats, case.kinds == VENTRICULAR, case.unscored)
    if rng.random() < 0.4:
        noisy = disturbances.add_noise(rng, example, _recorded_noise()).signal
        example = replace(example, signal=example.signal + rng.uniform(0.2, 0.8) * (noisy - example.signal))
    if rng.random() < 0.08:
        _sway(rng, example.signal[:, rng.integers(example.signal.shape[1]) :][:, : 60 * FS])
    if len(example.signal) > 1 and rng.random() < 0.25:
        start, stop = np.sort(rng.integers(example.signal.shape[1], size=2))
        _spoil(rng, example.signal[rng.integers(2), start : stop + 1])
    example = disturbances.record_differently(rng, example, slowest_step=4)
    kinds = case.kinds
    if example.fs < _LOWEST_RATE_FOR_SPIKES and rng.random() < 0.75:
        # Without its spike a paced beat is much like any wide one, and those are commoner.
        kinds = np.where(np.isin(kinds, [PACED, FUSION]), UNUSED, kinds)
    return Case(example.signal.astype(np.float32), example.fs, example.beats, kinds, example.unscored)
