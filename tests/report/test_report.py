import datetime as dt
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from qrsfast import Recording, load_result, synthetic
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
        self.text += " " * (tag == "dd")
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
        *("Lowest rate at", "Highest rate at", "Ventricular tachycardia at 6 May 23:59:20", "Pause, its end"),
        *(
            "Quality, 0 to 1",
            "Rhythm Sinus",
            "Possible asystole at 7 May 00:01:50",
            "10 mm/mV",
            "unit unknown",
            "25 mm/s",
        ),
    ]:
        assert part in text


def test_names_stay_text_and_nothing_is_linked(page):
    parsed = Parsed(page)
    assert MARKUP in parsed.text
    assert not parsed.tags & {"script", "img"}
    assert parsed.links == {"data:,"}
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
    assert (np.ptp(y), x[y.argmin()], strip.beats) == (10 * MM, 50 * MM, [(50 * MM, "V", "")])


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


def report_of(path, seconds, events, leads=1, **spans):
    """The text of the report of a synthetic recording, and its beats."""
    ecg = synthetic.generate(seconds, 250, leads=leads, events=events)
    names = tuple(f"lead {i}" for i in range(leads))
    recording = Recording(ecg.signal.reshape(-1, leads), ecg.fs, names, ("mV",) * leads)
    result = result_of(ecg.peaks, ecg.labels, Info.of(ArraySource(recording), "made"), **spans)
    write_report(result, recording, path / "report.html")
    return " ".join(Parsed(path / "report.html").text.split()), result


def test_the_report_opens_with_the_dangers_worst_first(tmp_path):
    events = [("ventricular_tachycardia", 0, 40), ("pause", 50, 53.5), ("asystole", 70, 85)]
    events += [("ventricular_fibrillation", 130, 150)]
    text, _ = report_of(tmp_path, 150, events, silent=[(70, 85)], doubtful=[(100, 110)], vf=[(130, 150)])
    opening = text[text.index("Findings") : text.index("Rate and episodes")]
    strips = text[text.index("Strips to check first") : text.index("Episodes and beats")]
    titles = ["Ventricular fibrillation", "Possible asystole", "Ventricular tachycardia"]
    titles += ["Artefact or fibrillation", "Pause"]
    named = re.findall(f"({'|'.join(titles)})(, its end)? at ", opening + strips)
    listed = [(title, "") for title in titles]
    assert named == listed + [(title, part) for title in titles for part in ("", ", its end")][:-1]
    assert strips.count("the recording starts inside it") == 1
    assert "its end at 00:02:30: the recording ends inside it" in strips
    assert "cannot tell artefact from ventricular fibrillation" in opening
    assert "flat" not in text.lower()


@pytest.mark.parametrize("seconds", [20, 100])
def test_fibrillation_throughout_is_not_called_unreadable(tmp_path, seconds):
    text, _ = report_of(tmp_path, seconds, [("ventricular_fibrillation", 0, seconds)], vf=[(0, seconds)])
    assert "Ventricular fibrillation at 00:00:00" in text
    assert "No readable ECG" not in text


@pytest.mark.parametrize(("seconds", "leads", "drawn"), [(10, 12, 24), (30, 1, 5), (60, 4, 27)])
def test_a_short_recording_is_shown_whole_and_without_trends(tmp_path, seconds, leads, drawn):
    text, result = report_of(tmp_path, seconds, [("af", 0, seconds)], leads, af=[(0, seconds)])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (page.count('class="middle beat'), page.count('class="trace"')) == (len(result.peaks), drawn)
    assert "Rhythm" in text
    assert "Atrial fibrillation" in text
    assert not re.search("Hour by hour|Rate and episodes|Poincaré", text)


def test_the_report_of_format_1_says_what_was_not_looked_for():
    result = load_result(Path(__file__).parents[1] / "holter" / "format1_release")
    info = result.info
    page = render(result, ArraySource(Recording(np.zeros((info.length, 2)), info.fs, info.leads, info.units)))
    assert "Not looked for: ventricular fibrillation, AV block, flutter" in page
    assert "Ventricular tachycardia" in page
    assert "Quality, 0 to 1" not in page


def test_a_report_reads_only_what_it_draws():
    read = []

    def fill(out, start):
        read.append(len(out))
        out[:] = 0

    source = Source(fill, 86_400 * 250, 250, "a", ["mV"])
    peaks = np.arange(100, source.length, 200)
    render(result_of(peaks, "N" * len(peaks), Info.of(source, "day")), source)
    assert sum(read) < 60 * 250
