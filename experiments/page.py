"""The page of results, which is printed as it grows."""

import io
import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

INK, BLUE, RED, GREEN, GREY = "#222222", "#0072b2", "#d55e00", "#009e73", "#999999"
COLOURS = (BLUE, RED, GREEN, INK)
DOTS_PER_INCH = 90
PALETTE_SIZE = 48  # which makes a line drawing about a third as large


def new_figure(width: float, height: float) -> Figure:
    return Figure((width, height), layout="constrained")


class Page:
    """`docs` is the manual's folder of pictures. The manual's page lies beside it, under the same name."""

    def __init__(self, folder: Path, docs: Path | None = None) -> None:
        self.folder, self.docs = folder, docs
        self.blocks = ["# The papers' experiments"]
        for target in filter(None, (folder, docs)):
            target.mkdir(parents=True, exist_ok=True)

    def text(self, block: str) -> None:
        print(block, end="\n\n", flush=True)
        self.blocks.append(block)

    def claim(self, title: str, claim: str) -> None:
        self.text(f"### {title}")
        self.text(f"**The paper:** {claim}")

    def table(self, headings: Sequence[str], rows: Iterable[Sequence[object]], *, name: str = "") -> None:
        """A table with a name also replaces the one that follows `<!-- NAME -->` in the manual's page."""
        rule = ["---", *["--:"] * (len(headings) - 1)]
        table = "\n".join(f"| {' | '.join(map(str, row))} |" for row in (headings, rule, *rows))
        self.text(table)
        if name and self.docs and (manual := self.docs.with_suffix(".md")).exists():
            place = re.compile(rf"(<!-- {name} -->\n\n)(\|.*\n)+")
            text, count = place.subn(lambda old: f"{old[1]}{table}\n", manual.read_text(encoding="utf-8"))
            if count != 1:
                raise ValueError(f"{manual} must have one table after the line <!-- {name} -->")
            manual.write_text(text, encoding="utf-8")

    def figure(self, name: str, title: str, figure: Figure, *, excerpt: bool) -> None:
        """`excerpt` says that it shows part of a database's recording, which keeps it out of the docs."""
        figure.suptitle(title, x=0.01, horizontalalignment="left")
        drawn, path = io.BytesIO(), self.folder / f"{name}.png"
        figure.savefig(drawn, format="png", dpi=DOTS_PER_INCH)
        picture = Image.open(drawn).convert("RGB").quantize(PALETTE_SIZE, Image.Quantize.MAXCOVERAGE)
        picture.save(path, optimize=True)
        if self.docs and not excerpt:
            shutil.copy(path, self.docs)
        self.text(f"![{title}]({path.name})")

    def save(self) -> Path:
        path = self.folder / "results.md"
        path.write_text("\n\n".join(self.blocks) + "\n", encoding="utf-8")
        return path
