"""One recording of a batch, analysed in any thread or process. Only the batch itself publishes results."""

import json
import os
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from .. import __version__
from ..detection.plausibility import doubt
from ..holter.analysis import find_beats
from ..holter.inputs import Info, name_of
from ..holter.interpretation import interpret
from ..holter.signoff import Review
from ..holter.storage.layout import FORMAT
from ..holter.summary import Summary
from ..holter.thresholds import Thresholds
from ..io import open_source
from ..io.folders import diary_beside
from ..io.limits import collect_warnings, collected_warnings
from .origin import ORIGIN, Origin, digest, digest_of_diary, sizes, stamps
from .rendering import rendered

__all__: list[str] = []


@dataclass(frozen=True)
class Outcome:
    """What became of the recording at `path`.

    `status` is "done", "skipped" (its result was there) or "failed". A failure has its cause in `error`,
    and neither `folder` nor `summary`. With `summary_only` a new result has no `folder`. `warnings` are those
    of reading the file, of an implausible result, and of edits that were set aside. `summary` includes the
    `edit_count` edits that a person has made to the result, and so does `report`, the path of its HTML
    report, if it has one that shows them. `review` is as in `Result`.
    """

    path: Path
    status: Literal["done", "skipped", "failed"]
    folder: Path | None = None
    summary: Summary | None = field(default=None, repr=False)
    error: str | None = None
    warnings: tuple[str, ...] = ()
    edit_count: int = 0
    report: Path | None = None
    review: Review = field(default_factory=Review, repr=False)


@dataclass(frozen=True)
class Settings:
    """All but the input that a result depends on, and the machine and folder of the batch."""

    fs: float | None
    default_fs: float | None
    channels: tuple[str | int, ...]
    species: str
    thresholds: Thresholds
    host: str
    study: Path
    events: Path | None
    version: str

    @cached_property
    def stored(self) -> dict[str, Any]:
        """As JSON keeps them."""
        return {
            "qrsfast_version": self.version,
            "fs": self.fs,
            "default_fs": self.default_fs,
            "channels": list(self.channels),
            "species": self.species,
            **asdict(self.thresholds),
        }


@dataclass(frozen=True)
class Job:
    """The result's files go under `drafts`, a hidden folder; without one, only its summary is kept."""

    path: Path
    settings: Settings
    drafts: Path | None
    reports: tuple[str, ...]

    def diary(self) -> Path | None:
        return self.settings.events or diary_beside(self.path)

    def failure(self, error: BaseException) -> Outcome:
        text = cause(error).removeprefix(f"{self.path}: ")
        # The user knows the output folder, and not the drafts in it.
        if self.drafts and isinstance(error, OSError) and str(self.drafts) in str(error.filename):
            text = f"its result cannot be written into {self.drafts.parent}: {error.strerror}"
        return Outcome(self.path, "failed", error=text)


@dataclass(frozen=True)
class Product:
    """What a job has made. `draft` is the folder of its files, if it has any."""

    origin: Origin
    summary: Summary
    draft: Path | None


def cause(error: BaseException) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, CancelledError) or type(error).__name__ == "ClosedClientError":
        return "its job was cancelled, as when the cluster is lost; run the batch again to go on from here"
    return str(error) if isinstance(error, ValueError | OSError) else f"{type(error).__name__}: {error}"


def _analyse(job: Job, spare_core: bool) -> Product:
    settings = job.settings
    if settings.version != __version__:
        raise ValueError(
            f"its worker has qrsfast {__version__} and the batch has {settings.version}; "
            "install the same version on every worker"
        )
    before = stamps([job.path])
    diary = job.diary()
    diary_digest = digest_of_diary(diary)
    with (
        collected_warnings() as notes,
        open_source(
            job.path, settings.fs, settings.channels or None, default_fs=settings.default_fs
        ) as source,
        ThreadPoolExecutor(1, "", collect_warnings, (notes,)) if spare_core else nullcontext() as helper,
    ):
        inputs = stamps(file for file in source.files if file != job.path) | before
        findings = find_beats(source, settings.species, helper=helper, diary=diary)
        info = Info.of(source, name_of(job.path), settings.species)
        result = interpret(findings, info, settings.thresholds)
        warnings = [note.replace(f"{job.path.parent}{os.sep}", "") for note in dict.fromkeys(notes)]
        fibrillates = bool(result.summary.ventricular_fibrillations)
        if warning := doubt(result.peaks, source, settings.species, fibrillates=fibrillates):
            warnings.append(f"{job.path.name}: {warning}")
        pages = rendered(job.reports, result, source, warnings)
    origin = {
        "format": FORMAT,
        "path": str(job.path),
        "host": settings.host,
        "study": str(settings.study),
        "inputs": inputs,
        "digests": {file: digest(file) for file in inputs},
        "diary": diary_digest,
        "settings": settings.stored,
        "warnings": warnings,
    }
    if not job.drafts:
        return Product(origin, result.summary, None)
    draft = job.drafts / os.urandom(8).hex()  # an executor may run a job twice, even at the same time
    draft.mkdir()
    result.save(draft)
    for name, page in pages.items():
        (draft / name).write_bytes(page)
    origin["outputs"] = sizes(draft, [path.name for path in draft.iterdir()])
    (draft / ORIGIN).write_text(json.dumps(origin, indent=1))
    return Product(origin, result.summary, draft)


def run(job: Job, spare_core: bool = False) -> Product | Outcome:
    """What the job has made, or its failure."""
    try:
        return _analyse(job, spare_core)
    except Exception as error:  # whatever one recording leads to, the others go on
        return job.failure(error)


def run_all(jobs: list[Job]) -> list[Product | Outcome]:
    return [run(job) for job in jobs]
