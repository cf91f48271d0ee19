"""A path, a Source, a Recording, a DataFrame, an MNE Raw or an array as one kind of source."""

import os
import sys
import warnings
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path

from numpy.typing import ArrayLike

from .._native.arguments import as_leads, as_rate
from . import ArraySource, Recording, Source, open_source
from .channels import Channel, Selection, choose
from .markers import Marker

__all__: list[str] = []

Input = str | os.PathLike[str] | Source | Recording | ArrayLike


def is_frame(source: object, fs: float | None) -> bool:
    """A Series is an array if it comes with a rate. Neither library is imported to find out."""
    kinds = [getattr(sys.modules.get(library), "DataFrame", None) for library in ("pandas", "polars")]
    if fs is None:
        kinds.append(getattr(sys.modules.get("pandas"), "Series", None))
    return isinstance(source, tuple(filter(None, kinds)))


def is_raw(source: object) -> bool:
    """Whether it is MNE's, which is not imported to find out."""
    return isinstance(source, getattr(sys.modules.get("mne.io.base"), "BaseRaw", ()))


def open_input(source: Input, fs: float | None, channels: Selection) -> AbstractContextManager[Source]:
    """A source that the caller has opened stays open."""
    if isinstance(source, Source):
        if fs not in (None, source.fs) or channels is not None:
            raise TypeError("an open source has its rate and channels: pass fs and channels to open_source")
        return nullcontext(source)
    if isinstance(source, str | os.PathLike):
        return open_source(source, fs, channels)
    if is_raw(source):
        from .raws import source_of_raw
        from .request import Request

        request = Request(Path("the Raw"), None if fs is None else as_rate(fs), channels)
        return source_of_raw(source, request, files=[])
    if is_frame(source, fs):
        from .frames import NAME, read_frame

        frame = read_frame(source, fs, channels)
        if lacking := sum(count for _, count in frame.gaps):
            warnings.warn(
                f"{NAME}: its times show {lacking:,} lost samples, which are counted; "
                "the result's peaks are not row numbers",
                stacklevel=3,
            )
        return frame.source()
    if isinstance(source, Recording):
        rate = as_rate(source.fs if fs is None else fs)
        markers = tuple(Marker(time_s * source.fs / rate, note) for time_s, note in source.markers)
        recording = replace(source, signal=as_leads(source.signal), fs=rate, markers=markers)
    elif fs is None:
        raise TypeError("an array does not state its sampling rate: pass fs in Hz, as a number")
    else:
        signal = as_leads(source)
        count = signal.shape[1]
        recording = Recording(signal, as_rate(fs), tuple(f"ECG {i}" for i in range(count)), ("",) * count)
    if channels is not None:
        chosen = choose([Channel(lead) for lead in recording.leads], channels, presume_ecg=True)
        leads, units = (tuple(names[i] for i in chosen) for names in (recording.leads, recording.units))
        recording = replace(recording, signal=recording.signal[:, chosen], leads=leads, units=units)
    return ArraySource(recording)
