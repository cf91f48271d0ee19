"""qrsfast evaluate"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from .._native.methods import DEFAULT_METHOD, engine_name
from . import options
from .messages import one_line, tell
from .parser import Parser

if TYPE_CHECKING:
    from ..evaluation import Counts, Score
    from ..holter import Result
    from ..holter.run_scoring import Met
    from ..holter.scoring import Coverage, EpisodeScore
    from ..io import Source
    from ..io.writing.annotations import Annotations

# By heading: a count, or a share from 0 to 1 whose heading ends in "%".
Row = dict[str, float]


DEFAULT_FLUTTER = "false"
FLUTTER_NOTES = {
    "false": "AF reported during atrial flutter counts as false",
    "excluded": "AF reported during atrial flutter is not counted",
    "af": "atrial flutter counts as AF",
}


def declare(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="A folder of annotated WFDB records.")
    options.add_method(parser)
    options.add_channels(parser)
    add("--records", default="", metavar="A,B,...", help="Score only these records.")
    add(
        "--start",
        type=float,
        default=0,
        metavar="SECONDS",
        help="Score from here, not from 0; EC57 uses 300.",
    )
    add("--annotator", default="atr", metavar="EXT", help="The reference files' extension.")
    add(
        "--classes",
        action="store_true",
        help="Score the Holter analysis: also V beats, S beats and seconds of AF.",
    )
    add(
        "--episodes",
        action="store_true",
        help="Score AF, flutter, AV block and ventricular fibrillation, by episode and by duration.",
    )
    add("--runs", action="store_true", help="Score couplets, short runs and long runs of V and of S.")
    add(
        "--flutter",
        choices=FLUTTER_NOTES,
        default=DEFAULT_FLUTTER,
        metavar="|".join(FLUTTER_NOTES),
        help="What AF reported during atrial flutter counts as.",
    )
    add("--shortest", type=float, default=0, metavar="SECONDS", help="Leave out shorter episodes.")
    add("--average", action="store_true", help="Add the average over the records.")
    options.add_rules_and_wavelet(parser)


def run(
    *,
    folder: Path,
    method: str,
    channels: list[str] | None,
    records: str,
    start: float,
    annotator: str,
    classes: bool,
    episodes: bool,
    runs: bool,
    flutter: Literal["false", "excluded", "af"],
    shortest: float,
    average: bool,
    rules: str,
    wavelet: str | None,
) -> None:
    """Score the detector or the analysis on annotated records.

    It counts as EC57 does, by record and gross. Each record is read at the rate of its header.
    """
    from ..holter import analyze
    from ..holter.run_scoring import Met, score_runs
    from ..holter.scoring import EpisodeScore, score_episodes
    from ..holter.storage.annotating import annotations_of
    from ..io.database import annotated_records

    engine_name(method, rules, wavelet)  # refuses options that do not go together
    holter = classes or episodes or runs
    if holter and method != DEFAULT_METHOD:
        flag = "--classes" if classes else "--episodes" if episodes else "--runs"
        raise ValueError(
            f"{flag} scores the Holter analysis, which uses {DEFAULT_METHOD}; leave out --method"
        )
    if not holter and (shortest or flutter != DEFAULT_FLUTTER):
        raise ValueError("--flutter and --shortest apply to episodes; add --episodes")
    if not 0 <= shortest < math.inf:
        raise ValueError(f"--shortest must be seconds, from zero up, not {shortest}")
    names = []
    beat_scores = []
    episode_scores = []
    run_scores = []
    for name, source, truth in annotated_records(
        folder, annotator, records.replace(",", " ").split(), channels
    ):
        result = analyze(source) if holter else None
        names.append(one_line(name))
        beat_scores.append(_score_beats(source, truth, result, method, start, rules=rules, wavelet=wavelet))
        episode_scores.append(
            score_episodes(truth, result, start_s=start, shortest_s=shortest, flutter=flutter)
            if result
            else EpisodeScore()
        )
        run_scores.append(
            score_runs(truth, annotations_of(result), source.fs, start) if runs and result else {}
        )

    def row(beats: "Score", spans: "EpisodeScore", met: dict[str, "Met"]) -> Row:
        cells = _beat_cells(beats) if classes or not holter else {}
        cells |= _class_cells(beats, spans) if classes else {}
        return cells | (_episode_cells(spans) if episodes else {}) | _run_cells(met)

    rows = list(map(row, beat_scores, episode_scores, run_scores))
    gross = sum(beat_scores[1:], beat_scores[0])
    gross_runs = {name: sum((scores[name] for scores in run_scores), Met()) for name in run_scores[0]}
    table = list(zip(names, rows, strict=True))
    table += [("average", _average(rows))] * average
    _print_table([*table, ("gross", row(gross, sum(episode_scores, EpisodeScore()), gross_runs))])
    if episodes:
        tell(f"note: {FLUTTER_NOTES[flutter]} (--flutter); ventricular flutter counts as VF")
    elif not gross.tp + gross.fn:
        tell("warning: the reference marks no beats here; --episodes scores its rhythms")


def _score_beats(
    source: "Source",
    truth: "Annotations",
    result: "Result | None",
    method: str,
    start_s: float,
    **variant: str | None,
) -> "Score":
    """The beats of the Holter result if there is one, and else the method's."""
    from .. import evaluation
    from ..detection import detect_blocks

    return evaluation.evaluate(
        truth.samples,
        result.peaks
        if result
        else detect_blocks(source._unscaled_blocks(), source.fs, method, len(source.leads), **variant),
        source.fs,
        reference_labels=truth.symbols,
        test_labels=result.labels if result else None,
        start_s=start_s,
    )


def _beat_cells(score: "Score") -> Row:
    beats = score.tp + score.fn
    return {
        "beats": beats,
        "FP": score.fp,
        "FN": score.fn,
        "Se%": score.sensitivity,
        "PPV%": score.positive_predictivity,
        "F1%": score.f1,
        "error%": (score.fp + score.fn) / beats if beats else math.nan,
    }


def _class_cells(score: "Score", spans: "EpisodeScore") -> Row:
    def cells(name: str, counts: "Counts") -> Row:
        return {
            name: counts.tp + counts.fn,
            f"{name}_Se%": counts.sensitivity,
            f"{name}_PPV%": counts.positive_predictivity,
        }

    af = {
        "AF": spans.stated_af.seconds,
        "AF_Se%": spans.stated_af.by_duration,
        "AF_PPV%": spans.found_af.by_duration,
    }
    return cells("V", score.ventricular) | cells("S", score.supraventricular) | af


def _episode_cells(spans: "EpisodeScore") -> Row:
    def cells(name: str, stated: "Coverage", found: "Coverage") -> Row:
        return {
            f"{name}_ref": stated.episodes,
            f"{name}_test": found.episodes,
            f"{name}_ESe%": stated.by_episode,
            f"{name}_EPPV%": found.by_episode,
            f"{name}_s": stated.seconds,
            f"{name}_DSe%": stated.by_duration,
            f"{name}_DPPV%": found.by_duration,
        }

    flutter = {"AFL_s": spans.flutter.seconds, "AFL_AF%": spans.flutter.by_duration}
    row = (
        cells("AF", spans.stated_af, spans.found_af) | flutter | cells("VF", spans.stated_vf, spans.found_vf)
    )
    # AFL_s stands before, and has all the reference's flutter whatever --shortest says.
    row |= cells("AFL", spans.stated_flutter, spans.found_flutter) | flutter
    return row | cells("AVB", spans.stated_block, spans.found_block)


def _run_cells(scores: dict[str, "Met"]) -> Row:
    """Each share follows the number of runs that it is of."""
    cells: Row = {}
    for name, met in scores.items():
        counted = name.replace("_Se", "_ref").replace("_PPV", "_test")
        cells |= {counted: met.runs, f"{name}%": met.share}
    return cells


def _average(rows: list[Row]) -> Row:
    """The mean of each share over the records that have it."""
    means = {}
    for heading in rows[0]:
        shares = [row[heading] for row in rows if heading.endswith("%") and not math.isnan(row[heading])]
        means[heading] = sum(shares) / len(shares) if shares else math.nan
    return means


def _print_table(rows: list[tuple[str, Row]]) -> None:
    print(f"{'record':<7}", *(f"{heading:>7}" for heading in rows[0][1]))
    for name, row in rows:
        print(
            f"{name:<7}",
            *(_text(heading, value).rjust(max(len(heading), 7)) for heading, value in row.items()),
        )


def _text(heading: str, value: float) -> str:
    if math.isnan(value):
        return "-"
    return f"{100 * value:.2f}" if heading.endswith("%") else f"{value:.0f}"
