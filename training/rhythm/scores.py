"""Scores the networks through the C pass, record by record."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from qrsfast import evaluate
from qrsfast._native import _core
from qrsfast._native._core import RHYTHMS
from qrsfast.evaluation import Counts, compare_durations
from qrsfast.holter.spans import without

from .. import databases
from ..arrays import Array
from . import records
from .truth import Beats

WORST_SHOWN = 5


class Scores:
    """Counts for each measure and record, and the table of hand-held verdicts."""

    def __init__(self) -> None:
        self.counts: dict[str, dict[str, Counts]] = defaultdict(dict)
        self.verdicts = np.zeros((len(RHYTHMS), len(RHYTHMS)), int)
        self.mostly_unreadable = np.zeros(len(RHYTHMS), int)

    def add(self, database: str, names: Iterable[str], title: str | None = None) -> None:
        for name in names:
            if database == "cinc2017":
                case = records.hand_held(name)
                found = case.analysed()
                marked = RHYTHMS.index(str(case.rhythm))
                self.verdicts[marked, RHYTHMS.index(str(found.rhythm))] += 1
                unreadable_s = np.diff(found.spans["unreadable"]).sum()
                self.mostly_unreadable[marked] += 2 * unreadable_s > len(case.signal) / case.fs
            elif database == "resting":
                self._add_resting(name)
            elif database == "vfdb":
                cases = records.marked_af(name)
                marked_s = sum(len(case.signal) / case.fs for case in cases)
                found_s = sum(np.diff(case.analysed().spans["af"]).sum() for case in cases)
                counts = Counts(round(found_s), round(marked_s - found_s), 0)
                self.counts["AF time, vfdb, only its marked AF"][name] = counts
            elif database == "ltafdb":
                day = records.long_term(name)
                day = day.retimed(day.times[0])
                _, af = _core.rhythm_of_intervals(np.unique(np.round(day.times * 128).astype(np.int64)), 128)
                self._add_af(database, name, day, af)
            else:
                self._add_holter(database, name, title or database)

    def _add_holter(self, database: str, name: str, title: str) -> None:
        case = records.holter(database, name)
        found = case.analysed()
        notes = records.annotations(database, name)
        score = evaluate(
            notes.sample, found.peaks, case.fs, reference_labels=notes.symbol, test_labels=found.labels
        )
        assert score.supraventricular is not None
        assert case.beats is not None
        self.counts[f"S beats, {title}"][name] = score.supraventricular
        self._add_af(title, name, case.beats, found.spans["af"])
        flutter = compare_durations(case.beats.af_spans("L"), found.spans["atrial_flutter"])
        self.counts[f"Flutter time, {title}"][name] = flutter

    def _add_resting(self, name: str) -> None:
        case = records.resting(name)
        found = case.analysed()

        def count(measure: str, true: bool, called: bool) -> None:
            counts = Counts(int(true and called), int(true and not called), int(called and not true))
            self.counts[f"resting, {measure}"][name] = counts

        has_flutter = len(found.spans["atrial_flutter"]) > 0
        count("has flutter", case.rhythm == "flutter", has_flutter)
        if case.rhythm == "flutter":
            count("flutter is not called sinus", True, found.rhythm != "sinus")
        else:
            count("has AF", case.rhythm == "af", len(found.spans["af"]) > 0)
        if case.has_s is not None:
            count("has an S beat", case.has_s, "S" in found.labels)

    def _add_af(self, title: str, name: str, beats: Beats, found: Array) -> None:
        af = beats.af_spans()
        self.counts[f"AF time, {title}"][name] = compare_durations(af, without(found, beats.af_spans("L")))
        if title.startswith("mitdb"):
            self.counts[f"AF time, {title}, flutter as not AF"][name] = compare_durations(af, found)
            self.counts[f"AF time, {title}, flutter as AF"][name] = compare_durations(
                beats.af_spans("FL"), found
            )

    def gross(self, measure: str) -> tuple[float, float]:
        """Se and PPV in percent."""
        tp, fn, fp = np.sum([(c.tp, c.fn, c.fp) for c in self.counts[measure].values()], axis=0)
        return 100 * tp / (tp + fn), 100 * tp / (tp + fp)

    def f1(self, measure: str) -> float:
        tp, fn, fp = np.sum([(c.tp, c.fn, c.fp) for c in self.counts[measure].values()], axis=0)
        return float(2 * tp / max(2 * tp + fn + fp, 1))

    def f1_of_rhythms(self) -> Array:
        return np.asarray(
            2 * np.diag(self.verdicts) / (self.verdicts.sum(axis=0) + self.verdicts.sum(axis=1))
        )

    def show(self) -> None:
        print("Unless a row says otherwise, time in flutter is left out. svdb has no rhythm marks.")
        for measure, by_record in sorted(self.counts.items()):
            tp, fn, fp = np.array([(c.tp, c.fn, c.fp) for c in by_record.values()], float).T
            worst = [
                f"{list(by_record)[i]} -{fn[i]:.0f} +{fp[i]:.0f}" for i in np.argsort(-fn - fp)[:WORST_SHOWN]
            ]
            print(f"{measure}: Se {_gross_and_average(tp, tp + fn)}, PPV {_gross_and_average(tp, tp + fp)}")
            errors = f"F1 {self.f1(measure):.3f}, missed {fn.sum():.0f}, false {fp.sum():.0f}"
            print(f"    {errors}; most errors: {', '.join(worst)}")
        if self.verdicts.any():
            f1 = self.f1_of_rhythms()
            print(f"cinc2017, called {', '.join(RHYTHMS)}:")
            for rhythm, row, score in zip(RHYTHMS, self.verdicts, f1, strict=True):
                print(f"    {rhythm:<11}{''.join(f'{count:6}' for count in row)}   F1 {score:.3f}")
            shares = 100 * self.mostly_unreadable / self.verdicts.sum(axis=1)
            print(f"    mostly unreadable, % of each row: {', '.join(f'{share:.1f}' for share in shares)}")


def _gross_and_average(right: Array, of: Array) -> str:
    """The average is over the records in which the ratio is defined, as in EC57."""
    if not of.any():
        return "-"
    return f"{100 * right.sum() / of.sum():.1f} (average {100 * np.mean(right[of > 0] / of[of > 0]):.1f})"


def of_test_half() -> Scores:
    """For the final figures only: nothing may be chosen by them."""
    every = {path.stem for path in (databases.DATA / "mitdb").glob("*.atr")}
    scores = Scores()
    scores.add("mitdb", sorted(every - set(records.names("mitdb"))), "mitdb test half")
    return scores
