"""Compares accuracy and speed with other detectors on a folder of annotated WFDB records.

Every detector gets the same lead as float64, and is scored on whole records by the same evaluator.
"""

import argparse
import functools
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import qrsfast
from qrsfast._native.methods import METHODS
from qrsfast.io.database import annotated_records
from training.databases import MITDB_TRAINING_HALF

from .peers import PEERS, Detect

# A call is repeated up to this often while it is quick, and the shortest processor time counts.
REPEATS, QUICK_S = 5, 0.1


@dataclass
class Entry:
    name: str
    detect: Detect
    seconds: float = 0
    scores: list[qrsfast.Score] = field(default_factory=list)

    @property
    def gross(self) -> qrsfast.Score:
        return sum(self.scores[1:], self.scores[0])


def measure(entries: list[Entry], folder: Path, annotator: str, channel: str, records: list[str]) -> float:
    """Fills in the entries, and returns the hours of signal. A detector that fails finds nothing."""
    hours = 0.0
    for name, source, truth in annotated_records(folder, annotator, records, channel):
        print(name, end=" ", file=sys.stderr, flush=True)
        signal = np.ascontiguousarray(source.load().signal[:, 0])
        valid = np.isfinite(signal)
        if valid.any() and not valid.all():  # not every peer takes gaps
            signal = np.interp(np.arange(len(signal)), np.flatnonzero(valid), signal[valid])
        hours += len(signal) / source.fs / 3600
        for entry in entries:
            times: list[float] = []
            while len(times) < REPEATS and sum(times) < QUICK_S:
                start = time.process_time()
                try:
                    peaks = entry.detect(signal, source.fs)
                except Exception as error:
                    print(f"({entry.name} failed: {error})", end=" ", file=sys.stderr)
                    peaks = []
                times.append(time.process_time() - start)
            entry.seconds += min(times)
            entry.scores.append(
                qrsfast.evaluate(truth.samples, np.sort(peaks), source.fs, reference_labels=truth.symbols)
            )
    print(file=sys.stderr)
    return hours


def table(entries: list[Entry], hours: float) -> str:
    baseline = next(entry.seconds for entry in entries if entry.name == "sleepecg")
    lines = [
        "| Detector | FP | FN | Errors | Se % | PPV % | F1 % | ms per 30 min | × sleepecg |",
        "|---|" + "--:|" * 8,
    ]
    for entry in entries:
        s = entry.gross
        shares = " | ".join(f"{100 * share:.2f}" for share in (s.sensitivity, s.positive_predictivity, s.f1))
        speed = f"{500 * entry.seconds / hours:,.2f} | {baseline / entry.seconds:.3g}"
        lines.append(f"| {entry.name} | {s.fp:,} | {s.fn:,} | {s.fp + s.fn:,} | {shares} | {speed} |")
    return "\n".join(lines) + "\n"


def plot(entries: list[Entry], hours: float, title: str) -> Figure:
    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axes = figure.subplots()
    for entry, marker in zip(entries, "*osD^vPXph", strict=False):
        point = (500 * entry.seconds / hours, max(entry.gross.fp + entry.gross.fn, 1))
        colour = "tab:gray" if entry.name in PEERS else "tab:blue"
        axes.plot(*point, marker, color=colour, markersize=14 if marker == "*" else 7, label=entry.name)
    axes.set(xscale="log", yscale="log", xlabel="ms per 30 minutes, one core", ylabel="errors (FP + FN)")
    axes.set_title(title, parse_math=False)
    axes.grid(alpha=0.25, which="both")
    figure.legend(loc="outside right center", frameon=False)
    return figure


def untrained_records(folder: Path) -> list[str]:
    names = {header.stem for header in folder.glob("*.hea")}
    untrained = names - set(map(str, MITDB_TRAINING_HALF))
    if len(untrained) != 24:
        raise ValueError(f"--test-half needs the folder of the MIT-BIH Arrhythmia Database, not {folder}")
    return sorted(untrained)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--channel", default="0", help="name or index (default: the first)")
    parser.add_argument("--annotator", default="atr")
    parser.add_argument("--test-half", action="store_true", help="of MIT-BIH: the records not trained on")
    parser.add_argument(
        "--without", action="append", default=[], choices=[p for p in PEERS if p != "sleepecg"]
    )
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("build/comparison"), help="for .md and .png"
    )
    options = parser.parse_args()
    entries = [Entry(f"qrsfast {m}", functools.partial(qrsfast.detect, method=m)) for m in METHODS]
    entries += [Entry(name, detect) for name, detect in PEERS.items() if name not in options.without]
    try:
        records = untrained_records(options.folder) if options.test_half else []
        hours = measure(entries, options.folder, options.annotator, options.channel, records)
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")
    options.output.parent.mkdir(parents=True, exist_ok=True)
    options.output.with_suffix(".md").write_text(table(entries, hours), encoding="utf-8")
    part = " test half" if options.test_half else ""
    title = f"{options.folder.resolve().name}{part}, channel {options.channel}: lower left is better"
    plot(entries, hours, title).savefig(options.output.with_suffix(".png"), dpi=110)
    print(table(entries, hours), end="")


if __name__ == "__main__":
    main()
