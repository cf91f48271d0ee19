"""From findings to a result, without the signal."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .contents import fields_of
from .contents import findings_of as findings_of
from .episodes import Episode, find_episodes, shown_episodes
from .findings import Findings
from .inputs import Info
from .intervals import find_intervals
from .result import Result
from .schema import COLUMNS
from .spans import Spans
from .summary import summarise
from .symptoms import described
from .thresholds import Thresholds

__all__: list[str] = []

QUALITY_DECIMALS = 2


def interpret(
    findings: Findings,
    info: Info,
    thresholds: Thresholds,
    *,
    marked_af: Spans | None = None,
    is_rejected: Callable[[Episode], bool] | None = None,
) -> Result:
    """Add the episodes and the summary to what was found. The keywords are a person's verdicts."""
    findings = _as_stored(findings.reconciled(info.fs))
    intervals = find_intervals(findings, info.fs, thresholds.pause_s)
    episodes = find_episodes(info, findings, intervals, thresholds, marked_af)
    if is_rejected:
        episodes = [episode for episode in episodes if not is_rejected(episode)]
    shown = shown_episodes(findings, episodes, intervals.times)
    summary = summarise(info, findings, intervals, shown, thresholds)
    if findings.events:
        findings = replace(findings, events=described(findings, intervals, shown, info.time_scale))
    return Result(info=info, summary=summary, thresholds=thresholds, episodes=episodes, **fields_of(findings))


def _rounded(values: NDArray[Any], decimals: int) -> NDArray[Any]:
    return values.astype(np.float64).round(decimals).astype(values.dtype)


def _as_stored(findings: Findings) -> Findings:
    """Rounded as in the files, so that a loaded result equals the saved one."""
    columns = {
        name: _rounded(values, decimals)
        for name, values in findings.beats.columns.items()
        if (decimals := COLUMNS[name].decimals) is not None
    }
    quality = None if findings.quality is None else _rounded(findings.quality, QUALITY_DECIMALS)
    return replace(findings, beats=findings.beats.with_columns(**columns), quality=quality)
