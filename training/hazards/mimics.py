"""What passes for beats, and beats that pass for none. Each function returns what went wrong, or None."""

from dataclasses import replace

import numpy as np
from scipy import signal as dsp

import qrsfast

from ..arrays import Random
from .excerpts import Excerpt, qrs_edges_s
from .findings import analysed, beats_s, first_fault, spans, stopped, unmatched, ventricular, wrong_beats_s

NEWBORN_BPM = 164


def _more_wrong_beats(made: Excerpt, plain: Excerpt, allowed: int) -> str | None:
    """Against the same excerpt without the hazard, since the QT Database's marks are not all right."""
    wrong = len(wrong_beats_s(analysed(made), made)) - len(wrong_beats_s(analysed(plain), plain))
    return first_fault({f"{wrong} wrong beats": wrong > allowed})


def sway(rng: Random, excerpt: Excerpt) -> str | None:
    signal = excerpt.signal.copy()
    part = excerpt.part(25, 85)
    time_s = excerpt.time_s[part, None] - 25
    sizes_mv = rng.uniform(0.7, 1, signal.shape[1])
    signal[part] += sizes_mv * np.sin(2 * np.pi * rng.uniform(2, 2.5) * time_s)
    result = analysed(replace(excerpt, signal=signal))
    unreadable = spans(result, "unreadable")
    wrong = [t for t in wrong_beats_s(result, excerpt) if not any(a <= t <= b for a, b in unreadable)]
    return first_fault(
        {
            "a ventricular rhythm": ventricular(result) and not ventricular(analysed(excerpt)),
            f"{len(wrong)} wrong beats in readable signal": len(wrong) > 0.05 * len(excerpt.beats_s),
        }
    )


def stimulator(rng: Random, excerpt: Excerpt) -> str | None:
    signal = excerpt.signal.copy()
    starts = np.rint(np.arange(rng.random(), excerpt.time_s[-1] - 1) * excerpt.fs).astype(int)
    signal[starts[:, None] + np.arange(max(round(0.002 * excerpt.fs), 1))] += 10
    return _more_wrong_beats(replace(excerpt, signal=signal), excerpt, 2)


def glitches(rng: Random, excerpt: Excerpt) -> str | None:
    signal = excerpt.signal.copy()
    signal[rng.integers(len(signal), size=30)] += rng.choice([-5, 5], (30, 1))
    return _more_wrong_beats(replace(excerpt, signal=signal), excerpt, 1)


def newborn(_: Random, excerpt: Excerpt) -> str | None:
    """Thirty seconds, played faster."""
    part = excerpt.cut(0, excerpt.beats_s[36] + 0.45)
    speed = min(NEWBORN_BPM / 60 * np.median(np.diff(part.beats_s)), 2.4)
    signal = dsp.resample_poly(part.signal, 500, round(part.fs * speed), padtype="line")
    made = Excerpt(signal, 500, part.beats_s * part.fs / round(part.fs * speed))
    return _more_wrong_beats(made, part, 1)


def small_qrs_in_muscle_noise(rng: Random, excerpt: Excerpt) -> str | None:
    """Ten seconds, with the QRS shrunk to 70% of the T wave or to a quarter, whichever is larger."""
    onset_s, end_s = qrs_edges_s(excerpt)
    part = excerpt.cut(0, 10)
    complexes = [part.signal[part.part(t - onset_s, t + end_s)] for t in part.beats_s[:-1] if t > onset_s]
    t_waves = [part.signal[part.part(t + end_s, t + 0.45)] for t in part.beats_s[:-1]]
    qrs_mv, t_mv = (np.median([np.ptp(w, axis=0) for w in waves], axis=0) for waves in (complexes, t_waves))
    gain = np.clip(0.7 * t_mv / qrs_mv, 0.25, 1)
    for waves in complexes:
        line = np.linspace(waves[0], waves[-1], len(waves))
        waves[:] = line + gain * (waves - line)
    muscle = dsp.lfilter(*dsp.butter(2, 20, "highpass", fs=part.fs), rng.normal(size=part.signal.T.shape)).T
    result = analysed(replace(part, signal=part.signal + 0.08 * gain * qrs_mv * muscle))
    missed = len(unmatched(part.beats_s[:-1], beats_s(result)))
    return first_fault({f"{missed} of {len(part.beats_s)} beats missed": missed > 0.2 * len(part.beats_s)})


def counter(rng: Random, excerpt: Excerpt) -> str | None:
    """A column of sample numbers that wrap."""
    numbers = (np.arange(round(rng.uniform(20, 90) * excerpt.fs)) + rng.integers(256)) % rng.choice(
        [200, 256]
    )
    result = qrsfast.analyze(np.tile(numbers[:, None], excerpt.signal.shape[1]).astype(float), excerpt.fs)
    return first_fault({f"{len(result.peaks)} beats": len(result.peaks), "a pause": stopped(result)})


def pulse_at_the_end(rng: Random, excerpt: Excerpt) -> str | None:
    """A cart ends its ten seconds with a flat line and a pulse of 1 mV."""
    part = excerpt.cut(0, excerpt.beats_s[excerpt.beats_s < 10][-1] + 0.45)
    time_s = np.arange(round(part.fs)) / part.fs - rng.uniform(0.2, 0.6)
    ending = part.signal[-1] + ((time_s > 0) & (time_s < 0.2))[:, None]
    return _more_wrong_beats(replace(part, signal=np.vstack([part.signal, ending])), part, 0)
