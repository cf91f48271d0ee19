"""Damaged files end in a result or a clear error, in little memory."""

import datetime as dt
import gzip
import os
import tracemalloc
import warnings
from contextlib import suppress

import numpy as np
import pytest
import scipy.io
import scipy.io.wavfile

from qrsfast.io import open_source
from qrsfast.io.diary import read_diary
from qrsfast.io.intervals import holds_intervals, read_intervals
from qrsfast.io.limits import FormatError
from qrsfast.io.request import Request
from tests.io import devices, exports
from tests.io.files import ishne_bytes, noise, write_wfdb
from tests.io.test_edf import write_edf
from tests.io.test_laboratories import write_eeglab
from tests.io.test_table import iso

SEED, ROUNDS = int(os.environ.get("MUTATION_SEED", 0)), int(os.environ.get("MUTATION_ROUNDS", 60))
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


def shortened(text):
    return "\n".join(text.split("\n")[:45]).encode() + b"\n"


VARIABLES = {
    "fs": 250,
    "s": {"data": exports.COUNTS[:20].astype("i2"), "labels": np.array(["II", "V1"], object)},
}
CONTENTS = {
    "biopac": shortened(exports.biopac_text().replace("300", "35")),
    "labchart": shortened(exports.labchart_block()) + shortened(exports.labchart_block("09:30:05")),
    "long": b"time,lead,value\n"
    + b"".join(b"%d,%s,%d\n" % (i // 2 * 4, b"II"[i % 2 :], i % 7) for i in range(40)),
    "gzip": gzip.compress(shortened("fs=250\necg\n" + exports.rows(exports.ECG))),
    "withings": exports.withings().encode(),
    "scp": devices.scp(code=devices.own_code, subtracted=True, bimodal=True),
    "mfer": devices.mfer(pointers=(0, 200)),
    "kardia": devices.kardia(1),
    "spike2": devices.spike2().encode(),
    "labelled": b"".join(b"t:%d,ECG:%d\n" % (4 * i, i % 7) for i in range(30)),
    "xdf": devices.xdf(100 + np.arange(12) / 250),
    "acq": exports.acq_bytes(),
    "muse": exports.muse().encode(),
    "philips": exports.philips().encode(),
    "aecg": exports.aecg([(0, slice(9)), (80, slice(9))]).encode(),
}
WRITERS = {
    "a.npy": lambda path: np.save(path, noise(20, 2)),
    "records.npy": lambda path: np.save(path, np.rec.fromarrays(noise(20, 2).T, names="ecg,resp")),
    "a.npz": lambda path: np.savez(path, ecg=exports.ECG[:20], fs=250),
    "4.mat": lambda path: scipy.io.savemat(
        path, {"fs": 250, "unit": "mV", "ecg": exports.ECG[:20]}, format="4"
    ),
    "6.mat": lambda path: scipy.io.savemat(path, VARIABLES),
    "7.mat": lambda path: scipy.io.savemat(path, VARIABLES, do_compression=True),
    "a.wav": lambda path: scipy.io.wavfile.write(path, 250, noise(20, 2).astype("i2")),
    "a.dcm": exports.write_dicom,
    "a.set": write_eeglab,
}
PAUSING = ["edf", "labchart", "r.vmrk", "mfer", "spike2", "xdf", "a.set"]
PARTS = ["r.vhdr", "r.vmrk", "r.eeg", "a_physio.json"]


def sample(kind, folder):
    """The file to damage, and the one to open."""
    path = folder / "sample"
    if kind in CONTENTS:
        path.write_bytes(CONTENTS[kind])
        return path, path
    if kind in WRITERS:
        WRITERS[kind](folder / kind)
        return folder / kind, folder / kind
    if kind == "a_physio.json":
        (folder / kind).write_text('{"SamplingFrequency": 250, "Columns": ["ecg"], "ecg": {"Units": "mV"}}')
        (folder / "a_physio.tsv").write_bytes(shortened(exports.rows(exports.ECG)))
        return folder / kind, folder / "a_physio.tsv"
    if kind in PARTS:
        markers = "Mk2=New Segment,,101,1,0,20200315093005000000"
        return folder / kind, exports.write_brainvision(
            folder, "" if kind == "r.eeg" else "INT_16", markers=markers
        )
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


@pytest.mark.parametrize(
    "kind", ["ishne", "r.hea", "r.dat", "edf", "csv", "iso", "spaces", *CONTENTS, *WRITERS, *PARTS]
)
def test_mutations(tmp_path, kind):
    victim, path = sample(kind, tmp_path)
    original, rng, results = victim.read_bytes(), np.random.default_rng(SEED), 0
    open_source(path, default_fs=250).close()
    tracemalloc.start()
    try:
        for _ in range(ROUNDS):
            victim.write_bytes(mutate(original, rng))
            try:
                with warnings.catch_warnings(action="ignore"), open_source(path, default_fs=250) as source:
                    if source.length <= 1 << 25:
                        assert sum(map(len, source.blocks())) == source.length
                    else:  # a pause may last days
                        assert kind in PAUSING
                        assert source.length <= 31 * 86_400 * source.fs
                results += 1
            except FormatError as error:
                assert "\n" not in str(error)  # noqa: PT017
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
    assert results or kind in ("gzip", "7.mat")  # these have checksums


def read_list(path):
    holds_intervals(path)
    assert (np.diff(read_intervals(Request(path)).ends_s) > 0).all()


def read_entries(path):
    entries = read_diary(path, start=dt.datetime(2024, 3, 4, 9), time_of_day=None, duration_s=86_400)
    assert all(0 <= entry.time_s <= 86_400 for entry in entries)


@pytest.mark.parametrize(
    ("read", "content"),
    [
        (
            read_list,
            "time,rr,label\n" + "".join(f"{0.81 * i:.2f},{800 + i % 3 * 10},N\n" for i in range(1, 20)),
        ),
        (read_list, "sample,time_s\n" + "".join(f"{200 * i},{0.8 * i:.1f}\n" for i in range(1, 15))),
        (read_list, "".join(f"{800 + i % 3}\n" for i in range(15))),
        (read_entries, "date,time,note\n04.03.2024,10:30,dizzy\n2024-03-05,00:30:15,faint\n"),
    ],
    ids=["timed", "beats", "bare", "diary"],
)
def test_mutations_of_lists_and_diaries(tmp_path, read, content):
    rng, results = np.random.default_rng(SEED), 0
    for _ in range(ROUNDS):
        (tmp_path / "a").write_bytes(mutate(content.encode(), rng))
        with warnings.catch_warnings(action="ignore"), suppress(FormatError):
            read(tmp_path / "a")
            results += 1
    assert results
