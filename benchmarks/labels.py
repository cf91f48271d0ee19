"""Prints the figures of the beat labels in docs/models.md: python -m benchmarks.labels [PART...]"""

import sys
from collections.abc import Sequence

import numpy as np

import qrsfast
from qrsfast.holter.findings import Findings
from qrsfast.io.writing.annotations import read_annotations
from training.databases import DATA, MITDB_TRAINING_HALF, load
from training.labels.examples import run_pass
from training.labels.figures import calls_in, describe, describe_calls, describe_paced, marks_of, paced_calls
from training.labels.patients import Case, case_of

ANIMALS = {"dog": "Dog_03", "rabbit": "Rabbit_02_part_2", "mouse": "Mouse_25"}


def names(database: str) -> list[str]:
    return sorted(path.stem for path in (DATA / database).glob("*.atr"))


def labelled(database: str, name: str) -> tuple[Case, Findings]:
    case = case_of(load(database, name))
    return case, run_pass(case)


def ventricular() -> None:
    trained_on = [str(number) for number in MITDB_TRAINING_HALF]
    unseen = [name for name in names("mitdb") if name not in trained_on]
    for title, database, records in (
        ("MIT-BIH test half", "mitdb", unseen),
        ("MIT-BIH training half (trained on)", "mitdb", trained_on),
        ("svdb (trained on)", "svdb", names("svdb")),
    ):
        print(f"{title}: {describe([marks_of(*labelled(database, name)) for name in records])}")


def pacing() -> None:
    """Of the paced records in the MIT-BIH test half."""
    for name in "104", "217":
        case, found = labelled("mitdb", name)
        marks = marks_of(case, found)
        print(f"{name}: {describe_paced(paced_calls(case, found))}; false runs {marks.false_runs}")


def joined_counts(database: str, records: Sequence[str]) -> tuple[int, int]:
    """The V beats of the records end to end, and of the records one by one."""
    recordings = [qrsfast.read(DATA / database / name) for name in records]
    fs = recordings[0].fs
    signals = [recording.signal.astype(np.float32) for recording in recordings]
    apart = sum(qrsfast.analyze(signal, fs).summary.ventricular.beats for signal in signals)
    return qrsfast.analyze(np.concatenate(signals), fs).summary.ventricular.beats, apart


def joined() -> None:
    for database in "mitdb", "svdb":
        together, apart = joined_counts(database, names(database))
        print(f"{database} joined: {together:,} V beats; one by one {apart:,} ({together / apart - 1:+.2%})")


def tachycardia() -> None:
    print(describe_calls([calls_in(name) for name in names("vfdb")]))


def animals() -> None:
    for species, name in ANIMALS.items():
        path = DATA / "animals" / name
        recording = qrsfast.read(path)
        reference = read_annotations(path, "qrs").samples
        result = qrsfast.analyze(path, species=species)
        detected, analysed = (
            qrsfast.evaluate(reference, peaks, recording.fs, window_s=0.05).f1
            for peaks in (qrsfast.detect(recording.signal, recording.fs, species=species), result.peaks)
        )
        s = result.summary
        print(
            f"{species}: F1 {detected:.2%} by detect, {analysed:.2%} by analyze; "
            f"S {s.supraventricular.beats / s.beats:.2%}, V {s.ventricular.beats / s.beats:.2%}, "
            f"AF {s.af_s:.0f} s"
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (ventricular, pacing, joined, tachycardia, animals)}
    for wanted in sys.argv[1:] or parts:
        parts[wanted]()
