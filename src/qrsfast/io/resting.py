"""What the formats of resting ECG share: the names of leads, millivolts, and compact time stamps."""

import datetime as dt
import re

import numpy as np
from numpy.typing import NDArray

from .channels import Channel, printable, rescaling
from .short import Lead

__all__: list[str] = []

STANDARD_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
# SCP-ECG, MFER and DICOM's codes number the leads alike.
LEAD_CODES = dict(zip((1, 2, 61, 62, 63, 64, 3, 4, 5, 6, 7, 8), STANDARD_LEADS, strict=True))
LEAD_CODES |= {9: "V7", 66: "V8", 67: "V9", 16: "X", 17: "Y", 18: "Z", 19: "CC5", 20: "CM5", 65: "-aVR"}
LEAD_CODES |= {8 + number: f"V{number}R" for number in range(2, 8)}
_BY_UPPER_CASE = {name.upper(): name for name in STANDARD_LEADS}


def lead_name(text: str) -> str:
    """The usual spelling of names such as "Lead I (Einthoven)", "MDC_ECG_LEAD_AVR" and "AVF"."""
    name = re.sub(r"(?i)^(mdc_ecg_)?lead[ _]*(?=[ivaxyzm])| *\(.*\)$|, .*", "", printable(text)[:100])
    return _BY_UPPER_CASE.get(name.upper(), name)


def lead_in_millivolts(
    name: str, stored: NDArray[np.generic], step: float, unit: str, origin: float = 0
) -> Lead:
    """A lead whose values are `stored * step + origin` in `unit`. A unit that is no voltage is kept."""
    factor = rescaling(unit, "mV")
    channel = Channel(name, "mV" if factor else printable(unit)[:20])
    return Lead(channel, stored, step * (factor or 1), origin * (factor or 1))


def compact_time(text: str) -> dt.datetime | None:
    """A time as HL7 and DICOM spell it: 20200315093000, perhaps with a fraction and a zone."""
    found = re.fullmatch(r"(\d{8})(\d{4}(?:\d\d(?:\.\d+)?)?(?:[-+]\d{4})?)", text.strip())
    try:
        return dt.datetime.fromisoformat(f"{found[1]}T{found[2]}") if found else None
    except ValueError:
        return None
