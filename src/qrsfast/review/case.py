"""One result under review, with its recording."""

from pathlib import Path

import numpy as np

from ..holter import Result
from ..holter.editing.session import Session, State
from ..holter.edits.actions import ALL_KINDS
from ..holter.interpretation import findings_of
from ..holter.intervals import Intervals, find_intervals
from ..holter.schema import SPAN_KINDS
from ..holter.spans import Spans
from .locating import Problem, open_known, open_new
from .recording import Recording

__all__: list[str] = []


class _Derived:
    """What several requests need of a result, worked out once for each edit."""

    def __init__(self, result: Result) -> None:
        findings = findings_of(result)
        self.result = result
        self.intervals = find_intervals(findings, result.info.fs, result.thresholds.pause_s)
        episodes: dict[str, list[tuple[float, float]]] = {kind: [] for kind in ALL_KINDS}
        for episode in result.episodes:
            episodes[episode.kind].append((episode.start, episode.end))
        self.spans = {kind: np.array(spans).reshape(-1, 2) for kind, spans in episodes.items()}
        self.spans |= {name: findings.spans[name] for name, kind in SPAN_KINDS.items() if kind.shown}


class Case:
    """`recording` is None while `problem` says why it cannot be read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.session = Session(folder)
        self.recording: Recording | None = None
        self.problem = ""
        self._latest: _Derived | None = None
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

    def _derived(self) -> _Derived:
        if not self._latest or self._latest.result is not self.state.result:
            self._latest = _Derived(self.state.result)
        return self._latest

    def intervals(self) -> Intervals:
        """Those of the corrected result."""
        return self._derived().intervals

    def spans(self) -> dict[str, Spans]:
        """By kind: its episodes, or all its spans if it also has some that are no episodes."""
        return self._derived().spans

    def close(self) -> None:
        if self.recording:
            self.recording.source.close()
        self.recording = None
