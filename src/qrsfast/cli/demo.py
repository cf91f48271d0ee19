"""qrsfast demo"""

from pathlib import Path
from typing import TYPE_CHECKING

from . import options
from .messages import one_line
from .outputs import check_folder_name
from .parser import Parser

if TYPE_CHECKING:
    from ..io import Recording

DURATION_S, FS = 3 * 3600, 250
EVENTS = [
    ("tachycardia", 900, 1260),
    ("ventricular_run", 1800, 1803),
    ("bigeminy", 2700, 2760),
    ("unreadable", 3500, 3590),
    ("af", 4500, 5700),
    ("supraventricular_run", 6600, 6604),
    ("trigeminy", 7400, 7460),
    ("bradycardia", 8400, 9000),
    ("pause", 9600, 9604),
]


def declare(parser: Parser) -> None:
    options.add_output(parser, "The folder for the results.")
    parser.set_defaults(output=Path("demo"))


def run(*, output: Path) -> None:
    """Analyse a built-in synthetic recording.

    It has events of most kinds, and needs no download.
    """
    import datetime as dt
    from dataclasses import replace

    from ..holter import analyze
    from ..io import Recording
    from ..report import write_report
    from ..synthetic import generate

    check_folder_name(output)
    ecg = generate(DURATION_S, FS, leads=2, rate_bpm=72, ectopy=0.006, noise_mv=0.015, events=EVENTS)
    recording = Recording(ecg.signal, ecg.fs, ("II", "V5"), ("mV", "mV"), time_of_day=dt.time(9))
    result = analyze(recording)
    result = replace(result, info=replace(result.info, name="synthetic"))
    result.save(output)
    write_report(result, recording, output / "report.html")
    _write_record(output / "synthetic.hea", recording)
    print(f"A synthetic recording of {DURATION_S // 3600} hours, with {len(result.peaks):,} beats.\n")
    print(f"{'episode':<22}{'start s':>9}{'end s':>9}{'beats':>7}")
    for episode in result.episodes:
        print(f"{episode.kind:<22}{episode.start:>9.1f}{episode.end:>9.1f}{episode.beats:>7}")
    print(f"\nOpen {one_line(output / 'report.html')} in a browser. The tables are beside it.")


def _write_record(header: Path, recording: "Recording") -> None:
    """As WFDB, where `qrsfast review` finds it. Files of those names are left as they are."""
    from ..io.writing.atomic import atomic_write

    samples = header.with_suffix(".dat")
    if header.exists() or samples.exists():
        return
    microvolts = (1000 * recording.signal).round().astype("<i2")
    with atomic_write(samples, "wb") as file:
        file.write(microvolts.tobytes())
    with atomic_write(header) as file:
        file.write(f"{header.stem} {len(recording.leads)} {FS} {len(microvolts)} {recording.time_of_day}\n")
        for name, lead in zip(recording.leads, microvolts.T, strict=True):
            file.write(f"{samples.name} 16 1000/mV 16 0 {lead[0]} {lead.sum(dtype='<i2')} 0 {name}\n")
