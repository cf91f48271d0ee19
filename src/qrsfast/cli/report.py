"""qrsfast report"""

from pathlib import Path

from . import options
from .messages import say, tell
from .outputs import check_folder_name
from .parser import Parser

SUFFIXES = (".html", ".htm", ".pdf")


def declare(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="One result, or the output of a batch.")
    options.add_output(
        parser, "A file that ends in .html or .pdf; for a batch, a folder for all its reports."
    )
    add("--pdf", action="store_true", help="Write PDF where no file's name says which format.")
    add("--recording", type=Path, metavar="FILE", help="Where one result's recording is now.")
    add("--jobs", "-j", type=int, metavar="N", help="Worker processes; one a core if not given.")


def run(*, folder: Path, output: Path | None, pdf: bool, recording: Path | None, jobs: int | None) -> None:
    """Write the report of a stored result, or of each of a batch, with its edits.

    Without -o it goes into the result's folder, or into edited/ there once a person has worked on it.
    """
    from ..batch.rendering import HTML, PDF, require_pdf
    from ..batch.study import Study, Task, write_all

    if jobs is not None and jobs < 1:
        raise ValueError(f"--jobs must be at least 1, not {jobs}")
    study = Study(folder)
    if study.single and output:
        if output.suffix.lower() not in SUFFIXES or (pdf and output.suffix.lower() != ".pdf"):
            raise ValueError(f"-o must end in {'' if pdf else '.html or '}.pdf, and {output} does not")
        pdf = output.suffix.lower() == ".pdf"
    elif recording and not study.single:
        raise ValueError(f"--recording is one result's, and {folder} is the output of a batch")
    elif output and output.suffix.lower() in SUFFIXES and not output.is_dir():
        raise ValueError(
            f"{folder} is the output of a batch, so -o names a folder for its reports, and --pdf their "
            "format; for one report, name that result's folder"
        )
    elif output:
        check_folder_name(output)
        output.mkdir(parents=True, exist_ok=True)
    if pdf:
        require_pdf()
    name = PDF if pdf else HTML

    def file_for(result: Path) -> Path | None:
        return output if study.single or not output else output / f"{result.name}{Path(name).suffix}"

    tasks = [Task(result, name, file_for(result), recording) for result in study.folders()]
    failures = 0
    for written in write_all(tasks, jobs):
        for warning in written.warnings:
            tell(f"warning: {written.folder.name}: {warning}")
        if written.path:
            say(f"{written.path}: {written.review or 'not reviewed'}")
        else:
            tell(f"error: {written.folder}: {written.error}")
            failures += 1
    study.update_table()
    if failures:
        raise SystemExit(1)
