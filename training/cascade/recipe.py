"""The order in which the stages learn, and from how much."""

import random
import sys
import time
from typing import NamedTuple

import numpy as np

from . import labelling, stages
from .examples import Examples
from .network import fit_stage
from .stages import Weights


class Turn(NamedTuple):
    stage: str
    share: float
    steps: int


EXAMPLES = 50_000
RECIPE = (
    Turn("screen", share=0.07, steps=3_000),
    Turn("shape", share=1, steps=55_000),
    Turn("screen", share=0.35, steps=28_000),
    Turn("context", share=1, steps=55_000),
)


def train(seed: int, held_out: str | None, effort: float) -> Weights:
    """Each stage learns on the candidates that the stages before leave to it.

    Drawing an example costs more than detecting in it, so all stages share the examples: about 6 GB.
    """
    source = Examples(held_out)
    drawn = [source.draw(np.random.default_rng([seed, i])) for i in range(int(effort * EXAMPLES))]
    examples = [*drawn, *source.whole_records()]
    random.Random(seed).shuffle(examples)
    weights = stages.undecided()
    for number, turn in enumerate(RECIPE):
        print(f"{turn.stage}, after {time.process_time():.0f} s", file=sys.stderr)
        groups = labelling.collect(weights, turn.stage, examples[: int(turn.share * len(examples))])
        rng = np.random.default_rng([seed, EXAMPLES, number])
        weights |= fit_stage(rng, turn.stage, weights, groups, int(effort * turn.steps))
        del groups
    return weights
