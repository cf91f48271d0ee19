"""A folder of WFDB records with reference annotations."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .channels import Selection
from .opening import open_source
from .source import Source
from .writing.annotations import Annotations, read_annotations


def annotated_records(
    folder: Path, annotator: str = "atr", names: Collection[str] = (), channels: Selection = None
) -> Iterator[tuple[str, Source, Annotations]]:
    """Each record that has the annotator (or each named one), open, with annotations at the signal's rate."""
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder; give one that holds WFDB records")
    # macOS leaves a hidden ._100.hea beside each file that it copies.
    headers = [path for path in folder.glob("*.hea") if not path.name.startswith(".")]
    found = sorted(path.stem for path in headers if (folder / f"{path.stem}.{annotator}").is_file())
    if not found:
        raise ValueError(f"{folder} holds no WFDB record with a .{annotator} file; see --annotator")
    if unknown := [name for name in names if name not in found]:
        raise ValueError(f"{folder} has no annotated record {', '.join(unknown)}")
    for name in found:
        if not names or name in names:
            truth = read_annotations(folder / f"{name}.hea", annotator)
            with open_source(folder / f"{name}.hea", channels=channels) as source:
                samples = np.rint(truth.samples * (source.fs / (truth.fs or source.fs))).astype(np.int64)
                yield name, source, replace(truth, samples=samples, fs=source.fs)


def rhythm_spans(truth: Annotations, rhythm: str, length: int) -> NDArray[np.int64]:
    """The (k, 2) samples between which the annotations state a rhythm, such as "(AFIB"."""
    changes = np.flatnonzero(truth.symbols == "+")
    edges = np.r_[truth.samples[changes], length]
    stated = np.array([truth.aux[i].rstrip("\0 ") == rhythm for i in changes], bool)
    return np.column_stack([edges[:-1][stated], edges[1:][stated]])
