"""qrsfast evaluate"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._methods import DEFAULT_METHOD
from .messages import one_line
from .options import Channels, Method

if TYPE_CHECKING:
    from ..evaluation import Score


def evaluate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of annotated WFDB records.")],
    method: Method = DEFAULT_METHOD,
    channels: Channels = None,
    start: Annotated[float, typer.Option(metavar="SECONDS", help="Score from here; EC57 uses 300.")] = 0,
    annotator: Annotated[str, typer.Option(metavar="EXT", help="The reference files' extension.")] = "atr",
) -> None:
    """Score detection against reference annotations, by record and gross (EC57)."""
    from .. import evaluation
    from ..detection import detect
    from ..io import read
    from ..io.annotations import read_annotations

    scores = {}
    for header in sorted(folder.glob("*.hea")):
        if header.with_suffix(f".{annotator}").is_file():
            recording, truth = read(header, channels=channels), read_annotations(header, annotator)
            peaks = detect(recording.signal, recording.fs, method)
            scores[header.stem] = evaluation.evaluate(
                truth.samples, peaks, recording.fs, reference_labels=truth.symbols, start_s=start
            )
    if not scores:
        raise ValueError(f"{folder} holds no WFDB record with a .{annotator} file; see --annotator")
    print(f"{'record':<8}{'beats':>8}{'FP':>7}{'FN':>7}{'Se %':>8}{'PPV %':>8}{'F1 %':>8}{'error %':>9}")
    first, *others = scores.values()
    for name, score in [*scores.items(), ("gross", sum(others, first))]:
        print(_row(name, score))


def _row(name: str, score: "Score") -> str:
    beats = score.tp + score.fn
    return (
        f"{one_line(name):<8}{beats:>8}{score.fp:>7}{score.fn:>7}{100 * score.sensitivity:>8.2f}"
        f"{100 * score.positive_predictivity:>8.2f}{100 * score.f1:>8.2f}"
        f"{100 * (score.fp + score.fn) / max(beats, 1):>9.2f}"
    )
