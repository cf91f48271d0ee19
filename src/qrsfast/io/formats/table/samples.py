"""The samples of a table in scratch space, which gives random access to them."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ...channels import Channel
from ...decoding.spool import Spool
from ...decoding.stamps import Floats
from ...limits import FormatError
from ...request import Request
from ...source import Block

__all__: list[str] = []

STAMPS_AT_ONCE = 1 << 18


class Samples:
    """Rows of `leads` values, and the time stamp of each if the table has them."""

    def __init__(self, leads: int) -> None:
        self.leads = leads
        self.length = 0  # up to the last row with a value
        self.text_marks = 0
        self.empty_rows = 0
        self.has_values = np.zeros(leads, bool)
        self.rows = 0
        self._empty_at_end = 0
        self._signal = Spool()
        self._stamps = Spool()

    def add(self, rows: Floats) -> None:
        """Append rows. A column after those of the leads holds the stamps."""
        if np.isfinite(rows).all():
            self.has_values |= len(rows) > 0
            self._note_full(len(rows), np.zeros(len(rows), bool))
        else:
            rows = self._without_marks(rows)
        self._signal.append(rows[:, : self.leads])
        if rows.shape[1] > self.leads:
            self._stamps.append(rows[:, self.leads])
        self.rows += len(rows)

    def _without_marks(self, rows: Floats) -> Floats:
        self.text_marks += int(np.isinf(rows[:, : self.leads]).sum())
        finite = np.isfinite(rows)
        self.has_values |= finite[:, : self.leads].any(axis=0)
        full = np.asarray(finite.any(axis=1))
        if rows.shape[1] > self.leads and (full & ~finite[:, self.leads]).sum() < len(rows) / 10:
            rows, finite, full = rows[full], finite[full], full[full]  # the stamps show what is missing
        end = int(np.flatnonzero(full)[-1]) + 1 if full.any() else 0
        self._note_full(end, np.asarray(np.isnan(rows).all(axis=1)))
        return np.where(finite, rows, np.nan)

    def _note_full(self, end: int, empty: NDArray[np.bool_]) -> None:
        """Empty rows count only once a row with a value follows them; `end` is after the last of those."""
        if end:
            self.length = self.rows + end
            self.empty_rows += self._empty_at_end + int(empty[:end].sum())
            self._empty_at_end = 0
        self._empty_at_end += int(empty[end:].sum())

    def end_part(self) -> int:
        """The row after the last sample of a part. Empty rows below that are no gap in the next part."""
        self._empty_at_end = 0
        return self.length

    def fill(self, out: Block, start: int) -> None:
        out[:] = np.frombuffer(self._signal.read(8 * self.leads * start, 8 * out.size)).reshape(out.shape)

    def stamps(self) -> Iterator[Floats]:
        for row in range(0, self.length, STAMPS_AT_ONCE):
            yield np.frombuffer(self._stamps.read(8 * row, 8 * STAMPS_AT_ONCE))

    def close(self) -> None:
        self._signal.close()
        self._stamps.close()


def report_missing(
    parts: Sequence[Samples], has_values: Sequence[bool], leads: Sequence[Channel], request: Request
) -> None:
    """Refuse leads that are all empty, and warn of whatever else is read as missing."""
    empty = ", ".join(repr(lead.name) for lead, full in zip(leads, has_values, strict=True) if not full)
    if not any(has_values):
        raise FormatError(
            f"the column {empty} is empty: it holds no number, and no other is read in its place"
        )
    marks = sum(part.text_marks for part in parts)
    notes = [f"the column {empty} is empty"] if empty else []
    notes += [f"cells with text in the place of a sample ({marks:,}) are read as missing"] if marks else []
    if notes:
        request.warn(", and ".join(notes))
    if rows := sum(part.empty_rows for part in parts):
        request.warn(
            f"rows with no value ({rows:,}) are read as gaps; remove them if no sample is missing there"
        )
