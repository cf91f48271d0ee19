"""Holter analysis: labelled beats, episodes and a summary of a long recording."""

from typing import TYPE_CHECKING

from .._native.lazy import loader

if TYPE_CHECKING:
    from .analysis import analyze
    from .diary import Event
    from .edits.editor import Editor
    from .edits.opening import load_result
    from .episodes import Episode
    from .hours import Hour
    from .hrv import HRV
    from .inputs import Info
    from .result import Result
    from .signoff import Remark, Review, Signature
    from .summary import Ectopy, Summary, Tally
    from .thresholds import Thresholds
    from .waves import WaveTrend

__all__ = [
    "HRV",
    "Ectopy",
    "Editor",
    "Episode",
    "Event",
    "Hour",
    "Info",
    "Remark",
    "Result",
    "Review",
    "Signature",
    "Summary",
    "Tally",
    "Thresholds",
    "WaveTrend",
    "analyze",
    "load_result",
]

# Names load on first use, so that the command's help can give the thresholds without waiting for NumPy.
_HOMES = {
    "Ectopy": "summary",
    "Editor": "edits.editor",
    "Episode": "episodes",
    "Event": "diary",
    "HRV": "hrv",
    "Hour": "hours",
    "Info": "inputs",
    "Remark": "signoff",
    "Result": "result",
    "Review": "signoff",
    "Signature": "signoff",
    "Summary": "summary",
    "Tally": "summary",
    "Thresholds": "thresholds",
    "WaveTrend": "waves",
    "analyze": "analysis",
    "load_result": "edits.opening",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:
    __getattr__ = loader(__name__, _HOMES)
