"""Kim, Lee and Kim (2014): figures 6 to 8, and how far the segments agree with the reference beats'."""

import numpy as np

import qrsfast
from qrsfast.evaluation import compare_durations

from .data import FS, Beats, Databases, Signal, detector
from .page import Page

# The paper names no records. Each of these is of one kind for the ten seconds from START_S.
STRETCHES = {"normal": "100", "bradycardia": "123", "tachycardia": "215"}
START_S = 10


def spans_s(beats: Beats, kind: str) -> Signal:
    found = qrsfast.rate.segments(beats, FS)
    return np.asarray(np.column_stack([found.starts, found.ends])[found.kinds == kind])


def agreement(beats: list[tuple[Beats, Beats]], kind: str) -> list[str]:
    """The cells of one kind of segment, from each record's reference beats and found ones."""
    counts = [compare_durations(spans_s(truth, kind), spans_s(found, kind)) for truth, found in beats]
    both, missed, false = np.sum([(c.tp, c.fn, c.fp) for c in counts], axis=0)
    lengths = np.concatenate(
        [(s := qrsfast.rate.segments(found, FS)).intervals[s.kinds == kind] for _, found in beats]
    )
    shares = (both / (both + missed), both / (both + false), np.mean(lengths == 1))
    return [f"{(both + missed) / 60:,.0f}", *(f"{100 * share:.1f}" for share in shares)]


def run(databases: Databases, page: Page) -> None:
    page.text("## RR segments: Kim, Lee and Kim (2014)")
    page.claim(
        "Three stretches", "Pan-Tompkins beats and limits of 1 s and 0.6 s mark slow and fast stretches."
    )
    detect = detector("pan-tompkins", "paper")
    for kind, name in STRETCHES.items():
        signal = databases.record(name).signal
        figure = qrsfast.plot.rate_segments(signal, FS, detect(signal, FS), start_s=START_S)
        page.figure(f"rr-{kind}", f"Record {name}: {kind}", figure, excerpt=True)
    signal = qrsfast.synthetic.generate(
        45, FS, events=[("bradycardia", 8, 17), ("tachycardia", 24, 38)]
    ).signal
    figure = qrsfast.plot.rate_segments(signal, FS, detect(signal, FS), end_s=45)
    page.figure("rr-segments", "A synthetic ECG: normal, slow and fast", figure, excerpt=False)

    rows = []
    for rules in ("paper", "max-mean"):
        find = detector("pan-tompkins", rules)
        beats = [(record.beats, find(record.signal, FS)) for record in databases.mitdb]
        rows += [[kind, rules, *agreement(beats, kind)] for kind in STRETCHES]
    page.table(
        ["Kind", "Rules", "Reference minutes", "Se %", "PPV %", "Segments of one interval, %"],
        rows,
        name="rr-segments",
    )
