import datetime as dt
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

from qrsfast import Recording, synthetic
from qrsfast.holter import Info
from qrsfast.holter.episodes import spans_of
from qrsfast.io import ArraySource, Source
from qrsfast.report import write_report
from qrsfast.report.page import render
from qrsfast.report.strips import Paper
from qrsfast.report.svg import MM
from qrsfast.report.text import Clock
from tests.conftest import missing
from tests.holter.made import result_of

MARKUP = '</text></title><script>console.error(1)</script><img src="x.png">'
EVENTS = [("ventricular_run", 20, 23), ("af", 40, 80), ("pause", 100, 110), ("bigeminy", 130, 150)]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    ecg = synthetic.generate(200, 250, leads=2, events=EVENTS)
    start = dt.datetime(2020, 5, 6, 23, 59)
    recording = Recording(ecg.signal, ecg.fs, ("II", MARKUP), ("mV", ""), start)
    info = Info.of(ArraySource(recording), MARKUP)
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(result_of(ecg.peaks, ecg.labels, info, af=[(40, 80)], silent=[(170, 180)]), recording, path)
    return path


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), set(), ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links |= {value for name, value in attributes if name.endswith(("href", "src"))}

    def handle_data(self, data):
        self.text += data


def test_the_report_has_every_part(page):
    text = " ".join(Parsed(page).text.split())
    for part in [
        *(
            "This is no diagnosis",
            "Rate and episodes",
            "Poincaré plot",
            "Beat shapes",
            "Hour by hour",
            "SDNN",
        ),
        *("Lowest rate at", "Highest rate at", "Ventricular run at 6 May 23:59:20", "Pause, its end"),
        *("Flat line at 7 May 00:01:50", "10 mm/mV", "unit unknown", "25 mm/s"),
    ]:
        assert part in text


def test_names_stay_text_and_nothing_is_linked(page):
    parsed = Parsed(page)
    assert MARKUP in parsed.text
    assert not parsed.tags & {"script", "img"}
    assert parsed.links == {"data:,", "#paper", "#strips"}
    assert not re.search(r"url\(|@import|\bnan\b|\bNone\b", page.read_text(encoding="utf-8"))


def open_in_chromium(path, profile):
    """The console's lines and the page. The page's policy makes a console error of any request."""
    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not browser:
        missing("Chromium is not installed")
    flags = "headless no-sandbox disable-gpu no-first-run disable-background-networking"
    flags += " disable-component-update enable-logging=stderr dump-dom"
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={profile}"]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", path.as_uri()]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    return [line for line in run.stderr.splitlines() if ":CONSOLE" in line], run.stdout


def test_chromium_opens_it_without_an_error_or_a_request(page, tmp_path):
    console, document = open_in_chromium(page, tmp_path / "profile")
    assert console == []
    assert "Hour by hour" in document
    faulty = tmp_path / "faulty.html"
    faulty.write_bytes(page.read_bytes().replace(b"<footer>", b'<img src="x.png"><footer>'))
    assert "x.png" in "".join(open_in_chromium(faulty, tmp_path / "profile")[0])


@pytest.mark.parametrize(("unit", "height", "fs"), [("mV", 1, 250), ("µV", 1e3, 250), ("V", 1e-3, 4000)])
def test_a_millivolt_is_10_mm_and_a_second_25_mm(unit, height, fs):
    signal = np.zeros(7 * fs)
    signal[2 * fs] = height
    source = ArraySource(Recording(signal, fs, ("II",), (unit,)))
    result = result_of(np.array([2 * fs]), "V", Info.of(source, "step"))
    strip = Paper(result, source, np.zeros(0, bool)).strip(3.5)
    x, y = np.array(re.findall(r"-?\d+", strip.traces[0].path), int).reshape(-1, 2).cumsum(axis=0).T
    assert (np.ptp(y), x[y.argmin()], strip.beats) == (10 * MM, 50 * MM, [(50 * MM, "V")])


def test_ten_eventful_days_stay_small():
    rng, fs = np.random.default_rng(0), 250
    peaks = np.cumsum(rng.integers(60, 520, 740_000))
    ten_seconds = synthetic.generate(10, fs, leads=3).signal

    def fill(out, start):
        out[:] = ten_seconds.take(np.arange(start, start + len(out)), axis=0, mode="wrap")

    source = Source(fill, 864_000 * fs, fs, "abc", ["mV"] * 3)
    spans = np.arange(0, 863_000, 1000)[:, None] + [0, 100]
    labels = rng.choice(list("NSVQ"), len(peaks), p=[0.7, 0.1, 0.15, 0.05])
    result = result_of(peaks, labels, Info.of(source, "long"), silent=spans, af=spans + 200)
    assert len(spans_of(result.episodes, "pause")) > 10_000
    assert len(render(result, source)) < 3e6


def test_times_are_by_the_clock_where_it_is_known():
    info = Info("", 1.0, 200_000, (), ())
    assert Clock(info)(90_061) == "25:01:01"
    assert Clock(replace(info, time_of_day=dt.time(23)))(3661) == "day 2 00:01:01"
    assert Clock(replace(info, time_of_day=dt.time(0), length=99))(61) == "00:01:01"


def test_another_recording_is_refused(tmp_path):
    result = result_of(np.array([9]), "N", Info("", 250.0, 1000, ("ECG 0",), ("",)))
    with pytest.raises(ValueError, match="that were analysed"):
        write_report(result, np.zeros(999), tmp_path / "report.html")
