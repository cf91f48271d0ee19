"""The waves that a synthetic ECG is drawn from."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

Wave = tuple[float, float, tuple[float, float, float]]

# A wave is a Gaussian: its time from R and its width in seconds, and its height in mV on three axes.
P = [(-0.16, 0.022, (0.13, 0.08, 0.03))]
ECTOPIC_P = [(-0.12, 0.018, (-0.08, -0.06, 0.04))]
QRS = [
    (-0.026, 0.008, (-0.12, 0.05, -0.05)),
    (0.0, 0.010, (1.2, 0.6, 0.3)),
    (0.027, 0.009, (-0.28, -0.4, 0.25)),
]
T = [(0.27, 0.048, (0.3, 0.2, -0.1))]
WIDE_QRS = [(0.0, 0.028, (-1.5, 0.9, 0.8)), (0.055, 0.022, (0.3, 0.35, -0.3))]
WIDE_T = [(0.29, 0.06, (0.5, -0.35, -0.25))]
# In sustained tachycardia QRS and T fill the cycle between them.
TACHYCARDIA_CYCLE = [(0.0, 0.038, (-1.4, 1.0, 0.7)), (0.14, 0.05, (0.7, -0.45, -0.4))]
PACED_QRS = [(0.0, 0.03, (-1.1, -1.2, 0.7)), (0.06, 0.025, (-0.35, -0.3, 0.3))]
PACED_T = [(0.31, 0.06, (0.4, 0.45, -0.25))]
SPIKE_MV = (1.5, -1.0, 0.8)
FLUTTER_CYCLE_S = 0.2
_FLUTTER_MV = (0.1, 0.07, -0.06)
_FIBRILLATION_HZ, _FIBRILLATION_MV = 5.0, 0.5


def at_rate(waves: list[Wave], rr_s: float) -> list[Wave]:
    """P and T close in on the QRS as the rate rises."""
    scale = min(np.sqrt(rr_s), 1.1)
    return [(scale * at, scale * width, height) for at, width, height in waves]


def weakened(waves: list[Wave], share: float) -> list[Wave]:
    return [(at, width, (share * x, share * y, share * z)) for at, width, (x, y, z) in waves]


def draw(time: NDArray[np.float64], waves: list[Wave]) -> NDArray[np.float64]:
    """The sum of waves on three axes."""
    centres, widths, heights = (np.array(column) for column in zip(*waves, strict=True))
    shape: NDArray[np.float64] = np.exp(-0.5 * ((time[:, None] - centres) / widths) ** 2) @ heights
    return shape


def flutter(time: NDArray[np.float64]) -> NDArray[np.float64]:
    """The atria's sawtooth on three axes."""
    phase = 2 * np.pi * time / FLUTTER_CYCLE_S
    return np.outer(np.sin(phase) + 0.35 * np.sin(2 * phase) + 0.1 * np.sin(3 * phase), _FLUTTER_MV)


def fibrillation(
    rng: np.random.Generator, time: NDArray[np.float64], duration_s: float
) -> NDArray[np.float64]:
    """An oscillation on three axes, whose frequency, height and shape wander from cycle to cycle."""
    knots = np.arange(0, time.max(initial=0) + 1, 0.25)

    def wander(spread: float) -> NDArray[np.float64]:
        return np.interp(time, knots, rng.normal(0, spread, len(knots)))

    phase = 2 * np.pi * _FIBRILLATION_HZ * time + np.interp(
        time, knots, rng.normal(0, 1, len(knots)).cumsum()
    )
    axes = []
    for _ in range(3):
        own = phase + rng.uniform(0, 6) + wander(0.5)
        axes.append(np.exp(wander(0.35)) * (np.sin(own) + wander(0.25) * np.sin(2 * own)))
    fade = np.clip(np.minimum(time, duration_s - time) / 0.1, 0, 1)
    wave: NDArray[np.float64] = _FIBRILLATION_MV * fade[:, None] * np.column_stack(axes)
    return wave
