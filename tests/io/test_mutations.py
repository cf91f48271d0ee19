"""Damaged files end in a result or a clear error, in little memory."""

import tracemalloc
import warnings

import numpy as np
import pytest

from qrsfast.io import open_source
from qrsfast.io.limits import FormatError
from tests.io.files import ishne_bytes, noise, write_wfdb
from tests.io.test_edf import write_edf
from tests.io.test_table import iso

SEED, ROUNDS = 0, 100
TOKENS = [
    b"9" * 12,
    b"\xff\xff\xff\x7f",
    b"\0\0",
    b"-",
    b"\n",
    b",",
    b'"',
    b"e308",
    b" ",
    b"x4",
    b":9",
    b"nan",
]


def mutate(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 5)):
        at = rng.integers(min(len(content), rng.choice([60, 600, 10**6])) + 1)
        token = TOKENS[rng.integers(len(TOKENS))] if rng.random() < 0.6 else rng.bytes(rng.integers(1, 4))
        replaced = rng.choice([0, len(token), 30, len(content)], p=[0.3, 0.6, 0.07, 0.03])
        content[at : at + replaced] = token
    return content


def sample(kind, folder):
    """The file to damage, and the one to open."""
    path = folder / "sample"
    if kind in ("r.hea", "r.dat"):
        return folder / kind, write_wfdb(folder, noise(501, 3), record="3 360 501 9:30:00 15/03/2020")
    if kind == "edf":
        write_edf(path, {"ECG": 100}, annotations=[])
        path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D"))
    elif kind == "ishne":
        path.write_bytes(ishne_bytes(noise(500, 2), crc=0))
    else:
        row = {"csv": "{t},{v}", "iso": "{iso};{v}", "spaces": "{t} {v}"}[kind] + "\n"
        rows = [row.format(t=i / 250, iso=iso(i / 250), v=i % 7 / 8) for i in range(40)]
        path.write_text(row.format(t="time", iso="time", v="ecg") + "".join(rows))
    return path, path


@pytest.mark.parametrize("kind", ["ishne", "r.hea", "r.dat", "edf", "csv", "iso", "spaces"])
def test_mutations(tmp_path, kind):
    victim, path = sample(kind, tmp_path)
    original, rng, results = victim.read_bytes(), np.random.default_rng(SEED), 0
    open_source(path).close()
    tracemalloc.start()
    try:
        for _ in range(ROUNDS):
            victim.write_bytes(mutate(original, rng))
            try:
                with warnings.catch_warnings(action="ignore"), open_source(path) as source:
                    assert sum(map(len, source.blocks())) == source.length <= 1 << 25
                results += 1
            except FormatError as error:
                assert "\n" not in str(error)  # noqa: PT017
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
    assert results
