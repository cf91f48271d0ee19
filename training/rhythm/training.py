"""Fits the three networks and the decoder's costs, on all records or on all but a fold."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from .. import fit, live
from ..arrays import Array, Random
from ..export import Layer
from . import costs, examples, flutter, network, sources
from .examples import SUMMARY_CLASSES, BeatExample, WindowExample
from .truth import MAY_AF, MAY_N, Case, Origin


class Use(NamedTuple):
    """Of a source of recordings."""

    beat_share: float  # of each batch of the beat network
    summary_weight: float  # of each recording
    cost_weight: float
    cost_every: int  # the costs are fitted on one recording in so many


USES = {
    sources.holter: Use(0.29, 0, 3, 4),
    sources.hand_held: Use(0.17, 1.25, 0.5, 2),
    sources.resting: Use(0.08, 0.5, 0.5, 1),
    sources.drawn: Use(0.335, 0, 1, 3),
    sources.drawn_short: Use(0, 0.15, 0, 1),
    sources.summarised: Use(0, 0.6, 0, 1),
}
INTERVALS_SHARE = 0.125
INTERVALS_OF_EACH_DAY = 60
BEAT_STEPS = 8000
SUMMARY_STEPS = 700
SUMMARY_WIDTHS = (64, 32)
# The hardest class weighs more, as it does in a mean of the classes' F1.
SUMMARY_WEIGHTS = {"sinus": 1, "af": 1, "other": 1.25}

# Whether the examples from a record may be trained on.
Choice = Callable[[Origin], bool]
# By the name that C has for each.
Networks = dict[str, list[Layer]]


class Weighed(NamedTuple):
    origin: Origin
    case: Case
    weight: float


class Material(NamedTuple):
    beats: dict[str, list[BeatExample]]  # of each source
    windows: list[WindowExample]
    summarised: list[Weighed]
    decoded: list[Weighed]


def gather(rng: Random) -> Material:
    material = Material({}, [], [], [])
    for source, use in USES.items():
        for number, (origin, case) in enumerate(source(rng)):
            beats, windows = examples.of_signal(origin, case)
            material.beats.setdefault(source.__name__, []).append(beats)
            material.windows.extend(windows)
            if use.summary_weight:
                material.summarised.append(Weighed(origin, case, use.summary_weight))
            if use.cost_weight and number % use.cost_every == 0:
                material.decoded.append(Weighed(origin, case, use.cost_weight))
    excerpts = sources.excerpts_of_days(rng, INTERVALS_OF_EACH_DAY)
    material.beats["intervals"] = [examples.of_intervals(origin, beats, 128) for origin, beats in excerpts]
    return material


def _stream(chosen: list[BeatExample]) -> network.Stream:
    inputs = [np.pad(example.inputs, ((0, 1), (0, 0))) for example in chosen]
    classes = [np.pad(example.classes, (0, 1)) for example in chosen]
    return _lenient(network.Stream(np.concatenate(inputs), np.concatenate(classes)))


def _lenient(stream: network.Stream) -> network.Stream:
    """Sure beats that are irregular and show no P wave may be called AF, even if a P wave was there.

    Otherwise the network learns to tell those from true AF by what recorder they come from, and misses AF.
    """

    def nearby(name: str) -> Array:
        column = stream.inputs[:, network.beat_inputs().index(name)].astype(np.float32)
        return np.asarray(ndimage.uniform_filter1d(column, 21))

    irregular = nearby("timing.jitter") > 0.45
    no_p_wave = (nearby("waves.half[1].like_lasting") < 0.25) & (nearby("waves.present") > 0.5)
    looks_like_af = irregular & no_p_wave & (nearby("waves.doubt") < 0.08) & (stream.classes & MAY_N > 0)
    return stream._replace(classes=np.where(looks_like_af, stream.classes | MAY_AF, stream.classes))


def _repeats(example: BeatExample, source: str) -> int:
    """Long recordings of real AF are scarce."""
    return 3 if source == "holter" and np.mean(example.classes == MAY_AF) > 0.5 else 1


def fit_rhythm(rng: Random, material: Material, allowed: Choice, effort: float) -> list[Layer]:
    shares = {source.__name__: use.beat_share for source, use in USES.items() if use.beat_share}
    shares["intervals"] = INTERVALS_SHARE
    streams = []
    for source in shares:
        chosen = [each for each in material.beats[source] if allowed(each.origin) and len(each.classes)]
        streams.append(_stream([example for example in chosen for _ in range(_repeats(example, source))]))
    return network.fit_beats(rng, streams, list(shares.values()), round(effort * BEAT_STEPS))


def fit_summary(rng: Random, recordings: list[Weighed]) -> list[Layer]:
    rows = []
    for _, case, weight in recordings:
        with live.observed("summary") as seen:
            found = case.analysed()
        name = examples.summary_class(case, found.peaks / case.fs)
        if name and len(seen.inputs) == 1:
            rows.append((seen.inputs[0], SUMMARY_CLASSES.index(name), weight * SUMMARY_WEIGHTS[name]))
    inputs, classes, weights = map(np.array, zip(*rows, strict=True))
    return fit.fit_classifier(
        rng, inputs, classes, weights, SUMMARY_WIDTHS, SUMMARY_STEPS, input_noise=0.5, weight_decay=1.5
    )


@contextmanager
def running(networks: Networks) -> Iterator[None]:
    with ExitStack() as stack:
        for name, layers in networks.items():
            stack.enter_context(live.replaced(name, layers))
        yield


def train(rng: Random, material: Material, allowed: Choice, effort: float) -> Networks:
    """Each part learns behind those before it."""
    networks = {
        "rhythm": fit_rhythm(rng, material, allowed, effort),
        "flutter": flutter.fit_windows(rng, [each for each in material.windows if allowed(each.origin)]),
    }
    with running(networks):
        networks["summary"] = fit_summary(rng, [each for each in material.summarised if allowed(each.origin)])
    with running(networks):
        decoded = [
            costs.observed(case, weight) for origin, case, weight in material.decoded if allowed(origin)
        ]
    fitted = costs.fit_costs(decoded)
    print(" ", ", ".join(f"{name} {value:.3g}" for name, value in fitted.items()), file=sys.stderr)
    return networks | {"rhythm_costs": costs.as_layers(fitted)}
