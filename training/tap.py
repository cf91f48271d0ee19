"""Builds the C detector with tap.c, and runs it with any weights."""

import ctypes as c
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .arrays import Array

ROOT = Path(__file__).parent.parent
STAGES = ("screen", "shape", "context", "review")
_MOST_CANDIDATES_PER_S = 16
_MOST_VIEWS = 3


class _Network(c.Structure):
    _fields_ = (("inputs", c.c_int), ("filters", c.c_int), ("widths", c.c_int * 2), ("sure", c.c_float * 2))


class _Tap(c.Structure):
    _fields_ = (
        *((name, c.c_int32) for name in ("stage", "capacity", "count", "rows")),
        *((name, c.c_void_p) for name in ("samples", "views", "inputs")),
    )


@dataclass(frozen=True)
class Architecture:
    inputs: int
    wave_inputs: int
    filters: int
    widths: tuple[int, ...]
    head: int


@dataclass(frozen=True)
class Seen:
    """The candidates that reached a stage, with one row of inputs for each of their views."""

    samples: Array
    views: Array
    inputs: Array


def build(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    parts = [
        path for part in ("engine", "kernels", "detectors") for path in (ROOT / "csrc" / part).rglob("*.c")
    ]
    flags = [
        "-std=c11",
        "-O3",
        "-ffp-contract=off",
        "-fno-math-errno",
        "-fvisibility=hidden",
        "-DQF_TRAINING",
    ]
    library = folder / "tap.so"
    sources = [*parts, ROOT / "training" / "tap.c"]
    compiler = [os.environ.get("CC", "cc"), *flags, "-shared", "-fPIC", f"-I{ROOT / 'csrc'}"]
    subprocess.run([*compiler, *map(str, sources), "-lm", "-o", str(library)], check=True)
    return library


class TappedDetector:
    """Stages beyond those that have weights run with zeros, which leaves every candidate in doubt."""

    def __init__(self, library: Path, weights: list[Array]) -> None:
        self._library = c.CDLL(str(library))
        self._library.tap_network.restype = c.POINTER(_Network)
        self._weights = [*weights, *[np.zeros(1 << 16, np.float32)] * (len(STAGES) - len(weights))]
        (c.c_void_p * len(STAGES)).in_dll(self._library, "qf_cascade_weights")[:] = [
            w.ctypes.data for w in self._weights
        ]

    def architecture(self, stage: int) -> Architecture:
        net = self._library.tap_network(stage).contents
        wave_inputs = self._library.tap_wave_inputs() if net.filters else 0
        widths = tuple(width for width in net.widths if width)
        return Architecture(net.inputs, wave_inputs, net.filters, widths, self._library.tap_head())

    def run(self, signal: Array, fs: float, stages: tuple[int, ...] = ()) -> tuple[Array, list[Seen]]:
        """The beats of a (leads, n) signal, and what the given stages saw."""
        signal = np.ascontiguousarray(signal, np.float32)
        leads, n = signal.shape
        capacity = int((n / fs + 20) * _MOST_CANDIDATES_PER_S)
        seen = [
            Seen(
                np.empty(capacity),
                np.empty(capacity, np.int32),
                np.empty((capacity * min(leads, _MOST_VIEWS), self.architecture(stage).inputs), np.float32),
            )
            for stage in stages
        ]
        taps = (_Tap * len(stages))()
        for i, s in enumerate(seen):
            taps[i] = _Tap(
                stages[i], capacity, 0, 0, *(a.ctypes.data for a in (s.samples, s.views, s.inputs))
            )
        beats = np.empty(n, np.int64)
        count = self._library.tap_run(
            signal.ctypes, n, leads, c.c_double(fs), taps, len(stages), beats.ctypes
        )
        if count < 0:
            raise ValueError(f"the detector refused {leads} leads at {fs} Hz")
        return beats[:count].copy(), [
            Seen(s.samples[: t.count], s.views[: t.count], s.inputs[: t.rows])
            for s, t in zip(seen, taps, strict=True)
        ]
