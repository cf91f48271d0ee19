"""What a result can hold: labels, per-beat columns, kinds of spans and episodes, and flags.

Each is one row here. The binding, storage, edits, the report and the review page iterate over the rows.
"""

from dataclasses import dataclass, replace
from typing import Any

from .thresholds import Thresholds

__all__: list[str] = []

LABELS = {"N": "Normal", "S": "Supraventricular", "V": "Ventricular", "Q": "Unclassified"}


@dataclass(frozen=True)
class Column:
    """Something that is known of each beat.

    Attributes
    ----------
    name : of the array, in the table of beats and in C
    heading : in files and frames
    fill : its value for a beat that a person adds
    decimals : how many are stored, if it holds fractions
    symbol : the WFDB annotation of a beat for which it is true; a later column's prevails
    """

    name: str
    heading: str
    title: str
    dtype: str
    fill: Any = 0
    decimals: int | None = None
    symbol: str | None = None

    @property
    def is_tag(self) -> bool:
        """Whether it is true or false. Such a column is stored as the list of beats for which it is true."""
        return self.dtype == "?"


_COLUMNS = (
    Column("peaks", "sample", "Sample", "i8"),
    Column("labels", "label", "Label", "U1", fill="N"),
    Column("groups", "group", "Shape group", "i4", fill=-1),
    Column("confidence", "confidence", "Confidence", "f4", fill=1, decimals=4),
    Column("paced", "paced", "Paced", "?", symbol="/"),
    Column("fusion", "fusion", "Fusion", "?", symbol="f"),
)
COLUMNS = {column.name: column for column in _COLUMNS}


@dataclass(frozen=True)
class Mark:
    """A WFDB annotation."""

    symbol: str
    note: str = ""
    subtype: int = 0


@dataclass(frozen=True)
class Detail:
    """A variety of a kind, as in `Episode.detail`. It is dangerous if it lasts `dangerous_from_s`."""

    name: str
    title: str
    dangerous_from_s: float | None = None


@dataclass(frozen=True)
class Kind:
    """A kind of span or episode.

    Attributes
    ----------
    name : as in `Episode.kind`
    rule : what makes one, as a format of the fields of `Thresholds`
    spans : whether it is in the table of spans; the others follow from the beats
    field : the field of `Result` that shows its spans, if one does
    episode : whether `Result.episodes` lists it
    shown : whether the report and the review show each one
    markable : whether a person can mark a span as it
    only_marked : whether nothing but a person's mark gives it
    rhythm : whether it is a rhythm other than sinus, which has a burden and is left out of HRV
    excludes : the kinds whose spans give way where a person marks this one
    no_pr : whether no P wave leads its beats, so that they have no PR interval and none is premature
    unreadable : whether its time counts as unreadable
    beatless : whether it stands for the lack of beats, so that a rate says nothing of it
    label : the label of its beats, if it is a run; runs are compared by beats, others by duration
    column : the column that is true for its beats, if one is
    marks : the WFDB annotations at its start and end
    note : the WFDB rhythm that it is
    dangerous_from_s : how long one must last to be a dangerous finding, if its length alone decides
    rank : its place among the kinds, the worst being 0
    """

    name: str
    title: str
    colour: str
    rule: str = ""
    spans: bool = False
    field: str | None = None
    episode: bool = True
    shown: bool = True
    markable: bool = False
    only_marked: bool = False
    rhythm: bool = False
    excludes: tuple[str, ...] = ()
    no_pr: bool = False
    unreadable: bool = False
    beatless: bool = False
    label: str | None = None
    column: str | None = None
    marks: tuple[Mark, Mark] | None = None
    note: str | None = None
    details: tuple[Detail, ...] = ()
    dangerous_from_s: float | None = None
    rank: int = 0

    def rule_with(self, thresholds: Thresholds) -> str:
        return self.rule.format_map(vars(thresholds))

    def _detail(self, name: str) -> Detail | None:
        return next((detail for detail in self.details if detail.name == name), None)

    def detail_title(self, detail: str) -> str:
        """A detail that the schema lacks is a person's note, and is its own title."""
        known = self._detail(detail)
        return known.title if known else detail

    def title_with(self, detail: str) -> str:
        return f"{self.title}, {self.detail_title(detail)}" if detail else self.title

    def is_dangerous(self, detail: str, duration_s: float) -> bool:
        known = self._detail(detail)
        limits = (self.dangerous_from_s, known.dangerous_from_s if known else None)
        return any(limit is not None and duration_s >= limit for limit in limits)


# By name, worst first.
ALL_KINDS: dict[str, Kind] = {}


def _add(kind: Kind) -> Kind:
    ALL_KINDS[kind.name] = replace(kind, rank=len(ALL_KINDS))
    return ALL_KINDS[kind.name]


def _rhythm(kind: Kind) -> Kind:
    return _add(replace(kind, spans=True, markable=True, rhythm=True))


# The atria do one thing at a time, and so does the conduction from them.
_OWN_RHYTHMS = ("af", "atrial_flutter", "av_block_2", "av_block_3", "junctional_rhythm", "other_rhythm")

VENTRICULAR_FIBRILLATION = _add(
    Kind(
        "ventricular_fibrillation",
        "Ventricular fibrillation",
        colour="#7a0c2e",
        rule="or flutter; holds no beats",
        spans=True,
        markable=True,
        beatless=True,
        marks=(Mark("["), Mark("]")),
    )
)
SILENT = _add(
    Kind(
        "silent",
        "Possible asystole",
        colour="#0b5563",
        rule="no QRS; counts as unreadable",
        spans=True,
        field="silent",
        episode=False,
        unreadable=True,
        beatless=True,
    )
)
AV_BLOCK_3 = _rhythm(
    Kind(
        "av_block_3",
        "Complete AV block",
        colour="#1b2a8f",
        rule="P waves march through a slow, regular rhythm",
        excludes=("av_block_2", "junctional_rhythm", "other_rhythm"),
        no_pr=True,
        note="(B3",
        dangerous_from_s=0,
    )
)
VENTRICULAR_RUN = _add(
    Kind(
        "ventricular_run",
        "Ventricular run",
        colour="#c4202b",
        rule="from {run_beats} V in a row",
        markable=True,
        label="V",
    )
)
FAILURE_TO_CAPTURE = _add(
    Kind(
        "failure_to_capture",
        "Failure to capture",
        colour="#a3197f",
        rule="pacing spikes that no QRS follows",
        spans=True,
        markable=True,
        beatless=True,
        dangerous_from_s=0,
    )
)
AV_BLOCK_2 = _rhythm(
    Kind(
        "av_block_2",
        "Second-degree AV block",
        colour="#3f5fd0",
        rule="P waves that come on time and are not conducted",
        excludes=_OWN_RHYTHMS,
        note="(BII",
        details=(
            Detail("high_grade", "high grade", dangerous_from_s=0),
            Detail("mobitz_2", "Mobitz II", dangerous_from_s=0),
            Detail("two_to_one", "2:1", dangerous_from_s=5),
            Detail("wenckebach", "Wenckebach"),
        ),
    )
)
PAUSE = _add(
    Kind(
        "pause",
        "Pause",
        colour="#111111",
        rule="RR from {pause_s:g} s",
        beatless=True,
        details=(
            Detail("p_waves_go_on", "P waves go on"),
            Detail("ends_tachycardia", "ends a tachycardia"),
            Detail("in_af", "in AF"),
            Detail("in_flutter", "in flutter"),
            Detail("no_p_wave", "no P wave"),
        ),
    )
)
DOUBTFUL_FIBRILLATION = _add(
    Kind(
        "doubtful_fibrillation",
        "Artefact or fibrillation",
        colour="#b0621a",
        rule="cannot be told apart; counts as unreadable",
        spans=True,
        field="doubtful_fibrillation",
        episode=False,
        unreadable=True,
        beatless=True,
    )
)
AF = _rhythm(
    Kind(
        "af",
        "Atrial fibrillation",
        colour="#8250c4",
        rule="from {af_s:g} s",
        field="fibrillation",
        excludes=_OWN_RHYTHMS,
        no_pr=True,
        note="(AFIB",
    )
)
FLUTTER = _rhythm(
    Kind(
        "atrial_flutter",
        "Atrial flutter",
        colour="#5b3a8e",
        rule="regular atrial waves, with fixed or changing conduction",
        excludes=_OWN_RHYTHMS,
        no_pr=True,
        note="(AFL",
    )
)
SHORT_AF = _add(
    Kind(
        "short_af",
        "Short atrial fibrillation",
        colour="#b592e0",
        rule="under {af_s:g} s; not in the burden",
        episode=False,
    )
)
BIGEMINY = _add(
    Kind("bigeminy", "Bigeminy", colour="#d9608c", rule="every second beat V, from {pattern_beats}")
)
TRIGEMINY = _add(
    Kind("trigeminy", "Trigeminy", colour="#96502a", rule="every third beat V, from {pattern_beats}")
)
SUPRAVENTRICULAR_RUN = _add(
    Kind(
        "supraventricular_run",
        "Supraventricular run",
        colour="#00846b",
        rule="from {run_beats} S in a row, outside AF and flutter",
        markable=True,
        excludes=_OWN_RHYTHMS,
        label="S",
    )
)
JUNCTIONAL = _rhythm(
    Kind(
        "junctional_rhythm",
        "Junctional rhythm",
        colour="#5d7a1f",
        rule="marked by a person",
        only_marked=True,
        excludes=_OWN_RHYTHMS,
        no_pr=True,
        note="(NOD",
    )
)
OTHER_RHYTHM = _rhythm(
    Kind(
        "other_rhythm",
        "Other rhythm",
        colour="#6b6257",
        rule="marked by a person",
        only_marked=True,
        excludes=_OWN_RHYTHMS,
        note="(OTHER",
    )
)
PACED_RHYTHM = _rhythm(
    Kind(
        "paced_rhythm",
        "Paced rhythm",
        colour="#1a8fa3",
        rule="paced beats in a row",
        column="paced",
        note="(P",
        details=(Detail("atrial", "atrial"), Detail("ventricular", "ventricular"), Detail("dual", "dual")),
    )
)
TACHYCARDIA = _add(
    Kind(
        "tachycardia",
        "Tachycardia",
        colour="#dd8500",
        rule="above {tachycardia_bpm:g} bpm for {sustained_s:g} s",
    )
)
BRADYCARDIA = _add(
    Kind(
        "bradycardia",
        "Bradycardia",
        colour="#2f8fdc",
        rule="below {bradycardia_bpm:g} bpm for {sustained_s:g} s",
    )
)
UNREADABLE = _add(
    Kind(
        "unreadable",
        "Unreadable",
        colour="#7b8491",
        rule="left out of every figure",
        spans=True,
        markable=True,
        excludes=("ventricular_fibrillation", "silent", "doubtful_fibrillation"),
        unreadable=True,
        beatless=True,
        marks=(Mark("~", "unreadable", subtype=-1), Mark("~", "readable")),
    )
)
NO_P_WAVES = _add(
    Kind(
        "no_p_waves",
        "No P waves to be seen",
        colour="#b8bec7",
        rule="AV block cannot be judged",
        spans=True,
        episode=False,
        shown=False,
    )
)

# The kinds of episodes, and the kinds in the table of spans.
KINDS = {name: kind for name, kind in ALL_KINDS.items() if kind.episode}
SPAN_KINDS = {name: kind for name, kind in ALL_KINDS.items() if kind.spans}


@dataclass(frozen=True)
class Flag:
    """A figure of the summary that is over a limit of `Thresholds`. All are named by their fields.

    `figure` is the `measured` one after an `allowance`.
    """

    name: str
    title: str
    limit: str
    measured: str
    figure: str
    allowance: str = ""


_FLAGS = (
    Flag("long_pr", "Long PR", "long_pr_ms", "pr_ms", figure="pr_at_70_ms", allowance="the rate"),
    Flag("wide_qrs", "Wide QRS", "wide_qrs_ms", "qrs_ms", figure="qrs_ms"),
    Flag("long_qtc", "Long QTc", "long_qtc_ms", "qtc_ms", figure="narrow_qtc_ms", allowance="the wide QRS"),
)
FLAGS = {flag.name: flag for flag in _FLAGS}
