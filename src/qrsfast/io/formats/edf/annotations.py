"""EDF+ annotations and marker channels, gathered while the signal is read."""

import re
import threading
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...limits import warn
from .records import Records, Rows, Signal, text_of

__all__: list[str] = []

ANNOTATION_LABELS = ("EDF Annotations", "BDF Annotations")
MARKER_LABEL = r"(?i)(patient|event)?[ _]?(marker|mark|event|button)s?"
SEPARATOR = 0x14
# An onset, perhaps a duration, and notes. The first list of a record has an empty note, and keeps time.
ANNOTATION_LIST = rb"(?:^|\0)([-+]\d{1,12}\.?\d*)(?:\x15[\d.]*)?\x14([^\0]*)"
HOUSEKEEPING = ("", "recording starts", "recording ends")
MAX_NOTES = 100_000
MAX_CHANGES = 20_000  # a channel that changes more often is no button


class Annotations:
    """What the records hold besides samples. Those that were read for the signal are not read again."""

    def __init__(self, records: Records, signals: list[Signal], count: int) -> None:
        self._records = records
        self._count = count
        self._texts = [s for s in signals if s.channel.name in ANNOTATION_LABELS and s.samples]
        # For each marker channel: the samples at which it changes, and its value from there on.
        self._changes: dict[Signal, list[tuple[int, int]]] = {
            s: [] for s in signals if re.fullmatch(MARKER_LABEL, s.channel.name) and s.samples
        }
        self._notes: list[tuple[float, str]] = []
        self._seen = 0 if self._texts or self._changes else count
        self._lock = threading.Lock()

    def take(self, first: int, rows: Rows) -> None:
        """Take those of the records from number `first` on that come next."""
        with self._lock:
            if first <= self._seen < first + len(rows):
                new = rows[self._seen - first :]
                self._take({s: self._records.bytes_of(s, new) for s in [*self._texts, *self._changes]})
                self._seen += len(new)

    def notes(self) -> list[tuple[float, str]]:
        """The annotations, in seconds from the start that the header states."""
        self._read_rest()
        if len(self._notes) > MAX_NOTES:
            warn(self._records.path, f"its annotations after the first {MAX_NOTES:,} are left out")
        return self._notes[:MAX_NOTES]

    def presses(self) -> Iterator[tuple[float, str]]:
        """Where a marker channel leaves the value that it rests at, in records."""
        self._read_rest()
        for signal, changes in self._changes.items():
            held: Counter[int] = Counter()
            for (sample, value), (end, _) in pairwise([*changes, (self._count * signal.samples, 0)]):
                held[value] += end - sample
            before = rest = max(held, key=held.__getitem__, default=0)
            for sample, value in changes:
                if before == rest != value:
                    yield sample / signal.samples, signal.channel.name
                before = value

    def _read_rest(self) -> None:
        records = self._records
        while (first := self._seen) < self._count and records.at_once:
            self.take(first, records.rows(first, min(records.at_once, self._count - first)))
        with self._lock:
            for record in range(self._seen, self._count):
                signals = [*self._texts, *self._changes]
                parts = {s: records.part(record, s.first, s.samples * records.sample_bytes) for s in signals}
                self._take({s: np.frombuffer(part, np.uint8)[None] for s, part in parts.items()})
                self._seen += 1

    def _take(self, parts: dict[Signal, Rows]) -> None:
        for signal, own in parts.items():
            if signal in self._changes:
                self._take_changes(signal, own)
            else:
                self._take_notes(own, keeps_time=signal is self._texts[0])

    def _take_notes(self, own: Rows, keeps_time: bool) -> None:
        separators = own == SEPARATOR
        plain = 2 if keeps_time else 0
        if np.count_nonzero(separators) == plain * len(own) or len(self._notes) > MAX_NOTES:
            return
        for row in own[separators.sum(axis=1) > plain]:
            for onset, texts in re.findall(ANNOTATION_LIST, row.tobytes()):
                notes = map(text_of, texts.split(b"\x14"))
                self._notes += [(float(onset), note) for note in notes if note.lower() not in HOUSEKEEPING]

    def _take_changes(self, signal: Signal, own: Rows) -> None:
        changes = self._changes[signal]
        values = self._records.integers_of(own).ravel()
        changed = np.flatnonzero(np.diff(values, prepend=changes[-1][1] if changes else np.nan))
        if len(changes) + len(changed) > MAX_CHANGES:
            del self._changes[signal]
            return
        samples = changed + self._seen * signal.samples
        changes += zip(samples.tolist(), values[changed].tolist(), strict=True)
