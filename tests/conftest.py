import functools
import io
import os
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

import qrsfast
from qrsfast._native import _core

ROOT = Path(__file__).parent.parent


def missing(reason):
    """Skip for want of something that CI must have."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


class DataFolder(type(Path())):
    """The folder of databases. A test that goes into one that is absent is skipped."""

    def __truediv__(self, name):
        database = Path(self, Path(name).parts[0])
        if not database.exists():
            missing(f"{database.name} is not in {database.parent}")
        return Path(self, name)


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("QRSFAST_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not folder.is_dir():
        missing(f"no ECG databases in {folder}: set QRSFAST_DATA")
    return DataFolder(folder)


@pytest.fixture(scope="session")
def qrsfast_command():
    """Runs the command line in this process and gives its exit_code, stdout and stderr."""
    from qrsfast.cli import commands

    def run(*arguments, input=""):
        typed = input.encode() if isinstance(input, str) else input
        streams = {
            name: io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", write_through=True)
            for name, content in {"stdin": typed, "stdout": b"", "stderr": b""}.items()
        }
        exit_code = 0
        with mock.patch.multiple(sys, **streams):
            try:
                commands.run([str(argument) for argument in arguments])
            except SystemExit as end:
                exit_code = end.code
        stdout, stderr = (
            streams[name].buffer.getvalue().decode(errors="replace").replace("\r\n", "\n")
            for name in ("stdout", "stderr")
        )
        return SimpleNamespace(exit_code=exit_code, stdout=stdout, stderr=stderr, output=stdout + stderr)

    return run


@pytest.fixture(scope="session")
def annotated(data):
    """Gives the signal, rate, annotation samples and symbols of a record such as "mitdb/100"."""
    import wfdb

    @functools.cache
    def load(name):
        record, notes = wfdb.rdrecord(str(data / name)), wfdb.rdann(str(data / name), "atr")
        return record.p_signal, record.fs, notes.sample, notes.symbol

    return load


@pytest.fixture(scope="session")
def gross_score(data, annotated):
    """Scores a method on whole records of a database; `leads` indexes the columns."""

    def score(database, method, leads=0, records=None, **options):
        scores = []
        for name in records or sorted(path.stem for path in (data / database).glob("*.atr")):
            signal, fs, samples, symbols = annotated(f"{database}/{name}")
            peaks = qrsfast.detect(signal[:, leads], fs, method, **options)
            scores.append(qrsfast.evaluate(samples, peaks, fs, reference_labels=symbols))
        return sum(scores)

    return score


@pytest.fixture
def use_instruction_set():
    """Switches the kernels until the test ends."""
    before = _core.instruction_set()
    yield _core.use_instruction_set
    _core.use_instruction_set(before)


@pytest.fixture(params=_core.instruction_sets())
def instruction_set(request, use_instruction_set):
    use_instruction_set(request.param)
    return request.param
