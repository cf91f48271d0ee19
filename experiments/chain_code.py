"""Yun, Lee and Lee: the portraits, figure 5, and the claims against cross-correlation."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.signal import detrend
from scipy.stats import mannwhitneyu

import qrsfast
from qrsfast.chaincode import _codes, _monitor, _portrait

from .data import FS, Beats, Databases, Record, Signal, mains
from .page import BLUE, COLOURS, GREY, INK, RED, Page, new_figure

RECORDS = ("102", "106", "119", "200", "208", "210", "228", "233")
SCORES = ("The paper's sum", "Divided sum", "Cross-correlation", "Detrended cross-correlation")
SHIFTS_MS = (0, 8, 17, 33)
WANDERS_MV = (0, 1, 3)
HUMS_MV = (0.2, 1)
GAINS = (0.25, 0.5, 2, 4)
TEMPLATE_BEATS = 16


def usual_beats_and_pvcs(record: Record) -> tuple[Beats, NDArray[np.bool_]]:
    """Their samples, and which are the PVCs."""
    kept = np.isin(record.symbols, ["/" if record.name == "102" else "N", "V"])
    return record.samples[kept], record.symbols[kept] == "V"


def standardised(rows: NDArray[np.float32]) -> NDArray[np.float32]:
    centred = rows - rows.mean(axis=1, keepdims=True)
    return np.asarray(centred / np.linalg.norm(centred, axis=1, keepdims=True))


def match(record: Record, disturbed: Signal, marks: Beats) -> list[Signal]:
    """The SCORES of each beat, against the template that the monitor makes from the undisturbed record."""
    first = usual_beats_and_pvcs(record)[0][:TEMPLATE_BEATS]
    shape = _monitor.dominant_shape(first, _portrait.windows(record.signal, FS, first))
    if shape is None:
        raise ValueError(f"the first beats of record {record.name} give no template")
    template, rows = _codes.encode_rows(shape[None]), _portrait.windows(disturbed, FS, marks)
    codes = _codes.encode_rows(rows, template.threshold)
    return [
        qrsfast.chaincode.correlate(template, codes, raw=True),
        qrsfast.chaincode.correlate(template, codes),
        (standardised(rows) @ standardised(shape[None])[0]).astype(np.float64),
        (standardised(detrend(rows)) @ standardised(detrend(shape[None]))[0]).astype(np.float64),
    ]


def auc(higher: Signal, lower: Signal) -> float:
    """The chance that one of the first outscores one of the second."""
    return float(mannwhitneyu(higher, lower).statistic / (len(higher) * len(lower)))


def aucs(record: Record, shift_ms: int, noise: Signal, rng: np.random.Generator) -> list[float]:
    """For each score, the chance that a usual beat outscores a PVC."""
    peaks, pvc = usual_beats_and_pvcs(record)
    shift = round(shift_ms * FS / 1000)
    marks = np.clip(peaks + rng.integers(-shift, shift + 1, len(peaks)), 0, len(record.signal) - 1)
    return [auc(s[~pvc], s[pvc]) for s in match(record, record.signal + noise, marks)]


def draw_portraits() -> Figure:
    ecg = qrsfast.synthetic.generate(20, FS, events=[("trigeminy", 10, 20)])
    wander = 0.6 * np.sin(2 * np.pi * 0.2 * np.arange(len(ecg.signal)) / FS)
    normal = ecg.peaks[1:7]
    cases = {
        "Normal": (ecg.signal, normal),
        "Half the size": (ecg.signal / 2, normal),
        "Wander": (ecg.signal + wander, normal),
        "PVC": (ecg.signal, ecg.peaks[ecg.labels == "V"][:-1]),
    }
    figure = new_figure(10, 3.1)
    for axes, (title, (signal, peaks)) in zip(
        figure.subplots(1, 4, sharex=True, sharey=True), cases.items(), strict=True
    ):
        rows = _portrait.windows(signal, FS, peaks).T + signal[peaks]
        axes.plot(rows[: -_portrait.LAG], rows[_portrait.LAG :], color=BLUE, linewidth=0.6)
        axes.axline((0, 0), slope=1, color=GREY, linestyle="--", linewidth=0.8)
        axes.set(xlabel="x(t), mV", aspect="equal")
        axes.set_title(title, fontsize="medium")
    figure.axes[0].set_ylabel("x(t + 20 ms)")
    return figure


def portraits(databases: Databases, page: Page) -> None:
    page.claim("The portraits", "a QRS is the largest loop, and wander only slides it along the diagonal.")
    page.figure("chain-portraits", "Portraits of a synthetic ECG", draw_portraits(), excerpt=False)
    record = databases.record("119")
    figure = qrsfast.plot.phase_portrait(record.signal, FS, record.beats, start_s=0, end_s=10)
    page.figure("chain-119", "Normal beats and PVCs of record 119", figure, excerpt=True)


def paced(databases: Databases, page: Page) -> None:
    page.claim("Paced beats against PVCs", "on record 102 the score drops at a PVC (figure 5).")
    record = databases.record("102")
    peaks, pvc = usual_beats_and_pvcs(record)
    scores = dict(zip(SCORES, match(record, record.signal, peaks), strict=True))
    page.table(
        [
            "Score",
            f"Median of {(~pvc).sum():,} paced beats",
            f"Highest of {pvc.sum()} PVCs",
            "Paced beats below that",
        ],
        [
            [name, f"{np.median(s[~pvc]):.3g}", f"{s[pvc].max():.3g}", (s[~pvc] <= s[pvc].max()).sum()]
            for name, s in scores.items()
        ],
        name="chain-paced",
    )
    time_s = peaks[pvc][-1] / FS
    figure = qrsfast.plot.beats(record.signal, FS, peaks, start_s=max(time_s - 5, 0), end_s=time_s + 5)
    axes = figure.axes[0].twinx()
    for name, colour in zip(SCORES[1:], COLOURS, strict=False):  # those that are at most 1
        axes.plot(peaks / FS, scores[name], "s:", color=colour, markersize=4, label=name)
    axes.set(ylabel="Score", ylim=(-1.05, 1.05))
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    page.figure("chain-102-strip", "The last PVC of record 102", figure, excerpt=True)
    figure = new_figure(8, 3.4)
    for axes, name in zip(figure.subplots(2, sharex=True), SCORES[::3], strict=True):
        axes.plot(peaks[~pvc] / FS / 60, scores[name][~pvc], ".", color=INK, markersize=1.5, label="paced")
        axes.plot(peaks[pvc] / FS / 60, scores[name][pvc], "o", color=RED, label="PVC")
        axes.set_ylabel(name.replace(" cross", "\ncross"))
    axes.set_xlabel("Time (min)")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    page.figure("chain-102", "The score of each beat of record 102", figure, excerpt=True)


def auc_cells(by_record: Signal) -> list[str]:
    return [f"{column.mean():.3f} ({column.min():.3f})" for column in by_record.T]


def robustness(databases: Databases, page: Page) -> None:
    page.claim("Shifts, wander and hum", "it withstands them better than cross-correlation.")
    records = [databases.record(name) for name in RECORDS]
    wander = databases.noise("bw")
    rng = np.random.default_rng(0)

    def under(shift_ms: int, noise: Signal) -> Signal:
        return np.array([aucs(record, shift_ms, noise, rng) for record in records])

    by_shift = [under(ms, 0 * wander) for ms in SHIFTS_MS]
    by_wander = [by_shift[0], *(under(0, mv * wander) for mv in WANDERS_MV[1:])]
    results = {"As recorded": by_shift[0]}
    results |= {f"Marks moved by up to {ms} ms": r for ms, r in zip(SHIFTS_MS, by_shift, strict=True) if ms}
    results |= {f"Wander of {mv} mV RMS": r for mv, r in zip(WANDERS_MV, by_wander, strict=True) if mv}
    results |= {f"60 Hz of {mv} mV RMS": under(0, mv * mains(60, len(wander), FS)) for mv in HUMS_MV}
    rows = [[label, *auc_cells(result)] for label, result in results.items()]
    page.table(["Mean AUC (lowest)", *SCORES], rows, name="chain-noise")
    figure = new_figure(8, 3.2)
    shifted, wandering = figure.subplots(1, 2, sharey=True)
    for column, name in enumerate(SCORES):
        shifted.plot(
            SHIFTS_MS, [result[:, column].mean() for result in by_shift], "o-", color=COLOURS[column]
        )
        means = [result[:, column].mean() for result in by_wander]
        wandering.plot(WANDERS_MV, means, "o-", color=COLOURS[column], label=name)
    shifted.set(xlabel="Largest shift of the mark (ms)", ylabel="Mean AUC")
    wandering.set(xlabel="Added wander (mV RMS)")
    wandering.legend(frameon=False, loc="lower left")
    page.figure("chain-claims", "Telling PVCs from the usual beats of eight records", figure, excerpt=False)


def amplitude(databases: Databases, page: Page) -> None:
    page.claim(
        "Amplitude", "a beat of the usual shape but a very different size is told apart (figures 7 and 11)."
    )
    results: dict[float, list[list[float]]] = {gain: [] for gain in GAINS}
    for record in map(databases.record, RECORDS):
        peaks, pvc = usual_beats_and_pvcs(record)
        usual = peaks[~pvc]
        as_recorded = match(record, record.signal, usual)
        for gain in GAINS:
            scaled = match(record, gain * record.signal, usual)
            results[gain].append(list(map(auc, as_recorded, scaled)))
    rows = [[f"{gain:g} times the size", *auc_cells(np.array(results[gain]))] for gain in GAINS]
    page.table(["Mean AUC (lowest)", *SCORES], rows, name="chain-amplitude")


def run(databases: Databases, page: Page) -> None:
    page.text("## Chain code: Yun, Lee and Lee")
    for experiment in (portraits, paced, robustness, amplitude):
        experiment(databases, page)
