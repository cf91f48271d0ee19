"""HL7 annotated ECG. A series has sets of sequences: in each, one of times and one for each lead."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from ...channels import rescaling
from ...decoding.numbers import parse_list
from ...limits import FormatError
from ...request import Request, rate_of_interval
from ...resting import compact_time, lead_in_millivolts, lead_name
from ...short import Lead, pick, placed, source_of
from ...source import Source
from .. import AECG
from . import number, parse

__all__: list[str] = []

SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
EPOCH = dt.datetime(2000, 1, 1)


@dataclass(frozen=True)
class SequenceSet:
    fs: float | None
    onset: float  # in seconds
    start: dt.datetime | None
    leads: list[Lead]


def _attribute(element: Element, path: str, name: str) -> str:
    found = element.find(path)
    return "" if found is None else found.get(name, "")


def _seconds(sequence: Element, field: str) -> float:
    unit = _attribute(sequence, f"value/{field}", "unit") or "s"
    if unit not in SECONDS:
        raise FormatError(f"the unit of its time {field} is none of {', '.join(SECONDS)}")
    return number(_attribute(sequence, f"value/{field}", "value"), f"the time {field}", 0) * SECONDS[unit]


def _lead(sequence: Element, code: str) -> Lead:
    name = lead_name(code)
    unit = _attribute(sequence, "value/scale", "unit")
    step = number(_attribute(sequence, "value/scale", "value"), f"the scale of {name!r}", 1)
    origin = number(_attribute(sequence, "value/origin", "value"), f"the origin of {name!r}", 0)
    origin *= rescaling(_attribute(sequence, "value/origin", "unit"), unit) or 1
    stored = parse_list(sequence.findtext("value/digits", ""), f"lead {name!r}")
    return lead_in_millivolts(name, stored, step, unit, origin)


def _sequence_set(element: Element) -> SequenceSet:
    fs = start = None
    onset = 0.0
    leads = []
    for sequence in element.iterfind("component/sequence"):
        code = _attribute(sequence, "code", "code")
        if not code.startswith("TIME_"):
            leads.append(_lead(sequence, code))
            continue
        fs = rate_of_interval(_seconds(sequence, "increment"))
        if code == "TIME_RELATIVE":
            onset = _seconds(sequence, "head")
        elif start := compact_time(_attribute(sequence, "value/head", "value")):
            onset = (start.replace(tzinfo=None) - EPOCH).total_seconds()
    return SequenceSet(fs, onset, start, leads)


def _merged(sets: list[SequenceSet]) -> list[Lead]:
    """The leads of sets that cover different leads or times, as a printout's do, with NaN elsewhere."""
    if len(sets) == 1:
        return sets[0].leads
    fs = sets[0].fs
    if not fs or any(other.fs != fs for other in sets):
        raise FormatError("the sequence sets of its rhythm strip differ in sampling rate, or state none")
    return placed([((s.onset - sets[0].onset) * fs, lead) for s in sets for lead in s.leads])


def open_recording(path: Path, request: Request) -> Source:
    root = parse(path, AECG)
    strips = [s for s in root.iterfind("component/series") if _attribute(s, "code", "code") in ("RHYTHM", "")]
    if not strips:
        raise FormatError("it holds no rhythm strip")
    index, wanted = pick([f"part {i}" for i in range(len(strips))], request, "rhythm strips")
    series = strips[index]
    sets = sorted(map(_sequence_set, series.iterfind("component/sequenceSet")), key=lambda s: s.onset)
    if not sets:
        raise FormatError("it holds no samples")
    start = sets[0].start or compact_time(_attribute(series, "effectiveTime/low", "value"))
    return source_of(_merged(sets), wanted, sets[0].fs, start, request)
