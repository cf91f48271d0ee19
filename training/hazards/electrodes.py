"""An electrode comes off, in one lead or in all. Each hazard returns what went wrong, or None."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import signal as dsp

from ..arrays import Array, Random
from .excerpts import Excerpt, whole
from .findings import analysed, beats_s, covered_s, first_fault, spans, stopped, ventricular, wrong_beats_s

# What a lead shows without its electrode, in mV from its baseline, at some times since it came off.
Filler = Callable[[Random, Array], Array]
CONVERTER_STEP_MV = 0.005


def converter_noise(rng: Random, time_s: Array) -> Array:
    return CONVERTER_STEP_MV * np.rint(rng.normal(0, 1, len(time_s)))


def rail(rng: Random, time_s: Array) -> Array:
    return np.full(len(time_s), rng.choice([-1, 1]) * rng.uniform(4, 10))


def hum(rng: Random, time_s: Array) -> Array:
    mains = np.sin(2 * np.pi * rng.choice([50, 60]) * time_s)
    return np.asarray(rng.choice([0.3, 1]) * mains + converter_noise(rng, time_s))


def calibration(rng: Random, time_s: Array) -> Array:
    return np.asarray((time_s % 1 < rng.choice([0.1, 0.2, 0.5])) + converter_noise(rng, time_s))


def drift(rng: Random, time_s: Array) -> Array:
    swing = rng.uniform(0.7, 2) * np.sin(2 * np.pi * rng.uniform(0.05, 0.3) * time_s)
    settling = rng.choice([0, -2, 2]) * np.exp(-time_s / rng.uniform(3, 15))
    return np.asarray(swing + settling + converter_noise(rng, time_s))


def handling(rng: Random, time_s: Array) -> Array:
    """The recorder is taken off: seconds of large swings, and then an open input."""
    swings = dsp.lfilter(*dsp.butter(2, 6, fs=1 / time_s[1]), rng.normal(size=len(time_s)))
    left = [rail, hum, drift][rng.integers(3)](rng, time_s)
    return np.where(time_s < rng.uniform(2, 6), 2 * swings / swings.std(), left)


def _filled(rng: Random, excerpt: Excerpt, filler: Filler, part: slice, leads: range) -> Excerpt:
    signal = excerpt.signal.copy()
    for lead in leads:
        time_s = np.arange(len(signal[part])) / excerpt.fs
        signal[part, lead] = np.median(signal[:, lead]) + filler(rng, time_s)
    return replace(excerpt, signal=signal)


def all_leads_off(filler: Filler, rng: Random, excerpt: Excerpt) -> str | None:
    start_s = rng.uniform(25, 40)
    end_s = excerpt.time_s[-1] if filler is handling else start_s + rng.uniform(20, 50)
    leads = range(excerpt.signal.shape[1])
    result = analysed(_filled(rng, excerpt, filler, excerpt.part(start_s, end_s), leads))
    share = covered_s(spans(result, "unreadable"), start_s, end_s) / (end_s - start_s)
    return first_fault(
        {
            "a pause or possible asystole": covered_s(stopped(result), start_s, end_s) > 0,
            f"{share:.0%} of it is unreadable": share < 0.9,
            "a ventricular rhythm": covered_s(ventricular(result), start_s, end_s) > 0,
        }
    )


def _worse_than_second_lead(made: Excerpt) -> str | None:
    both, alone = analysed(made), analysed(made.leads([1]))
    wrong = len(wrong_beats_s(both, made)) - len(wrong_beats_s(alone, made))
    more_v = (both.labels == "V").sum() - (alone.labels == "V").sum()
    return first_fault(
        {
            "a false pause or asystole": len(stopped(both)) > len(stopped(alone)),
            f"{wrong} more wrong beats": wrong > 2,
            f"{more_v} more V beats": more_v > 2,
        }
    )


def one_lead_off(filler: Filler, rng: Random, excerpt: Excerpt) -> str | None:
    part = excerpt.part(rng.uniform(30, 60), excerpt.time_s[-1] + 1)
    return _worse_than_second_lead(_filled(rng, excerpt, filler, part, range(1)))


def one_lead_saturated_in_vt(rng: Random, _: Excerpt) -> str | None:
    """The first lead of MIT-BIH 223 saturates at 614 s. The cases differ in start and order of leads."""
    made = whole("223").cut(rng.uniform(450, 560), 680)
    both, alone = analysed(made.leads(list(rng.permutation(2)))), analysed(made.leads([1]))
    lost = len(beats_s(alone)) - len(beats_s(both))
    return first_fault({"a false pause or asystole": stopped(both), f"{lost} beats lost": lost > 2})
