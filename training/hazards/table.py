"""Every hazard by name, and the cases that are made of it."""

import zlib
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from .. import databases
from ..arrays import Random
from . import electrodes, excerpts, mimics, recorders, standstill

IN_SINUS_RHYTHM: dict[str, Callable[[Random, excerpts.Excerpt], str | None]] = {
    "standstill": standstill.under_p_waves,
    "standstill_at_the_end": standstill.at_the_end,
    "standstill_before_the_last_beat": standstill.before_the_last_beat,
    "one_lead_hum": partial(electrodes.one_lead_off, electrodes.hum),
    "one_lead_converter_noise": partial(electrodes.one_lead_off, electrodes.converter_noise),
    "one_lead_loose": partial(electrodes.one_lead_off, electrodes.handling),
    "one_lead_saturated_in_vt": electrodes.one_lead_saturated_in_vt,
    "rail": partial(electrodes.all_leads_off, electrodes.rail),
    "hum": partial(electrodes.all_leads_off, electrodes.hum),
    "calibration": partial(electrodes.all_leads_off, electrodes.calibration),
    "drift": partial(electrodes.all_leads_off, electrodes.drift),
    "taken_off": partial(electrodes.all_leads_off, electrodes.handling),
    "sway": mimics.sway,
    "stimulator": mimics.stimulator,
    "glitches": mimics.glitches,
    "newborn": mimics.newborn,
    "small_qrs": mimics.small_qrs_in_muscle_noise,
    "counter": mimics.counter,
    "pulse_at_the_end": mimics.pulse_at_the_end,
}
HAZARDS = (*IN_SINUS_RHYTHM, *recorders.CHANGES)


def lead_counts(hazard: str) -> tuple[int, ...]:
    return (2,) if hazard.startswith("one_lead") else (1, 2)


def records(hazard: str) -> Sequence[str]:
    return excerpts.RECORDS if hazard in IN_SINUS_RHYTHM else databases.names("vfdb")


def fault(hazard: str, record: str, leads: int, seed: int = 0) -> str | None:
    """Makes one case and analyses it. Returns what went wrong, or None."""
    if hazard in recorders.CHANGES:
        return recorders.differs(hazard, record, leads)
    rng = np.random.default_rng([seed, zlib.crc32(f"{hazard} {record}".encode())])
    return IN_SINUS_RHYTHM[hazard](rng, excerpts.steady(rng, record).leads(list(range(leads))))
