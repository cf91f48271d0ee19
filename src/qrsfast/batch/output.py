"""The output folder of a batch, which other batches may be using too."""

import os
import re
import shutil
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path

from ..holter.edits.standing import standing_of
from ..holter.storage.earlier_edits import notices
from ..holter.storage.layout import SUMMARY, is_result_file
from ..holter.storage.loading import load_summary
from ..holter.storage.lock import Claim, clear_if_abandoned, study_locked
from ..holter.storage.replacing import holding, settle
from ..holter.storage.table import TABLE, Standing
from .folders import folder_for, plain_name, publish, visible
from .job import Job, Outcome, Product, Settings, cause
from .mending import join_twins, uncover
from .moves import Stored, find_moves
from .origin import Origin, digest_of_diary, has_same_input, is_of, read_origin, sizes, write_origin
from .rendering import REPORTS
from .summaries import SUMMARIES, Entry, Summaries
from .table import Row, check_table, row_of, write_table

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
        uncover(folder)
        origins = join_twins(self._follow_moves(_origins(folder)))
        self._present = list(origins)
        for entry, origin in origins.items():
            self._folders[origin.get("path")].append((entry, origin))
        for line in self._summaries.read():
            self._entries[line.origin.get("path")].append(line)

    def _follow_moves(self, origins: dict[Path, Origin]) -> dict[Path, Origin]:
        stored = [Stored(origin, folder) for folder, origin in origins.items() if origin]
        stored += [Stored(entry.origin, None) for entry in self._summaries.read()]
        listed = {result.origin.get("path") for result in stored}
        known = {path for path in self._paths if str(path) in listed}
        lines = []
        for result, origin in find_moves(stored, self._paths, known, self._folder):
            if result.folder:
                with holding(result.folder):
                    write_origin(result.folder, origin)
                origins[result.folder] = origin
            else:
                lines.append((result.origin, origin))
        if lines:
            self._summaries.repoint(lines)
        return origins

    def _known(self, path: Path) -> tuple[Path | None, Origin]:
        folders = self._folders.get(str(path), ())
        return next(((folder, origin) for folder, origin in folders if is_of(origin, path)), (None, {}))

    @cached_property
    def _name_uses(self) -> Counter[str]:
        new = (plain_name(path) for path in self._paths if not self._known(path)[0])
        names = [TABLE, SUMMARIES, *new, *(entry.name for entry in self._present)]
        return Counter(name.casefold() for name in names)

    def job_for(self, path: Path, settings: Settings, *, tables: bool, reports: list[str]) -> Job:
        """A result is replaced by no less than it had, so that no outdated file stays beside a new one."""
        folder, origin = self._known(path)
        drafts = self._drafts if tables or folder else None
        wanted = [*reports, *origin.get("outputs", ())]
        return Job(path, settings, drafts, tuple(name for name in REPORTS if name in wanted))

    def finished(self, job: Job) -> Outcome | None:
        """The outcome, if a whole result of the same input and settings has all that the job asks for."""

        def holds(origin: Origin) -> bool:
            is_same = origin["settings"] == job.settings.stored and has_same_input(origin)
            return is_same and origin.get("diary") == digest_of_diary(job.diary())

        folder, origin = self._known(job.path)
        with suppress(OSError, ValueError, KeyError, TypeError):
            if folder and holds(origin) and set(job.reports) <= origin["outputs"].keys():
                if origin["outputs"] == sizes(folder, origin["outputs"]):
                    summary = load_summary(folder)
                    # Another batch may have replaced it since its origin was read.
                    if read_origin(folder) == origin:
                        return Outcome(job.path, "skipped", folder, summary, None, (*origin["warnings"],))
            elif not job.drafts:
                for entry in self._entries.get(str(job.path), ()):
                    if holds(entry.origin):
                        warnings = (*entry.origin["warnings"],)
                        return Outcome(job.path, "skipped", None, entry.summary, None, warnings)
        return None

    def keep(self, made: list[tuple[Job, Product | Outcome]]) -> list[Outcome]:
        """Make visible what some jobs have made."""
        products = [product for _, product in made if isinstance(product, Product)]
        with study_locked(self._folder):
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
            folder = folder_for(path, self._folder, known, may_be_plain)
            publish(product.draft, folder)
            return Outcome(path, "done", folder, product.summary, None, warnings)
        except (OSError, ValueError) as error:
            return job.failure(error)

    def write_table(self, outcomes: list[Outcome]) -> None:
        """List every result that is in the folder now, and the failures."""
        with study_locked(self._folder):
            origins = _origins(self._folder)
            rows = [
                _stored_row(folder, origin)
                for folder, origin in origins.items()
                if origin or is_result_file(folder / SUMMARY)
            ]
            for entry in self._summaries.tidy(origins.values()):
                origin = entry.origin
                standing = Standing(entry.summary, origin["settings"]["species"])
                rows.append(row_of(origin["path"], "", standing, warnings=origin["warnings"]))
            write_table(self._folder / TABLE, rows, outcomes)


def _origins(study: Path) -> dict[Path, Origin]:
    folders = visible(study)
    for folder in folders:
        settle(folder)
    return {folder: read_origin(folder) for folder in folders}


def _stored_row(folder: Path, origin: Origin) -> Row:
    """A folder that `Result.save` wrote has no origin, and so no path."""
    path = str(origin.get("path", ""))
    try:
        warnings = [*origin.get("warnings", ()), *notices(folder)]
        return row_of(path, folder.name, standing_of(folder), warnings=warnings)
    except (OSError, ValueError, KeyError, TypeError) as error:
        return row_of(path, folder.name, None, error=f"its stored result is damaged ({cause(error)})")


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
        with study_locked(folder):
            _clear_abandoned(folder)
            drafts.mkdir()
            stack.callback(shutil.rmtree, drafts, ignore_errors=True)
            stack.callback(Claim(drafts / OWNER).release)
            output = Output(folder, drafts, paths)
        yield output
