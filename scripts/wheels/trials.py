"""Builds a wheel, installs it and runs it: under Wine, under QEMU, or with the oldest declared libraries."""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from .building import build
from .compiling import ZIG
from .targets import OLDEST_PYTHON, ROOT, TARGETS, Target
from .tools import foreign_python, require, run, run_module

PROJECT_FILE = ROOT / "pyproject.toml"
SMOKE_TEST = "scripts/smoke_test.py"
# A test that hangs ends the run, and shows where.
PYTEST = ("-m", "pytest", "-q", "-o", "faulthandler_timeout=900", "-o", "faulthandler_exit_on_timeout=true")
# What touches files and processes.
WINDOWS_TESTS = (
    "tests/batch",
    "tests/cli/test_parser.py",
    "tests/holter/test_edit*",
    "tests/holter/test_marks.py",
    "tests/holter/test_signing.py",
    "tests/holter/test_storage*",
    "tests/io",
)
# What leans on the libraries of a plain install, and on those of the extras.
DEPENDENCY_TESTS = (
    "tests/batch/test_many.py",
    "tests/holter/test_storage*",
    "tests/io/test_arrays.py",
    "tests/io/test_wfdb.py",
    "tests/io/test_writing.py",
    "tests/test_denoising.py",
    "tests/test_plot.py",
)
EXTRA_TESTS = ("tests/io", "tests/review/test_server.py")
# Dask waits for the coarse ticks of Windows' clock, and Wine's has none.
NOT_UNDER_WINE = ("-k", "not test_dask")
# Later ones warn of the calls that the oldest Matplotlib makes, and the tests of readers allow no warning.
OLD_PYPARSING = "pyparsing<3.3"
ARM_LIBRARIES = Path("/usr/aarch64-linux-gnu")


def _linux(processor: str) -> Target:
    return next(
        target for target in TARGETS.values() if (target.processor, target.libc) == (processor, "glibc")
    )


def _paths(patterns: tuple[str, ...]) -> list[str]:
    """A pattern that matches nothing stays, so that pytest refuses it."""
    found = ([path.relative_to(ROOT).as_posix() for path in sorted(ROOT.glob(p))] or [p] for p in patterns)
    return [path for paths in found for path in paths]


def _install(*arguments: object) -> None:
    run_module("uv", "pip", "install", "--no-config", *arguments)


def _install_foreign(site_packages: Path, platform: str, *arguments: object) -> None:
    _install(
        "--target",
        site_packages,
        "--python-platform",
        platform,
        "--python-version",
        OLDEST_PYTHON,
        *arguments,
    )


def _show(*command: object) -> None:
    """Its output goes through a pipe, because Python under Wine cannot start on every kind of stdout."""
    words = [str(word) for word in command]
    print("==", shlex.join(words), flush=True)
    with subprocess.Popen(
        words, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        assert process.stdout
        while chunk := os.read(process.stdout.fileno(), 4096):
            sys.stdout.buffer.write(chunk)
            sys.stdout.flush()
    if process.returncode:
        raise SystemExit(process.returncode)


def on_windows(scratch: Path, pytest_options: list[str]) -> None:
    wine = require("wine", "on Debian, install wine and wine64")
    target = TARGETS["win_amd64"]
    wheel = build(target)
    # conda's lib/ holds pip as Linux lays it out, and Windows would take it for Lib/.
    home = shutil.copytree(foreign_python("windows"), scratch / "python")
    shutil.rmtree(home / "lib")
    _install_foreign(
        home / "Lib" / "site-packages", "x86_64-pc-windows-msvc", "pip", "-r", PROJECT_FILE, "--group", "test"
    )
    missing_library = Path(__file__).with_name("bcryptprimitives.c")
    run(
        ZIG,
        "cc",
        "-target",
        target.linked_for,
        "-shared",
        "-O2",
        "-s",
        missing_library,
        "-o",
        home / f"{missing_library.stem}.dll",
    )
    os.environ |= {
        "WINEPREFIX": str(scratch / "wine"),
        "WINEDEBUG": "-all",
        "WINEPATH": f"Z:{home / 'Library' / 'bin'}",
        # NumPy needs functions that Wine's own C runtime lacks. Nothing needs .NET or a browser.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
    }
    python = (wine, home / "python.exe")
    try:
        run(wine, "winecfg", "-v", "win10")
        _show(
            *python,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-index",
            "--no-warn-script-location",
            wheel.relative_to(ROOT),
        )
        _show(*python, SMOKE_TEST)
        _show(*python, *PYTEST, *_paths(WINDOWS_TESTS), *NOT_UNDER_WINE, *pytest_options)
    finally:
        subprocess.run(["wineserver", "--kill"], check=False)  # the one of this prefix


def on_arm(scratch: Path, pytest_options: list[str]) -> None:
    qemu = require("qemu-aarch64", "on Debian, install qemu-user")
    if not (ARM_LIBRARIES / "lib" / "libc.so.6").exists():
        raise SystemExit(f"{ARM_LIBRARIES} has no C library; on Debian, install libc6-arm64-cross")
    wheel = build(_linux("aarch64"))
    home = shutil.copytree(foreign_python("linux"), scratch / "python", symlinks=True)
    site_packages = home / "lib" / f"python{OLDEST_PYTHON}" / "site-packages"
    _install_foreign(site_packages, "aarch64-manylinux_2_28", "-r", PROJECT_FILE, "pytest")
    # Python takes this script for itself, so the processes that it starts are emulated too.
    python = home / "bin" / "python-emulated"
    emulator = shlex.join(
        [
            qemu,
            "-L",
            str(ARM_LIBRARIES),
            "-cpu",
            "cortex-a72",
            "-0",
            str(python),
            str(home / "bin" / "python"),
        ]
    )
    python.write_text(f'#!/bin/sh\nexec {emulator} "$@"\n')
    python.chmod(0o755)
    _show(
        python,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-index",
        "--no-compile",
        "--root-user-action=ignore",
        wheel,
    )
    _show(python, SMOKE_TEST)
    if pytest_options:
        _show(python, *PYTEST, *pytest_options)


def _oldest(requirements: list[str]) -> list[str]:
    """Each requirement at its lower bound, which it must have."""
    theirs = [requirement for requirement in requirements if not requirement.startswith("qrsfast[")]
    if unbounded := [requirement for requirement in theirs if ">=" not in requirement]:
        raise SystemExit(f"pyproject.toml gives no minimum for {', '.join(unbounded)}")
    return [requirement.replace(">=", "==") for requirement in theirs]


def with_minimums(scratch: Path, pytest_options: list[str]) -> None:
    """In two rounds, because an extra may need a newer NumPy than a plain install does."""
    project = tomllib.loads(PROJECT_FILE.read_text(encoding="utf-8"))["project"]
    extras = [requirement for extra in project["optional-dependencies"].values() for requirement in extra]
    wheel = build(_linux("x86_64"))
    python = scratch / "bin" / "python"
    run_module("venv", "--without-pip", scratch)
    _install("--python", python, wheel, *_oldest(project["dependencies"]), OLD_PYPARSING, "--group", "test")
    _show(python, SMOKE_TEST)
    _show(python, *PYTEST, *_paths(DEPENDENCY_TESTS), *pytest_options)
    _install("--python", python, "--resolution", "lowest-direct", *project["dependencies"], *_oldest(extras))
    _show(python, "scripts/check_extras.py", "present")
    _show(python, *PYTEST, *_paths(EXTRA_TESTS), *pytest_options)


def main() -> None:
    trials = {"windows": on_windows, "arm": on_arm, "minimums": with_minimums}
    parser = argparse.ArgumentParser("python -m scripts.wheels.trials", description=__doc__)
    parser.add_argument("trial", choices=trials)
    parser.add_argument("pytest_options", nargs=argparse.REMAINDER, help="passed on to pytest")
    options = parser.parse_args()
    for name in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE"):
        os.environ.pop(name, None)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads slow the start of each process
    with tempfile.TemporaryDirectory() as scratch:
        trials[options.trial](Path(scratch), options.pytest_options)


if __name__ == "__main__":
    main()
