"""The reports that a result's folder can have."""

from collections.abc import Iterable, Sequence

from ..holter.result import Result
from ..io import Source
from ..io.extras import require

__all__: list[str] = []

HTML = "report.html"
PDF = "report.pdf"
REPORTS = (HTML, PDF)


def require_pdf() -> None:
    """Fail before the work, and not in each of its workers."""
    require("typst", "pdf", "a PDF report")


def rendered(
    names: Iterable[str], result: Result, source: Source, warnings: Sequence[str]
) -> dict[str, bytes]:
    """The content of each named report."""
    pages = {}
    for name in names:
        from ..report.page import render

        pages[name] = render(result, source, warnings).encode()
    return pages
