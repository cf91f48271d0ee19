"""Philips Sierra ECG XML, versions 1.03 and 1.04. sierraecg undoes the XLI compression."""

import datetime as dt
import struct
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from ...decoding.numbers import parse_list
from ...limits import FormatError, check_channel_count, library_errors, usable_length
from ...request import Request
from ...resting import STANDARD_LEADS, lead_in_millivolts, lead_name
from ...short import source_of
from ...source import Source
from .. import PHILIPS
from . import from_base64, number, parse

__all__: list[str] = []

MAX_XLI_VALUES = 1 << 21  # which are decoded one at a time
XLI_HEADER = struct.Struct("<I2xh")  # the bytes of a lead, and its first difference

Samples = NDArray[np.float64]


def _decompress(data: bytes, count: int) -> list[Samples]:
    lzw = PHILIPS.library("sierraecg.lzw")
    xli = PHILIPS.library("sierraecg.xli")
    most_bytes = 2 * MAX_XLI_VALUES // count
    leads = []
    offset = 0
    with library_errors("Philips"):
        for _ in range(count):
            size, first = XLI_HEADER.unpack_from(data, offset)
            offset += XLI_HEADER.size + size
            decoder = lzw.LzwDecoder(data[offset - size : offset], bits=10)
            unpacked = list(islice(iter(decoder.read, -1), most_bytes + 1))
            if len(unpacked) > most_bytes:
                raise FormatError(
                    f"its compressed waveform has over {MAX_XLI_VALUES:,} values, beyond the limit"
                )
            leads.append(xli.xli_decode_deltas(unpacked + [0] * (len(unpacked) % 2), first).astype(float))
    # All high bytes come before all low ones, so a lead of another length is noise.
    if len({len(lead) for lead in leads}) > 1:
        raise FormatError("its compressed waveform is damaged: its leads differ in length")
    return leads


def _restore_limb_leads(leads: list[Samples]) -> None:
    """XLI stores III, aVR, aVL and aVF as what is left of them once I and II are known."""
    one, two = leads[:2]
    leads[2] = two - one - leads[2]
    leads[3] = -leads[3] - (one + two) // 2
    leads[4] = (one - leads[2]) // 2 - leads[4]
    leads[5] = (two + leads[2]) // 2 - leads[5]


def _samples(waveforms: Element, names: list[str], length: int, request: Request) -> list[Samples]:
    method = waveforms.get("compression") or waveforms.get("compressmethod") or "Uncompressed"
    if waveforms.get("compressflag", "").lower() == "false":
        method = "Uncompressed"
    if method == "XLI":
        leads = _decompress(from_base64(waveforms.text), len(names))
        usable_length(request.path, length, len(leads[0]))
        if tuple(names[:6]) == STANDARD_LEADS[:6]:
            _restore_limb_leads(leads)
        return leads
    if method != "Uncompressed":
        raise FormatError("its waveform is compressed, but not with XLI; export it uncompressed")
    if waveforms.get("dataencoding") == "Plain":
        values = parse_list(waveforms.text or "", "its waveform")
    else:
        data = from_base64(waveforms.text)
        values = np.frombuffer(data, "<i2", len(data) // 2).astype(float)
    usable_length(request.path, length * len(names), len(values))
    return [values[i * length : (i + 1) * length] for i in range(len(names))]


def _names(root: Element, waveforms: Element) -> list[str]:
    if labels := waveforms.get("leadlabels", "").split():
        count = int(number(waveforms.get("numberofleads"), "numberofleads", len(labels)))
        return [lead_name(label) for label in labels[: max(count, 0)]]
    count = int(number(root.findtext(".//numberchannelsallocated"), "numberchannelsallocated"))
    check_channel_count(count)
    standard = STANDARD_LEADS if root.findtext(".//acquisitiontype") in ("STD-12", "10-WIRE") else ()
    return [standard[i] if i < len(standard) else f"ECG {i + 1}" for i in range(count)]


def _start(root: Element) -> dt.datetime | None:
    taken = root.find("dataacquisition")
    try:
        return (
            None if taken is None else dt.datetime.fromisoformat(f"{taken.get('date')}T{taken.get('time')}")
        )
    except ValueError:
        return None


def open_recording(path: Path, request: Request) -> Source:
    root = parse(path, PHILIPS)
    if (waveforms := root.find(".//parsedwaveforms")) is None:
        raise FormatError("it holds no rhythm strip")
    settings = {element.tag: element.text for element in root.iterfind(".//signalcharacteristics/*")}
    stated_fs = number(waveforms.get("samplespersecond") or settings.get("samplingrate"), "the sampling rate")
    resolution = waveforms.get("resolution") or settings.get("resolution") or settings.get("signalresolution")
    microvolts = number(resolution, "the resolution", 0)
    samples = number(waveforms.get("durationperchannel"), "durationperchannel") * stated_fs / 1000
    if not 2 <= samples < 1e12:
        raise FormatError("its durationperchannel and sampling rate give no length")
    names = _names(root, waveforms)
    check_channel_count(len(names))
    leads = [
        lead_in_millivolts(name, stored, microvolts or 1, "uV" if microvolts else "")
        for name, stored in zip(names, _samples(waveforms, names, round(samples), request), strict=True)
    ]
    return source_of(leads, request.channels, stated_fs, _start(root), request)
