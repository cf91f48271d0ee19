"""Compact SVG. Figures are drawn in whole units of 1/20 mm, so that they print to scale."""

import functools
from html import escape
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .._native import _core
from ..io.channels import printable

__all__: list[str] = []

MM = 20


def line(x: ArrayLike, y: ArrayLike) -> str:
    """A line through the points, broken where y is NaN."""
    return _core.text_path(np.ascontiguousarray(x, np.float64), np.ascontiguousarray(y, np.float64))


def strokes(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike) -> str:
    """A straight stroke from each first point to its second."""
    points = np.full((2, np.broadcast(x0, y0, x1, y1).size, 3), np.nan)
    points[0, :, 0] = x0
    points[1, :, 0] = y0
    points[0, :, 1] = x1
    points[1, :, 1] = y1
    return line(points[0].ravel(), points[1].ravel())


def dots(x: ArrayLike, y: ArrayLike) -> str:
    """A stroke of no length at each point, which round caps make a dot."""
    return line(np.repeat(x, 2), np.column_stack([y, np.full(np.shape(y), np.nan)]).ravel())


def _attributes(classes: str, colour: str) -> str:
    return f' class="{classes}"' * bool(classes) + f' color="{colour}"' * bool(colour)


def path(data: str, classes: str, colour: str = "") -> str:
    """`classes` are those of styles/drawings.css."""
    return f'<path{_attributes(classes, colour)} d="{data}"/>' if data else ""


def words(text: str, x: int, y: int, classes: str = "", colour: str = "") -> str:
    return f'<text x="{x}" y="{y}"{_attributes(classes, colour)}>{escape(printable(text))}</text>\n'


def group(content: str, y: int) -> str:
    """The content moved down."""
    return f'<g transform="translate(0 {y})">{content}</g>'


@functools.lru_cache(16)
def paper(width: int, height: int) -> str:
    """The squares of 1 and 5 mm."""
    grids = []
    for step, classes in (MM, "fine"), (5 * MM, "coarse"):
        upright = f"v{height}m{step}-{height}" * (width // step + 1)
        level = f"h{width}m-{width} {step}" * (height // step + 1)
        grids.append(path(f"M0 0{upright}M0 0{level}", classes))
    return "".join(grids)


@functools.cache
def style_sheet(name: str) -> str:
    return (Path(__file__).with_name("styles") / name).read_text(encoding="utf-8")
