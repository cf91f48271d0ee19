"""Chang, Lee, Shin and Lee (1998): table 1, figures 4 and 5, and section V."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import butter, freqz, resample_poly, sosfiltfilt

import qrsfast
from qrsfast._native.methods import WAVELETS
from qrsfast.wavelet.filters import low_pass

from .data import FS, Databases, Signal, detector, errors, gross, mains
from .page import BLUE, COLOURS, INK, RED, Page, new_figure

PAPER_FS = 300
HERTZ = np.linspace(0, PAPER_FS / 2, 6001)
CLAIMED_BANDS_HZ = ("75–150", "37.5–75", "18.5–37.5", "9.5–18.5", "4.5–9.5", "2.5–4.5", "1.25–2.5")
EXCERPT_S = 300


def gain(name: str, scale: int) -> Signal:
    """Of the detail at scale 2^scale, over HERTZ."""
    h = low_pass(name).astype(np.float64) / np.sqrt(2)
    stages = [*[h] * (scale - 1), (-1) ** np.arange(len(h)) * h[::-1]]  # eq. 3
    responses = [freqz(taps, worN=HERTZ * 2**level, fs=PAPER_FS)[1] for level, taps in enumerate(stages)]
    return np.asarray(np.abs(np.prod(responses, axis=0)))


def qrs_energy_shares(databases: Databases) -> Signal:
    """By scale, the mean over the records of the share of the energy of their QRS complexes alone."""
    shares = []
    for record in (record.first(60) for record in databases.mitdb):
        complexes = np.zeros(len(record.signal))
        reach = round(0.06 * FS)
        for beat in record.beats[1:-1]:
            cut = record.signal[beat - reach : beat + reach]
            complexes[beat - reach : beat + reach] = cut - np.linspace(cut[0], cut[-1], len(cut))
        details = qrsfast.wavelet.decompose(resample_poly(complexes, PAPER_FS, FS), 7).details
        energies = np.array([np.sum(detail**2) for detail in details])
        shares.append(energies / energies.sum())
    return np.asarray(np.mean(shares, axis=0))


def bands(databases: Databases, page: Page) -> None:
    page.claim("The bands", "the bands of table 1; most of a QRS lies in 2² to 2⁵, and the most in 2³.")
    rows = []
    for scale, (claimed, share) in enumerate(
        zip(CLAIMED_BANDS_HZ, qrs_energy_shares(databases), strict=True), 1
    ):
        passed = HERTZ[gain("johnston24", scale) >= np.sqrt(0.5)]
        rows.append([f"2^{scale}", claimed, f"{passed[0]:.3g}–{passed[-1]:.3g}", f"{100 * share:.1f}"])
    page.table(["Scale", "Claimed, Hz", "Johnston's filter at −3 dB, Hz", "QRS energy on MIT-BIH, %"], rows)
    figure = new_figure(8, 5)
    panels = figure.subplots(len(WAVELETS), sharex=True, sharey=True)
    for axes, name in zip(panels, WAVELETS, strict=True):
        for scale, colour in zip((2, 3, 4, 5), COLOURS, strict=True):
            axes.semilogx(HERTZ[1:], gain(name, scale)[1:], color=colour, linewidth=1, label=f"$2^{scale}$")
        axes.set(ylabel=name, xlim=(1, PAPER_FS / 2))
    panels[0].legend(ncols=2, frameon=False, loc="upper left")
    panels[-1].set_xlabel("Frequency (Hz)")
    panels[-1].set_xticks([1, 2, 5, 10, 20, 50, 100], ["1", "2", "5", "10", "20", "50", "100"])
    page.figure("wavelet-bands", "Gain of the four scales at 300 Hz", figure, excerpt=False)
    hummed = qrsfast.synthetic.generate(10, PAPER_FS).signal + 0.2 * mains(60, 10 * PAPER_FS, PAPER_FS)
    figure = qrsfast.plot.scales(hummed, PAPER_FS, start_s=3, end_s=6)
    page.figure("wavelet-scales", "A synthetic ECG with 60 Hz hum, by scale", figure, excerpt=False)


def draw_removal() -> Figure:
    clean = qrsfast.synthetic.generate(30, PAPER_FS).signal
    time = np.arange(len(clean)) / PAPER_FS
    wander = 0.8 * np.sin(2 * np.pi * 0.3 * time)
    white = np.random.default_rng(0).normal(0, 0.15, len(clean))
    muscle = sosfiltfilt(butter(2, (15, 120), "bandpass", fs=PAPER_FS, output="sos"), white)
    noises = {
        "Wander": wander,
        "Muscle": muscle,
        "Hum and wander": wander + 0.2 * mains(60, len(clean), PAPER_FS),
    }
    shown = (time >= 12) & (time < 16)
    figure = new_figure(8, 4.4)
    panels = figure.subplots(len(noises), 2, sharex=True, sharey=True)
    for (before, after), (label, noise) in zip(panels, noises.items(), strict=True):
        noisy = clean + noise
        restored = qrsfast.denoise(noisy, PAPER_FS, rules="paper")
        beats = qrsfast.detect(noisy, PAPER_FS, "wavelet", rules="paper")
        beats = beats[shown[beats]]
        before.plot(time[shown], noisy[shown], color=INK, linewidth=0.6)
        before.plot(time[beats], noisy[beats], "o", color=RED, fillstyle="none")
        before.set_ylabel(label)
        after.plot(time[shown], restored[shown], color=BLUE, linewidth=0.8)
    for column, title in enumerate(("With the detected beats (mV)", "Denoised by the paper's tree")):
        panels[0, column].set_title(title, fontsize="medium")
        panels[-1, column].set_xlabel("Time (s)")
    return figure


def butterworth(band_hz: tuple[float, float]) -> Callable[[Signal], Signal]:
    return lambda x: sosfiltfilt(butter(4, band_hz, "bandpass", fs=PAPER_FS, output="sos"), x)


def removal(databases: Databases, page: Page) -> None:
    page.claim(
        "Noise removal", "mains hum and wander go with little distortion, and muscle noise stays in part."
    )
    filters: dict[str, Callable[[Signal], Signal]] = {
        "The paper's tree": lambda x: qrsfast.denoise(x, PAPER_FS, rules="paper"),
        "Tuned": lambda x: qrsfast.denoise(x, PAPER_FS),
        "Butterworth": butterworth((1.17, 37.5)),
        "Tuned, from 0.5 Hz": lambda x: qrsfast.denoise(x, PAPER_FS, band_hz=(0.5, 37.5)),
        "Butterworth from 0.5 Hz": butterworth((0.5, 37.5)),
    }
    length = EXCERPT_S * PAPER_FS

    def excerpt(signal: Signal) -> Signal:
        """Of unit power, at the paper's rate."""
        resampled = resample_poly(signal[: EXCERPT_S * FS], PAPER_FS, FS, padtype="line")
        return np.asarray((resampled - resampled.mean()) / resampled.std())

    def distortions(signal: Signal) -> Signal:
        # The records have wander of their own, whose removal must not count as an error.
        truth = excerpt(sosfiltfilt(butter(2, 0.3, "highpass", fs=FS, output="sos"), signal))
        return np.array([apply(truth) - truth for apply in filters.values()])

    def decibels_down(rest: Signal) -> Signal:
        return np.asarray(-10 * np.log10(np.mean(rest[..., 20 * PAPER_FS : -20 * PAPER_FS] ** 2, axis=-1)))

    noises = {f"{hertz} Hz": mains(hertz, length, PAPER_FS) for hertz in (50, 60)}
    noises |= {"Wander": excerpt(databases.noise("bw")), "Muscle noise": excerpt(databases.noise("ma"))}
    # The filters are linear, so the error is the distortion of the ECG plus what is left of the noise.
    left = {name: np.array([apply(noise) for apply in filters.values()]) for name, noise in noises.items()}
    recorded = np.array([distortions(record.signal) for record in databases.mitdb])
    simulated = distortions(qrsfast.synthetic.generate(EXCERPT_S, FS, noise_mv=0).signal)
    results = {f"{name}, lowered by": decibels_down(rest) for name, rest in left.items()}
    results["MIT-BIH over its distortion"] = decibels_down(recorded).mean(axis=0)
    results["A synthetic ECG over its distortion"] = decibels_down(simulated)
    results |= {
        f"{name}: SNR gain": decibels_down(recorded + rest).mean(axis=0) for name, rest in left.items()
    }
    rows = [[name, *(f"{decibels:.1f}" for decibels in row)] for name, row in results.items()]
    page.table(["dB", *filters], rows, name="denoising")
    page.figure(
        "wavelet-removal", "The paper's three cases, on a synthetic ECG", draw_removal(), excerpt=False
    )


def filters_compared(databases: Databases, page: Page) -> None:
    page.claim("The filters", "Johnston's is the best, and finds R well under mains hum and wander.")
    excerpts = [record.first(EXCERPT_S) for record in databases.mitdb]
    conditions = {
        "Whole records": databases.mitdb,
        "First 5 minutes": excerpts,
    }
    noises = {
        "with 0.2 mV of 60 Hz": 0.2 * mains(60, EXCERPT_S * FS, FS),
        "with 1 mV of wander": databases.noise("bw"),
        "with 0.2 mV of muscle noise": 0.2 * databases.noise("ma"),
    }
    conditions |= {label: [record.plus(noise) for record in excerpts] for label, noise in noises.items()}
    detectors = [detector("wavelet", "paper", name) for name in WAVELETS]
    rows = [
        [label, *(f"{errors(gross(record.score(detect) for record in records)):,}" for detect in detectors)]
        for label, records in conditions.items()
    ]
    page.table(["Errors on MIT-BIH", *WAVELETS], rows, name="wavelet-filters")


def run(databases: Databases, page: Page) -> None:
    page.text("## Wavelet: Chang, Lee, Shin and Lee (1998)")
    for experiment in (bands, removal, filters_compared):
        experiment(databases, page)
