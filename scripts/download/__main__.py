"""Downloads the PhysioNet databases that the tests, training and benchmarks read.

A run that is interrupted goes on where it stopped. Files that are there are checked, never replaced.
"""

import argparse
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath

from rich.console import Console
from rich.progress import track

from qrsfast.io.writing.atomic import atomic_write

from .converting import CONVERTED
from .databases import DATABASES
from .project import DownloadError, Project

SERVER = "https://physionet.org/files"
CONNECTIONS = 4
NAMES = (*DATABASES, *CONVERTED)


def store(file: Path, content: bytes) -> None:
    with atomic_write(file, "wb") as stream:
        stream.write(content)


def fetch(project: Project, path: str, folder: Path) -> bool:
    """Returns whether the file had to be downloaded."""
    file = folder / PurePosixPath(path).name
    if not file.exists():
        store(file, project.content(path))
        return True
    if not project.matches(path, file.read_bytes()):
        raise DownloadError(f"{file} does not match its published checksum; move it away to fetch it again")
    return False


def fetch_all(project: Project, paths: list[str], folder: Path, title: str) -> int:
    """Returns the number of files that were downloaded. The first failure ends it."""
    console = Console(stderr=True)
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        try:
            fetched = pool.map(lambda path: fetch(project, path, folder), paths)
            hidden = not console.is_terminal
            return sum(track(fetched, title, len(paths), console=console, transient=True, disable=hidden))
        finally:
            pool.shutdown(cancel_futures=True)


def download(name: str, server: str, data: Path) -> str:
    """A new database takes its name only when it is whole, so that nothing trains on a part of it."""
    project = Project(f"{server.rstrip('/')}/{DATABASES[name].project}")
    contents = DATABASES[name].contents(project)
    final = data / name
    folder = final if final.exists() else data / f".{name}.partial"
    folder.mkdir(parents=True, exist_ok=True)
    fetched = fetch_all(project, contents.paths, folder, name)
    for file, text in contents.derived.items():
        if not (folder / file).exists():
            store(folder / file, text.encode())
    if folder != final:
        folder.rename(final)
    checked = sum(path in project.checksums for path in contents.paths)
    return f"{final}: {len(contents.paths)} files, {fetched} downloaded, {checked} with a published checksum"


def convert(name: str, server: str, data: Path) -> str:
    """The originals are kept until all are converted, so that an interrupted run fetches none twice."""
    final = data / name
    if final.exists():
        return f"{final}: there already; move it away to make it again"
    folder = data / f".{name}.partial"
    originals = folder / "originals"
    originals.mkdir(parents=True, exist_ok=True)
    lines = [CONVERTED[name].heading]
    for part in CONVERTED[name].parts:
        project = Project(f"{server.rstrip('/')}/{part.project}")
        fetch_all(project, part.paths(project), originals, name)
        lines += (",".join(map(str, row)) for row in part.convert(originals, folder))
    store(folder / "labels.csv", "\n".join([*lines, ""]).encode())
    shutil.rmtree(originals)
    folder.rename(final)
    return f"{final}: {len(lines) - 1} records converted"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m scripts.download", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}; all by default")
    parser.add_argument(
        "--to",
        type=Path,
        default=os.environ.get("QRSFAST_DATA") or None,
        metavar="FOLDER",
        help="it gets a folder for each database; QRSFAST_DATA by default",
    )
    parser.add_argument("--server", default=SERVER, metavar="URL", help="a mirror of %(default)s")
    options = parser.parse_args()
    if options.to is None:
        parser.error("set QRSFAST_DATA to the folder for the databases, or pass --to")
    if unknown := [name for name in options.names if name not in NAMES]:
        parser.error(f"no database is named {', '.join(unknown)}; choose from {', '.join(NAMES)}")
    return options


def main() -> int:
    options = parse_arguments()
    failed = []
    for name in options.names or NAMES:
        try:
            make = convert if name in CONVERTED else download
            print(make(name, options.server, options.to.expanduser()), flush=True)
        except (DownloadError, OSError, ValueError) as error:
            print(f"error: {name}: {error}", file=sys.stderr)
            failed.append(name)
    if failed:
        print(f"not complete: {', '.join(failed)}. Run the command again to go on.", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("interrupted. Run the command again to go on.")
