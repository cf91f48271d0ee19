"""A report as PDF at true paper scale, set by Typst. The content reaches it as data, never as markup."""

import functools
import importlib.util
import json
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import __version__
from ..holter import Result
from ..io import Source
from ..io.extras import require
from .contents import compose
from .document import FOOT, Block, Document, Drawing, Grid, Paragraph, Table, Together, runs_of
from .svg import MM, style_sheet

__all__: list[str] = []

# What Typst says of a character that it has no font for, where the PDF is to be fit for an archive.
NO_GLYPH = "could not be displayed"
# Newer Matplotlibs bring this font, which has a box for every character.
BOX_FONT = b"LastResort"


def typesetter() -> Any:
    """Raises an error that names the extra if Typst is not installed."""
    return require("typst", "pdf", "writing PDF")


@functools.cache
def _fonts() -> Any:
    """Matplotlib's DejaVu Sans, so that pages break alike everywhere, and the system's for other scripts."""
    matplotlib = importlib.util.find_spec("matplotlib")
    folders = matplotlib and matplotlib.submodule_search_locations
    return typesetter().Fonts(
        font_paths=[str(Path(folder, "mpl-data", "fonts", "ttf")) for folder in folders or ()]
    )


def _image(drawing: Drawing) -> str:
    box = " ".join(map(str, drawing.view))
    root = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" font-family="DejaVu Sans">'
    return f"{root}<style>{style_sheet('drawings.css')}</style>{drawing.svg}</svg>"


def _data(block: Block) -> dict[str, Any]:
    data = block._asdict() | {"is": type(block).__name__}
    match block:
        case Paragraph(text):
            data["text"] = runs_of(text)
        case Table(_, _, rows):
            data["rows"] = [[runs_of(cell) for cell in row] for row in rows]
        case Drawing(_, view):
            data |= {"svg": _image(block), "width_mm": view[2] / MM}
        case Together(blocks):
            data["blocks"] = [_data(inner) for inner in blocks]
        case Grid(_, cells):
            data["cells"] = [[_data(inner) for inner in cell] for cell in cells]
    return data


def as_pdf(document: Document) -> bytes:
    """PDF/A where the text allows it. A character that has no font here gives a UserWarning."""
    typst = typesetter()
    data = {
        "title": document.title,
        "name": document.name,
        "foot": f"qrsfast {__version__} · {FOOT}",
        "parts": [
            {"landscape": part.landscape, "blocks": [_data(block) for block in part.blocks]}
            for part in document.parts
        ],
    }
    # A name from the file system may hold a lone surrogate, which is no character.
    inputs = {"report": json.dumps(data, ensure_ascii=False).encode(errors="replace").decode()}
    template = style_sheet("report.typ").encode()
    typeset = functools.partial(typst.compile, template, font_paths=_fonts(), sys_inputs=inputs)
    try:
        pdf = bytes(typeset(pdf_standards="a-2b"))
        has_boxes = BOX_FONT in pdf
    except typst.TypstError as error:
        pdf = bytes(typeset())
        has_boxes = NO_GLYPH in str(error)
    if has_boxes:
        warnings.warn(
            f"{document.name}: no installed font has every character of the report, so some show as "
            "boxes; install a font for that script, such as Noto, and write the PDF again",
            stacklevel=4,
        )
    return pdf


def render_pdf(result: Result, source: Source, warnings: Sequence[str] = ()) -> bytes:
    """The report as PDF, with any warnings that reading the recording gave."""
    typesetter()
    return as_pdf(compose(result, source, warnings))
