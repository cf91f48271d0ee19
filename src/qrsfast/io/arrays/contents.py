"""What a container holds: arrays that may be signals, and the small values and texts that describe them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..channels import printable
from ..decoding.flat import Flat
from ..limits import MAX_CHANNELS, check_objects
from ..source import Block

__all__: list[str] = []

MAX_FACT_VALUES = MAX_CHANNELS
MAX_TEXT_BYTES = 1 << 18
MIN_SAMPLES = 16
# EEGLAB has a struct of many fields for each channel and each event, and copies of both.
NEEDLESS = re.compile(
    r"(EEG/)?(ur(event|chanlocs)|chaninfo|ica(act|winv|sphere|weights)|dipfit"
    r"|(chanlocs|event)/\d+/(?!(labels|type|latency|duration)$).*)"
)
EVENTS = re.compile(r"(EEG/)?event(/\d+)?(/(type|latency|duration))?")
MAX_EVENTS = 20_000

Fact = list[float] | list[str]
# fill(columns, out, start) writes these columns of an array, from the sample `start` on, into out.
FillColumns = Callable[[Sequence[int], Block, int], None]


@dataclass(frozen=True, eq=False)
class Array:
    path: str  # such as "recording/ecg"
    length: int
    width: int
    dtype: np.dtype[Any]
    fill: FillColumns
    transposed: bool = False  # its columns are stored one after the other

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def group(self) -> str:
        return self.path.rpartition("/")[0]

    def column(self, index: int, start: int, count: int) -> NDArray[np.float64]:
        out = np.empty((max(min(count, self.length - start), 0), 1))
        self.fill([index], out, start)
        return out[:, 0]

    @cached_property
    def rises(self) -> bool:
        """Whether the first column is times, or positions such as those of beats, rather than a signal."""
        with np.errstate(all="ignore"):
            steps = np.diff(self.column(0, 0, 4096))
        return len(steps) >= MIN_SAMPLES and bool((steps >= 0).all() and (steps > 0).mean() > 0.9)


def is_needless(path: str) -> bool:
    return bool(NEEDLESS.fullmatch(path))


def most_members(path: str) -> int:
    """Of an array of cells or structs that is read."""
    return MAX_EVENTS if EVENTS.fullmatch(path) else MAX_FACT_VALUES


def key_of(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.lower())


@dataclass
class Contents:
    arrays: list[Array] = field(default_factory=list)
    facts: dict[str, dict[str, Fact]] = field(default_factory=dict)  # by group or array, then by key_of(name)
    unread: list[str] = field(default_factory=list)  # arrays of other shapes and types, for errors to list
    count: float = 0

    def visit(self, path: str) -> None:
        """Count an object against the limits. The fields of events, which are many and small, count less."""
        self.count += 0.1 if EVENTS.fullmatch(path) else 1
        check_objects(int(self.count), path.count("/"))

    def add_fact(self, path: str, values: Fact) -> None:
        scope, _, name = path.rpartition("/")
        if values:
            self.facts.setdefault(scope, {})[key_of(name)] = values
        # EEGLAB has a struct for each channel.
        if found := re.fullmatch(r"(?:(.*)/)?chanlocs/\d+/labels", path):
            beside = self.facts.setdefault(found[1] or "", {})
            beside["labels"] = [*map(str, beside.get("labels", [])), "".join(map(str, values))]

    def add_array(self, array: Array) -> None:
        if 0 < array.length * array.width <= MAX_FACT_VALUES:
            # In the order in which they are stored.
            values = np.empty((array.length, array.width))
            array.fill(range(array.width), values, 0)
            self.add_fact(array.path, values.ravel("F" if array.transposed else "C").tolist())
        if array.width > MAX_CHANNELS:
            self.add_unread(array.path, (array.length, array.width))
        elif array.length >= MIN_SAMPLES and array.width:
            self.arrays.append(array)

    def add_flat(self, path: str, flat: Flat | None, shape: Sequence[int]) -> None:
        if flat:
            self.add_array(Array(path, flat.length, flat.width, flat.dtype, flat.fill, not flat.interleaved))
        else:
            self.add_unread(path, shape)

    def add_unread(self, path: str, shape: Sequence[int]) -> None:
        self.unread.append(f"{printable(path)[:60]!r} ({' × '.join(map(str, shape[:8]))})")

    @cached_property
    def _notes(self) -> list[str]:
        """The groups that hold no signal, such as "header"."""
        taken = {scope for array in self.arrays for scope in scopes_of(array.path)}
        return [scope for scope in self.facts if scope not in taken]

    def near(self, array: Array) -> Iterator[dict[str, Fact]]:
        """The facts of the array and then of each group around it, with its subgroups that hold no signal."""
        for scope in scopes_of(array.path):
            yield self.facts.get(scope, {})
            notes = [self.facts[note] for note in self._notes if note.rpartition("/")[0] == scope]
            merged = {key: fact for facts in notes for key, fact in facts.items()}
            yield {key: fact for key, fact in merged.items() if all(f.get(key, fact) == fact for f in notes)}


def scopes_of(path: str) -> list[str]:
    """The path, and those of the groups around it up to the root, ""."""
    parts = path.split("/")
    return ["/".join(parts[:count]) for count in range(len(parts), -1, -1)]
