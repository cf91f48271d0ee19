"""The result of a Holter analysis."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from .contents import Contents, findings_of
from .digest import as_html, as_text
from .episodes import Episode
from .hours import Hour
from .hrv import series_of
from .intervals import find_intervals
from .schema import COLUMNS
from .storage.loading import load_fields
from .storage.saving import save_result
from .summary import flags_of
from .waves import summarise_waves

if TYPE_CHECKING:
    import os
    from collections.abc import Sequence
    from pathlib import Path

    import pandas as pd

    from ..hrv._series import Series
    from .periods import Periods

__all__: list[str] = []


@dataclass(frozen=True, eq=False, repr=False)
class Result(Contents):
    """What `analyze` found.

    `rhythm`, `quality`, `paced` and `doubtful_fibrillation` are None in a result that was stored in format 1,
    and `fusion` and `blocked_p` in one of format 1 or 2.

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
    fusion
        Whether each beat is a fusion of a paced beat and the patient's own.
    blocked_p
        The samples of P waves that no QRS follows.
    events
        The recorder's markers and the entries of the patient's diary, in order.
    review
        Whether a person has reviewed and signed it, and their notes.
    """

    @property
    def flags(self) -> tuple[str, ...]:
        """Those of "long_pr", "wide_qrs" and "long_qtc" whose median is beyond its limit in `thresholds`."""
        if self.summary.flags is not None:
            return self.summary.flags
        return flags_of(summarise_waves(self.waves, self.info), self.thresholds)

    def _sinus_series(self) -> Series:
        intervals = find_intervals(findings_of(self), self.info.fs, self.thresholds.pause_s)
        return series_of(intervals, self.info)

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

        columns = {
            COLUMNS[name].heading: values
            for name, values in findings_of(self).beats.columns.items()
            if not COLUMNS[name].is_tag
        }
        return pd.DataFrame({"sample": self.peaks, "time_s": self.peaks / self.info.fs} | columns)

    def episodes_frame(self) -> pd.DataFrame:
        """One row an episode: kind, start_s, end_s, beats, rate_bpm, detail."""
        return _frame(self.episodes, Episode).rename(columns={"start": "start_s", "end": "end_s"})

    def hours_frame(self) -> pd.DataFrame:
        """The hourly table, with the fields of `Hour` as columns."""
        return _frame(self.summary.hours, Hour)

    def periods_frame(self, periods: Periods) -> pd.DataFrame:
        """Rate, ectopy, burdens, pauses, wave intervals and HRV, with one row a period.

        Parameters
        ----------
        periods
            "hour" or "day", which follow the clock if the recording states it; "day_night", whose nights
            last from 22:00 to 06:00; or a list of (name, start_s, end_s), which may overlap.

        Returns
        -------
        The columns that docs/holter.md lists. A figure that cannot be had is NaN.

        Examples
        --------
        >>> import qrsfast
        >>> ecg = qrsfast.synthetic.generate(240, 250, events=[("pause", 150, 154)])
        >>> table = qrsfast.analyze(ecg.signal, ecg.fs).periods_frame([("rest", 0, 120), ("tilt", 120, 240)])
        >>> table.set_index("period").pauses.to_dict()
        {'rest': 0, 'tilt': 1}
        """
        from .periods import frame_of

        return frame_of(self, periods)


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
