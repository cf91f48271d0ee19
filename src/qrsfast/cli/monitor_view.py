"""What `qrsfast monitor` shows: plain lines, or a live panel."""

import math
import sys
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from numpy.typing import NDArray
from rich.console import Group
from rich.live import Live
from rich.panel import Panel
from rich.text import Text

from ..chaincode import Match, Monitor
from .keys import keyboard

_Chunks = Iterable[NDArray[Any]]
_SHOWN_BEATS = 12
_BAR_WIDTH = 25
_REDRAW_S = 0.05


def print_lines(chunks: _Chunks, fs: float, method: str, least_score: float) -> None:
    monitor, previous = Monitor(fs, method=method, least_score=least_score), None

    def write(matches: list[Match]) -> None:
        nonlocal previous
        for match in matches:
            rate = "" if previous is None else f"{60 * fs / (match.sample - previous):.1f}"
            score = "" if math.isnan(match.score) else f"{match.score:.3f}"
            print(f"{match.sample},{match.sample / fs:.4f},{rate},{score},{match.mismatch:d}")
            previous = match.sample
        sys.stdout.flush()

    print("sample,time_s,rate_bpm,score,mismatch")
    for chunk in chunks:
        write(monitor.push(chunk))
    write(monitor.flush())


class _Screen:
    def __init__(self, fs: float) -> None:
        self.fs, self.samples, self.beats, self.mismatches = fs, 0, 0, 0
        self.recent: deque[Match] = deque(maxlen=_SHOWN_BEATS)
        self.template = "the commonest shape of the first beats"

    def add(self, matches: list[Match]) -> None:
        self.recent.extend(matches)
        self.beats += len(matches)
        self.mismatches += sum(match.mismatch for match in matches)

    def clock(self, sample: int) -> str:
        minutes, tenths = divmod(int(10 * sample / self.fs), 600)
        return f"{minutes // 60}:{minutes % 60:02}:{tenths / 10:04.1f}"

    def row(self, match: Match) -> Text:
        if math.isnan(match.score):
            return Text(f"{self.clock(match.sample)}  no score: a gap is near", "dim")
        bar = ("█" * round(_BAR_WIDTH * match.score)).ljust(_BAR_WIDTH, "·")
        flag, style = ("  MISMATCH", "bold red") if match.mismatch else ("", "green")
        return Text(f"{self.clock(match.sample)}  {match.score:4.2f} {bar}{flag}", style)

    def __rich__(self) -> Panel:
        span = self.recent[-1].sample - self.recent[0].sample if self.recent else 0
        rate = f"{60 * self.fs * (len(self.recent) - 1) / span:.0f}" if span else "--"
        status = (
            f"{self.clock(self.samples)}   {rate} bpm   beats {self.beats}   mismatches {self.mismatches}"
        )
        rows = [*map(self.row, self.recent)] or [Text("Collecting beats for the template", "dim")]
        body = Group(Text(status, "bold"), Text(f"Template: {self.template}\n"), *rows)
        return Panel(body, title="qrsfast monitor", subtitle="t: adopt the latest beat   q: quit", width=68)


def show_live(chunks: _Chunks, fs: float, method: str, least_score: float) -> None:
    monitor, screen, drawn = Monitor(fs, method=method, least_score=least_score), _Screen(fs), 0.0
    with keyboard() as typed, Live(screen, auto_refresh=False) as live, suppress(KeyboardInterrupt):
        live.refresh()
        for chunk in chunks:
            keys = typed().lower()
            if "q" in keys:
                return
            scored = [match for match in screen.recent if not math.isnan(match.score)]
            if "t" in keys and scored:
                monitor.adopt()
                screen.template = f"the beat at {screen.clock(scored[-1].sample)}"
            screen.samples += len(chunk)
            screen.add(monitor.push(chunk))
            if time.monotonic() > drawn + _REDRAW_S:
                live.refresh()
                drawn = time.monotonic()
        screen.add(monitor.flush())
