"""The kinds of episodes. All that storage, the report and the commands know of a kind is its row here."""

from dataclasses import dataclass

from .thresholds import Thresholds

__all__: list[str] = []


@dataclass(frozen=True)
class Mark:
    """A WFDB annotation."""

    symbol: str
    note: str = ""
    subtype: int = 0


@dataclass(frozen=True)
class Kind:
    """A kind of episode.

    Attributes
    ----------
    name : as in `Episode.kind`
    rank : its place in the report, the worst being 0
    rule : what makes one, as a format of the fields of `Thresholds`
    marks : the WFDB annotations at its start and end, if it has any
    label : the label of its beats, if it is a run; runs are compared by beats, others by duration
    beatless : whether it stands for the lack of beats, so that a rate says nothing of it
    """

    name: str
    title: str
    colour: str
    rank: int
    rule: str = ""
    marks: tuple[Mark, Mark] | None = None
    label: str | None = None
    beatless: bool = False

    def rule_with(self, thresholds: Thresholds) -> str:
        return self.rule.format_map(vars(thresholds))


VENTRICULAR_FIBRILLATION = Kind(
    "ventricular_fibrillation",
    "Ventricular fibrillation",
    colour="#7a0c2e",
    rank=0,
    rule="or flutter; holds no beats",
    marks=(Mark("["), Mark("]")),
    beatless=True,
)
VENTRICULAR_RUN = Kind(
    "ventricular_run",
    "Ventricular run",
    colour="#c4202b",
    rank=2,
    rule="from {run_beats} V in a row",
    label="V",
)
PAUSE = Kind("pause", "Pause", colour="#111111", rank=3, rule="RR from {pause_s:g} s", beatless=True)
BIGEMINY = Kind(
    "bigeminy", "Bigeminy", colour="#d9608c", rank=5, rule="every second beat V, from {pattern_beats}"
)
TRIGEMINY = Kind(
    "trigeminy", "Trigeminy", colour="#96502a", rank=6, rule="every third beat V, from {pattern_beats}"
)
AF = Kind(
    "af",
    "Atrial fibrillation",
    colour="#8250c4",
    rank=7,
    rule="from {af_s:g} s",
    marks=(Mark("+", "(AFIB"), Mark("+", "(N")),
)
SUPRAVENTRICULAR_RUN = Kind(
    "supraventricular_run",
    "Supraventricular run",
    colour="#00846b",
    rank=8,
    rule="from {run_beats} S in a row, outside AF",
    label="S",
)
TACHYCARDIA = Kind(
    "tachycardia",
    "Tachycardia",
    colour="#dd8500",
    rank=9,
    rule="above {tachycardia_bpm:g} bpm for {sustained_s:g} s",
)
BRADYCARDIA = Kind(
    "bradycardia",
    "Bradycardia",
    colour="#2f8fdc",
    rank=10,
    rule="below {bradycardia_bpm:g} bpm for {sustained_s:g} s",
)
UNREADABLE = Kind(
    "unreadable",
    "Unreadable",
    colour="#7b8491",
    rank=11,
    rule="left out of every figure",
    marks=(Mark("~", "unreadable", subtype=-1), Mark("~", "readable")),
    beatless=True,
)

_EPISODES = (
    VENTRICULAR_FIBRILLATION,
    VENTRICULAR_RUN,
    PAUSE,
    BIGEMINY,
    TRIGEMINY,
    AF,
    SUPRAVENTRICULAR_RUN,
    TACHYCARDIA,
    BRADYCARDIA,
    UNREADABLE,
)
# By name, worst first.
KINDS = {kind.name: kind for kind in sorted(_EPISODES, key=lambda kind: kind.rank)}

# These are unreadable spans and no episodes of their own, but are shown like the kinds above.
SILENT = Kind(
    "silent",
    "Possible asystole",
    colour="#0b5563",
    rank=1,
    rule="no QRS; counts as unreadable",
    beatless=True,
)
DOUBTFUL_FIBRILLATION = Kind(
    "doubtful_fibrillation",
    "Artefact or fibrillation",
    colour="#b0621a",
    rank=4,
    rule="cannot be told apart; counts as unreadable",
    beatless=True,
)
