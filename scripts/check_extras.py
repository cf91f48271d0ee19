"""Checks an installed qrsfast whose extras are all `absent`, or all `present`."""

import importlib
import socket
import subprocess
import sys
import tempfile
from contextlib import chdir
from http.client import HTTPConnection
from importlib.metadata import metadata
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

import qrsfast

COMMAND = Path(sys.executable).with_name("qrsfast")
# Enough of a file of each extra's format to be recognised.
FILES = {
    "biopac": ("ecg.acq", b"\0\0\x2a\0\0\0\x88\x0b\0\0"),
    "dicom": ("ecg.dcm", bytes(128) + b"DICM"),
    "excel": ("ecg.xls", b"\xd0\xcf\x11\xe0"),
    "fit": ("rr.fit", b"\x0e\x10\0\0\0\0\0\0.FIT"),
    "hdf5": ("ecg.h5", b"\x89HDF\r\n\x1a\n"),
    "mne": ("ecg.fif", b"\0\0\0\x64\0\0\0\x1f\0\0\0\x14"),
    "parquet": ("ecg.parquet", b"PAR1\x15"),
    "xdf": ("ecg.xdf", b"XDF:\1"),
    "xml": ("ecg.xml", b"<RestingECG></RestingECG>"),
}
LIBRARIES = (
    *("bioread", "defusedxml", "distributed", "fitdecode", "h5py", "mne", "pyarrow", "pydicom"),
    *("python_calamine", "pyxdf", "sierraecg", "typst"),
)


def error_of(*arguments: str) -> str:
    run = subprocess.run([COMMAND, *arguments], capture_output=True, text=True, timeout=120)
    assert run.returncode == 1, run
    assert len(run.stderr.splitlines()) == 1, run.stderr
    return run.stderr


def errors_of_reading() -> dict[str, str]:
    errors = {}
    for extra, (name, content) in FILES.items():
        Path(name).write_bytes(content)
        errors[extra] = error_of("hrv" if extra == "fit" else "detect", name)
    return errors


def check_absent() -> None:
    errors = errors_of_reading()
    errors["review"] = error_of("review", "result", "--no-browser")
    ecg = qrsfast.synthetic.generate(30, 250)
    np.save("ecg.npy", ecg.signal)
    subprocess.run([COMMAND, "analyze", "ecg.npy", "--fs", "250", "-o", "analysed"], check=True, timeout=120)
    errors["pdf"] = error_of(
        "report", str(next(Path("analysed").rglob("summary.json")).parent), "-o", "r.pdf"
    )
    with socket.create_server(("127.0.0.1", 0)) as scheduler:
        address = f"tcp://127.0.0.1:{scheduler.getsockname()[1]}"
        errors["dask"] = error_of("analyze", "ecg.h5", "-o", "out", "--scheduler", address)
    assert {*errors, "all"} == set(metadata("qrsfast").get_all("Provides-Extra") or ())
    for extra, error in errors.items():
        assert f'pip install "qrsfast[{extra}]"' in error, error


def check_present() -> None:
    libraries = {name: importlib.import_module(name) for name in LIBRARIES}
    for error in errors_of_reading().values():  # now it is the files that are at fault
        assert "pip install" not in error, error
    ecg = qrsfast.synthetic.generate(30, 250)
    with libraries["h5py"].File("whole.h5", "w") as file:
        file["ecg"] = ecg.signal
    result = qrsfast.analyze("whole.h5", ecg.fs)
    assert len(result.peaks) == len(ecg.peaks)
    result.save("result")
    check_review_page("result")


def check_review_page(folder: str) -> None:
    with subprocess.Popen([COMMAND, "review", folder, "--no-browser"], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            address = urlsplit(server.stdout.readline().decode().strip())
            assert address.hostname == "127.0.0.1", address
            connection = HTTPConnection(address.netloc, timeout=60)
            connection.request("GET", f"{address.path}?{address.query}")
            assert b"<html" in connection.getresponse().read()
        finally:
            server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        {"absent": check_absent, "present": check_present}[sys.argv[1]]()
    print(f"ok: extras {sys.argv[1]}")
