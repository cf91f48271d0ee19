"""Many recordings into one folder of results and one table."""

import os
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import closing, suppress
from pathlib import Path

import numpy as np

from .. import __version__
from .._native.arguments import as_rate
from .._native.species import HUMAN
from ..holter.storage.lock import HOST
from ..holter.thresholds import Thresholds
from ..io.channels import Selection
from .dispatch import dispatch
from .edited import with_edits
from .job import Outcome, Settings
from .many import analyze_many as analyze_many
from .many import summary_frame as summary_frame
from .output import open_output
from .plan import gather
from .rendering import HTML, PDF, require_pdf
from .workers import usable_cores

__all__ = ["Outcome", "analyze_batch"]


def analyze_batch(
    sources: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    output: str | os.PathLike[str],
    *,
    fs: float | None = None,
    default_fs: float | None = None,
    channels: Selection = None,
    species: str = HUMAN,
    events: str | os.PathLike[str] | None = None,
    report: bool = True,
    pdf: bool = False,
    summary_only: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[Outcome, int, int], object] | None = None,
    **thresholds: float | None,
) -> list[Outcome]:
    """Analyse files and folders: a folder with tables and a report for each recording, and summary.csv.

    A recording that fails is listed with its cause and the others go on. One whose result is there, from
    the same input, diary and options, is skipped. summary.csv lists every result in `output`, also those
    of other batches, which may run at the same time.

    Parameters
    ----------
    sources
        Recordings, and folders to search at any depth. A UserWarning names the files that are passed over.
    output
        The folder for the results.
    fs, channels, species, **thresholds
        As for `analyze`, for every recording.
    default_fs
        The sampling rate in hertz of the files that state none.
    events
        The diary of a single recording. Otherwise each has the one that lies beside it as NAME.events.csv.
    report
        False leaves out each recording's report.html.
    pdf
        True writes report.pdf too. It needs the extra `pdf`.
    summary_only
        True gives each recording its row in summary.csv and no folder: the fast route for thousands.
    jobs
        The number of worker processes; by default, one a core.
    executor
        Run on this instead. Its workers must see the inputs and `output` under the same paths.
    progress
        Called as each recording ends, with its outcome, the number that have ended and the number in all.

    Returns
    -------
    One outcome a recording, in the order that they have in summary.csv.

    Examples
    --------
    >>> import numpy as np, qrsfast, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     np.save(f"{folder}/a.npy", qrsfast.synthetic.generate(30, 250, rate_bpm=60).signal)
    ...     (outcome,) = qrsfast.analyze_batch(folder, f"{folder}/out", default_fs=250, summary_only=True)
    >>> outcome.status, round(outcome.summary.mean_bpm, -1)
    ('done', 60.0)
    """
    wishes = np.array(() if channels is None else channels, object, ndmin=1)
    settings = Settings(
        fs=None if fs is None else as_rate(fs),
        default_fs=None if default_fs is None else as_rate(default_fs),
        channels=tuple(wish if isinstance(wish, str) else int(wish) for wish in wishes),
        species=species,
        thresholds=Thresholds.for_species(species, **thresholds),
        host=HOST,
        study=Path(output).resolve(),
        events=None if events is None else Path(events).resolve(),
        version=__version__,
    )
    if jobs is not None and (jobs < 1 or executor):
        raise ValueError("jobs must be at least 1, and cannot be given with an executor")
    reports = [HTML] * (report and not summary_only)
    if pdf and not reports:
        raise ValueError("a PDF is a report, so it cannot be asked for where no reports are written")
    if pdf:
        require_pdf()
        reports.append(PDF)
    paths, passed_over = gather([sources] if isinstance(sources, str | os.PathLike) else sources)
    if events is not None and len(paths) > 1:
        raise ValueError(
            f"a diary is one patient's, and there are {len(paths):,} recordings; "
            "put each diary beside its recording as NAME.events.csv"
        )
    for note in passed_over:
        warnings.warn(note, stacklevel=2)
    ended: dict[Path, Outcome] = {}

    def note_all(outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            ended[outcome.path] = with_edits(outcome, reports)
            if progress:
                progress(ended[outcome.path], len(ended), len(paths))

    def in_order() -> list[Outcome]:
        return [ended[path] for path in paths if path in ended]

    with open_output(settings.study, paths) as folder:
        try:
            due = []
            for path in paths:
                job = folder.job_for(path, settings, tables=not summary_only, reports=reports)
                if outcome := folder.finished(job):
                    note_all([outcome])
                else:
                    due.append(job)
            with closing(dispatch(due, executor, jobs or usable_cores(), alone=len(paths) == 1)) as parcels:
                for made in parcels:
                    note_all(folder.keep(made))
        except TimeoutError:  # of the lock, which the table needs too
            raise
        except BaseException:
            with suppress(OSError, ValueError):
                folder.write_table(in_order())
            raise
        folder.write_table(in_order())
    return in_order()
