"""GE MUSE XML. It stores eight of the twelve leads; the other four are sums of I and II."""

import datetime as dt
import re
import zlib
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ...limits import FormatError, usable_length
from ...request import Request
from ...resting import lead_in_millivolts, lead_name
from ...short import Lead, pick, placed, source_of
from ...source import Source
from .. import MUSE
from . import from_base64, number, parse

__all__: list[str] = []

INVALID_SAMPLE = -32_768


def _lead(element: Element, index: int, request: Request) -> Lead:
    if number(element.findtext("LeadSampleSize"), "LeadSampleSize", 2) != 2:
        raise FormatError("its samples are not of 2 bytes")
    data = from_base64(element.findtext("WaveFormData"))
    stated = int(number(element.findtext("LeadSampleCountTotal"), "LeadSampleCountTotal", 0))
    stored = np.frombuffer(data, "<i2", len(data) // 2)
    usable_length(request.path, stated, len(stored))
    step = number(element.findtext("LeadAmplitudeUnitsPerBit"), "LeadAmplitudeUnitsPerBit", 0)
    unit = (element.findtext("LeadAmplitudeUnits") or "uV").strip() if step else ""
    name = lead_name(element.findtext("LeadID") or "") or f"signal {index}"
    crc = re.fullmatch(r"-?\d{1,10}", element.findtext("LeadDataCRC32", "").strip())
    if crc and int(crc[0]) % (1 << 32) not in (0, zlib.crc32(data)):
        request.warn(f"the CRC of lead {name} is wrong, so the signal may be damaged")
    return lead_in_millivolts(name, stored, step or 1, unit)._replace(absent=INVALID_SAMPLE)


def _with_offset(element: Element, lead: Lead, longest: int, request: Request) -> tuple[float, Lead]:
    """The lead, and the sample at which it starts.

    Its offset counts invalid bytes at its start. Converters use it for the start of a lead that covers only
    a part of the strip.
    """
    if (offset := int(number(element.findtext("LeadOffsetFirstSample"), "LeadOffsetFirstSample", 0))) <= 0:
        return 0, lead
    if offset + len(lead.stored) <= longest or offset >= len(lead.stored):
        return offset, lead
    invalid = -(-offset // 2)
    request.warn(f"the first {invalid:,} samples of lead {lead.channel.name} are marked as invalid")
    return 0, lead._replace(stored=np.r_[np.full(invalid, INVALID_SAMPLE), lead.stored[invalid:]])


def _start(root: Element) -> dt.datetime | None:
    date, time = (
        root.findtext(f"TestDemographics/Acquisition{field}", "").strip() for field in ("Date", "Time")
    )
    try:
        return dt.datetime.strptime(f"{date} {time}", "%m-%d-%Y %H:%M:%S")
    except ValueError:
        return None


def open_recording(path: Path, request: Request) -> Source:
    root = parse(path, MUSE)
    strips = [w for w in root.iter("Waveform") if w.findtext("WaveformType", "").strip().lower() == "rhythm"]
    if not strips:
        raise FormatError("it holds no rhythm strip; export it from MUSE with its waveforms")
    index, wanted = pick([f"part {i}" for i in range(len(strips))], request, "rhythm strips")
    strip = strips[index]
    exponent = number(strip.findtext("SampleExponent"), "SampleExponent", 0)
    stated_fs = number(strip.findtext("SampleBase"), "SampleBase", 0) * 10 ** min(exponent, 20)
    found = [(element, _lead(element, i, request)) for i, element in enumerate(strip.findall("LeadData"))]
    longest = max((len(lead.stored) for _, lead in found), default=0)
    leads = placed([_with_offset(element, lead, longest, request) for element, lead in found])
    return source_of(leads, wanted, stated_fs, _start(root), request)
