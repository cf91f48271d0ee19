"""How the five sets of weights are made.

The watch's verdicts decide what it remembers and which blocks it judges, so its lessons take two rounds.
The decision must learn how far to trust the watch on new patients, so in the second round each case is
analysed by a watch that has learned from the other half of the patients.
"""

import contextlib
import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from .. import live
from ..export import Layer
from . import cases, decision, lessons, model
from .lessons import Lessons

Weights = dict[str, list[Layer]]


@contextlib.contextmanager
def running(weights: Weights) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        for name, layers in weights.items():
            stack.enter_context(live.replaced(name, layers))
        yield


def _blank(name: str, bias: float = 0) -> list[Layer]:
    """One layer that says the same of everything."""
    inputs = len(live.shipped(name)[0].weights)
    return [Layer(np.zeros((inputs, 16), np.float32), np.full(16, bias, np.float32), relu=False)]


def collect(seed: int, first: Iterable[cases.Case], second: Iterable[cases.Case], steps: int) -> Lessons:
    with running({"glance": _blank("glance", 1), "watch": _blank("watch"), "whole": _blank("whole")}):
        blocks = lessons.merged(lessons.for_watch(case)[0] for case in first)
        rng = np.random.default_rng(seed)
        halves = [
            model.train(rng, lessons.where(blocks, blocks["fold"] % 2 != half), steps // 4) for half in (0, 1)
        ]
        parts = []
        waiting = iter(second)
        # Changing the weights is slow, so it is done for many cases at once.
        while batch := list(itertools.islice(waiting, 1000)):
            for half, layers in enumerate(halves):
                with running({"watch": layers}):
                    parts += [lessons.for_all(case) for case in batch if case.fold % 2 == half]
    return Lessons(*map(lessons.merged, zip(*parts, strict=True)))


def draw_lessons(seed: int, scenes: int, steps: int) -> Lessons:
    second = itertools.chain(cases.drawn(2 * seed + 1, scenes), cases.hand_held())
    return collect(seed, cases.drawn(2 * seed, scenes // 5), second, steps)


def train(seed: int, learned: Lessons, steps: int) -> Weights:
    rng = np.random.default_rng(seed)
    watch = model.train(rng, learned.watch, steps)
    signal, costs = decision.train(rng, learned.signal, 2 * steps // 3)
    return {
        "watch": watch,
        "glance": model.train_glance(rng, learned.watch, watch, steps // 3),
        "signal": signal,
        "signal_costs": costs,
        "whole": decision.train_whole(rng, learned.whole),
    }
