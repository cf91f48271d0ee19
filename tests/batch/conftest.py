import multiprocessing
import sys

import numpy as np
import pytest

from qrsfast import synthetic
from tests.io.files import ishne_bytes


@pytest.fixture
def write(tmp_path):
    """Writes a recording under tmp_path/in, 20 s at the given rate repeated."""

    def write(name, rate_bpm=70, repeats=1):
        signal = synthetic.generate(20, 200, leads=2, rate_bpm=rate_bpm).signal
        path = tmp_path / "in" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(ishne_bytes(np.tile(np.rint(200 * signal).astype("<i2"), (repeats, 1))))
        return path

    return write


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture(scope="session")
def processes():
    if sys.platform == "win32":
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        [
            "pytest",
            "qrsfast.batch.reports",
            "qrsfast.holter.edits.editor",
            "qrsfast.io.opening",
            "qrsfast.io.formats.ishne",
        ]
    )
    return context
