"""Invented rhythms: the kinds that the databases hold too few of, and the harmless ones that mimic them."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Random
from .truth import Beats


def log_uniform(rng: Random, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


class Heart:
    """A sinus node that breathes and drifts, and the beats so far."""

    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.resting_s = log_uniform(rng, 0.55, 1.45) if rng.random() < 0.9 else rng.uniform(0.4, 0.55)
        self.level_s = self.resting_s
        self.breathing = log_uniform(rng, 0.004, 0.06) if rng.random() < 0.7 else rng.uniform(0.05, 0.22)
        self.breath_s = rng.uniform(2.8, 9)
        self.wandering = log_uniform(rng, 0.003, 0.03)
        self.jitter = log_uniform(rng, 0.003, 0.015) + self.breathing * rng.uniform(0, 0.3)
        self.phase = 0.0
        self.drift = 0.0
        self.intervals: list[float] = []
        self.kinds: list[str] = []
        self.atria: list[str] = []

    def sinus_s(self) -> float:
        """The next sinus interval. It varies less when the heart is driven fast."""
        breath, drift, jitter = self.rng.normal(size=3).tolist()
        self.phase += 2 * np.pi * self.level_s / self.breath_s * (1 + 0.25 * breath)
        self.drift = 0.93 * self.drift + self.wandering * drift
        variation = self.breathing * np.sin(self.phase) + self.drift + self.jitter * jitter
        return float(self.level_s * np.exp(variation * min(self.level_s / 0.85, 1) ** 2))

    def beat(self, interval_s: float, kind: str = "N", atria: str = "-") -> None:
        self.intervals.append(max(interval_s, 0.24))
        self.kinds.append(kind)
        self.atria.append(atria)

    def steady(self, count: float) -> None:
        for _ in range(int(count)):
            self.beat(self.sinus_s())


def _sinus_tachycardia(heart: Heart) -> None:
    """Exercise or a fright: the rate rises over some beats or many, and wears off more slowly."""
    rng = heart.rng
    fastest_s = min(rng.uniform(0.32, 0.62), 0.85 * heart.resting_s)
    step = log_uniform(rng, 0.01, 0.08)
    ectopy = rng.choice([0, 0, 0.04])
    kind = "S" if rng.random() < 0.5 else "V"
    for goal_s, pace, longest in (
        (fastest_s, step, 300),
        (heart.resting_s, step * rng.uniform(0.4, 1.3), 30),
    ):
        for _ in range(int(abs(np.log(goal_s / heart.level_s)) / pace + log_uniform(rng, 8, longest))):
            heart.level_s *= np.exp(np.clip(0.6 * np.log(goal_s / heart.level_s), -pace, pace))
            if rng.random() < ectopy:
                heart.beat(0.75 * heart.level_s, kind)
                heart.beat((1.25 if kind == "V" else 1.1) * heart.level_s)
            heart.steady(1)


def _premature_beats(heart: Heart) -> None:
    """Single beats and couplets, at random or in bigeminy, trigeminy and quadrigeminy; some barely early."""
    rng = heart.rng
    kind = "S" if rng.random() < 0.7 else "V"
    period = rng.choice([0, 0, 0, 2, 2, 2, 3, 4])
    share = log_uniform(rng, 0.04, 0.6)
    coupling = (rng.triangular(0.45, 0.88, 0.92) if period else rng.uniform(0.5, 0.86)) * np.exp(
        -heart.breathing
    )
    spread = log_uniform(rng, 0.01, 0.13)
    couplets = rng.choice([0, 0, 0.3])
    reset = rng.uniform(0.98, 1.22)
    compensated = kind == "V" or rng.random() < 0.15
    interpolated = kind == "V" and heart.level_s > 0.85 and rng.random() < 0.2
    for _ in range(int(log_uniform(rng, 4, 50))):
        heart.steady(period - 2 if period else min(rng.geometric(share) - 1, 12))
        sinus_s = heart.sinus_s()
        early_s = max(sinus_s * min(coupling * np.exp(rng.normal(0, spread)), 0.93), 0.3)
        heart.beat(0.5 * sinus_s if interpolated else early_s, kind)
        while not interpolated and rng.random() < couplets:
            heart.beat(early_s * rng.uniform(0.8, 1.1), kind)
        if interpolated:
            heart.beat(0.56 * sinus_s)
        else:
            heart.beat(2 * sinus_s - early_s if compensated else heart.sinus_s() * reset)


def _run(heart: Heart, interval_s: float, count: float, spread: float, kind: str = "S") -> None:
    warming = heart.rng.uniform(-0.1, 0.2)
    for i in range(int(count)):
        varied_s = interval_s * np.exp(warming * 0.6**i + heart.rng.normal(0, spread))
        heart.beat(min(varied_s, 0.86 * heart.level_s), kind)


def _paroxysm(heart: Heart) -> None:
    rng = heart.rng
    interval_s = min(log_uniform(rng, 0.27, 0.7), 0.72 * heart.level_s)
    for _ in range(rng.integers(1, 4)):
        count = log_uniform(rng, 3, 80 if rng.random() < 0.8 else 400)
        spread = log_uniform(rng, 0.004, 0.12 if count < 10 else 0.035)
        _run(heart, interval_s, count, spread, "S" if rng.random() < 0.9 else "V")
        heart.beat(heart.sinus_s() * rng.uniform(1, 1.5))
        heart.steady(log_uniform(rng, 1, 20))
        if rng.random() < 0.3:
            heart.beat(0.6 * heart.level_s, "V")
            heart.beat(1.4 * heart.level_s)
            heart.steady(int(rng.integers(3)))


def _outnumbered_sinus(heart: Heart) -> None:
    """A slow or sick sinus node, which gets a beat or a few in between the runs of an ectopic focus."""
    rng = heart.rng
    heart.level_s = log_uniform(rng, 0.9, 2.2)
    interval_s = float(np.clip(heart.level_s * rng.uniform(0.33, 0.72), 0.38, 0.95))
    usual_run = log_uniform(rng, 1.5, 9)
    spread = log_uniform(rng, 0.01, 0.07)
    suppression = rng.choice([0.05, 0.15, 0.4])
    more_sinus = rng.uniform(0, 0.6)
    for _ in range(int(log_uniform(rng, 40, 200) / (usual_run + 1))):
        _run(heart, interval_s, rng.geometric(1 / usual_run), spread)
        heart.beat(heart.sinus_s() * np.exp(abs(rng.normal(0, suppression))))
        heart.steady(rng.geometric(1 - more_sinus) - 1)
    heart.level_s = heart.resting_s


def _sick_sinus(heart: Heart) -> None:
    """A slow sinus node that is erratic or shifts its rate at once. Only the P waves tell this from AF."""
    rng = heart.rng
    heart.level_s = max(heart.resting_s * rng.uniform(1, 1.6), rng.uniform(0.9, 1.3))
    spread = rng.uniform(0.05, 0.2) if rng.random() < 0.7 else 0
    for _ in range(int(log_uniform(rng, 20, 150))):
        heart.beat(heart.sinus_s() * np.exp(rng.normal(0, spread)))
    heart.level_s = heart.resting_s


def _block(heart: Heart) -> None:
    """Beats that fail to come: sinus arrest, blocked premature beats, and both kinds of second-degree block.
    The beats between the pauses are not premature, however early they look."""
    rng = heart.rng
    style = rng.choice(["arrest", "blocked", "mobitz", "wenckebach", "halved"])
    usual = log_uniform(rng, 6, 25) if style == "arrest" else log_uniform(rng, 2, 14)
    fixed = style != "arrest" and rng.random() < 0.4
    for _ in range(int(log_uniform(rng, 1, 40 if fixed else 12))):
        conducted = int(usual / 2 if fixed else rng.geometric(1 / usual))
        if style == "wenckebach":
            delays_s = rng.uniform(0.06, 0.12) * 0.5 ** np.arange(min(conducted, 6))
            for delay_s in delays_s:
                heart.beat(heart.sinus_s() + delay_s)
            heart.beat(2 * heart.sinus_s() - delays_s.sum())
            continue
        heart.steady(conducted)
        factor = {"arrest": rng.uniform(1.4, 3.5), "blocked": rng.uniform(1.35, 1.85)}.get(style, 2)
        for _ in range(int(log_uniform(rng, 2, 30)) if style == "halved" else 1):
            heart.beat(factor * heart.sinus_s())


def _fibrillation(heart: Heart) -> None:
    """From 40 to 200 beats a minute; the faster, the more nearly regular. A pacemaker may fill the gaps."""
    rng = heart.rng
    mean_s = log_uniform(rng, 0.3, 1.4)
    spread_s = mean_s * rng.uniform(0.11, 0.28) * min(mean_s / 0.45, 1)
    shape = rng.uniform(2, 8)
    ectopy = rng.choice([0, 0, 0.03, 0.15])
    escape_s = rng.uniform(0.8, 1.05) if rng.random() < 0.1 else np.inf
    for draw in rng.gamma(shape, size=int(log_uniform(rng, 15, 160))):
        interval_s = mean_s + spread_s * (draw - shape) / np.sqrt(shape)
        if rng.random() < ectopy:
            heart.beat(min(interval_s, rng.uniform(0.4, 0.55)), "V", "F")
        else:
            heart.beat(min(interval_s, escape_s), "N" if interval_s < escape_s else "P", "F")
    heart.beat(heart.sinus_s() * rng.uniform(1, 1.8))


def _flutter(heart: Heart) -> None:
    """Every second, third or fourth wave is conducted, throughout or by turns."""
    rng = heart.rng
    cycle_s = rng.triangular(0.17, 0.205, 0.28)
    ratios = ([2], [2], [2], [4], [3], [2, 4], [2, 3, 4], [3, 4, 5], [2, 2, 3], [2, 2, 2, 4])[
        rng.integers(10)
    ]
    stay = log_uniform(rng, 1, 8)
    wavering_s = log_uniform(rng, 0.001, 0.006) if len(ratios) == 1 else log_uniform(rng, 0.005, 0.06)
    alternation_s = rng.choice([0, 0, 0, 0.01])
    delay_s = 0.12 / ratios[0]
    for _ in range(int(log_uniform(rng, 40, 240) / stay)):
        ratio = rng.choice(ratios)
        for _ in range(rng.geometric(1 / stay)):
            alternation_s = -alternation_s
            next_delay_s = 0.12 / ratio + alternation_s + rng.normal(0, wavering_s)
            heart.beat(ratio * cycle_s + next_delay_s - delay_s, "V" if rng.random() < 0.01 else "N", "L")
            delay_s = next_delay_s


def _flutter_beside_af(heart: Heart) -> None:
    _fibrillation(heart)
    for column in (heart.intervals, heart.kinds, heart.atria):
        column.pop()
    _flutter(heart)


def _fast_sinus(heart: Heart) -> None:
    """The middle of a sinus tachycardia."""
    heart.level_s = heart.rng.uniform(0.33, 0.6)
    heart.steady(40)


_SHARES: dict[Callable[[Heart], None], float] = {
    _sinus_tachycardia: 0.12,
    _premature_beats: 0.29,
    _paroxysm: 0.14,
    _outnumbered_sinus: 0.09,
    _sick_sinus: 0.06,
    _block: 0.11,
    _fibrillation: 0.15,
    _flutter: 0.025,
    _flutter_beside_af: 0.015,
}
# Flutter, and what must be told from it within ten seconds.
_SHARES_OF_SHORT: dict[Callable[[Heart], None], float] = {
    _flutter: 0.4,
    _fast_sinus: 0.25,
    _fibrillation: 0.22,
    _premature_beats: 0.05,
    _block: 0.04,
    _sick_sinus: 0.04,
}


def _add_pattern(heart: Heart, shares: dict[Callable[[Heart], None], float]) -> None:
    list(shares)[heart.rng.choice(len(shares), p=list(shares.values()))](heart)


def _beats(heart: Heart) -> Beats:
    times: Array = np.cumsum(heart.intervals)
    return Beats(times, np.array(heart.kinds), np.array(heart.atria))


def invented(rng: Random, count: int) -> Beats:
    """About `count` beats of one patient."""
    heart = Heart(rng)
    while len(heart.intervals) < count:
        heart.steady(log_uniform(rng, 2, 80))
        _add_pattern(heart, _SHARES)
    return _beats(heart)


def invented_short(rng: Random, duration_s: float) -> Beats:
    """One rhythm, for about so long."""
    heart = Heart(rng)
    _add_pattern(heart, _SHARES_OF_SHORT)
    heart.steady(max(8 - len(heart.intervals), 0))
    beats = _beats(heart)
    return beats[: max(int(np.searchsorted(beats.times, duration_s)), 5)]
