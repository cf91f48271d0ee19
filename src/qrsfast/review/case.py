"""One result under review, with its recording."""

from functools import cached_property
from pathlib import Path

import numpy as np

from ..batch.locating import Problem, open_known, open_new
from ..holter import Result
from ..holter.contents import findings_of
from ..holter.edits.session import Session
from ..holter.edits.state import State
from ..holter.episodes import shown_episodes, spans_in
from ..holter.intervals import Floats, find_intervals
from ..holter.spans import Spans
from .recording import Recording

__all__: list[str] = []


class Derived:
    """What several requests need of the corrected result, worked out once for each correction."""

    def __init__(self, result: Result) -> None:
        self.episodes = result.episodes
        self.findings = findings_of(result)
        self.intervals = find_intervals(self.findings, result.info.fs, result.thresholds.pause_s)
        self.shown = shown_episodes(self.findings, result.episodes, self.intervals.times)
        self.spans: dict[str, Spans] = {kind.name: spans_in(self.shown, kind) for kind in self.shown}

    @cached_property
    def rr_before(self) -> Floats:
        """The interval that ends in each beat; NaN if it is unreadable."""
        intervals = self.intervals
        rr = np.where(intervals.readable, intervals.rr, np.nan)
        return np.append(np.nan, rr)[: len(intervals.peaks)]


class Case:
    """`recording` is None while `problem` says why it cannot be read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.session = Session(folder)
        self.recording: Recording | None = None
        self.problem = ""
        self._latest: Derived | None = None
        self._look_for_recording()

    @property
    def state(self) -> State:
        return self.session.state

    def _look_for_recording(self) -> None:
        self.close()
        try:
            self.recording = Recording(open_known(self.folder, self.state.automatic), self.state.automatic)
        except Problem as problem:
            self.problem = str(problem)

    def refresh(self) -> None:
        """Take up what has changed on the disk."""
        automatic = self.state.automatic
        if self.session.refresh().automatic is not automatic or not self.recording:
            self._look_for_recording()

    def relocate(self, path: Path, trust: bool) -> None:
        source = open_new(self.folder, self.state.automatic, path, trust)
        self.close()
        self.recording = Recording(source, self.state.automatic)

    def signal(self) -> Recording:
        if not self.recording:
            raise ValueError(self.problem)
        return self.recording

    @property
    def derived(self) -> Derived:
        if not self._latest or self._latest.episodes is not self.state.result.episodes:
            self._latest = Derived(self.state.result)
        return self._latest

    def close(self) -> None:
        if self.recording:
            self.recording.source.close()
        self.recording = None
