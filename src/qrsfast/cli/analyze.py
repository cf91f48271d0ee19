"""qrsfast analyze"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from .._native.species import HUMAN, time_scale_of
from ..holter.thresholds import Thresholds
from .messages import say, tell
from .options import Channels, DefaultRate, Rate, Species
from .outputs import check_folder_name, is_stdout
from .parameters import Argument, Option

if TYPE_CHECKING:
    from ..batch import Outcome


def _option(metavar: str, text: str, *names: str) -> Option:
    return Option(*names, metavar=metavar, help=text)


def _threshold(metavar: str, text: str, human: float) -> Option:
    return _option(metavar, f"{text}; {human:g} for a human.")


def analyze(
    sources: Annotated[list[Path], Argument(metavar="FILE|DIR...", help="Recordings, or their folders.")],
    output: Annotated[
        Path,
        _option("OUT", "The folder for the results, or - for summary.csv alone on stdout.", "--output", "-o"),
    ],
    summary_only: Annotated[
        bool, Option("--summary-only", help="Write no folder for each recording: fast for thousands.")
    ] = False,
    no_report: Annotated[bool, Option("--no-report", help="Write each one's tables, but no report.")] = False,
    jobs: Annotated[
        int | None, _option("N", "Worker processes; one a core if not given.", "--jobs", "-j")
    ] = None,
    scheduler: Annotated[str | None, _option("ADDRESS", "Run on this Dask scheduler's workers.")] = None,
    channels: Channels = None,
    fs: Rate = None,
    default_fs: DefaultRate = None,
    species: Species = HUMAN,
    bradycardia_bpm: Annotated[
        float | None, _threshold("BPM", "Slower is bradycardia", Thresholds.bradycardia_bpm)
    ] = None,
    tachycardia_bpm: Annotated[
        float | None, _threshold("BPM", "Faster is tachycardia", Thresholds.tachycardia_bpm)
    ] = None,
    sustained_s: Annotated[
        float | None, _threshold("S", "The shortest bradycardia or tachycardia", Thresholds.sustained_s)
    ] = None,
    pause_s: Annotated[float | None, _threshold("S", "The shortest pause", Thresholds.pause_s)] = None,
    af_s: Annotated[float | None, _threshold("S", "The shortest episode of AF", Thresholds.af_s)] = None,
    run_beats: Annotated[
        int | None, _threshold("N", "The fewest beats of a run", Thresholds.run_beats)
    ] = None,
    pattern_beats: Annotated[
        int | None, _threshold("N", "The fewest V beats of bigeminy or trigeminy", Thresholds.pattern_beats)
    ] = None,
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
            report=not no_report,
            summary_only=summary_only or piped,
            jobs=jobs,
            executor=executor,
            progress=progress,
            bradycardia_bpm=bradycardia_bpm,
            tachycardia_bpm=tachycardia_bpm,
            sustained_s=sustained_s,
            pause_s=pause_s,
            af_s=af_s,
            run_beats=run_beats,
            pattern_beats=pattern_beats,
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
        place = output / outcome.folder.name
        place = place / "report.html" if (place / "report.html").exists() else place
    line = digest.one_line(outcome.summary, time_scale_of(species))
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
