"""The public interface to the edits of a stored result."""

import os
import warnings
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ..episodes import Episode
from ..result import Result

__all__: list[str] = []


class Editor:
    """Correct and sign a stored result, as the page of `qrsfast review` does.

    Each method stores its edit in the folder's edits.json before it returns, and leaves the automatic
    result's files as they are. A beat is named by its sample, a value of `result.peaks`.
    Spans are in seconds.

    Parameters
    ----------
    folder
        What `Result.save`, `analyze_batch` or `qrsfast analyze` stored for one recording.

    Raises
    ------
    ValueError
        From any method, with nothing changed: if the edit is impossible, or if the folder was edited or
        analysed elsewhere since this editor read it.

    Examples
    --------
    >>> import tempfile, qrsfast
    >>> ecg = qrsfast.synthetic.generate(60, 250)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     qrsfast.analyze(ecg.signal, ecg.fs).save(folder)
    ...     editor = Editor(folder)
    ...     editor.relabel(editor.result.peaks[10:14], "V")
    ...     [episode.kind for episode in qrsfast.load_result(folder).episodes]
    ['ventricular_run']
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        from .session import Session

        self._session = Session(Path(folder).absolute())

    def __repr__(self) -> str:
        return f"Editor({str(self._session.folder)!r})"

    @property
    def result(self) -> Result:
        """The corrected result, with episodes, summary and HRV that follow from the edits."""
        return self._session.state.result

    def _make(self, action: str, **values: Any) -> None:
        self._session.make({"action": action, **values})
        self._warn()

    def _warn(self) -> None:
        if self._session.table_problem:
            warnings.warn(self._session.table_problem, stacklevel=3)

    def relabel(self, samples: ArrayLike, label: str) -> None:
        """Give beats another label.

        Parameters
        ----------
        samples
            One value of `result.peaks`, or several.
        label
            "N", "S", "V" or "Q".
        """
        self._make("relabel", samples=samples, label=label)

    def relabel_group(self, group: int, label: str) -> None:
        """Label all beats of a shape group.

        Parameters
        ----------
        group
            A value of `result.groups`.
        label
            "N", "S", "V" or "Q".
        """
        self._make("relabel_group", group=group, label=label)

    def mark_beats(self, samples: ArrayLike, kind: str) -> None:
        """Mark beats as paced or as fusion beats. Their label becomes "N"; `relabel` takes the mark off.

        Parameters
        ----------
        samples
            One value of `result.peaks`, or several.
        kind
            "paced" or "fusion".
        """
        self._make("tag", samples=samples, column=kind, value=True)

    def add(self, samples: ArrayLike, label: str = "N") -> None:
        """Add beats. They belong to no group.

        Parameters
        ----------
        samples
            The sample of one new beat, or of several.
        label
            "N", "S", "V" or "Q".
        """
        self._make("add", samples=samples, label=label)

    def move(self, sample: int, to: int) -> None:
        """Move a beat.

        Parameters
        ----------
        sample
            A value of `result.peaks`.
        to
            Its new sample.
        """
        self._make("move", sample=sample, to=to)

    def delete(self, samples: ArrayLike) -> None:
        """Delete beats.

        Parameters
        ----------
        samples
            One value of `result.peaks`, or several.
        """
        self._make("delete", samples=samples)

    def reject(self, episode: Episode) -> None:
        """Take away an episode. docs/review.md says what that does for each kind.

        Parameters
        ----------
        episode
            One of `result.episodes`.
        """
        self._make("reject", kind=episode.kind, start=episode.start, end=episode.end)

    def mark(self, kind: str, start: float, end: float, *, detail: str = "") -> None:
        """Mark a span as a rhythm, or as unreadable. A rhythm that cannot be there with it gives way.

        Parameters
        ----------
        kind
            "af", "atrial_flutter", "av_block_2", "av_block_3", "junctional_rhythm", "paced_rhythm",
            "failure_to_capture", "other_rhythm" or "sinus"; "supraventricular_run" (SVT) or
            "ventricular_run", which label the span's beats; or "ventricular_fibrillation" or "unreadable",
            which hide them.
        start, end
            In seconds from the first sample.
        detail
            As in `Episode.detail`: the type of a block, the chamber that is paced, or for "other_rhythm"
            what it is, in your words.
        """
        self._make("mark", kind=kind, start=start, end=end, detail=detail)

    def unmark(self, kind: str, start: float, end: float) -> None:
        """Take a mark off a span, whether the analysis or a person put it there.

        Parameters
        ----------
        kind, start, end
            As for `mark`.
        """
        self._make("unmark", kind=kind, start=start, end=end)

    def note(self, finding: Episode | float, text: str) -> None:
        """Write a note for the report. It replaces an earlier one in the same place.

        Parameters
        ----------
        finding
            One of `result.episodes`, or a time in seconds.
        text
            An empty one removes the note.
        """
        if isinstance(finding, Episode):
            self._make("note", kind=finding.kind, start=finding.start, end=finding.end, text=text)
        else:
            self._make("note", kind="", start=finding, end=finding, text=text)

    def choose_strip(self, start: float, end: float, caption: str = "") -> None:
        """Put a strip into the report. It replaces a chosen one with the same start.

        Parameters
        ----------
        start, end
            In seconds, up to a minute apart.
        caption
            It is printed with the strip.
        """
        self._make("choose_strip", start=start, end=end, text=caption)

    def drop_strip(self, start: float) -> None:
        """Take a chosen strip out of the report.

        Parameters
        ----------
        start
            That of one of `result.review.strips`.
        """
        self._make("drop_strip", start=start)

    def sign(self, reviewer: str, *, conclusion: str = "") -> None:
        """Sign the result as it is now. A later edit withdraws the signature, and `result.review` says so.

        Parameters
        ----------
        reviewer
            The name under the report. It is not checked against any account.
        conclusion
            It opens the report.
        """
        self._make("sign", reviewer=reviewer, conclusion=conclusion)

    def undo(self) -> None:
        """Take back the last edit, wherever and whenever it was made."""
        self._session.undo()
        self._warn()

    def redo(self) -> None:
        """Make the last undone edit again."""
        self._session.redo()
        self._warn()
