"""The intervals in a sports watch's FIT file."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..extras import require
from ..limits import BoundedFile, FormatError, library_errors
from ..request import Request
from .listed import Intervals, possible
from .stamps import timed

__all__: list[str] = []

SIGNATURE = rb"[\x0c\x0e].{7}\.FIT"
MAX_BYTES = 32 << 20
# The longest value, 65,535 ms, fills the places of a message that are not used.
UNUSED_S = 65.535


def _intervals_and_pauses(frames: Iterator[Any]) -> Iterator[tuple[float, float]]:
    """Each interval in seconds, and how long the watch had been stopped before it."""
    stopped = None
    paused_s = 0.0
    for frame in frames:
        if frame.name == "hrv":
            values = frame.get_value("time", fallback=None)
            for value in values if isinstance(values, tuple) else [values]:
                if value not in (None, UNUSED_S):
                    yield value, paused_s
                    paused_s = 0.0
        elif frame.name == "event" and frame.get_value("event", fallback=None) == "timer":
            time = frame.get_raw_value("timestamp", fallback=None)
            if str(frame.get_value("event_type", fallback="")).startswith("stop"):
                stopped = stopped or time
            elif stopped and time:
                paused_s += max(time - stopped, 0)
                stopped = None
        if stopped and frame.name == "hrv":  # this watch goes on with the intervals while it is stopped
            stopped = None


def read_fit(path: Path, time_scale: float, request: Request) -> Intervals:
    fitdecode = require("fitdecode", "fit", "reading FIT")
    if path.stat().st_size > MAX_BYTES:
        raise FormatError(
            f"a FIT file of over {MAX_BYTES >> 20} MB is beyond the limit; export the intervals as text"
        )
    options = {"check_crc": fitdecode.CrcCheck.RAISE, "error_handling": fitdecode.ErrorHandling.IGNORE}
    with library_errors("FIT"), BoundedFile(path) as file, fitdecode.FitReader(file, **options) as reader:
        frames = (frame for frame in reader if frame.frame_type == fitdecode.FIT_FRAME_DATA)
        rr_s, paused_s = np.array(list(_intervals_and_pauses(frames)), np.float64).reshape(-1, 2).T
    if len(rr_s) < 2:
        raise FormatError(
            'it holds no RR intervals; switch on "Log HRV" on the watch, and wear a chest strap'
        )
    return timed(possible((1000 * rr_s).round(), time_scale, request), np.cumsum(rr_s + paused_s), None)
