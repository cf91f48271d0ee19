"""The output folder of a batch, which other batches may be using too."""

import os
import re
import shutil
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path

from ..holter.storage.layout import SUMMARY, is_result_file
from ..holter.storage.loading import load_info_and_summary, load_summary
from .folders import folder_for, plain_name, publish, restore_all, with_edits
from .job import REPORT, Job, Outcome, Product, Settings, cause
from .lock import Claim, clear_if_abandoned, locked
from .origin import Origin, has_same_input, is_of, read_origin, sizes
from .summaries import SUMMARIES, Entry, Summaries
from .table import TABLE, Row, check_table, row_of, write_table

__all__: list[str] = []

OWNER = "owner"
DRAFT_NAME = re.compile(r"\..*\.[0-9a-f]{12}\.tmp")


class Output:
    """Knows the results that were there when the batch began, and adds those of the batch."""

    def __init__(self, folder: Path, drafts: Path, paths: list[Path]) -> None:
        self._folder = folder
        self._drafts = drafts
        self._paths = paths
        self._summaries = Summaries(folder)
        self._folders: defaultdict[object, list[tuple[Path, Origin]]] = defaultdict(list)
        self._entries: defaultdict[object, list[Entry]] = defaultdict(list)
        restore_all(folder, drafts)
        self._present = _visible(folder)
        for entry in self._present:
            origin = read_origin(entry)
            self._folders[origin.get("path")].append((entry, origin))
        for line in self._summaries.read():
            self._entries[line.origin.get("path")].append(line)

    def _known(self, path: Path) -> tuple[Path | None, Origin]:
        folders = self._folders.get(str(path), ())
        return next(((folder, origin) for folder, origin in folders if is_of(origin, path)), (None, {}))

    @cached_property
    def _name_uses(self) -> Counter[str]:
        new = (plain_name(path) for path in self._paths if not self._known(path)[0])
        names = [TABLE, SUMMARIES, *new, *(entry.name for entry in self._present)]
        return Counter(name.casefold() for name in names)

    def job_for(self, path: Path, settings: Settings, *, tables: bool, report: bool) -> Job:
        """A result is replaced by no less than it had, so that no outdated file stays beside a new one."""
        folder, origin = self._known(path)
        drafts = self._drafts if tables or folder else None
        return Job(path, settings, drafts, report or REPORT in origin.get("outputs", ()))

    def finished(self, job: Job) -> Outcome | None:
        """The outcome, if a whole result of the same input and settings has all that the job asks for."""

        def holds(origin: Origin) -> bool:
            return origin["settings"] == job.settings.stored and has_same_input(origin)

        folder, origin = self._known(job.path)
        with suppress(OSError, ValueError, KeyError, TypeError):
            if folder and holds(origin) and (REPORT in origin["outputs"] or not job.report):
                if origin["outputs"] == sizes(folder, origin["outputs"]):
                    summary = load_summary(folder)
                    outcome = Outcome(job.path, "skipped", folder, summary, None, (*origin["warnings"],))
                    # Another batch may have replaced it since its origin was read.
                    return with_edits(outcome, folder) if read_origin(folder) == origin else None
            elif not job.drafts:
                for entry in self._entries.get(str(job.path), ()):
                    if holds(entry.origin):
                        warnings = (*entry.origin["warnings"],)
                        return Outcome(job.path, "skipped", None, entry.summary, None, warnings)
        return None

    def keep(self, made: list[tuple[Job, Product | Outcome]]) -> list[Outcome]:
        """Make visible what some jobs have made."""
        products = [product for _, product in made if isinstance(product, Product)]
        with locked(self._folder):
            if entries := [
                Entry(product.origin, product.summary) for product in products if not product.draft
            ]:
                self._summaries.add(entries)
            return [self._publish(job, item) if isinstance(item, Product) else item for job, item in made]

    def _publish(self, job: Job, product: Product) -> Outcome:
        path = job.path
        warnings = (*product.origin["warnings"],)
        if not product.draft:
            return Outcome(path, "done", None, product.summary, None, warnings)
        known = self._known(path)[0]
        may_be_plain = not known and self._name_uses[plain_name(path).casefold()] == 1
        try:
            folder = folder_for(path, self._folder, known, may_be_plain, self._drafts)
            publish(product.draft, folder)
            return with_edits(Outcome(path, "done", folder, product.summary, None, warnings), folder)
        except (OSError, ValueError) as error:
            return job.failure(error)

    def write_table(self, outcomes: list[Outcome]) -> None:
        """List every result that is in the folder now, and the failures."""
        with locked(self._folder):
            restore_all(self._folder, self._drafts)
            origins = {folder: read_origin(folder) for folder in _visible(self._folder)}
            rows = [
                _stored_row(folder, origin)
                for folder, origin in origins.items()
                if origin or is_result_file(folder / SUMMARY)
            ]
            for entry in self._summaries.tidy(origins.values()):
                origin = entry.origin
                species = origin["settings"]["species"]
                rows.append(
                    row_of(origin["path"], "", entry.summary, warnings=origin["warnings"], species=species)
                )
            write_table(self._folder / TABLE, rows, outcomes)


def _visible(folder: Path) -> list[Path]:
    return [folder / name for name in sorted(os.listdir(folder)) if not name.startswith(".")]  # noqa: PTH208


def _stored_row(folder: Path, origin: Origin) -> Row:
    """A folder that `Result.save` wrote has no origin, and so no path."""
    path = str(origin.get("path", ""))
    try:
        info, summary = load_info_and_summary(folder)
        stored = Outcome(Path(path), "skipped", folder, summary, None, (*origin.get("warnings", ()),))
        stored = with_edits(stored, folder)
    except (OSError, ValueError, KeyError, TypeError) as error:
        return row_of(path, folder.name, None, error=f"its stored result is damaged ({cause(error)})")
    return row_of(
        path,
        folder.name,
        stored.summary,
        warnings=stored.warnings,
        edit_count=stored.edit_count,
        species=info.species,
    )


def _clear_abandoned(folder: Path) -> None:
    """Remove the drafts of batches that were killed."""
    for entry in folder.glob(".*.tmp"):
        if not DRAFT_NAME.fullmatch(entry.name):
            continue
        if entry.is_dir():
            clear_if_abandoned(entry / OWNER, blank_too=True)
            if not (entry / OWNER).exists():
                shutil.rmtree(entry, ignore_errors=True)
        elif entry.name.startswith((f".{TABLE}.", f".{SUMMARIES}.")):
            entry.unlink(missing_ok=True)


@contextmanager
def open_output(folder: Path, paths: list[Path]) -> Iterator[Output]:
    check_table(folder / TABLE)
    folder.mkdir(parents=True, exist_ok=True)
    drafts = folder / f".batch.{os.urandom(6).hex()}.tmp"
    with ExitStack() as stack:
        with locked(folder):
            _clear_abandoned(folder)
            drafts.mkdir()
            stack.callback(shutil.rmtree, drafts, ignore_errors=True)
            stack.callback(Claim(drafts / OWNER).release)
            output = Output(folder, drafts, paths)
        yield output
