"""The trend of the waves as a table, in the format of docs/results.md."""

import numpy as np

from ...delineation.marks import MARKS
from ...io.writing.decimals import decimals, joined
from ..waves import WaveTrend, figures_of

__all__: list[str] = []

BEGINNING = "time_s,rr_ms,pr_ms,qrs_ms,qt_ms,qtc_ms,qtc_bazett_ms"
FIGURES = len(BEGINNING.split(","))
MOST_AVERAGED = 12


def waves_lines(trend: WaveTrend) -> list[str]:
    places = {"s": 2, "ms": 1, "mv": 3}
    cells = {
        name: decimals(values, places[name.rpartition("_")[2]]) for name, values in figures_of(trend).items()
    }
    cells |= {f"{name}_ms": decimals(values, 1) for name, values in zip(MARKS, trend.marks_ms.T, strict=True)}
    samples = np.where(trend.beats < 0, np.nan, trend.beats)
    cells |= {f"sample_{number}": decimals(values) for number, values in enumerate(samples.T)}
    return [",".join(cells) + "\n", joined(list(cells.values()))]


def trend_from(rows: list[str], leads: int) -> WaveTrend:
    """The reverse of `waves_lines`, without its heading."""
    widths = [FIGURES, leads, len(MARKS), MOST_AVERAGED]
    numbers = [[float(cell or "nan") for cell in row.split(",")] for row in rows]
    table = np.array(numbers, np.float64).reshape(len(rows), sum(widths))
    figures, st_mv, marks_ms, samples = np.split(table, np.cumsum(widths[:-1]), axis=1)
    beats = np.nan_to_num(samples, nan=-1).astype(np.int64)
    return WaveTrend(figures[:, 0].copy(), beats, figures[:, 1].copy(), marks_ms.copy(), st_mv.copy())
