"""Running other programs, and fetching the Pythons of other systems."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from .targets import OLDEST_PYTHON, ROOT, WORK

# The headers of the limited API are the same for both 64-bit processors of a system.
CONDA_PLATFORMS = {"linux": "linux-aarch64", "macos": "osx-arm64", "windows": "win-64"}


def run(*command: object, cwd: Path = ROOT) -> None:
    """Shows the program's output only if it fails."""
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    if done.returncode:
        raise SystemExit(f"{shlex.join(words)}\n{done.stdout.decode(errors='replace')}")


def run_module(*command: object) -> None:
    run(sys.executable, "-m", *command)


def require(program: str, source: str) -> str:
    path = shutil.which(program)
    if not path:
        raise SystemExit(f"{program} is not installed; {source}")
    return path


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def foreign_python(system: str) -> Path:
    """The folder of conda-forge's oldest supported Python for a system, fetched on first use."""
    platform = CONDA_PLATFORMS[system]
    folder = WORK / f"python-{OLDEST_PYTHON}-{platform}"
    complete = folder / "complete"
    if not complete.exists():
        micromamba = require("micromamba", "it fetches the Pythons of other systems from conda-forge")
        shutil.rmtree(folder, ignore_errors=True)
        options = ["--yes", "--no-pyc", "--always-copy", "--override-channels", "--channel", "conda-forge"]
        run(
            micromamba,
            "create",
            *options,
            "--prefix",
            folder,
            "--platform",
            platform,
            f"python={OLDEST_PYTHON}",
        )
        complete.touch()
    return folder
