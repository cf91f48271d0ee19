"""Recordings with what each of their intervals may be called."""

import enum
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array


class State(enum.IntFlag):
    """In the order of qf_conduction_state. Several at once mean that any of them is right."""

    CONDUCTS = enum.auto()
    PREMATURE_P = enum.auto()
    SECOND_DEGREE = enum.auto()
    THIRD_DEGREE = enum.auto()
    NO_P_WAVES = enum.auto()


BLOCK = State.SECOND_DEGREE | State.THIRD_DEGREE
NO_BLOCK = State.CONDUCTS | State.PREMATURE_P | State.NO_P_WAVES


@dataclass(frozen=True)
class Case:
    """An (n, leads) signal. `states` has one more entry than `edges_s`, the times at which they change."""

    kind: str
    patient: str
    signal: Array
    fs: float
    edges_s: Array
    states: Array
    blocked_p_s: Array = field(default_factory=lambda: np.empty(0))
    # The energy of its P waves over that of its noise, if it was made.
    clarity: float = np.nan

    def states_at(self, times_s: Array) -> Array:
        return np.asarray(self.states[np.searchsorted(self.edges_s, times_s)])

    def spans(self) -> Array:
        """The start and the end of each state."""
        bounds = np.r_[0, self.edges_s, len(self.signal) / self.fs]
        return np.column_stack([bounds[:-1], bounds[1:]])
