"""qrsfast analyze"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._native.species import HUMAN, time_scale_of
from ..holter.thresholds import Thresholds
from . import options
from .messages import say, tell
from .outputs import check_folder_name, is_stdout
from .parser import Parser

if TYPE_CHECKING:
    from ..batch import Outcome


# For each field of Thresholds that has a flag: its type, its unit in the help, and what it is.
THRESHOLDS: dict[str, tuple[type, str, str]] = {
    "bradycardia_bpm": (float, "BPM", "Slower is bradycardia"),
    "tachycardia_bpm": (float, "BPM", "Faster is tachycardia"),
    "sustained_s": (float, "S", "The shortest bradycardia or tachycardia"),
    "pause_s": (float, "S", "The shortest pause"),
    "af_s": (float, "S", "The shortest episode of AF"),
    "run_beats": (int, "N", "The fewest beats of a run"),
    "pattern_beats": (int, "N", "The fewest V beats of bigeminy or trigeminy"),
    "long_pr_ms": (float, "MS", "A longer PR is flagged"),
    "wide_qrs_ms": (float, "MS", "A wider QRS is flagged"),
    "long_qtc_ms": (float, "MS", "A longer QTc is flagged"),
}


def declare(parser: Parser) -> None:
    add = parser.add_argument
    add("sources", type=Path, nargs="+", metavar="FILE|DIR...", help="Recordings, or their folders.")
    options.add_output(
        parser, "The folder for the results, or - for summary.csv alone on stdout.", required=True
    )
    add("--summary-only", action="store_true", help="Write no folder for each recording: fast for thousands.")
    add("--no-report", action="store_true", help="Write each one's tables, but no report.")
    add("--pdf", action="store_true", help="Write each report as a PDF too.")
    add(
        "--events", type=Path, metavar="FILE", help="One recording's diary; else NAME.events.csv beside each."
    )
    add("--jobs", "-j", type=int, metavar="N", help="Worker processes; one a core if not given.")
    add("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    options.add_reading(parser)
    options.add_species(parser)
    for name, (kind, unit, text) in THRESHOLDS.items():
        human = getattr(Thresholds, name)
        add(f"--{name.replace('_', '-')}", type=kind, metavar=unit, help=f"{text}; {human:g} for a human.")


def run(
    *,
    sources: list[Path],
    output: Path,
    summary_only: bool,
    no_report: bool,
    pdf: bool,
    events: Path | None,
    jobs: int | None,
    scheduler: str | None,
    channels: list[str] | None,
    fs: float | None,
    default_fs: float | None,
    species: str,
    **thresholds: Any,
) -> None:
    """Analyse recordings into Holter reports and one table.

    Each recording gets a folder in OUT with its report, tables and annotations, and a row in OUT/summary.csv.
    A rerun skips what is finished. Batches may share OUT, also at the same time.
    """
    from ..batch import analyze_batch

    if scheduler and jobs is not None:
        raise ValueError("--jobs counts local processes, so it cannot be given with --scheduler")
    if jobs is not None and jobs < 1:
        raise ValueError(f"--jobs must be at least 1, not {jobs}")
    piped = is_stdout(output)
    if not piped:
        check_folder_name(output)
    with ExitStack() as stack:
        executor = None
        if scheduler:
            from .cluster import dask_executor

            executor = stack.enter_context(dask_executor(scheduler))
        if piped:
            import tempfile

            output = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        progress = stack.enter_context(_progress(output, piped, species))
        outcomes = analyze_batch(
            sources,
            output,
            fs=fs,
            default_fs=default_fs,
            channels=channels,
            species=species,
            events=events,
            report=not no_report,
            pdf=pdf,
            summary_only=summary_only or piped,
            jobs=jobs,
            executor=executor,
            progress=progress,
            **thresholds,
        )
        table = (output / "summary.csv").read_bytes() if piped else b""
    counts = Counter(outcome.status for outcome in outcomes)
    tally = f"{counts['done']} analysed, {counts['skipped']} skipped as finished, {counts['failed']} failed"
    if not piped:
        say(f"{tally}: {output / 'summary.csv'}")
    else:
        tell(tally)
        sys.stdout.buffer.write(table)
        sys.stdout.flush()
    if counts["failed"]:
        raise SystemExit(1)


def describe(outcome: "Outcome", output: Path, piped: bool = False, species: str = HUMAN) -> None:
    """Print a recording's warnings, and its chief figures and findings or the cause of its failure."""
    from ..holter import digest

    for warning in outcome.warnings:
        tell(f"warning: {warning}")
    if not outcome.summary:
        tell(f"error: {outcome.path}: {outcome.error}")
        return
    place = outcome.path
    if outcome.folder:
        place = output / (outcome.report or outcome.folder).relative_to(outcome.folder.parent)
    line = digest.one_line(outcome.summary, time_scale_of(species))
    if reviewed := digest.review_in_short(outcome.review, outcome.edit_count):
        line = f"{reviewed}: {line}"
    say(f"{place}: {line}", sys.stderr if piped else sys.stdout)


@contextmanager
def _progress(output: Path, piped: bool, species: str) -> Iterator[Callable[["Outcome", int, int], None]]:
    """Describe each outcome, above a progress bar if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield lambda outcome, *_: describe(outcome, output, piped, species)
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = "Analysing", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("", total=None)

        def advance(outcome: "Outcome", ended: int, total: int) -> None:
            describe(outcome, output, piped, species)
            bar.update(task, completed=ended, total=total)

        yield advance
