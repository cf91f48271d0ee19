"""From findings to a result, and back. Neither way needs the signal."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .episodes import find_episodes, spans_of
from .findings import Findings
from .inputs import Info
from .intervals import find_intervals
from .result import Result
from .schema import UNREADABLE, VENTRICULAR_FIBRILLATION
from .spans import no_spans
from .summary import summarise
from .thresholds import Thresholds

__all__: list[str] = []


def interpret(findings: Findings, info: Info, thresholds: Thresholds) -> Result:
    """Add the episodes and the summary to what was found."""
    findings = findings.reconciled(info.fs)
    if findings.quality is not None:
        findings = replace(findings, quality=_as_stored(findings.quality, 2))
    intervals = find_intervals(findings, info.fs, thresholds.pause_s)
    episodes = find_episodes(info, findings, intervals, thresholds)
    return Result(
        info=info,
        summary=summarise(info, findings, intervals, episodes, thresholds),
        thresholds=thresholds,
        peaks=findings.peaks,
        labels=findings.labels,
        groups=findings.groups,
        confidence=_as_stored(findings.confidence, 4),
        episodes=episodes,
        fibrillation=findings.fibrillation,
        silent=findings.silent,
        rhythm=findings.rhythm,
        quality=findings.quality,
        paced=findings.paced,
        waves=findings.waves,
        doubtful_fibrillation=findings.doubtful_fibrillation,
    )


def findings_of(result: Result) -> Findings:
    """The findings that give this result when they are interpreted with its info and thresholds."""
    doubtful = result.doubtful_fibrillation
    return Findings(
        peaks=result.peaks,
        labels=result.labels,
        groups=result.groups,
        confidence=result.confidence,
        unreadable=spans_of(result.episodes, UNREADABLE.name),
        fibrillation=result.fibrillation,
        silent=result.silent,
        ventricular_fibrillation=spans_of(result.episodes, VENTRICULAR_FIBRILLATION.name),
        doubtful_fibrillation=no_spans() if doubtful is None else doubtful,
        quality=result.quality,
        rhythm=result.rhythm,
        paced=result.paced,
        waves=result.waves,
    )


def _as_stored(values: NDArray[np.float32], decimals: int) -> NDArray[np.float32]:
    """Rounded as in the files, so that a loaded result equals the saved one."""
    return values.astype(np.float64).round(decimals).astype(np.float32)
