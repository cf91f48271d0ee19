"""The papers' claims of speed. Rivals take turns, and times are processor times of this thread."""

import time
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import sleepecg

import qrsfast
from qrsfast.chaincode import _codes, _portrait

from .chain_code import standardised, usual_beats_and_pvcs
from .data import FS, Databases, Signal, control, detector
from .detection import VARIANTS
from .page import Page


def best_s(calls: Iterable[Callable[[], object]], turns: int) -> Signal:
    """The shortest time of each call."""

    def seconds(call: Callable[[], object]) -> float:
        start = time.thread_time()
        call()
        return time.thread_time() - start

    rivals = list(calls)
    return np.asarray(np.min([[seconds(call) for call in rivals] for _ in range(turns)], axis=0))


def detectors(databases: Databases, page: Page) -> None:
    page.claim(
        "Detection",
        "`lot` takes 1.39 s a record at 200 MHz, over 100 times less than a wavelet method; "
        "`wavelet` takes 2 s for 30 s on a Pentium; the exact MAP search is too slow.",
    )
    rivals = {f"`{m}`, {rules}": detector(m, rules) for m, rules in VARIANTS}
    rivals["`map`, paper, exact search"] = control("paper-map-exact")
    rivals["sleepecg"] = sleepecg.detect_heartbeats
    times = [
        best_s((partial(detect, r.signal, FS) for detect in rivals.values()), 3) for r in databases.mitdb
    ]
    means = dict(zip(rivals, np.mean(times, axis=0), strict=True))
    rows = [[name, f"{1000 * mean:.2f}", f"{means['sleepecg'] / mean:.1f}"] for name, mean in means.items()]
    page.table(["Detector", "ms a record", "× sleepecg"], rows, name="speed")


def matching(databases: Databases, page: Page) -> None:
    page.claim("Matching", "the chain code is faster than cross-correlation.")
    record = databases.record("233")
    rows = _portrait.windows(record.signal, FS, usual_beats_and_pvcs(record)[0])
    codes, units = _codes.encode_rows(rows), standardised(rows)
    tasks: dict[str, list[Callable[[], object]]] = {
        "Prepare a beat": [partial(_codes.encode_rows, rows, codes.threshold), partial(standardised, rows)],
        "Match it": [
            partial(qrsfast.chaincode.correlate, codes[0], codes),
            partial(np.matmul, units, units[0]),
        ],
    }
    cells = [
        [task, *(f"{1e9 * s / len(rows):.0f}" for s in best_s(pair, 100))] for task, pair in tasks.items()
    ]
    page.table(["ns a beat", "Chain code", "Cross-correlation in NumPy"], cells, name="chain-speed")


def run(databases: Databases, page: Page) -> None:
    page.text("## Speed")
    detectors(databases, page)
    matching(databases, page)
