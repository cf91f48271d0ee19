"""The download command, against a server on this computer that is laid out as PhysioNet is."""

import hashlib
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import PurePosixPath
from types import SimpleNamespace

import numpy as np
import pytest

import qrsfast
from scripts.download import resting_codes
from scripts.download.__main__ import main
from scripts.download.databases import DATABASES

MITDB = {"RECORDS": b"100\n101\n"} | {
    f"{record}.{extension}": f"{record} {extension} ".encode() * 100
    for record in (100, 101)
    for extension in ("hea", "dat", "atr")
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.asked.append(self.path)
        if self.path in server.busy_once:
            server.busy_once.remove(self.path)
            return self.send_error(503)
        if self.path not in server.files:
            return self.send_error(404)
        content = server.files[self.path]
        self.send_response(200)
        self.send_header("Content-Length", len(content))
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if self.path in server.cut else content)

    def log_message(self, *arguments):
        pass


class Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.asked, self.cut, self.busy_once = {}, [], set(), set()

    def publish(self, project, files, checksums=True):
        self.files |= {f"/{project}/{path}": content for path, content in files.items()}
        if checksums:
            lines = [f"{hashlib.sha256(content).hexdigest()} {path}\n" for path, content in files.items()]
            self.files[f"/{project}/SHA256SUMS.txt"] = "".join(lines).encode()


@pytest.fixture
def server():
    with Server() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture
def download(server, tmp_path, monkeypatch):
    monkeypatch.setenv("QRSFAST_DATA", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def run(*names):
        server.asked.clear()
        address = f"http://127.0.0.1:{server.server_port}/"
        monkeypatch.setattr(sys, "argv", ["download", "--server", address, *names])
        return main()

    return run


def held(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_database_arrives_whole_and_only_once(server, download, tmp_path, capsys):
    server.publish("mitdb/1.0.0", MITDB | {"100.xws": b"unused", "x_mitdb/100.dat": b"another"})
    server.busy_once.add("/mitdb/1.0.0/100.dat")
    assert download("mitdb") == 0
    assert [folder.name for folder in tmp_path.iterdir()] == ["mitdb"]
    assert held(tmp_path / "mitdb") == MITDB
    assert "7 files, 7 downloaded, 7 with a published checksum" in capsys.readouterr().out
    assert download("mitdb") == 0
    assert server.asked == ["/mitdb/1.0.0/SHA256SUMS.txt", "/mitdb/1.0.0/RECORDS"]


@pytest.mark.parametrize("checksums", [True, False])
def test_a_broken_download_shows_nothing_and_goes_on(server, download, tmp_path, capsys, checksums):
    server.publish("mitdb/1.0.0", MITDB, checksums)
    server.cut.add("/mitdb/1.0.0/101.atr")
    assert download("mitdb") == 1
    assert "101.atr" in capsys.readouterr().err
    assert not (tmp_path / "mitdb").exists()
    server.cut.clear()
    assert download("mitdb") == 0
    assert held(tmp_path / "mitdb") == MITDB
    assert f"1 downloaded, {7 * checksums} with a published checksum" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("100.dat", "100.dat does not match its published checksum"),
        ("SHA256SUMS.txt", "no list of checksums"),
    ],
)
def test_wrong_content_is_refused(server, download, tmp_path, capsys, path, cause):
    server.publish("mitdb/1.0.0", MITDB)
    server.files[f"/mitdb/1.0.0/{path}"] = b"<html>Please log in</html>"
    assert download("mitdb") == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "mitdb").exists()
    assert not list(tmp_path.rglob("100.dat"))


def test_a_file_that_differs_is_reported_and_kept(server, download, tmp_path, capsys):
    server.publish("mitdb/1.0.0", MITDB)
    (tmp_path / "mitdb").mkdir()
    (tmp_path / "mitdb" / "100.atr").write_bytes(b"corrected")
    assert download("mitdb") == 1
    assert "100.atr does not match" in capsys.readouterr().err
    assert (tmp_path / "mitdb" / "100.atr").read_bytes() == b"corrected"


def test_a_missing_database_does_not_stop_the_others(server, download, tmp_path, capsys):
    server.publish("mitdb/1.0.0", MITDB)
    assert download("vfdb", "animals", "mitdb") == 1
    errors = capsys.readouterr().err
    assert "vfdb/1.0.0/RECORDS: 404" in errors
    assert "does not list Dog_03.hea" in errors
    assert held(tmp_path / "mitdb") == MITDB


def test_the_hand_held_recordings_are_a_subset_with_labels(server, download, tmp_path):
    labels = {"A00001": "N", "A00002": "A", "A00003": "N", "A00007": "~", "A01003": "A", "A01005": "O"}
    files = {f"training/{name[:3]}/{name}.mat": name.encode() for name in labels}
    files["REFERENCE-v3.csv"] = "".join(f"{name},{label}\n" for name, label in labels.items()).encode()
    server.publish("challenge-2017/1.0.0", files)
    assert download("cinc2017") == 0
    assert held(tmp_path / "cinc2017") == {
        "labels.csv": b"record,label\nA00001,N\nA00007,~\nA01003,A\nA01005,O\n",
        **{f"{name}.mat": name.encode() for name in ("A00001", "A00007", "A01003", "A01005")},
    }


def test_mistaken_arguments_fetch_nothing(server, download, monkeypatch, capsys):
    with pytest.raises(SystemExit):
        download("mit")
    assert "no database is named mit" in capsys.readouterr().err
    monkeypatch.delenv("QRSFAST_DATA")
    with pytest.raises(SystemExit):
        download("mitdb")
    assert "set QRSFAST_DATA" in capsys.readouterr().err
    assert not server.asked


@pytest.mark.parametrize("name", DATABASES)
def test_it_chooses_the_files_that_the_figures_come_from(data, name):
    folder = data / name
    present = {file.name for file in folder.iterdir()} - {"LICENSE.txt", "labels.csv"}
    records = {PurePosixPath(file).stem for file in present} - {"RECORDS"}
    project = SimpleNamespace(
        checksums={f"wfdb_format/{file}": "" for file in present},
        text=lambda path: (
            "\n".join(records)
            if path == "RECORDS"
            else (folder / "labels.csv").read_text().removeprefix("record,label\n")
        ),
    )
    assert {PurePosixPath(path).name for path in DATABASES[name].contents(project).paths} == present


def originals(folder, name, fs, seconds, leads, comments=(), extension="mat"):
    """A record whose lead number k is a slow sine of k millivolts."""
    wave = np.sin(np.arange(fs * seconds) / fs)[:, None] * np.arange(len(leads))
    header = [f"{name} {len(leads)} {fs} {len(wave)}"]
    header += [f"{name}.{extension} 16 1000/mV 16 0 0 0 0 {lead}" for lead in leads]
    text = "\n".join([*header, *(f"# {comment}" for comment in comments), ""])
    samples = np.rint(1000 * wave).astype("<i2").tobytes()
    return {f"{folder}/{name}.hea": text.encode(), f"{folder}/{name}.{extension}": samples}


def test_resting_ecgs_are_converted_with_their_labels(server, download, tmp_path):
    leads = ["I", "II", "III", "AVR", "AVL", "AVF", "V1", "V2", "V3", "V4", "V5", "V6"]
    kept = {"CHAPMAN": ["JS00001"], "CPSC": ["A0001"], "PTBXL": [1, 501]}
    everything = {name: list(getattr(resting_codes, name)) for name in kept}
    table = "ecg_id,patient_id,scp_codes\n1,77.0,\"{'NORM': 100.0, 'SR': 0.0}\"\n501,78.0,{'AFLT': 1}\n"
    ptbxl = originals("records500/00000", "00001_hr", 500, 10, leads, extension="dat")
    ptbxl |= originals("records100/00000", "00501_lr", 100, 10, leads, extension="dat")
    server.publish("ptb-xl/1.0.1", ptbxl | {"ptbxl_database.csv": table.encode()})
    chapman = originals("WFDBRecords/01/010", "JS00001", 500, 10, leads, ["Dx: 59118001,164889003,1"])
    server.publish("ecg-arrhythmia/1.0.0", chapman)
    try:
        for name, records in kept.items():
            getattr(resting_codes, name)[:] = records
        assert download("resting") == 1
        assert not (tmp_path / "resting").exists()
        server.publish("challenge-2021/1.0.3", originals("training/cpsc_2018/g1", "A0001", 500, 15, leads))
        assert download("resting") == 0
    finally:
        for name, records in everything.items():
            getattr(resting_codes, name)[:] = records
    assert not any("JS00001" in path for path in server.asked)
    assert (tmp_path / "resting" / "labels.csv").read_text().splitlines()[1:] == [
        "JS00001,chapman,JS00001,af rbbb",
        "P00001,ptbxl,P77,sinus",
        "P00501,ptbxl,P78,flutter",
        "A0001,cpsc2018,A0001,",
    ]
    record = qrsfast.read(tmp_path / "resting" / "JS00001")
    assert (record.fs, record.leads[:3]) == (250, ("I", "II", "V1"))
    np.testing.assert_allclose(record.signal[:, 2], 6 * np.sin(np.arange(2500) / 250), atol=0.02)


def test_alarms_are_cut_and_converted(server, download, tmp_path):
    files = {"training/ALARMS": b"v100s,Ventricular_Tachycardia,0\na103l,Asystole,1\n"}
    server.publish(
        "challenge-2015/1.0.0", files | originals("training", "a103l", 250, 330, ["II", "V", "PLETH"])
    )
    assert download("cinc2015") == 0
    assert (
        held(tmp_path / "cinc2015")["labels.csv"] == b"record,alarm,true,alarm_at_s\na103l,Asystole,1,180\n"
    )
    record = qrsfast.read(tmp_path / "cinc2015" / "a103l")
    np.testing.assert_allclose(record.signal[:, 1], np.sin(120 + np.arange(210 * 250) / 250), atol=0.005)


def test_it_chooses_the_resting_ecgs_that_the_figures_come_from(data):
    chosen = [*resting_codes.CHAPMAN, *resting_codes.CPSC, *(f"P{n:05}" for n in resting_codes.PTBXL)]
    assert sorted(chosen) == sorted(path.stem for path in (data / "resting").glob("*.hea"))
