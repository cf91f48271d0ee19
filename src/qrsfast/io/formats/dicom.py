"""DICOM waveforms, parsed by pydicom. Only the waveforms and their time are taken from the file."""

import datetime as dt
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..decoding.compressed import inflate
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
from ..resting import STANDARD_LEADS, compact_time, lead_in_millivolts, lead_name
from ..short import Lead, pick, source_of
from ..source import Source
from . import DICOM, HEAD_BYTES

__all__: list[str] = []

WAVEFORM_CLASSES = b"1.2.840.10008.5.1.4.1.1.9."
DEFLATED = "1.2.840.10008.1.2.1.99"
PREAMBLE_BYTES = 132
META_OFFSET = 144  # of the file's own settings, after the field that gives their length
TAGS = ["WaveformSequence", "AcquisitionDateTime", "ContentDate", "ContentTime"]
TYPES = {"SB": "i1", "UB": "u1", "SS": "i2", "US": "u2", "SL": "i4", "UL": "u4"}
# SCP-ECG and MDC number the leads alike.
LEAD_CODES = dict(zip((1, 2, 61, 62, 63, 64, 3, 4, 5, 6, 7, 8), STANDARD_LEADS, strict=True))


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
        lead = lead_in_millivolts(
            _name(channel, index),
            stored[:, index],
            (step or 1) * float(channel.get("ChannelSensitivityCorrectionFactor") or 1),
            unit if step else "",
            float(channel.get("ChannelBaseline") or 0),
        )
        # Some writers give 0 as the padding, which real samples take too.
        if padding and (absent := np.frombuffer(padding, dtype, 1)[0]):
            lead = lead._replace(absent=int(absent))
        leads.append(lead)
    return leads


def _strips(groups: list[Any]) -> list[list[Any]]:
    """The longest rhythm strips, each as the groups that were sampled together. Median beats are none."""
    labels = [str(group.get("MultiplexGroupLabel") or "").lower() for group in groups]
    beats = ("median", "averag", "represent")
    rhythms = [g for g, label in zip(groups, labels, strict=True) if not any(word in label for word in beats)]
    if not rhythms:
        raise FormatError(
            "it holds no rhythm strip" + (", only a median beat" if groups else " and no waveform")
        )
    rhythms = [group for group in rhythms if group.get("WaveformOriginality") != "DERIVED"] or rhythms
    together: dict[tuple[float, float, float], list[Any]] = {}
    for group in rhythms:
        fs = float(group.SamplingFrequency)
        key = group.NumberOfWaveformSamples / fs, float(group.get("MultiplexGroupTimeOffset") or 0), fs
        together.setdefault(key, []).append(group)
    longest = max(duration for duration, _, _ in together)
    fastest = max(fs for duration, _, fs in together if duration == longest)
    return [strip for (duration, _, fs), strip in together.items() if (duration, fs) == (longest, fastest)]


def _start(dataset: Any, group: Any) -> dt.datetime | None:
    stamp = dataset.get("AcquisitionDateTime") or f"{dataset.get('ContentDate')}{dataset.get('ContentTime')}"
    start = compact_time(str(stamp))
    return start and start + dt.timedelta(milliseconds=float(group.get("MultiplexGroupTimeOffset") or 0))


def open_recording(path: Path, request: Request) -> Source:
    with library_errors("DICOM"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pydicom")  # they quote the file
        dataset = _dataset(path)
        strips = _strips(list(dataset.get("WaveformSequence") or []))
        index, wanted = pick([f"part {i}" for i in range(len(strips))], request, "rhythm strips")
        order = ">" if dataset.original_encoding[1] is False else "<"
        leads = [lead for group in strips[index] for lead in _leads(group, order, request)]
        first = strips[index][0]
        return source_of(leads, wanted, float(first.SamplingFrequency), _start(dataset, first), request)
