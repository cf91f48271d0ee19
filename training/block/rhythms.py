"""When the atria and the ventricles fire, in block and in all that looks like it.

Each rhythm changes a plan of sinus rhythm between two of its cycles. Times are in seconds, and that of a P
wave is the time of the beat that would follow it as usual.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, Random
from .truth import State


@dataclass
class Plan:
    """For each sinus cycle: whether its P wave is there, and how late its QRS is, or NaN for none."""

    times: Array
    has_p: Array
    delays: Array
    small: Array = field(default_factory=lambda: np.empty(0, int))  # cycles
    escapes: list[float] = field(default_factory=list)
    wide: list[float] = field(default_factory=list)
    early_p: list[float] = field(default_factory=list)
    early_beats: list[float] = field(default_factory=list)
    # Drawn waves of the atria, and when they last.
    fibrillation: tuple[float, float] | None = None
    flutter: tuple[float, float, float] | None = None
    # What the intervals about these times hold.
    marks: list[tuple[float, State]] = field(default_factory=list)
    # And those within a span.
    lasting: tuple[float, float, State] | None = None

    @classmethod
    def sinus(cls, times: Array) -> "Plan":
        return cls(times, np.ones(len(times), bool), np.zeros(len(times)))

    @property
    def pp(self) -> float:
        return float(np.median(np.diff(self.times)))

    def block(self, cycles: Array) -> None:
        self.delays[cycles] = np.nan
        self.marks += [(time - 0.1, State.SECOND_DEGREE) for time in self.times[cycles]]

    def span(self, cycles: Array) -> tuple[float, float]:
        """From the beat before some cycles to the one after them, or to beyond the recording."""
        start = self.times[cycles[0] - 1] if cycles[0] else -self.pp
        end = self.times[cycles[-1] + 1] if cycles[-1] + 1 < len(self.times) else self.times[-1] + 3
        return float(start), float(end)

    def take_blocked_p_out(self) -> None:
        """What is left is sinus arrest, or a rhythm without P waves."""
        self.has_p &= ~np.isnan(self.delays)
        self.marks = []
        if self.lasting:
            self.lasting = (*self.lasting[:2], State.NO_P_WAVES)


Rhythm = Callable[[Random, Plan, Array], None]


def _now_and_then(rng: Random, cycles: Array, least: int, most: int) -> Array:
    picks = np.cumsum(rng.integers(least, most + 1, len(cycles))) - least + rng.integers(1, 3)
    return (
        cycles[picks[picks < len(cycles) - 1]] if picks[0] < len(cycles) - 1 else cycles[[len(cycles) // 2]]
    )


def single_drops(rng: Random, plan: Plan, cycles: Array) -> None:
    plan.block(_now_and_then(rng, cycles, 8, 16))


def mobitz_2(rng: Random, plan: Plan, cycles: Array) -> None:
    plan.block(_now_and_then(rng, cycles, 3, int(rng.integers(3, 7))))


def two_to_one(rng: Random, plan: Plan, cycles: Array) -> None:
    plan.block(cycles[rng.integers(2) :: 2])
    plan.delays[cycles] += rng.choice([0, 0, rng.uniform(0, 0.13 * plan.pp)])


def wenckebach(rng: Random, plan: Plan, cycles: Array) -> None:
    longest = rng.uniform(0.06, min(0.2, 0.24 * plan.pp))
    usual, varies, power = rng.integers(2, 6), rng.integers(2), rng.uniform(0.5, 1)
    while len(cycles) > (conducted := usual + varies * rng.integers(2)):
        plan.delays[cycles[:conducted]] = longest * np.linspace(0, 1, conducted) ** power
        plan.block(cycles[[conducted]])
        cycles = cycles[conducted + 1 :]


def high_grade(rng: Random, plan: Plan, cycles: Array) -> None:
    usual, varies = rng.integers(3, 5), rng.integers(2)
    while len(cycles) > (ratio := usual - varies * rng.integers(2)):
        plan.block(cycles[1:ratio])
        cycles = cycles[ratio:]


def standstill(rng: Random, plan: Plan, cycles: Array) -> None:
    blocked = cycles[min(4, len(cycles) // 3) : -1][: rng.integers(3, 24)]
    plan.block(blocked)
    if rng.random() < 0.3:
        plan.wide.append(plan.times[blocked[-1]] + rng.uniform(-0.3, 0.1))


def _escape(rng: Random, plan: Plan, cycles: Array, rr: float) -> tuple[float, float]:
    start, end = plan.span(cycles)
    plan.delays[cycles] = np.nan
    wander = rng.choice([0, 0.005, 0.02]) * rng.normal(size=int((end - start) / rr) + 2)
    times = start + np.cumsum(rr * (1 + wander))
    (plan.wide if rng.random() < 0.5 else plan.escapes).extend(times[times < end - 0.5])
    return start, end


def complete(rng: Random, plan: Plan, cycles: Array) -> None:
    rr = max(rng.uniform(1.05, 2.2), plan.pp * rng.uniform(1.2, 1.5))
    plan.lasting = (*_escape(rng, plan, cycles, rr), State.THIRD_DEGREE)


def dissociation(rng: Random, plan: Plan, cycles: Array) -> None:
    """The ventricles outrun the atria, so that no P wave has its chance."""
    rr = max(plan.pp * rng.uniform(0.75, 1), 0.5)
    plan.lasting = (*_escape(rng, plan, cycles, rr), State.CONDUCTS | State.NO_P_WAVES)


def sinus(rng: Random, plan: Plan, cycles: Array) -> None:
    plan.delays += rng.choice([0, 0, rng.uniform(0, min(0.2, 0.25 * plan.pp))])


def small_beats(rng: Random, plan: Plan, cycles: Array) -> None:
    """A detector may miss them, which leaves a P wave on its own."""
    plan.small = _now_and_then(rng, cycles, 3, 9)


def _early(rng: Random, plan: Plan, cycles: Array) -> Array:
    """Those that give way to a premature impulse: every second one, or some."""
    return cycles[1::2] if rng.random() < 0.35 else _now_and_then(rng, cycles, 3, int(rng.integers(3, 12)))


def blocked_premature(rng: Random, plan: Plan, cycles: Array) -> None:
    coupling = min(rng.uniform(0.36, 0.58), 0.72 * plan.pp)
    for cycle in _early(rng, plan, cycles):
        plan.has_p[cycle], plan.delays[cycle] = False, np.nan
        plan.early_p.append(plan.times[cycle - 1] + coupling + rng.normal(0, 0.012))
        plan.marks.append((plan.early_p[-1], State.PREMATURE_P))


def premature_beats(rng: Random, plan: Plan, cycles: Array) -> None:
    """From the atria, or from the ventricles, after which the sinus P wave finds them refractory."""
    coupling, ventricular = max(rng.uniform(0.45, 0.8) * plan.pp, 0.36), rng.random() < 0.6
    for cycle in _early(rng, plan, cycles):
        time = plan.times[cycle - 1] + coupling + rng.normal(0, 0.015)
        plan.has_p[cycle], plan.delays[cycle] = ventricular, np.nan
        (plan.wide if ventricular else plan.early_beats).append(time)
        plan.early_p += [] if ventricular else [time]


def _without_sinus(plan: Plan, cycles: Array, intervals: Array) -> tuple[float, float]:
    start, end = plan.span(cycles)
    plan.has_p[cycles], plan.delays[cycles] = False, np.nan
    times = start + np.cumsum(intervals)
    plan.escapes.extend(times[times < end - 0.4])
    plan.lasting = (start, end, State.NO_P_WAVES)
    return start, end


def slow_af(rng: Random, plan: Plan, cycles: Array) -> None:
    """It is regular under complete block, which is not judged without P waves."""
    intervals = 0.45 + rng.gamma(3, rng.uniform(0.1, 0.4), 4 * len(cycles) + 9)
    if rng.random() < 0.2:
        intervals[:] = rng.uniform(1.1, 1.8)
    plan.fibrillation = _without_sinus(plan, cycles, intervals)


def slow_flutter(rng: Random, plan: Plan, cycles: Array) -> None:
    cycle_s, usual = rng.uniform(0.18, 0.3), rng.integers(3, 7)
    ratios = usual + rng.integers(2) * rng.integers(-1, 3, 5 * len(cycles) + 9)
    plan.flutter = (*_without_sinus(plan, cycles, cycle_s * ratios), cycle_s)


BLOCKS: dict[str, Rhythm] = {
    rhythm.__name__: rhythm
    for rhythm in (single_drops, mobitz_2, two_to_one, wenckebach, high_grade, standstill, complete)
}
OTHERS: dict[str, Rhythm] = {
    rhythm.__name__: rhythm
    for rhythm in (
        sinus,
        small_beats,
        dissociation,
        blocked_premature,
        premature_beats,
        slow_af,
        slow_flutter,
    )
}
