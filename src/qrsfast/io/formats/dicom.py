"""DICOM waveforms, parsed by pydicom. Only the waveforms and their time are taken from the file."""

import datetime as dt
import math
import warnings
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..channels import could_be_ecg, named_as_ecg
from ..decoding.compressed import inflate
from ..decoding.gaps import check_part, wanted_part
from ..decoding.packed import read_bytes
from ..limits import (
    BoundedFile,
    FormatError,
    check_channel_count,
    check_unpacked,
    check_whole,
    library_errors,
    usable_length,
)
from ..request import Request
from ..resting import LEAD_CODES, STANDARD_LEADS, compact_time, lead_in_millivolts, lead_name
from ..short import Lead, pick, placed, source_of
from ..source import Source
from . import DICOM, HEAD_BYTES

__all__: list[str] = []

WAVEFORM_CLASSES = b"1.2.840.10008.5.1.4.1.1.9."
DEFLATED = "1.2.840.10008.1.2.1.99"
PREAMBLE_BYTES = 132
META_OFFSET = 144  # of the file's own settings, after the field that gives their length
TAGS = ["WaveformSequence", "AcquisitionDateTime", "ContentDate", "ContentTime"]
TYPES = {"SB": "i1", "UB": "u1", "SS": "i2", "US": "u2", "SL": "i4", "UL": "u4"}
NO_SIGNAL = {"DISCONNECTED", "INVALID", "TEST DATA"}


def may_hold_signal(path: Path) -> bool:
    with path.open("rb") as file:
        return WAVEFORM_CLASSES in file.read(HEAD_BYTES)


def _dataset(path: Path) -> Any:
    pydicom = DICOM.library("pydicom")
    size = path.stat().st_size
    check_whole(size, "DICOM")
    with BoundedFile(path) as file:
        file.seek(PREAMBLE_BYTES)
        meta = pydicom.filereader.read_dataset(file, False, True, stop_when=lambda tag, *_: tag.group != 2)
    if meta.get("TransferSyntaxUID") == DEFLATED:
        offset = META_OFFSET + meta.FileMetaInformationGroupLength
        unpacked = 0
        for piece in inflate(partial(read_bytes, path), offset, size - offset, raw=True):
            unpacked += len(piece)
            check_unpacked(unpacked, size)
            check_whole(unpacked, "DICOM")
    with BoundedFile(path) as file:
        return pydicom.dcmread(file, specific_tags=TAGS)


def _name(channel: Any, index: int) -> str:
    source = (channel.get("ChannelSourceSequence") or [{}])[0]
    meaning = lead_name(source.get("CodeMeaning") or "")
    label = lead_name(channel.get("ChannelLabel") or "")
    if standard := next((name for name in (meaning, label) if name in STANDARD_LEADS), None):
        return standard
    code = (source.get("CodeValue") or "").replace("5.6.3-9-", "2:")
    coded = next((name for number, name in LEAD_CODES.items() if code == f"2:{number}"), None)
    return coded or label or meaning or f"signal {index}"


def _leads(group: Any, order: str, request: Request) -> list[Lead]:
    count = group.NumberOfWaveformChannels
    check_channel_count(count)
    if not (code := TYPES.get(group.WaveformSampleInterpretation)):
        raise FormatError("its waveform is compressed as speech is, and is no ECG")
    dtype = np.dtype(order + code)
    present = len(group.WaveformData) // dtype.itemsize // count
    length = usable_length(request.path, group.NumberOfWaveformSamples, present)
    stored = np.frombuffer(group.WaveformData, dtype, length * count).reshape(length, count)
    padding = group.get("WaveformPaddingValue")
    leads = []
    for index in range(count):
        channel = group.ChannelDefinitionSequence[index]
        step = float(channel.get("ChannelSensitivity") or 0)
        unit = (channel.get("ChannelSensitivityUnitsSequence") or [{}])[0].get("CodeValue") or ""
        status = channel.get("ChannelStatus") or ()
        status = {status} if isinstance(status, str) else set(status)
        lead = lead_in_millivolts(
            _name(channel, index),
            stored[:, index],
            (step or 1) * float(channel.get("ChannelSensitivityCorrectionFactor") or 1),
            unit if step and "UNCALIBRATED" not in status else "",
            float(channel.get("ChannelBaseline") or 0),
        )
        # Some writers give 0 as the padding, which real samples take too.
        if padding and (absent := np.frombuffer(padding, dtype, 1)[0]):
            lead = lead._replace(absent=int(absent))
        # Beside OK, these hold for a part of the time, which the file need not state.
        if faults := status & NO_SIGNAL:
            is_usable = "OK" in status
            outcome = "at times" if is_usable else "and is left out"
            request.warn(f"its channel {lead.channel.name!r} is marked as {min(faults).lower()} {outcome}")
            lead = lead._replace(channel=lead.channel._replace(usable=is_usable))
        leads.append(lead)
    return leads


def _delay(channel: Any, fs: float) -> float:
    """The samples from the start of its group to the channel's first."""
    skew = float(channel.get("ChannelSampleSkew") or 0) or float(channel.get("ChannelTimeSkew") or 0) * fs
    # Channels that are converted in turn lie within one sample, and belong together.
    return math.trunc(round(skew, 3)) + float(channel.get("ChannelOffset") or 0) * fs


class Strip(NamedTuple):
    """Groups that were sampled together. Each lead has its first sample, from the file's reference time."""

    duration_s: float
    offset_ms: float
    fs: float
    leads: list[tuple[float, Lead]]

    def overlaps(self, other: "Strip") -> bool:
        """Whether both have a lead at one time. Rounded offsets may overlap by a sample or two."""
        return any(
            lead.channel.name == same.channel.name
            and min(first + len(lead.stored), begin + len(same.stored)) - max(first, begin) > 2
            for first, lead in self.leads
            for begin, same in other.leads
        )


def _rhythms(groups: list[Any]) -> list[Any]:
    """Median beats are none."""
    check_channel_count(sum(group.NumberOfWaveformChannels for group in groups) or 1)
    labels = [str(group.get("MultiplexGroupLabel") or "").lower() for group in groups]
    beats = ("median", "averag", "represent")
    rhythms = [g for g, label in zip(groups, labels, strict=True) if not any(word in label for word in beats)]
    if not rhythms:
        raise FormatError(
            "it holds no rhythm strip" + (", only a median beat" if groups else " and no waveform")
        )
    return [group for group in rhythms if group.get("WaveformOriginality") != "DERIVED"] or rhythms


def _is_wanted(strip: Strip, request: Request) -> bool:
    channels = [lead.channel for _, lead in strip.leads]
    if names := {
        wish.casefold() for wish in request.wishes if isinstance(wish, str) and not wish.isdecimal()
    }:
        return any(channel.name.casefold() in names for channel in channels)
    return any(could_be_ecg(channel) and named_as_ecg(channel) for channel in channels)


def _strips(groups: list[Any], order: str, request: Request) -> list[Strip]:
    """Those with an ECG, or with the channels that are asked for. The longest and fastest comes first."""
    together: dict[tuple[float, float, float], list[tuple[float, Lead]]] = {}
    for group in _rhythms(groups):
        fs, offset_ms = float(group.SamplingFrequency), float(group.get("MultiplexGroupTimeOffset") or 0)
        leads = zip(group.ChannelDefinitionSequence, _leads(group, order, request), strict=False)
        together.setdefault((group.NumberOfWaveformSamples / fs, offset_ms, fs), []).extend(
            (offset_ms * fs / 1000 + _delay(channel, fs), lead) for channel, lead in leads
        )
    strips = [Strip(*key, leads) for key, leads in together.items()]
    strips = [strip for strip in strips if _is_wanted(strip, request)] or strips
    return sorted(strips, key=lambda strip: (-strip.duration_s, -strip.fs))


def _joined(strips: list[Strip], request: Request) -> list[Strip]:
    """The first strip, and those that go on from it or add other leads."""
    joined = strips[:1]
    for number, strip in enumerate(strips[1:], 1):
        if strip.fs == joined[0].fs and not any(map(strip.overlaps, joined)):
            joined.append(strip)
        elif (strip.duration_s, strip.fs) == (joined[0].duration_s, joined[0].fs):
            pick([f"part {i}" for i in range(len(strips))], request, "rhythm strips")
        else:
            request.warn(
                f"a strip of {strip.duration_s:g} s overlaps the longest or has another rate, "
                f'and is left out; read it with --channel "part {number}"'
            )
    return joined


def _start(dataset: Any, offset_s: float) -> dt.datetime | None:
    stamp = dataset.get("AcquisitionDateTime") or f"{dataset.get('ContentDate')}{dataset.get('ContentTime')}"
    start = compact_time(str(stamp))
    return start and start + dt.timedelta(seconds=offset_s)


def open_recording(path: Path, request: Request) -> Source:
    part, request = wanted_part(request)
    with library_errors("DICOM"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pydicom")  # they quote the file
        dataset = _dataset(path)
        order = ">" if dataset.original_encoding[1] is False else "<"
        strips = _strips(list(dataset.get("WaveformSequence") or []), order, request)
        check_part(part, len(strips))
        strips = _joined(strips, request) if part is None else [strips[part]]
        leads = [lead for strip in strips for lead in strip.leads]
        start = _start(dataset, min(first for first, _ in leads) / strips[0].fs)
        return source_of(placed(leads), request.channels, strips[0].fs, start, request)
