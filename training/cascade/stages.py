"""The cascade's networks, and the installed detector running with any weights for them."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from qrsfast._native import stream

from .. import export, live
from ..arrays import Array
from ..export import Layer
from ..inputs import input_names

# The widths of the hidden layers. csrc/detectors/cascade/networks.h limits them.
HIDDEN = {"screen": (32, 32), "shape": (64, 32), "context": (96, 32)}
# A log-odds, and the attention that its lead deserves.
OUTPUTS = 2
MOST_VIEWS = 3
FOLDER = "detectors/cascade"

# By stage; the shape stage also has "filters".
Weights = dict[str, list[Layer]]


@dataclass(frozen=True)
class Run:
    """The beats, and the samples of all candidates and of those that the shape network left in doubt.

    Then the candidates that reached one stage, with a row of inputs for each of their views.
    """

    beats: Array
    candidates: Array
    doubtful: Array
    samples: Array
    views: Array
    inputs: Array


def undecided() -> Weights:
    """Weights of zero, which leave every candidate in doubt."""
    names = {stage: input_names(f"{FOLDER}/inputs.h", f"{stage}_inputs") for stage in (*HIDDEN, "filter")}
    sizes = {stage: [len(names[stage]), *widths, OUTPUTS] for stage, widths in HIDDEN.items()}
    sizes["filters"] = [len(names["filter"]), sum(name.startswith("magnitudes") for name in names["shape"])]
    return {
        stage: [Layer(np.zeros(shape), np.zeros(shape[1]), relu=False) for shape in pairwise(widths)]
        for stage, widths in sizes.items()
    }


@contextmanager
def running_with(weights: Weights) -> Iterator[None]:
    with ExitStack() as stack:
        for stage, layers in weights.items():
            stack.enter_context(live.replaced(f"cascade_{stage}", layers))
        yield


def beats_of(signal: Array, fs: float) -> Array:
    """`signal` is (leads, n)."""
    return stream.run("cascade", fs, len(signal), [signal.T]).beats["sample"]


def observe(signal: Array, fs: float, stage: str, filters: int) -> Run:
    """In the rows of the shape stage, the slopes stand in place of the magnitudes of its `filters`."""
    wanted = {"screen", "context", *(["shape", "filters"] if stage == "shape" else [])}
    with ExitStack() as stack:
        shown = {name: stack.enter_context(live.observed(f"cascade_{name}")) for name in wanted}
        beats = beats_of(signal, fs)
    inputs = shown[stage].inputs
    if stage == "shape":
        inputs = np.hstack([inputs[:, :-filters], shown["filters"].inputs])
    samples, views = np.unique(shown[stage].positions, return_counts=True)
    return Run(
        beats, np.unique(shown["screen"].positions), shown["context"].positions, samples, views, inputs
    )


def write(weights: Weights, command: str) -> None:
    for stage, layers in weights.items():
        export.write(FOLDER, f"cascade_{stage}", layers, command, integer=True)
