"""Heart rate variability from beats or from RR intervals, with or without an ECG. docs/hrv.md defines it."""

from numpy.typing import ArrayLike

from .._native.species import HUMAN
from ._artefacts import artefacts_in, without_artefacts
from ._measures import measure_series, measure_windows
from ._results import HRV, Artefact, Window
from ._series import Series, as_intervals, as_seconds, series_of_intervals, series_of_peaks

__all__ = [
    "HRV",
    "Artefact",
    "Window",
    "find_artefacts",
    "from_intervals",
    "measure",
    "windows",
    "windows_from_intervals",
]


def _corrected(series: Series, correct: bool) -> Series:
    return without_artefacts(series) if correct else series


def _windows(series: Series, window_s: float, step_s: float | None) -> list[Window]:
    window_s = as_seconds(window_s, "window_s")
    return measure_windows(series, window_s, window_s if step_s is None else as_seconds(step_s, "step_s"))


def measure(
    peaks: ArrayLike,
    fs: float,
    *,
    labels: ArrayLike | None = None,
    correct: bool = False,
    pause_s: float | None = None,
    species: str = HUMAN,
) -> HRV:
    """Measure the variability of the normal-to-normal (NN) intervals between beats.

    Parameters
    ----------
    peaks
        The sample of each beat, in rising order.
    fs
        Sampling rate in Hz.
    labels
        A letter for each beat. Only intervals between two beats labelled "N" count. Without labels all are N.
    correct
        Also leave out the intervals that `find_artefacts` lists, and count them in `artefacts`.
    pause_s
        An interval of this length or more is a pause or a gap in the recording, and does not count.
        By default 2 s for a human, and as in `analyze` for an animal.
    species
        As for `detect`. A faster heart has bands that much higher, and needs that much less time.

    Returns
    -------
    The measures, each None where the intervals are too few for it.

    Examples
    --------
    >>> import qrsfast
    >>> ecg = qrsfast.synthetic.generate(300, 250, rate_bpm=60, ectopy=0.03)
    >>> hrv = qrsfast.hrv.measure(ecg.peaks, ecg.fs, labels=ecg.labels)
    >>> 20 < hrv.rmssd_ms < 30, hrv.sdann_ms
    (True, None)
    """
    return measure_series(_corrected(series_of_peaks(peaks, fs, labels, pause_s, species), correct))


def from_intervals(
    rr_ms: ArrayLike, *, correct: bool = False, pause_s: float | None = None, species: str = HUMAN
) -> HRV:
    """Measure the variability of consecutive RR intervals.

    Parameters
    ----------
    rr_ms
        The intervals in milliseconds. NaN stands for one that is missing or must not count.
    correct, pause_s, species
        As for `measure`.

    Returns
    -------
    The measures, each None where the intervals are too few for it.

    Examples
    --------
    >>> from_intervals([800, 840] * 50).rmssd_ms
    40.0
    """
    return measure_series(_corrected(series_of_intervals(rr_ms, pause_s, species), correct))


def windows(
    peaks: ArrayLike,
    fs: float,
    *,
    labels: ArrayLike | None = None,
    window_s: float = 300,
    step_s: float | None = None,
    correct: bool = False,
    pause_s: float | None = None,
    species: str = HUMAN,
) -> list[Window]:
    """Measure the variability in each window of a recording.

    Parameters
    ----------
    peaks, fs, labels, correct, pause_s, species
        As for `measure`.
    window_s
        The length of a window. The first starts at sample 0; a partial one at the end is left out.
    step_s
        From the start of one window to the next; by default `window_s`.

    Returns
    -------
    An `HRV` with `start_s` and `end_s` for each window. `pandas.DataFrame` takes the list as it is.

    Examples
    --------
    >>> [(w.start_s, w.mean_nn_ms) for w in windows(range(0, 600_000, 800), 1000)]
    [(0.0, 800.0), (300.0, 800.0)]
    """
    return _windows(
        _corrected(series_of_peaks(peaks, fs, labels, pause_s, species), correct), window_s, step_s
    )


def windows_from_intervals(
    rr_ms: ArrayLike,
    *,
    window_s: float = 300,
    step_s: float | None = None,
    correct: bool = False,
    pause_s: float | None = None,
    species: str = HUMAN,
) -> list[Window]:
    """Measure the variability in each window of a list of RR intervals.

    Parameters
    ----------
    rr_ms, correct, pause_s, species
        As for `from_intervals`.
    window_s, step_s
        As for `windows`. The first window starts with the first interval.

    Returns
    -------
    An `HRV` with `start_s` and `end_s` for each window.

    Examples
    --------
    >>> len(windows_from_intervals([800, 840] * 400, window_s=120, step_s=60))
    10
    """
    return _windows(_corrected(series_of_intervals(rr_ms, pause_s, species), correct), window_s, step_s)


def find_artefacts(rr_ms: ArrayLike) -> list[Artefact]:
    """List the intervals that `correct=True` leaves out: those of ectopic, false and missed beats.

    Parameters
    ----------
    rr_ms
        Consecutive intervals in milliseconds; for peaks, `np.diff(peaks) * 1000 / fs`.

    Returns
    -------
    The artefacts in order.

    Examples
    --------
    >>> find_artefacts([800] * 10 + [1600] + [800] * 10)
    [Artefact(index=10, kind='missed', rr_ms=1600.0, expected_ms=800.0)]
    """
    return artefacts_in(as_intervals(rr_ms))
