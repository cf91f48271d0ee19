"""An MNE `Raw` as a source, which reads it in blocks."""

import datetime as dt
from pathlib import Path
from typing import Any

import numpy as np

from .channels import Channel, choose, printable
from .markers import without_names
from .request import Request
from .source import Block, Source

__all__: list[str] = []

FIFF_VOLTS = 107
# MNE fills a pause of the acquisition with zeros, and notes where it joined recordings.
PAUSE = "bad_acq_skip"
JOINT = "edge boundary"


def _channels(raw: Any) -> list[Channel]:
    """Magnetometers and triggers have no voltage that could be an ECG."""
    channels = []
    for description, kind in zip(raw.info["chs"], raw.get_channel_types(), strict=True):
        unit = (
            "mV" if description["unit"] == FIFF_VOLTS and kind != "stim" else "" if kind == "misc" else kind
        )
        channels.append(Channel(printable(description["ch_name"]), unit))
    return channels


def source_of_raw(raw: Any, request: Request, files: list[Path]) -> Source:
    channels = _channels(raw)
    typed = [i for i, kind in enumerate(raw.get_channel_types()) if kind == "ecg"]
    good = [i for i in typed if raw.ch_names[i] not in raw.info["bads"]]
    chosen = choose(channels, request.wishes or good or typed or None)
    scales = [1000 if channels[i].unit == "mV" else 1 for i in chosen]
    stated_fs = float(raw.info["sfreq"])
    notes = [
        ((note["onset"] - raw.first_time) * stated_fs, note["duration"] * stated_fs, str(note["description"]))
        for note in raw.annotations
    ]
    pauses = [(round(first), round(first + length)) for first, length, note in notes if note.lower() == PAUSE]
    identity = [
        str(value) for key, value in (raw.info["subject_info"] or {}).items() if key.endswith(("name", "id"))
    ]

    def fill(out: Block, start: int) -> None:
        out[:] = raw.get_data(chosen, start, start + len(out), verbose="error").T * scales
        for first, end in pauses:
            out[max(first - start, 0) : max(end - start, 0)] = np.nan

    measured = raw.info["meas_date"]
    return Source(
        fill,
        int(raw.n_times),
        request.rate(stated_fs),
        [channels[i].name for i in chosen],
        ["mV" if channels[i].unit == "mV" else "" for i in chosen],
        start=measured and measured + dt.timedelta(seconds=raw.first_time),
        stated_fs=stated_fs,
        files=files,
        markers=lambda: [
            (first, without_names(note, identity))
            for first, _, note in notes
            if note.lower() not in (PAUSE, JOINT)
        ],
    )
