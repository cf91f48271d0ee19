"""Runs the analysis on cases, and keeps what each network was shown with what it should have said."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

import qrsfast
from qrsfast._native import _core

from .. import live
from ..arrays import Array
from . import targets
from .cases import Case
from .scenes import Allowed
from .targets import State

# Columns of equal length, by name. Each has "inputs", "kind" and "fold".
Table = dict[str, Array]
# A drawn short recording is too noisy if this share of its blocks is, and clean if none is.
NOISY_SHARE = 0.7


class Lessons(NamedTuple):
    watch: Table
    signal: Table
    whole: Table


def where(table: Table, kept: Array) -> Table:
    return {name: column[kept] for name, column in table.items()}


def merged(tables: Iterable[Table]) -> Table:
    parts = [table for table in tables if table]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _table(case: Case, inputs: Array, **columns: Array) -> Table:
    source = {
        "kind": np.full(len(inputs), case.kind, "S20"),
        "fold": np.full(len(inputs), case.fold, np.uint8),
    }
    return {"inputs": inputs.astype(np.float16), **columns, **source}


def for_watch(case: Case) -> tuple[Table, Array]:
    """Its inputs are (blocks, 2, width): the first lead and the last. Also returns the detector's beats."""
    with live.observed("watch") as seen, live.observed("glance") as glanced, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the ECG looks too fast")
        found = qrsfast.detect(case.signal, case.fs)
    if not len(seen.positions):
        return {}, found
    blocks, first, views = np.unique(seen.positions, return_index=True, return_counts=True)
    allowed = targets.verdicts(case, blocks) & Allowed.ANY.value
    table = _table(
        case,
        seen.inputs[np.column_stack([first, first + views - 1])],
        allowed=allowed,
        faintest_is_false=targets.faintest_is_false(case, blocks, seen.inputs[first]),
        glanced=np.isin(blocks, glanced.positions),
    )
    return where(table, (allowed != 0) & (allowed != Allowed.ANY)), found


def _for_whole(case: Case, inputs: Array, states: Array) -> Table:
    too_noisy = case.too_noisy
    if too_noisy is None:
        count = case.truth.length / case.block_length
        noisy = (states != 0) & (states & (State.READABLE | State.VF | State.STANDSTILL) == 0)
        if (states == 0).any() or 0 < noisy.sum() < NOISY_SHARE * count:
            return {}
        too_noisy = bool(noisy.any())
    return _table(case, inputs, too_noisy=np.array([too_noisy]))


def for_all(case: Case) -> Lessons:
    watch, found = for_watch(case)
    with live.observed("signal") as seen, live.observed("whole") as whole:
        holter = _core.Pass(case.fs, case.signal.shape[1])
        holter.push(case.signal)
        holter.flush()
    signal: Table = {}
    states = np.empty(0, np.uint8)
    if len(seen.positions):
        states = targets.states(case, seen.positions, seen.inputs, found)
        follows = (np.diff(seen.positions, prepend=-2) == 1) & np.r_[False, states[:-1] != 0]
        signal = where(_table(case, seen.inputs, states=states, follows=follows), states != 0)
    return Lessons(watch, signal, _for_whole(case, whole.inputs, states) if len(whole.positions) else {})
