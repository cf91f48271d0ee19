"""What a person's review adds to a result besides corrections: a signature, notes and chosen strips."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

__all__: list[str] = []


@dataclass(frozen=True)
class Signature:
    """Who signed a result, when, and with what conclusion."""

    reviewer: str
    time: dt.datetime
    conclusion: str = ""


@dataclass(frozen=True)
class Remark:
    """A person's `text` on the time from `start` to `end`, in seconds. `kind` is the finding's, if any."""

    start: float
    end: float
    text: str = ""
    kind: str = ""


@dataclass(frozen=True)
class Review:
    """How far a person has got with a result.

    Attributes
    ----------
    status
        "untouched", "in review" or "signed".
    signature
        None unless it is signed.
    withdrawn, withdrawn_because
        The last signature if it no longer holds, and why: "edited since" or "analysed again since".
    notes
        On findings, in the order of their starts.
    strips
        Those chosen for the report, each with its caption.
    confirmed
        How many findings a person has confirmed.
    """

    status: Literal["untouched", "in review", "signed"] = "untouched"
    signature: Signature | None = None
    withdrawn: Signature | None = None
    withdrawn_because: str = ""
    notes: tuple[Remark, ...] = ()
    strips: tuple[Remark, ...] = ()
    confirmed: int = 0
