"""A report as one HTML file that needs nothing else."""

from collections.abc import Iterable, Sequence
from html import escape

from .. import __version__
from ..holter import Result
from ..io import Source
from .contents import compose
from .document import (
    FOOT,
    Block,
    Cards,
    Document,
    Drawing,
    Grid,
    Heading,
    Paragraph,
    Run,
    Table,
    Text,
    Together,
    runs_of,
)
from .svg import MM, style_sheet

__all__: list[str] = []

# In report.css, one rem is 1/50 of the width of a page's text.
MM_PER_REM = 3.6


def _run(run: Run) -> str:
    if not run.style and not run.colour:
        return escape(run.text, quote=False)
    tag = "b" if run.style == "strong" else "span"
    colour = f' style="color:{run.colour}"' * bool(run.colour)
    style = f' class="{run.style}"' * (tag == "span")
    return f"<{tag}{style}{colour}>{escape(run.text, quote=False)}</{tag}>"


def _text(text: Text) -> str:
    return "".join(map(_run, runs_of(text)))


def _row(tag: str, cells: Sequence[Text], align: str) -> str:
    openings = {"l": f'<{tag} class="left">', "r": f"<{tag}>"}
    return "<tr>" + " ".join(openings[side] + _text(cell) for side, cell in zip(align, cells, strict=True))


def _block(block: Block) -> str:
    match block:
        case Heading(text, aside):
            return f"<h2>{_text(text)} <small>{_text(aside)}</small></h2>"
        case Paragraph(text, style, colour):
            bar = f' style="border-color:{colour}"' * bool(colour)
            return f'<p class="{style}"{bar}>{_text(text)}</p>'
        case Cards(cards):
            items = (
                f"<div><dt>{_text(title)}</dt><dd><b>{_text(value)}</b> {_text(detail)}</dd></div>"
                for title, value, detail in cards
            )
            return f'<dl class="cards">{" ".join(items)}</dl>'
        case Table(align, head, rows):
            heading = f"<thead>{_row('th', head, align)}</thead>" if head else ""
            return f"<table>{heading}\n" + "\n".join(_row("td", row, align) for row in rows) + "</table>"
        case Drawing(label, view, svg):
            box = " ".join(map(str, view))
            width = f"width:{view[2] / MM / MM_PER_REM:.3f}rem"
            return f'<svg viewBox="{box}" style="{width}" role="img" aria-label="{escape(label)}">{svg}</svg>'
        case Together(blocks):
            return f'<div class="together">{_blocks(blocks)}</div>'
        case Grid(columns, cells):
            content = "".join(f"<div>{_blocks(cell)}</div>" for cell in cells)
            return f'<div class="grid" style="--columns:{columns}">{content}</div>'


def _blocks(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_block, blocks))


def _css_string(text: str) -> str:
    return '"' + "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text) + '"'


def as_html(document: Document) -> str:
    title = escape(document.title)
    name = escape(document.name)
    parts = "\n".join(
        f'<section class="{"landscape" * part.landscape}">\n'
        + f'<h1><span class="faint">{title}</span> {name}</h1>\n' * (number == 0)
        + f"{_blocks(part.blocks)}\n</section>"
        for number, part in enumerate(document.parts)
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; \
img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}: {name}</title>
<style>
{style_sheet("report.css")}{style_sheet("drawings.css")}
@page {{
  @top-left {{ content: {_css_string(f"{document.title}: {document.name}")} }}
  @bottom-left {{ content: "{FOOT}" }}
}}
</style>
</head>
<body>
{parts}
<footer>qrsfast {__version__} · {FOOT}</footer>
</body>
</html>
"""


def render(result: Result, source: Source, warnings: Sequence[str] = ()) -> str:
    """The report as HTML, with any warnings that reading the recording gave."""
    return as_html(compose(result, source, warnings))
