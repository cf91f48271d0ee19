"""The ECG stream of an XDF file, with the gaps that its time stamps show."""

import logging
import threading
from pathlib import Path
from typing import Any

import numpy as np

from ...channels import choose
from ...decoding.gaps import join, paused
from ...decoding.stamps import Floats, rate_of, timing_or_even
from ...limits import BoundedFile, FormatError, check_whole, library_errors
from ...request import Request
from ...short import pick
from ...source import Block, Source, position_of
from .. import XDF
from .streams import Stream, read_streams

__all__: list[str] = []

LONGEST_JITTER_S = 1.0
MAX_MARKER_BYTES = 16 << 20
# pyxdf keeps a buffer for all threads.
_ONE_AT_A_TIME = threading.Lock()


class WholeChunks(BoundedFile):
    """Ends where the last whole chunk does: pyxdf would repeat a sample to fill one that is cut short."""

    def __init__(self, path: Path, end: int) -> None:
        super().__init__(path)
        self._end = end

    def readinto(self, buffer: Any, /) -> int:
        return super().readinto(buffer) if self.tell() < self._end else 0


def _chosen(streams: list[Stream], request: Request) -> tuple[Stream, list[int]]:
    streams = [stream for stream in streams if stream.size and not stream.is_text]
    if not streams:
        raise FormatError("it holds no stream of samples")
    wanted = request.channels
    names = [stream.name.casefold() for stream in streams]
    if any(str(wish).casefold() in names for wish in request.wishes):
        index, wanted = pick([stream.name for stream in streams], request, "streams")
        return streams[index], choose(streams[index].channels, wanted, presume_ecg=True)
    places = [(stream, i) for stream in streams for i in range(len(stream.channels))]
    chosen = [places[i] for i in choose([stream.channels[i] for stream, i in places], wanted)]
    if len(several := {stream.number: stream.name for stream, _ in chosen}) > 1:
        listed = ", ".join(map(repr, several.values()))
        raise FormatError(f"its ECG channels lie in several streams; choose one with --channel from {listed}")
    return chosen[0][0], [i for _, i in chosen]


def _load(path: Path, end: int, numbers: list[int], request: Request) -> dict[int, Any]:
    """pyxdf logs damage, in words that may quote the file, and goes on."""
    pyxdf = XDF.library("pyxdf")
    logger = logging.getLogger("pyxdf.pyxdf")
    levels: list[int] = []

    def silence(record: logging.LogRecord) -> bool:
        levels.append(record.levelno)
        return False

    with _ONE_AT_A_TIME, library_errors("XDF"), WholeChunks(path, end) as file, np.errstate(all="ignore"):
        logger.addFilter(silence)
        try:
            loaded, _ = pyxdf.load_xdf(file, select_streams=numbers, dejitter_timestamps=False)
        finally:
            logger.removeFilter(silence)
    if end < path.stat().st_size or max(levels, default=0) >= logging.ERROR:
        request.warn("it is damaged or cut short; reading the samples that are whole")
    return {stream["info"]["stream_id"]: stream for stream in loaded}


def _lost(stamps: Floats, fs: float, request: Request) -> list[tuple[int, int]]:
    """The sample after each gap, and how many are lost. Only jitter makes stamps early."""
    period_s = max(1 / fs, float(np.median(np.diff(stamps))))
    lags_s = stamps - period_s * np.arange(len(stamps))
    steps_s = np.diff(lags_s)
    early_s = -steps_s[steps_s < -period_s / 10]
    slack_s = min(3 * np.percentile(early_s, 90), LONGEST_JITTER_S) if len(early_s) else 0
    slack_s = max(slack_s, period_s / 2)
    gaps = []
    for sample in (np.flatnonzero(steps_s > slack_s) + 1).tolist():
        # Stamps that were only held up catch up again.
        lost_s = lags_s[sample : sample + round(fs)].min() - lags_s[sample - 1]
        if lost_s > slack_s:
            gaps.append((sample, round(min(lost_s * fs, 1e18))))
    counted_s = (len(stamps) - 1 + sum(lost for _, lost in gaps)) / fs
    if abs((stamped_s := stamps[-1] - stamps[0]) - counted_s) > 0.02 * counted_s + slack_s:
        request.warn(
            f"its samples last {counted_s:.4g} s but its time stamps {stamped_s:.4g} s; --fs sets the rate"
        )
    return gaps


def _timing(
    stamps: Floats, nominal_fs: float, request: Request
) -> tuple[float | None, list[tuple[int, int]]]:
    if len(stamps) < 2 or not (np.abs(stamps) < 1e15).all():
        raise FormatError("its ECG stream is empty, or its time stamps are damaged")
    if nominal_fs:
        request.rate(nominal_fs)
        return nominal_fs, _lost(stamps, request.fs or nominal_fs, request)
    timing = timing_or_even(lambda: [stamps], 0, None, request)
    return (rate_of(timing, 1), timing.gaps) if timing else (None, [])


def open_recording(path: Path, request: Request) -> Source:
    XDF.library("pyxdf")
    streams, end = read_streams(path)
    stream, chosen = _chosen(streams, request)
    check_whole(stream.size, "an XDF stream")
    texts = [other.number for other in streams if other.is_text and other.size < MAX_MARKER_BYTES]
    loaded = _load(path, end, [stream.number, *texts], request)
    samples, stamps = loaded[stream.number]["time_series"][:, chosen], loaded[stream.number]["time_stamps"]
    stated_fs, gaps = _timing(stamps, stream.rate, request)
    fs = request.rate(stated_fs)

    def fill_samples(out: Block, start: int) -> None:
        with np.errstate(invalid="ignore"):
            out[:] = samples[start : start + len(out)]

    pieces = paused(fill_samples, len(samples), gaps)
    fill, length, gap_length = join(pieces, fs, len(chosen))
    notes = [
        note for n in texts for note in zip(loaded[n]["time_stamps"], loaded[n]["time_series"], strict=True)
    ]

    def markers() -> list[tuple[float, str]]:
        before = np.maximum(np.searchsorted(stamps, [time for time, _ in notes], "right") - 1, 0)
        return [
            (position_of(pieces, int(sample)) + (time - stamps[sample]) * (stated_fs or fs), " ".join(words))
            for sample, (time, words) in zip(before, notes, strict=True)
        ]

    return Source(
        fill,
        length,
        fs,
        [stream.channels[i].name for i in chosen],
        [stream.channels[i].unit for i in chosen],
        stated_fs=stated_fs,
        files=[path],
        narrow=np.can_cast(samples.dtype, np.float32),
        gap_length=gap_length,
        markers=markers,
    )
