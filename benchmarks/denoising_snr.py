"""Prints the SNR gain of denoising on MIT-BIH, beside a Butterworth band-pass.

Usage: denoising_snr.py DATA_FOLDER
"""

import sys
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfiltfilt

import qrsfast

FS = 360


def butterworth(band_hz):
    return lambda x: sosfiltfilt(butter(4, band_hz, "bandpass", fs=FS, output="sos"), x)


FILTERS = {
    "`denoise`": lambda x: qrsfast.denoise(x, FS),
    "Butterworth": butterworth((1.17, 37.5)),
    "`denoise` from 0.5 Hz": lambda x: qrsfast.denoise(x, FS, band_hz=(0.5, 37.5)),
    "Butterworth from 0.5 Hz": butterworth((0.5, 37.5)),
}


def main(folder):
    recorded = {
        name: qrsfast.read(folder / "nstdb" / name, channels=[0]).signal[:, 0] for name in ("bw", "ma")
    }
    time = np.arange(len(recorded["bw"])) / FS
    noises = {f"{hz} Hz": np.sin(2 * np.pi * hz * time) for hz in (50, 60)} | recorded
    noises = {name: (noise - noise.mean()) / noise.std() for name, noise in noises.items()}
    # The filters are linear, so the error is the distortion of the ECG plus what is left of the noise.
    left = np.array([[apply(noise) for apply in FILTERS.values()] for noise in noises.values()])
    gains = []
    for header in sorted((folder / "mitdb").glob("*.hea")):
        # The records have wander of their own, whose removal must not count as an error.
        lead = qrsfast.read(header, channels=[0]).signal[:, 0]
        truth = sosfiltfilt(butter(2, 0.3, "highpass", fs=FS, output="sos"), lead)
        distortion = np.array([apply(truth) - truth for apply in FILTERS.values()]) / truth.std()
        gains.append(-10 * np.log10(np.mean((distortion + left) ** 2, axis=2)))
    print(f"| Noise | {' | '.join(FILTERS)} |\n|---{'|---' * len(FILTERS)}|")
    for name, row in zip(noises, np.mean(gains, axis=0), strict=True):
        print(f"| {name} | {' | '.join(f'{gain:.1f}' for gain in row)} |")
    print("\nThe noise alone is reduced by:")
    for name, row in zip(
        noises, -10 * np.log10(np.mean(left[..., 20 * FS : -20 * FS] ** 2, axis=2)), strict=True
    ):
        print(f"| {name} | {' | '.join(f'{gain:.1f}' for gain in row)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
