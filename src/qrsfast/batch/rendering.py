"""The reports that a result's folder can have."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from ..holter.result import Result
from ..io import Source

__all__: list[str] = []

HTML = "report.html"
PDF = "report.pdf"
REPORTS = (HTML, PDF)


def require_pdf() -> None:
    """Fail before the work, and not in each of its workers."""
    from ..report.pdf import typesetter

    typesetter()


def _content(name: str, result: Result, source: Source, notes: Sequence[str]) -> bytes:
    if name == PDF:
        from ..report.pdf import render_pdf

        return render_pdf(result, source, notes)
    from ..report.page import render

    return render(result, source, notes).encode()


def rendered(names: Iterable[str], result: Result, source: Source, notes: Sequence[str]) -> dict[str, bytes]:
    """The content of each named report. The `notes` are the warnings that it shows."""
    return {name: _content(name, result, source, notes) for name in names}


@contextmanager
def caught_warnings() -> Iterator[list[str]]:
    """Such as that a PDF lacks a font. The list is filled as the block ends. One thread at a time."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield texts
    texts += [str(warning.message) for warning in caught if warning.category is UserWarning]
