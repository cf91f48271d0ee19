"""Draws the manual's pictures of the demo again: python -m scripts.draw_pictures. It needs the test group."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import qrsfast

DOCS = Path(__file__).parent.parent / "docs"


def draw_report(demo: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 860, "height": 560})
        page.goto((demo / "report.html").as_uri())
        page.screenshot(path=DOCS / "report.png")


def draw_review(demo: Path) -> None:
    command = [sys.executable, "-m", "qrsfast", "review", str(demo), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        try:
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1366, "height": 700})
                page.goto(server.stdout.readline().strip(), wait_until="networkidle")
                page.wait_for_selector('#strip[data-start]:not([data-start=""])')
                page.screenshot(path=DOCS / "review.png")
        finally:
            server.kill()


def draw_beats(demo: Path) -> None:
    recording = qrsfast.read(demo / "synthetic.hea")
    peaks = qrsfast.detect(recording.signal, recording.fs)
    figure = qrsfast.plot.beats(recording.signal[:, 0], recording.fs, peaks, start_s=1796, end_s=1808)
    figure.savefig(DOCS / "tutorial.png", dpi=80)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "qrsfast", "demo", "-o", folder], check=True)
        draw_report(Path(folder))
        draw_review(Path(folder))
        draw_beats(Path(folder))
