"""The server's guards and answers, without a browser."""

import base64
import http.client
import os
import shutil
import socket
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
from werkzeug.test import Client

import qrsfast
from qrsfast import analyze_batch, load_result
from qrsfast.holter import Editor
from qrsfast.holter.contents import findings_of
from qrsfast.holter.diary import Event
from qrsfast.holter.interpretation import interpret
from qrsfast.review.guards import guarded
from qrsfast.review.library import Library
from qrsfast.review.routes import make_app
from qrsfast.review.server import _listen
from tests.holter.made import from_intervals, with_columns
from tests.review.conftest import write_recording
from tests.review.driving import serve as serve

ORIGIN = "http://127.0.0.1:8123"


class Page:
    """Makes the requests of the page, in this process."""

    def __init__(self, folder):
        self.library = Library(folder)
        self.client = Client(guarded(make_app(self.library), 8123, "token"))

    def open(self, path, **options):
        return self.client.open(path, base_url=ORIGIN, **options)

    def get(self, name, **parameters):
        return self.open(f"/token/api/{name}", query_string=parameters).json

    def post(self, name, **body):
        body = {"revision": self.get("state")["revision"], **body}
        return self.open(f"/token/api/{name}", method="POST", json=body).json


@pytest.fixture
def page_of():
    pages = []
    yield lambda folder: pages.append(Page(folder)) or pages[-1]
    for page in pages:
        page.library.close()


def millivolts(text):
    return np.frombuffer(base64.b64decode(text), "<i2") / 1000


@pytest.mark.parametrize(
    ("prefix", "headers"),
    [
        ("", {}),
        ("/toke", {}),
        ("/token2", {}),
        ("/tökén", {}),
        ("/token", {"Host": "example.com:8123"}),
        ("/token", {"Host": "127.0.0.1.example.com:8123"}),
        ("/token", {"Host": "127.0.0.1:8124"}),
        ("/token", {"Origin": "http://example.com"}),
        ("/token", {"Origin": "http://127.0.0.1:8124"}),
        ("/token", {"Origin": "null"}),
    ],
)
def test_a_foreign_request_can_neither_read_nor_change(folder, page_of, prefix, headers):
    page = page_of(folder)
    for path in ("/", "/main.js", "/api/state", "/api/strip?start=0&end=1", "/export/report.html"):
        assert page.open(prefix + path, headers=headers).status_code == 403
    edit = {"action": "relabel_group", "group": 0, "label": "V", "revision": page.get("state")["revision"]}
    assert page.open(f"{prefix}/api/edit", method="POST", json=edit, headers=headers).status_code == 403
    assert not (folder / "edits.json").exists()
    assert (
        page.open("/token/api/edit", method="POST", json=edit, headers={"Origin": ORIGIN}).status_code == 200
    )


def test_nothing_outside_the_results_is_served(folder, tmp_path, page_of):
    outside = shutil.copytree(folder, tmp_path / "outside")
    (folder.parent / "link").symlink_to(outside)
    page = page_of(folder.parent)
    assert [row["name"] for row in page.get("results")["results"]] == ["a"]
    for name in ("../outside", str(outside), "link", "a/..", ""):
        assert page.get("state", result=name)["error"] == "there is no result of that name here"
    for path in ("../routes.py", "..%2Froutes.py", "summary.json", "export/../summary.json"):
        assert page.open(f"/token/{path}").status_code == 404
    assert "script-src 'self';" in page.open("/token/").headers["Content-Security-Policy"]


def test_the_command_prints_its_address_first_and_answers_there(folder, serve):
    address = urlsplit(serve(folder).address)
    assert (address.scheme, address.hostname, len(address.path) > 30) == ("http", "127.0.0.1", True)
    for path, headers, status in (
        (address.path, {}, 200),
        ("/", {}, 403),
        (address.path, {"Host": "a.test"}, 403),
    ):
        with closing(http.client.HTTPConnection(address.netloc)) as connection:
            connection.request("GET", path, headers=headers)
            assert connection.getresponse().status == status


def test_the_server_listens_on_loopback_only():
    with _listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_the_command_names_what_is_wrong(folder, tmp_path, qrsfast_command, monkeypatch):
    def error(*arguments):
        outcome = qrsfast_command("review", *arguments, "--no-browser")
        assert (outcome.exit_code, outcome.stdout) == (1, "")
        return outcome.stderr

    assert "there is no folder" in error(tmp_path / "none")
    assert "holds no result" in error(tmp_path)
    assert "from 1 to 65535" in error(folder, "--port", 70000)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "give another --port" in error(folder, "--port", taken.getsockname()[1])
    (folder / "edits.json").write_text("{")
    assert "edits.json is damaged" in error(folder)
    monkeypatch.setitem(sys.modules, "flask", None)
    assert 'pip install "qrsfast[review]"' in error(folder)


@pytest.mark.parametrize(
    "request_",
    [
        {"action": "rename"},
        {"action": "add", "label": "N", "near": "soon"},
        {"action": "add", "label": "N", "near": 1e300},
        {"action": "delete", "within": [5]},
        {"action": "delete", "of_group": None},
        {"action": "delete", "samples": [10**30]},
        {"action": "confirm", "kind": "<b>", "start": 0, "end": 1},
        {"action": "reject", "kind": "beat", "start": 0, "end": 1},
        {"action": "undo"},
    ],
)
def test_a_senseless_edit_is_an_error_and_changes_nothing(folder, page_of, request_):
    assert page_of(folder).post("edit", **request_)["error"]
    assert not (folder / "edits.json").exists()


def test_a_page_that_missed_an_edit_from_python_is_refused(folder, page_of):
    page = page_of(folder)
    revision = page.get("state")["revision"]
    Editor(folder).relabel_group(0, "S")
    for name in ("edit", "export"):
        assert "has changed" in page.post(name, action="undo", revision=revision)["error"]
    assert page.get("state")["edit_count"] == 1


def test_a_strip_has_the_samples_of_the_file_and_keeps_its_peaks_when_thinned(analysed, folder, page_of):
    page = page_of(folder)
    signal = qrsfast.read(analysed / "a.ecg").signal
    strip = page.get("strip", start=28, end=38)
    assert np.ptp(millivolts(strip["signal"]["leads"][1]) - signal[5600:7601, 1]) < 0.002
    assert "VVVVV" in "".join(beat["label"] for beat in strip["beats"])
    assert [span["kind"] for span in strip["spans"]] == ["ventricular_run"]
    thinned = millivolts(page.get("strip", start=0, end=179)["signal"]["leads"][0])
    assert len(thinned) <= 8000
    assert np.ptp(thinned) == pytest.approx(np.ptp(signal[:35800, 0]), abs=0.002)
    assert "must start within" in page.get("strip", start=0, end=1e9)["error"]
    assert "must be a number" in page.get("trend", start="nan", end=1, bins=1)["error"]


def test_an_added_beat_snaps_to_the_peak(folder, page_of):
    page = page_of(folder)
    peak = int(load_result(folder).peaks[5])
    page.post("edit", action="delete", samples=[peak])
    added = page.post("edit", action="add", label="N", near=peak / 200 + 0.04)["history"][0]
    assert added["sample"] == pytest.approx(peak, abs=1)


def test_the_beat_least_like_its_group_comes_first(folder, page_of):
    result = load_result(folder)
    odd = np.flatnonzero(result.labels == "V")[-1]
    result.groups[odd] = 0
    result.save(folder)
    assert page_of(folder).get("members", group=0, order="unlike")["samples"][0] == result.peaks[odd]


def test_the_queue_has_dangers_then_doubtful_beats_and_empties(tmp_path, page_of):
    rr = [0.8] * 40 + [1.6] + [0.8] * 10 + [2.5] + [0.8] * 10 + [3.0] + [0.8] * 3
    result = from_intervals(rr, "NVNVNVNNVVVNNVVVVNNQ".ljust(len(rr) + 1, "N"))
    confidence = np.full(len(result.peaks), 0.99, np.float32)
    confidence[30] = 0.3
    with_columns(result, confidence=confidence).save(tmp_path)
    page = page_of(tmp_path)
    runs, pauses, beats, patterns = page.get("state")["queue"]
    assert [item["beats"] for item in runs["items"]] == [4, 3]
    assert [round(item["end"] - item["start"], 1) for item in pauses["items"]] == [3.0, 2.5]
    assert [item["sample"] for item in beats["items"]] == result.peaks[[30, 19, 41]].tolist()
    assert patterns["kind"] == "bigeminy"
    for section, item in ((runs, runs["items"][0]), (beats, beats["items"][1])):
        page.post("edit", action="confirm", kind=section["kind"], start=item["start"], end=item["end"])
    state = page.post("edit", action="relabel", samples=[beats["items"][0]["sample"]], label="N")
    assert [section["open"] for section in state["queue"]] == [1, 2, 1, 1]
    assert state["edit_count"] == 1


def test_a_moved_recording_is_named_and_only_the_right_one_is_taken(tmp_path, page_of):
    (outcome,) = analyze_batch(write_recording(tmp_path / "a.ecg"), tmp_path / "out")
    moved = (tmp_path / "a.ecg").rename(tmp_path / "b.ecg")
    (tmp_path / "notes.csv").write_text("private,words\nmore,words\n")
    page = page_of(outcome.folder)
    assert f"has moved: it is not at {tmp_path / 'a.ecg'}" in page.get("state")["recording"]["problem"]
    assert "has moved" in page.post("export")["error"]
    refusal = page.post("recording", path=str(tmp_path / "notes.csv"))["error"]
    assert "is not the recording" in refusal
    assert "private" not in refusal
    other = write_recording(tmp_path / "other.ecg", rate_bpm=83)
    assert page.post("recording", path=str(other))["doubt"]
    assert "problem" not in page.post("recording", path=str(other), trust=True)["recording"]
    assert "problem" not in page_of(outcome.folder).get("state")["recording"]
    page.post("recording", path=str(moved))
    other.unlink()
    assert page_of(outcome.folder).get("strip", start=0, end=1)["signal"]


def test_an_export_updates_the_batch_and_knows_when_it_is_out_of_date(folder, page_of):
    page = page_of(folder)
    assert page.post("edit", action="relabel_group", group=1, label="N")["export"] == "none"
    state = page.post("export")
    assert state["export"] == "current"
    assert load_result(folder / "edited").summary == load_result(folder).summary
    (row,) = pd.read_csv(folder.parent / "summary.csv").itertuples()
    assert (row.recording, row.edit_count) == ("a", 1)
    assert row.ventricular_beats == state["summary"]["ventricular"]["beats"] < 3
    assert page.post("edit", action="relabel_group", group=1, label="S")["export"] == "outdated"
    assert page.post("edit", action="undo")["export"] == "current"
    os.utime(folder / "edited" / "applied-edits.json", (0, 0))  # as if analysed again since
    assert page.get("state")["export"] == "outdated"


def test_an_export_does_not_follow_a_link_onto_the_automatic_result(folder, page_of):
    (folder / "edited").symlink_to(folder)
    page = page_of(folder)
    assert "link" in page.post("export")["error"]
    assert page.open("/token/export/report.html").status_code == 400


@pytest.mark.parametrize("seconds", [0.1, 20])
def test_a_result_without_beats_is_found_beside_its_recording_and_can_be_given_some(
    tmp_path, page_of, seconds
):
    np.save(tmp_path / "flat.npy", np.zeros(round(250 * seconds)))
    qrsfast.analyze(tmp_path / "flat.npy", 250).save(tmp_path)
    page = page_of(tmp_path)
    assert page.get("state")["groups"] == []
    assert page.get("trend", start=0, end=seconds, bins=2)["mean"] == [None, None]
    assert page.get("strip", start=0, end=10)["signal"]
    page.post("edit", action="unmark", kind="unreadable", start=0, end=seconds)
    assert page.post("edit", action="add", label="N", near=0.05)["summary"]["beats"] == 1
    assert page.post("export")["export"] == "current"


def test_a_result_in_format_1_is_reviewed_and_exported(tmp_path, page_of):
    shutil.copytree(Path(__file__).parent.parent / "holter" / "format1", tmp_path, dirs_exist_ok=True)
    np.save(tmp_path / "signal.npy", np.zeros(load_result(tmp_path).info.length))
    page = page_of(tmp_path)
    page.post("recording", path=str(tmp_path / "signal.npy"), trust=True)
    state = page.post("edit", action="relabel_group", group=1, label="N")
    assert (state["automatic"]["ventricular"]["beats"], state["summary"]["ventricular"]["beats"]) == (3, 0)
    assert page.post("export")["export"] == "current"
    assert load_result(tmp_path / "edited").edit_count == 1


def test_the_list_of_a_batch_follows_the_edits(folder, page_of):
    page = page_of(folder.parent)
    assert "fibrillation" not in str(page.get("results")["results"][0]["found"])
    Editor(folder).mark("ventricular_fibrillation", 120, 140)
    (row,) = page.get("results")["results"]
    assert ("fibrillation" in row["found"][0], row["edit_count"]) == (True, 1)


def test_a_long_interval_is_doubted_only_in_a_steady_rhythm(tmp_path, page_of):
    result = from_intervals([0.8] * 5 + [1.6] + [0.8] * 5 + [0.6, 0.4, 0.8, 0.4, 0.7] + [0.8] * 5)
    replace(result, confidence=np.ones(len(result.peaks), np.float32)).save(tmp_path)
    (beats,) = page_of(tmp_path).get("state")["queue"]
    assert [item["sample"] for item in beats["items"]] == [result.peaks[6]]


def test_a_mouse_is_reviewed_at_its_own_pace(tmp_path, page_of):
    np.save(tmp_path / "mouse.npy", qrsfast.synthetic.generate(70, 200).signal)
    result = qrsfast.analyze(tmp_path / "mouse.npy", 1400, species="mouse")
    result.save(tmp_path)
    page = page_of(tmp_path)
    page.post("edit", action="delete", samples=result.peaks[20:23].tolist())
    page.post("edit", action="add", label="N", found_within=[0, 10])
    page.post("export")
    exported = load_result(tmp_path / "edited")
    assert (exported.info, exported.edit_count) == (result.info, 2)
    assert exported.peaks == pytest.approx(result.peaks, abs=2)


@pytest.mark.filterwarnings("error")
def test_the_demo_is_reviewed_with_its_ecg(qrsfast_command, tmp_path, page_of, monkeypatch):
    monkeypatch.setattr("qrsfast.cli.demo.DURATION_S", 60)
    monkeypatch.setattr("qrsfast.cli.demo.EVENTS", [])
    for _ in range(2):
        assert qrsfast_command("demo", "-o", tmp_path).exit_code == 0
    assert qrsfast.read(tmp_path / "synthetic.hea").leads == ("II", "V5")
    assert page_of(tmp_path).get("state")["recording"]["calibrated"] == [True, True]


def stored(result, folder, **findings):
    interpret(replace(findings_of(result), **findings), result.info, result.thresholds).save(folder)


def test_the_queue_has_block_short_af_and_events_with_the_dangerous_first(tmp_path, page_of):
    result = from_intervals([0.8] * 400, af=[(100, 110)])
    spans = findings_of(result).spans.adding("av_block_2", np.array([[10.0, 30]]), "wenckebach")
    spans = spans.adding("av_block_2", np.array([[40.0, 42]]), "mobitz_2")
    events = (Event(41, "faint"), Event(105, "flutter in the chest"), Event(250, "tea"))
    stored(result, tmp_path, spans=spans, events=events[::-1], blocked_p=np.array([40_600]))
    page = page_of(tmp_path)
    block, short_af, diary = (section for section in page.get("state")["queue"] if section["urgent"])
    assert [item["reason"] for item in block["items"]] == ["Mobitz II", "Wenckebach"]
    assert [item["reason"] for item in diary["items"]] == [event.note for event in events]
    strip = page.get("strip", start=35, end=45)
    assert (strip["blocked_p"], strip["events"]) == ([40.6], [{"time": 41, "note": "faint"}])
    page.post("edit", action="reject", kind=short_af["kind"], start=100, end=110)
    assert not len(load_result(tmp_path).fibrillation)


def test_the_worse_of_two_episodes_is_drawn_last(tmp_path, page_of):
    from_intervals([0.4] * 200, "N" * 10 + "V" * 191).save(tmp_path)
    spans = page_of(tmp_path).get("strip", start=20, end=30)["spans"]
    assert [span["kind"] for span in spans] == ["tachycardia", "ventricular_run"]


def test_the_rate_of_two_minutes_has_a_value_in_every_bin(tmp_path, page_of):
    from_intervals([1.0] * 60 + [0.5] * 120).save(tmp_path)
    rates = page_of(tmp_path).get("trend", start=1.1, end=120.9, bins=500)["mean"]
    assert (set(rates[:245]), set(rates[255:])) == ({60}, {120})


def test_intervals_are_counted_and_listed_and_a_beat_has_its_prematurity(tmp_path, page_of):
    result = from_intervals(
        [0.8] * 10 + [0.6, 1.0] + [0.8] * 10 + [0.4, 0.6] + [0.8] * 5, "N" * 23 + "SS" + "N" * 5
    )
    result.save(tmp_path)
    page = page_of(tmp_path)
    counts = page.get("distribution")
    assert (counts["width_s"], counts["histogram"]["S"][40], sum(counts["histogram"]["N"])) == (0.015, 1, 27)
    assert sorted(counts["plot"]["S"]) == [[26 * 100 + 53, 1], [40 * 100 + 26, 1]]
    early = page.get("members", rr="0,0.7", order="premature")["samples"]
    assert early == result.peaks[[23, 11, 24]].tolist()
    assert (
        page.get("members", rr="0,0.7", before="0.7,Infinity")["samples"] == result.peaks[[11, 23]].tolist()
    )
    assert page.get("thumbnails", samples=",".join(map(str, early)))["prematurity"] == [0.5, 0.25, 0.25]


def test_the_early_beats_of_a_bigeminy_are_premature(tmp_path, page_of):
    result = from_intervals([0.5, 1.1] * 10)
    result.save(tmp_path)
    answer = page_of(tmp_path).get("thumbnails", samples=f"{result.peaks[15]},{result.peaks[16]}")
    assert answer["prematurity"] == [0.375, -0.375]


def test_a_long_interval_with_a_blocked_p_wave_is_not_doubted(tmp_path, page_of):
    result = from_intervals([0.8] * 5 + [1.6] + [0.8] * 5)
    stored(
        with_columns(result, confidence=np.ones(12, np.float32)), tmp_path, blocked_p=result.peaks[5:6] + 650
    )
    assert page_of(tmp_path).get("state")["queue"] == []


def test_a_thumbnail_has_the_beat_before(analysed, folder, page_of):
    peaks = load_result(folder).peaks
    answer = page_of(folder).get("thumbnails", samples=str(peaks[5]))
    shape = millivolts(answer["shapes"][0][0])
    own = round(answer["place"] * len(shape))
    assert shape[own - 3 : own + 3].max() == pytest.approx(shape[: own - 40].max(), rel=0.25)


def test_an_outdated_report_is_not_served(folder, page_of):
    page = page_of(folder)
    assert page.open("/token/export/report.html").status_code == 200
    page.post("edit", action="sign", reviewer="A. Reader", conclusion="")
    assert page.open("/token/export/report.html").status_code == 400
    page.post("export")
    assert "A. Reader" in page.open("/token/export/report.html").text
    page.post("edit", action="relabel_group", group=1, label="N")
    assert page.open("/token/export/report.html").status_code == 400


def test_the_list_has_what_an_earlier_release_left_hidden(folder, page_of):
    Editor(folder).sign("A")
    folder.rename(folder.with_name(".a.old"))
    folder.mkdir()
    (folder / ".edits.lock").touch()
    (row,) = page_of(folder.parent).get("results")["results"]
    assert (row["name"], row["review"]["status"]) == ("a", "signed")
