"""The result of a Holter analysis."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from .contents import Contents
from .digest import as_html, as_text
from .episodes import Episode
from .storage.loading import load_fields
from .storage.saving import save_result
from .summary import Hour

if TYPE_CHECKING:
    import os
    from collections.abc import Sequence
    from pathlib import Path

    import pandas as pd

__all__: list[str] = []


@dataclass(frozen=True, eq=False, repr=False)
class Result(Contents):
    """What `analyze` found.

    `rhythm`, `quality`, `paced` and `doubtful_fibrillation` are None in a result that was stored in format 1.

    Attributes
    ----------
    peaks
        The sample of each beat.
    labels
        "N", "S", "V" or "Q" for each beat.
    groups
        Each beat's shape group, 0 being the largest, or -1 for none.
    confidence
        Each beat's confidence, to four decimals.
    episodes
        In the order of their starts.
    fibrillation
        (k, 2) starts and ends in seconds of all AF, also where it is too short for an episode.
    silent
        Likewise, the unreadable spans in which the QRS has stopped: possible asystole.
    rhythm
        Of the recording as a whole: "sinus", "af", "other" or "unreadable".
    quality
        0 to 1 for each second, to two decimals.
    paced
        Whether each beat is paced.
    doubtful_fibrillation
        The unreadable spans that may be artefact or ventricular fibrillation.
    edit_count
        The number of edits that a person has made to it; 0 for an automatic result.
    waves
        PR, QRS, QT and ST of each minute's averaged beat. None for an animal, and in a result of format 1.
    """

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the tables, annotations and summary into a folder, for `load_result` and other programs.

        Edits in the folder stay in force if this result has the same beats. Otherwise they move to a
        subfolder with the result that they belong to, and a UserWarning names it.

        Parameters
        ----------
        folder
            It is made if it does not exist. docs/results.md describes its files.
        """
        save_result(self, folder)

    def beats_frame(self) -> pd.DataFrame:
        """One row a beat: sample, time_s, label, group, confidence."""
        import pandas as pd

        place = {"sample": self.peaks, "time_s": self.peaks / self.info.fs}
        return pd.DataFrame(
            {**place, "label": self.labels, "group": self.groups, "confidence": self.confidence}
        )

    def episodes_frame(self) -> pd.DataFrame:
        """One row an episode: kind, start_s, end_s, beats, rate_bpm."""
        return _frame(self.episodes, Episode).rename(columns={"start": "start_s", "end": "end_s"})

    def hours_frame(self) -> pd.DataFrame:
        """The hourly table, with the fields of `Hour` as columns."""
        return _frame(self.summary.hours, Hour)


def load_automatic(folder: Path) -> Result:
    """A stored result, without its edits."""
    return Result(**load_fields(folder))


def _frame(rows: Sequence[Any], kind: type) -> pd.DataFrame:
    import pandas as pd

    types: dict[object, Any] = {str: str, int: "int64"}
    return pd.DataFrame(
        {
            column.name: pd.Series(
                [getattr(row, column.name) for row in rows], dtype=types.get(column.type, float)
            )
            for column in fields(kind)
        }
    )
