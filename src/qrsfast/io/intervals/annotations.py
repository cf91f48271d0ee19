"""The intervals between the beats of a WFDB annotation file."""

from pathlib import Path

import numpy as np

from ..limits import FormatError
from ..request import Request
from ..writing.annotations import read_annotations
from .listed import UNKNOWN_BEAT, Intervals, between_beats

__all__: list[str] = []

BEATS = list("NLRBAaJSjenVrEFQ/f?!")
SINUS_RHYTHMS = ("(N", "(NSR", "(SBR", "(ST", "(SA")
# Bigeminy and trigeminy leave the rhythm below them as it was.
PATTERNS = ("(B", "(T", "(AB")


def read_annotated(path: Path, time_scale: float, request: Request) -> Intervals:
    """A beat counts as normal only while the annotations state no other rhythm than sinus."""
    found = read_annotations(path.with_suffix(""), path.suffix[1:])
    if not (fs := request.fs or found.fs):
        raise FormatError("it states no sampling rate; put its record's .hea beside it, or give --fs")
    changes = [i for i in np.flatnonzero(found.symbols == "+") if found.aux[i].startswith("(")]
    changes = [i for i in changes if found.aux[i].strip() not in PATTERNS]
    is_sinus = np.array([True, *(found.aux[i].strip() in SINUS_RHYTHMS for i in changes)])
    beats = np.flatnonzero(np.isin(found.symbols, BEATS))
    beats = beats[np.diff(found.samples[beats], prepend=-1) != 0]  # one beat may be marked in each lead
    samples = found.samples[beats]
    in_sinus = is_sinus[np.searchsorted(found.samples[changes], samples, "right")]
    labels = np.where(in_sinus, found.symbols[beats], UNKNOWN_BEAT)
    return between_beats(samples.astype(np.float64), fs, labels, time_scale)
