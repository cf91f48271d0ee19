"""The dangerous rhythms of a vfdb record must not depend on how it was recorded."""

import functools
from collections.abc import Callable

import numpy as np
import wfdb
from scipy import signal as dsp

import qrsfast

from .. import databases
from ..arrays import Array
from .findings import Spans, covered_s, first_fault, malignant

FS = 250
CROPPED_S = 7.3
# The findings may differ by this many seconds, and this share of their time.
ALLOWED_S = 20
ALLOWED_SHARE = 0.1


def _found(signal: Array, fs: float) -> Spans:
    return malignant(qrsfast.analyze(signal, fs))


def _resampled(fs: int, signal: Array) -> Spans:
    return _found(dsp.resample_poly(signal, fs // FS, 1, padtype="line"), fs)


def _swapped(signal: Array) -> Spans:
    """A single lead is inverted instead."""
    return _found(signal[:, ::-1] if signal.shape[1] > 1 else -signal, FS)


def _cropped(signal: Array) -> Spans:
    return [(a + CROPPED_S, b + CROPPED_S) for a, b in _found(signal[round(CROPPED_S * FS) :], FS)]


CHANGES: dict[str, Callable[[Array], Spans]] = {
    "vfdb_500_hz": functools.partial(_resampled, 500),
    "vfdb_1000_hz": functools.partial(_resampled, 1000),
    "vfdb_swapped": _swapped,
    "vfdb_cropped": _cropped,
}


@functools.cache
def _original(name: str, leads: int) -> tuple[Array, Spans]:
    recorded = wfdb.rdrecord(str(databases.DATA / "vfdb" / name), return_res=32).p_signal
    signal = np.nan_to_num(recorded[:, :leads])
    return signal, _found(signal, FS)


def differs(change: str, name: str, leads: int) -> str | None:
    """What went wrong, or None."""
    signal, before = _original(name, leads)
    after = CHANGES[change](signal)
    shared_s = sum(covered_s(after, *span) for span in before)
    different_s = covered_s(before) + covered_s(after) - 2 * shared_s
    description = f"{covered_s(before):.0f} s became {covered_s(after):.0f} s, and {different_s:.0f} s differ"
    return first_fault({description: different_s > ALLOWED_S + ALLOWED_SHARE * covered_s(before)})
