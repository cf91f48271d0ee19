"""qrsfast evaluate"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._methods import DEFAULT_METHOD
from .messages import one_line
from .options import Channels, Method

if TYPE_CHECKING:
    from ..evaluation import Counts, Score
    from ..io import Source
    from ..io.annotations import Annotations

COLUMNS = ("beats", "FP", "FN", "Se%", "PPV%", "F1%", "error%")
CLASS_COLUMNS = tuple(f"{kind}{column}" for kind in ("V", "S", "AF") for column in ("", "_Se%", "_PPV%"))


def evaluate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of annotated WFDB records.")],
    method: Method = DEFAULT_METHOD,
    channels: Channels = None,
    records: Annotated[str, typer.Option(metavar="A,B,...", help="Score only these records.")] = "",
    start: Annotated[float, typer.Option(metavar="SECONDS", help="Score from here; EC57 uses 300.")] = 0,
    annotator: Annotated[str, typer.Option(metavar="EXT", help="The reference files' extension.")] = "atr",
    classes: Annotated[
        bool,
        typer.Option("--classes", help="Score the Holter analysis: also V beats, S beats and seconds of AF."),
    ] = False,
) -> None:
    """Score whole records against their reference annotations, by record and gross (EC57)."""
    from ..evaluation import Counts
    from ..io.database import annotated_records

    if classes and method != DEFAULT_METHOD:
        raise ValueError(
            f"--classes scores the Holter analysis, which uses {DEFAULT_METHOD}; leave out --method"
        )
    names = records.replace(",", " ").split()
    rows = [
        (name, *(_analysed(source, truth, start) if classes else _detected(source, truth, start, method)))
        for name, source, truth in annotated_records(folder, annotator, names, channels)
    ]
    scores, af = [row[1] for row in rows], [row[2] for row in rows]
    gross_af = Counts(sum(c.tp for c in af), sum(c.fn for c in af), sum(c.fp for c in af))
    _print_row("record", *COLUMNS, *CLASS_COLUMNS * classes)
    for name, score, seconds in [*rows, ("gross", sum(scores[1:], scores[0]), gross_af)]:
        beats, *shares = _cells(score)
        error = _percent((score.fp + score.fn) / beats if beats else math.nan)
        more = [cell for c in (score.ventricular, score.supraventricular, seconds) for cell in _cells(c)]
        _print_row(
            one_line(name), beats, score.fp, score.fn, *shares, _percent(score.f1), error, *more * classes
        )


def _detected(
    source: "Source", truth: "Annotations", start_s: float, method: str
) -> tuple["Score", "Counts"]:
    from .. import evaluation
    from ..detection import detect_blocks

    peaks = detect_blocks(source.blocks(), source.fs, method, len(source.leads))
    score = evaluation.evaluate(
        truth.samples, peaks, source.fs, reference_labels=truth.symbols, start_s=start_s
    )
    return score, evaluation.Counts(0, 0, 0)


def _analysed(source: "Source", truth: "Annotations", start_s: float) -> tuple["Score", "Counts"]:
    import numpy as np

    from .. import evaluation
    from ..holter import analyze
    from ..io.database import rhythm_spans

    result = analyze(source)
    score = evaluation.evaluate(
        truth.samples,
        result.peaks,
        source.fs,
        reference_labels=truth.symbols,
        test_labels=result.labels,
        start_s=start_s,
    )
    found = np.array([(e.start, e.end) for e in result.episodes if e.kind == "af"]).reshape(-1, 2)
    stated = rhythm_spans(truth, "(AFIB", source.length) / source.fs
    return score, evaluation.compare_durations(np.maximum(stated, start_s), np.maximum(found, start_s))


def _cells(counts: "Counts") -> tuple[int, str, str]:
    return counts.tp + counts.fn, _percent(counts.sensitivity), _percent(counts.positive_predictivity)


def _percent(share: float) -> str:
    return "-" if math.isnan(share) else f"{100 * share:.2f}"


def _print_row(name: str, *cells: object) -> None:
    print(f"{name:<7}", *(f"{cell:>7}" for cell in cells))
