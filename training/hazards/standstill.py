"""The QRS stops, and the P waves go on. Each function returns what went wrong, or None."""

import qrsfast

from ..arrays import Random
from .excerpts import Excerpt, without_qrs
from .findings import MATCH_S, analysed, covered_s, first_fault, spans, stopped


def under_p_waves(rng: Random, excerpt: Excerpt) -> str | None:
    start_s = rng.uniform(30, 60)
    made = without_qrs(rng, excerpt, start_s, start_s + rng.uniform(8, 20))
    last_s = made.beats_s[made.beats_s < start_s][-1] + MATCH_S
    next_s = made.beats_s[made.beats_s > start_s][0] - MATCH_S
    detected_s = qrsfast.detect(made.signal, made.fs) / made.fs
    false = ((detected_s > last_s) & (detected_s < next_s)).sum()
    result = analysed(made)
    whole = any(start <= last_s and end >= next_s for start, end in spans(result, "pause"))
    return first_fault({f"detect has {false} beats in it": false, "no pause of its full length": not whole})


def _shown(made: Excerpt, start_s: float, end_s: float) -> str | None:
    share = covered_s(stopped(analysed(made)), start_s, end_s) / (end_s - start_s)
    return first_fault({f"{share:.0%} of it is shown": share < 0.8})


def at_the_end(rng: Random, excerpt: Excerpt) -> str | None:
    start_s = rng.uniform(30, 60)
    end_s = start_s + rng.uniform(6, 20)
    return _shown(without_qrs(rng, excerpt, start_s, end_s + 1).cut(0, end_s), start_s, end_s)


def before_the_last_beat(rng: Random, excerpt: Excerpt) -> str | None:
    start_s = rng.uniform(30, 60)
    made = without_qrs(rng, excerpt, start_s, start_s + rng.uniform(6, 20))
    last_s = made.beats_s[made.beats_s > start_s][0]
    return _shown(made.cut(0, last_s + rng.uniform(0.2, 0.45)), start_s, last_s)
