"""A resting ECG in the usual layout: three rows of four leads, and lead II throughout."""

import numpy as np

from ..holter import Result
from ..holter.intervals import Floats
from ..io import Source
from ..io.resting import STANDARD_LEADS, lead_name
from ..io.units import millivolts_in
from . import drawings
from .document import Drawing, Heading, Pages, Paragraph
from .strips import HUMAN_MM_PER_S, Paper, median
from .svg import MM, group, paper, path

__all__: list[str] = []

SHEET_S = 10
COLUMNS = 4
ROW_MM = 35
RHYTHM_LEAD = "II"
# A wave may reach into the next row, as on a cart. Beyond this the gain is halved.
TALLEST_MM = 28
# Each limb lead from I and II, by the laws of Einthoven and Goldberger.
LIMB_LEADS = {
    "I": (1, 0),
    "II": (0, 1),
    "III": (-1, 1),
    "aVR": (-0.5, -0.5),
    "aVL": (1, -0.5),
    "aVF": (-0.5, 1),
}


def standard_leads(source: Source, count: int) -> tuple[dict[str, Floats], list[str]] | None:
    """The first samples of the twelve leads in mV, and the names of those that were derived.

    None if the recording lacks a chest lead, two limb leads or a unit.
    """
    samples = source.read(0, count).astype(np.float64)
    samples[np.isinf(samples)] = np.nan
    leads: dict[str, Floats] = {}
    for name, unit, values in zip(source.leads, source.units, samples.T, strict=True):
        if (millivolts := millivolts_in(unit)) and lead_name(name) in STANDARD_LEADS:
            leads.setdefault(lead_name(name), values * millivolts)
    limbs = [name for name in LIMB_LEADS if name in leads][:2]
    derived = [name for name in STANDARD_LEADS if name not in leads]
    if len(limbs) < 2 or not set(derived) <= LIMB_LEADS.keys():
        return None
    first_and_second = np.linalg.inv([LIMB_LEADS[name] for name in limbs]) @ [leads[name] for name in limbs]
    return leads | {name: np.array(LIMB_LEADS[name]) @ first_and_second for name in derived}, derived


def resting_sheet(result: Result, source: Source, strips: Paper) -> Pages | None:
    count = min(source.length, round(SHEET_S * source.fs))
    found = standard_leads(source, count) if count >= COLUMNS and result.info.time_scale == 1 else None
    if not found:
        return None
    leads, derived = found
    leads = {name: values - median(values, 0) for name, values in leads.items()}
    tallest_mv = max(float(np.nan_to_num(np.abs(values)).max()) for values in leads.values())
    gain = 10 if 10 * tallest_mv <= TALLEST_MM else 5
    per_sample = HUMAN_MM_PER_S * MM / source.fs
    row = ROW_MM * MM

    def trace(name: str, first: int, after: int, top: int) -> str:
        y = (top + 20 * MM - leads[name][first:after] * gain * MM).clip(top - row, top + 2 * row)
        left = round(first * per_sample)
        line = f'<g transform="translate({left} 0)">{path(strips.line(y, HUMAN_MM_PER_S), "trace")}</g>'
        divider = path(f"M{left} {top + 17 * MM}v{6 * MM}", "boundary", "#111") * (first > 0)
        return (
            line + divider + drawings.lead_name(name + "*" * (name in derived), "", left + 20, top + 5 * MM)
        )

    width = round(count * per_sample)
    rows = len(STANDARD_LEADS) // COLUMNS
    parts = [paper(width, (rows + 1) * row)]
    for place, name in enumerate(STANDARD_LEADS):
        column, number = divmod(place, rows)
        parts.append(trace(name, column * count // COLUMNS, (column + 1) * count // COLUMNS, number * row))
    parts.append(trace(RHYTHM_LEAD, 0, count, rows * row))
    for number in range(rows + 1):
        parts.append(path(f"M-150 {number * row + 20 * MM}h20v-{gain * MM}h100v{gain * MM}h20", "trace"))
    marks = strips.between(0, count)
    parts.append(drawings.blocked_p_waves(marks.blocked_p, rows * row, (rows + 1) * row))
    parts.append(group(drawings.beat_labels(marks), (rows + 1) * row))
    view = (-160, -8 * MM, SHEET_S * HUMAN_MM_PER_S * MM + 200, (rows + 1) * row + 14 * MM)
    note = f"Unfiltered, {HUMAN_MM_PER_S} mm/s, {gain} mm/mV. The columns follow each other in time."
    note += " Leads with * are derived from the other limb leads." * bool(derived)
    sheet = Drawing("The twelve leads, and lead II throughout", view, "".join(parts))
    return Pages([Heading("Twelve leads"), Paragraph(note, "note"), sheet], landscape=True)
