"""What is known of a recording's beats."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from qrsfast._native import _core
from qrsfast.holter.findings import Findings

from ..arrays import Array

# The classes of the beat network, as bits: a beat's label is the set of classes that it may have.
MAY_N, MAY_S, MAY_AF = 1, 2, 4
MAY_ANY = MAY_N | MAY_S | MAY_AF
# This far from both ends of an S run, nothing nearby tells its beats from sinus tachycardia. The network may
# call them N: the decoder labels those.
_SEEN_OF_RUN = 20
_MATCH_S = 0.15


# The record that an example derives from, as its database and name; None for an invented one.
Origin = tuple[str, str] | None


@dataclass(frozen=True)
class Beats:
    """`kinds` holds N, S, V, P for paced, E for early but marked N, and ? for unknown. `atria` holds F in
    fibrillation, L in flutter, U where they may fibrillate unmarked, and otherwise -."""

    times: Array
    kinds: Array
    atria: Array

    def __getitem__(self, chosen: slice | Array) -> Self:
        return type(self)(self.times[chosen], self.kinds[chosen], self.atria[chosen])

    def retimed(self, start_s: float, stretch: float = 1.0) -> Self:
        return type(self)((self.times - start_s) * stretch, self.kinds, self.atria)

    def classes(self) -> Array:
        """Each beat's possible classes. Flutter may count as AF or not."""
        classes = np.full(len(self.times), MAY_N | MAY_S, np.uint8)
        classes[np.isin(self.kinds, ["N", "V"])] = MAY_N
        classes[self.kinds == "S"] = MAY_S
        in_run = np.convolve(self.kinds != "N", np.ones(2 * _SEEN_OF_RUN + 1))[_SEEN_OF_RUN:-_SEEN_OF_RUN]
        classes[in_run > 2 * _SEEN_OF_RUN - 1] = MAY_N | MAY_S
        classes[self.atria == "F"] = MAY_AF
        classes[self.atria == "L"] = MAY_N | MAY_AF
        classes[self.atria == "U"] |= MAY_AF
        classes[(self.kinds == "P") & (self.atria != "-")] = MAY_ANY
        return classes

    def at(self, times: Array) -> Self:
        """The beats that detections stand for. A false one is no S beat, but shares the rhythm around it."""
        nearest = self[np.searchsorted((self.times[1:] + self.times[:-1]) / 2, times)]
        false = abs(times - nearest.times) > _MATCH_S
        return type(self)(times, np.where(false, "N", nearest.kinds), nearest.atria)

    def af_spans(self, atria: str = "F") -> Array:
        """The intervals before the beats with one of these states of the atria, joined."""
        edges = np.flatnonzero(np.diff(np.isin(self.atria, list(atria)), prepend=False, append=False))
        spans: Array = self.times[np.maximum(edges - 1, 0)].reshape(-1, 2)
        return spans


@dataclass(frozen=True)
class Case:
    """A (samples, leads) signal, with its beats or with the rhythm of the whole: sinus, af, flutter, other
    or unreadable. `has_s` tells whether such a whole holds an S beat, where that is known."""

    signal: Array
    fs: float
    beats: Beats | None = None
    rhythm: str | None = None
    has_s: bool | None = None

    def analysed(self) -> Findings:
        holter = _core.Pass(self.fs, self.signal.shape[1])
        holter.push(self.signal)
        return Findings.of_pass(holter.flush())
