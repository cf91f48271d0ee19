"""What would be right for each block of a case: for the watch, and for the decision on the signal."""

import enum
import functools

import numpy as np

from ..arrays import Array
from ..databases import FS
from ..inputs import input_names
from .cases import Case
from .scenes import Allowed

# A verdict is wanted for a block if it holds this share of it, and is right if it holds the second.
WANTED_SHARE = 0.6
RIGHT_SHARE = 0.2
MATCH = 0.15 * FS
# As in the watch: a block's beats end this share of it early, and its wave lags by the second.
LATE_SHARE = 32 / 128
LAG_SHARE = 5.5 / 128
UNKNOWN = -1
# Among five blocks, so many wrong beats leave the middle one readable, and so many make it noise.
FEW_ERRORS = 1
MANY_ERRORS = 4
VERY_FAST_BEATS = 5  # in a block


class State(enum.IntFlag):
    """Bit i stands for state i of csrc/holter/evidence/signal/scores.h."""

    READABLE = 1
    NOISE = 2
    LEAD_OFF = 4
    VF = 8
    STANDSTILL = 16


@functools.cache
def _names(struct: str) -> list[str]:
    header = "detectors/watch/inputs.h" if struct == "watch_inputs" else "holter/evidence/signal/scores.h"
    return input_names(header, struct)


def watch_input(inputs: Array, name: str) -> Array:
    return inputs[..., _names("watch_inputs").index(name)].astype(np.float32)


def signal_input(inputs: Array, name: str) -> Array:
    return inputs[..., _names("signal_inputs").index(name)].astype(np.float32)


def _distances(places: Array, others: Array) -> Array:
    """From each place to the nearest of the sorted others."""
    padded = np.r_[-np.inf, others, np.inf]
    after = np.searchsorted(padded, places)
    return np.asarray(np.minimum(places - padded[after - 1], padded[after] - places))


def _counts(case: Case, places: Array, blocks: Array, radius: float = 0) -> Array:
    """How many of the sorted places lie in each block, and within so many blocks of it."""
    edges = (blocks[:, None] + np.array([-radius, 1 + radius]) - LAG_SHARE) * case.block_length
    return np.asarray(np.diff(np.searchsorted(places, edges))[:, 0])


def verdicts(case: Case, blocks: Array) -> Array:
    """The `Allowed` of each block; 0 beyond the end. A block with a beat in it is no standstill."""
    allowed = case.truth.allowed
    places = ((blocks[:, None] - LAG_SHARE + (np.arange(10) + 0.5) / 10) * case.block_length).astype(int)
    bits = 1 << np.arange(6)
    shares = (allowed[np.clip(places, 0, len(allowed) - 1)][..., None] & bits > 0).mean(axis=1)
    wanted = shares > WANTED_SHARE
    right = np.where(wanted.any(axis=1, keepdims=True), wanted, shares > RIGHT_SHARE) @ bits
    beating = (_counts(case, case.truth.beats, blocks) > 0) & (right & Allowed.STANDSTILL > 0)
    right = np.where(
        beating & (right != Allowed.ANY), right & ~Allowed.STANDSTILL.value | Allowed.ORDINARY, right
    )
    return np.where(places[:, 2] < len(allowed), right, 0).astype(np.uint8)


def faintest_is_false(case: Case, blocks: Array, inputs: Array) -> Array:
    """1 where the faintest proposal lies in a standstill, 0 where it is a beat, and else UNKNOWN."""
    before = watch_input(inputs, "glance.faintest.place")
    places = (blocks + 1 - LATE_SHARE - LAG_SHARE - before) * case.block_length
    allowed = case.truth.allowed[np.clip(places.astype(int), 0, case.truth.length - 1)]
    may_be_still = allowed & Allowed.STANDSTILL > 0
    is_beat = (_distances(places, case.truth.beats) < MATCH) | ~may_be_still & (allowed != Allowed.ARTEFACT)
    is_false = (allowed == Allowed.STANDSTILL) | may_be_still & (allowed != Allowed.ANY) & (
        len(case.truth.beats) > 0
    )
    return np.select([before == 0, is_beat, is_false], [UNKNOWN, 0, 1], UNKNOWN).astype(np.int8)


def _of_ordinary(case: Case, blocks: Array, inputs: Array, found: Array, allowed: Array) -> Array:
    """Ordinary beats are readable if those that were found are right."""
    either = State.READABLE | State.NOISE
    in_pause = signal_input(inputs, "near[1].longest_interval") > 0.5
    called_vt = signal_input(inputs, "near[1].called_tachycardia") > 0
    true = case.truth.beats
    if not len(true):
        hidden = (allowed & Allowed.ARTEFACT > 0) & (allowed & Allowed.STANDSTILL == 0)
        lost = signal_input(inputs, "near[1].longest_interval") > 0.6
        unsure = (signal_input(inputs, "near[1].doubt") > 0.5) | (
            signal_input(inputs, "near[1].artefact") > 0.6
        )
        false_vt = called_vt & (signal_input(inputs, "near[1].proven") == 0)
        stopped = lost & (allowed == Allowed.ORDINARY | Allowed.STANDSTILL)
        return np.select(
            [hidden & (lost | false_vt), stopped, in_pause, called_vt | unsure],
            [State.NOISE | State.LEAD_OFF, State.STANDSTILL, either | State.STANDSTILL, either],
            State.READABLE,
        )
    missed, false = true[_distances(true, found) > MATCH], found[_distances(found, true) > MATCH]
    known = case.truth.allowed[np.minimum(false.astype(int), case.truth.length - 1)] == Allowed.ORDINARY
    wrong = np.sort(np.r_[missed, false[known]])
    errors = _counts(case, wrong, blocks, 2)
    false_pause = in_pause & (_counts(case, missed, blocks) > 0)
    # A very fast rhythm is better shown with some of its beats missing than not at all.
    spoiled = (errors >= MANY_ERRORS) & (_counts(case, true, blocks) < VERY_FAST_BEATS)
    noise = false_pause | spoiled & (_counts(case, wrong, blocks, 0.5) > 0)
    true_pause = in_pause & (_counts(case, true, blocks) == 0) & (errors == 0)
    conditions = [noise, true_pause, (errors > FEW_ERRORS) | (allowed & Allowed.ARTEFACT > 0) & (errors > 0)]
    return np.select(conditions, [State.NOISE, State.READABLE | State.STANDSTILL, either], State.READABLE)


def states(case: Case, blocks: Array, inputs: Array, found: Array) -> Array:
    """The `State`s that are right for each block, given the detector's beats; 0 where nothing is known."""
    allowed = verdicts(case, blocks)
    called_vf = signal_input(inputs, "called_vf") > 0
    # A tachycardia whose cycles were not found is better shown as fibrillation than not at all.
    followed = (signal_input(inputs, "near[1].beats") > 0.3) & ~called_vf
    ordinary = _of_ordinary(case, blocks, inputs, found * case.stretch, allowed)
    may_be_ventricular = allowed & Allowed.VENTRICULAR > 0
    ordinary = np.where(may_be_ventricular & followed, State.READABLE, ordinary)
    ordinary = np.where(called_vf, np.where(may_be_ventricular, State.VF, State.NOISE), ordinary)
    of_verdict: dict[Allowed, Array | State] = {
        Allowed.ORDINARY: ordinary,
        Allowed.TACHYCARDIA: np.where(followed, State.READABLE, State.VF),
        Allowed.FIBRILLATION: State.VF,
        Allowed.STANDSTILL: State.STANDSTILL,
        Allowed.ARTEFACT: np.where(allowed & Allowed.ORDINARY, 0, State.NOISE | State.LEAD_OFF),
    }
    right = functools.reduce(
        np.bitwise_or, (np.where(allowed & bit, state, 0) for bit, state in of_verdict.items())
    )
    right = np.where(
        allowed & Allowed.LEAD_OFF, np.where(allowed & Allowed.ORDINARY, right, State.LEAD_OFF), right
    )
    unknown = (allowed == Allowed.ANY) | (signal_input(inputs, "near[1].missing") > 0.5) & ~may_be_ventricular
    gap = np.where(signal_input(inputs, "near[1].missing") > 0.5, State.NOISE | State.LEAD_OFF, 0)
    return np.where(unknown, gap, right).astype(np.uint8)
