"""Scores the findings of made and of real recordings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qrsfast.holter.findings import Findings

from ..arrays import Array, Random
from . import cases, recipe, records, rhythms
from .donors import Donor
from .truth import BLOCK, Case, State

TRIALS = 160
# Block is found if this share of its time lies in spans of its degree, and less in those of the other.
FOUND_SHARE = 0.5
P_WINDOW_S = 0.08
PAUSE_S = 2


class Outcome(NamedTuple):
    """`right` is None for a recording without block. `types` are those of its second-degree spans."""

    kind: str
    patient: str
    leads: int
    clarity: float
    right: bool | None
    has_block: bool
    types: tuple[str, ...]
    p_waves: tuple[int, int, int]  # found, true, and listed
    pauses: tuple[int, int]  # those said to hold no P wave, and all
    unjudged: float  # the share of its time without P waves


def trials(rng: Random, donors: Sequence[Donor]) -> Iterator[Case]:
    """Every rhythm in one lead and in two, cut and composed, with no more noise than the donor has."""
    kinds = [(rhythm, control) for rhythm in rhythms.BLOCKS for control in (False, True)]
    for rhythm, control in kinds + [(rhythm, False) for rhythm in rhythms.OTHERS]:
        for number, donor in enumerate(recipe.pick(rng, donors, TRIALS)):
            composed = rhythm == "sinus" or number % 4 > 1
            yield cases.make(rng, donor, cases.Recipe(rhythm, control, composed, leads=1 + number % 2))


def _overlap_s(spans: Array, others: Array) -> float:
    overlaps = np.minimum(spans[:, 1:], others[:, 1]) - np.maximum(spans[:, :1], others[:, 0])
    return float(overlaps.clip(min=0).sum())


def _is_right(case: Case, found: Findings) -> bool | None:
    if case.kind not in rhythms.BLOCKS:
        return None
    truth = case.spans()[(case.states & BLOCK > 0) & (case.states & State.CONDUCTS == 0)]
    second, third = (_overlap_s(truth, found.spans[kind]) for kind in ("av_block_2", "av_block_3"))
    right, wrong = (third, second) if case.kind == "complete" else (second, third)
    return bool(right >= FOUND_SHARE * np.diff(truth).sum() and right > wrong)


def _pauses(case: Case, found: Findings, listed_s: Array) -> tuple[int, int]:
    pauses = case.spans()[1:-1]
    pauses = pauses[np.diff(pauses)[:, 0] >= PAUSE_S]
    unjudged = np.concatenate([found.spans["no_p_waves"], found.spans["unreadable"]])
    is_judged = [_overlap_s(pause[None], unjudged) <= 0.1 for pause in pauses]
    is_empty = np.searchsorted(listed_s, pauses[:, 0]) == np.searchsorted(listed_s, pauses[:, 1])
    return int((is_empty & np.array(is_judged, bool)).sum()), len(pauses)


def outcome(case: Case) -> Outcome:
    found = recipe.analyse(case)
    listed_s = np.asarray(found.blocked_p) / case.fs
    near = np.abs(case.blocked_p_s[:, None] - listed_s) < P_WINDOW_S
    return Outcome(
        case.kind,
        case.patient,
        case.signal.shape[1],
        case.clarity,
        _is_right(case, found),
        bool(len(found.spans["av_block_2"]) or len(found.spans["av_block_3"])),
        tuple(found.spans.details("av_block_2")),
        (int(near.any(axis=1).sum()), len(case.blocked_p_s), len(listed_s)),
        _pauses(case, found, listed_s),
        float(np.diff(found.spans["no_p_waves"]).sum() * case.fs / len(case.signal)),
    )


def _share(flags: Sequence[bool | None]) -> str:
    return f"{100 * np.mean(np.array(flags, bool)):.1f}% of {len(flags)}"


def _p_waves(outcomes: Sequence[Outcome]) -> str:
    found, true, listed = np.sum([outcome.p_waves for outcome in outcomes], axis=0)
    return f"blocked P: {found} of {true} found, {listed} listed"


def describe(outcomes: Sequence[Outcome]) -> Iterator[str]:
    by_kind = defaultdict(list)
    for each in outcomes:
        by_kind[each.kind.partition("/")[0]].append(each)
    for kind, group in by_kind.items():
        if kind in rhythms.BLOCKS:
            clear = [each for each in group if each.clarity >= cases.SEEN_CLARITY]
            by_leads = (_share([each.right for each in clear if each.leads == leads]) for leads in (1, 2))
            types = Counter(name or "untyped" for each in group for name in set(each.types))
            yield (
                f"{kind}: right in {_share([each.right for each in group])} "
                f"({len({each.patient for each in group})} patients); where P waves show, "
                f"in one lead and two: {', '.join(by_leads)}\n    {_p_waves(group)}; types {dict(types)}"
            )
        else:
            names = [each.kind.partition("/")[2] for each in group if each.has_block][:12]
            flags = [each.has_block for each in group]
            yield f"{kind}: block in {_share(flags)} {' '.join(names).strip()}; {_p_waves(group)}"
            yield f"    not judged: {100 * np.mean([each.unjudged for each in group]):.0f}% of the time"
    for name, suffix in (("with", ""), ("without", cases.CONTROL)):
        made = [each for rhythm in rhythms.BLOCKS for each in by_kind[rhythm + suffix]]
        said, pauses = np.sum([each.pauses for each in made], axis=0)
        yield f"pauses {name} P waves that are said to hold none: {said} of {pauses}"
    controls = [each.has_block for each in outcomes if each.kind.endswith(cases.CONTROL)]
    yield f"all without P: block in {_share(controls)}"
    long = [each.has_block for database in records.LONG for each in by_kind[database]]
    yield f"{', '.join(records.LONG)}: block in {_share(long)}"


def describe_real_block() -> Iterator[str]:
    for case, kind in records.records_with_block():
        found = recipe.analyse(case)
        seconds = {
            name: round(float(np.diff(found.spans[name]).sum()), 1) for name in ("av_block_2", "av_block_3")
        }
        yield f"{case.kind}, which has {kind}: {seconds}"
