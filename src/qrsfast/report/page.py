"""Fills the report's templates."""

import functools
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import jinja2
from jinja2.bccache import Bucket

from .. import __version__
from ..holter import Result, digest, schema
from ..holter.interpretation import findings_of
from ..holter.intervals import RATE_INTERVALS, Intervals, find_intervals
from ..io import Source
from . import charts, events, text
from .shapes import draw_shapes
from .strips import MOST_LEADS, Paper
from .waves import draw_waves

__all__: list[str] = []

# A human recording up to this long is shown whole, and has no trends.
SHORT_S = 90.0
# A resting ECG, which fits into two strips, is shown in all its standard leads.
RESTING_S = 14.0
RESTING_LEADS = 12


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Compiling the templates takes longer than making a day's report, so Jinja keeps them in the user's
    temporary folder. The report does not depend on that."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):  # whatever a damaged file leads to, the template is compiled again
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    with suppress(OSError, RuntimeError):  # there is no temporary folder that is the user's alone
        environment.bytecode_cache = _CompiledTemplates(
            pattern=f"qrsfast-{__version__}-{jinja2.__version__}-%s.cache"
        )
    environment.filters |= {"number": text.number, "duration": text.duration, "percent": text.percent}
    return environment


def _short(result: Result, episodes: events.Episodes, paper: Paper) -> dict[str, Any]:
    listed = [(kind, episode) for kind, found in episodes.items() for episode in found]
    return {
        "dangers": events.find_dangers(result, episodes, None),
        "rows": paper.whole(),
        "listed": sorted(listed, key=lambda pair: pair[1].start),
    }


def _long(
    result: Result, episodes: events.Episodes, paper: Paper, intervals: Intervals, clock: text.Clock
) -> dict[str, Any]:
    return {
        "dangers": events.find_dangers(result, episodes, paper),
        "others": events.other_figures(result, episodes, intervals, paper),
        "panels": charts.trend(result, episodes, intervals, clock),
        "poincare": charts.poincare(intervals),
        "shapes": draw_shapes(result, paper),
        "rate_intervals": RATE_INTERVALS,
    }


def render(result: Result, source: Source, warnings: Sequence[str] = ()) -> str:
    """The report as HTML, with any warnings that reading the recording gave."""
    info = result.info
    intervals = find_intervals(findings_of(result), info.fs, result.thresholds.pause_s)
    episodes = events.by_kind(result)
    clock = text.Clock(info)
    human_s = info.duration_s * info.time_scale
    leads = RESTING_LEADS if human_s <= RESTING_S else MOST_LEADS
    paper = Paper(result, source, intervals.readable, episodes, leads)
    short = human_s <= SHORT_S
    parts = _short(result, episodes, paper) if short else _long(result, episodes, paper, intervals, clock)
    template = _environment().get_template("report.html")
    return template.render(
        version=__version__,
        short=short,
        info=info,
        s=result.summary,
        limits=result.thresholds,
        warnings=warnings,
        edit_count=result.edit_count,
        clock=clock,
        kinds=schema,
        rhythms=digest.RHYTHMS,
        episodes=episodes,
        describe=events.describe,
        paper=paper,
        waves=draw_waves(result, source, short),
        **parts,
    )
