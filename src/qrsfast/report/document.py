"""The one description of a report, from which `page` makes HTML and `pdf` makes PDF.

Every string is plain text, except the `svg` of a drawing.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

__all__: list[str] = []

FOOT = "Research software, not a medical device. This is no diagnosis."


class Run(NamedTuple):
    """A piece of text. A "key" has none: it is a small square of its colour."""

    text: str
    style: Literal["", "strong", "faint", "key"] = ""
    colour: str = ""


Text: TypeAlias = str | Run | Sequence[str | Run]


def strong(text: str, colour: str = "") -> Run:
    return Run(text, "strong", colour)


def faint(text: str) -> Run:
    return Run(text, "faint")


def key(colour: str) -> Run:
    return Run("", "key", colour)


def runs_of(text: Text) -> list[Run]:
    parts = [text] if isinstance(text, str | Run) else text
    return [Run(part) if isinstance(part, str) else part for part in parts]


class Heading(NamedTuple):
    text: str
    aside: str = ""


class Paragraph(NamedTuple):
    """An alert, a danger and a finding have a bar of their colour beside them."""

    text: Text
    style: Literal["", "note", "alert", "danger", "finding", "signed"] = ""
    colour: str = ""


class Card(NamedTuple):
    title: str
    value: str
    detail: str = ""


class Cards(NamedTuple):
    cards: Sequence[Card]


class Table(NamedTuple):
    """`align` has an "l" or an "r" for each column. `head` may be empty."""

    align: str
    head: Sequence[str]
    rows: Sequence[Sequence[Text]]


class Drawing(NamedTuple):
    """The content of an SVG element and its view box, in units of `svg.MM` to the millimetre."""

    label: str
    view: tuple[int, int, int, int]
    svg: str


class Together(NamedTuple):
    """Blocks that no page break parts."""

    blocks: Sequence["Block"]


class Grid(NamedTuple):
    """Cells side by side, so many in a row."""

    columns: int
    cells: Sequence[Sequence["Block"]]


class Pages(NamedTuple):
    """Blocks that begin on a new page."""

    blocks: Sequence["Block"]
    landscape: bool = False


Block: TypeAlias = Heading | Paragraph | Cards | Table | Drawing | Together | Grid


class Document(NamedTuple):
    """`name` is the recording's, and stands on every page."""

    title: str
    name: str
    parts: Sequence[Pages]
