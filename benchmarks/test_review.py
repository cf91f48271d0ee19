"""The review page in Chromium, on a day and on ten days of two leads.

The targets are for the clock, and need an idle machine. CPU times, of the server and the browser together,
hold on a busy one too.
"""

import statistics
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from benchmarks.test_holter import joined as joined
from qrsfast import analyze_batch, load_result
from tests.review.driving import LAPTOP, Tab
from tests.review.driving import browser as browser
from tests.review.driving import serve as serve

STRIPS = 40
ROUNDS = 4
USABLE = """() => document.getElementById("strip").dataset.start
    && document.getElementById("overview").width > 300"""
# Notes the milliseconds from the next key or click to the end of the first frame after an element changes.
STOPWATCH = """(selector) => {
    window.elapsed = new Promise((resolve) => {
        const node = document.querySelector(selector);
        const content = () => node.dataset.start ?? node.textContent;
        const before = content();
        let start = null;
        for (const type of ["keydown", "pointerup"]) {
            addEventListener(type, (event) => (start ??= event.timeStamp), { capture: true, once: true });
        }
        const observer = new MutationObserver(() => {
            if (!content() || content() === before) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        });
        observer.observe(node, { attributes: true, childList: true, subtree: true });
    });
}"""


def timed(tab, selector, act, *arguments):
    tab.page.evaluate(STOPWATCH, selector)
    act(*arguments)
    elapsed = tab.page.evaluate("window.elapsed")
    tab.settle().page.wait_for_timeout(200)  # a person looks before the next step
    return elapsed


def strip_times(tab):
    """Of clicks all over the overview, each of which needs a stretch that the page has not loaded."""
    box = tab.page.locator("#overview").bounding_box()
    places = np.random.default_rng(0).permutation(np.linspace(0.15, 0.98, STRIPS))
    clicks = [(box["x"] + place * box["width"], box["y"] + 20) for place in places]
    return [timed(tab, "#strip", tab.page.mouse.click, *click) for click in clicks]


def edit_times(tab):
    """Of relabelling the largest group, deleting one of its beats, and undoing both."""
    times = []
    for _ in range(ROUNDS):
        tab.press("g")
        times.append(timed(tab, "#counts", tab.page.keyboard.press, "s"))
        tab.press("ArrowRight", "e")
        for key in ("Delete", "Control+z", "Control+z"):
            times.append(timed(tab, "#counts", tab.page.keyboard.press, key))
    return times


def cpu_seconds():
    """Of the server and the browser so far. Playwright's own driver is left out."""
    children = psutil.Process().children(recursive=True)
    return sum(sum(child.cpu_times()[:4]) for child in children if not child.name().startswith("node"))


def measured(name, measure, tab):
    start = cpu_seconds()
    times = measure(tab)
    cpu_ms = 1000 * (cpu_seconds() - start) / len(times)
    print(
        f"{name}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms; CPU {cpu_ms:.0f} ms"
    )
    return max(times)


def peak_megabytes(process):
    status = Path(f"/proc/{process.pid}/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000 if status.exists() else float("nan")


@pytest.mark.parametrize("days", [1, 10])
def test_opening_strips_and_edits(joined, tmp_path, serve, browser, days):
    (outcome,) = analyze_batch(joined(days), tmp_path / "out")
    tab = Tab(browser.new_page(viewport=LAPTOP))  # a person's browser is running already
    tab.page.wait_for_timeout(2000)
    start_cpu = cpu_seconds()
    start = time.perf_counter()
    server = serve(outcome.folder)
    tab.page.goto(server.address)
    tab.page.wait_for_function(USABLE)
    usable_s = time.perf_counter() - start
    cpu_s = cpu_seconds() - start_cpu
    print(f"\n{days} × 24 h, {tab.count('Beats'):,} beats")
    print(f"the command to a usable page: {usable_s:.2f} s; CPU {cpu_s:.2f} s")
    strip_ms = measured("a click to its strip", strip_times, tab)
    edit_ms = measured("an edit to the summary", edit_times, tab)
    tab.press("g", "s")
    start = time.perf_counter()
    tab.click("header >> text=Export")
    print(f"export {time.perf_counter() - start:.2f} s")
    print(f"the server's peak memory {peak_megabytes(server.process):.0f} MB")
    tab.page.close()
    assert load_result(outcome.folder / "edited").edit_count == 1
    if days == 1:
        assert usable_s <= 2
        assert strip_ms <= 100
        assert edit_ms <= 500
