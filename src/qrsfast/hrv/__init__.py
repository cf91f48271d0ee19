"""Heart rate variability from beats or from RR intervals, with or without an ECG. docs/hrv.md defines it."""

from numpy.typing import ArrayLike

from .._native.species import HUMAN
from ._artefacts import artefacts_in, without_artefacts
from ._even import heart_rate_of, with_trend
from ._inputs import Beats, series_of
from ._measures import measure_series, measure_windows
from ._results import HRV, Artefact, HeartRate, Window
from ._series import Series, as_intervals, as_seconds, series_of_intervals
from ._spectrum import OwnBands

__all__ = [
    "HRV",
    "Artefact",
    "HeartRate",
    "Window",
    "find_artefacts",
    "from_intervals",
    "heart_rate",
    "measure",
    "windows",
    "windows_from_intervals",
]


def _prepared(series: Series, correct: bool, detrend: float | None = None) -> Series:
    series = without_artefacts(series) if correct else series
    return series if detrend is None else with_trend(series, detrend)


def _windows(series: Series, window_s: float, step_s: float | None, bands: OwnBands | None) -> list[Window]:
    window_s = as_seconds(window_s, "window_s")
    step_s = window_s if step_s is None else as_seconds(step_s, "step_s")
    return measure_windows(series, window_s, step_s, bands)


def measure(
    peaks: Beats,
    fs: float | None = None,
    *,
    labels: ArrayLike | None = None,
    correct: bool = False,
    pause_s: float | None = None,
    species: str = HUMAN,
    bands: OwnBands | None = None,
    detrend: float | None = None,
) -> HRV:
    """Measure the variability of the normal-to-normal (NN) intervals between beats.

    Parameters
    ----------
    peaks
        The sample of each beat, in rising order. Or the `Result` of `analyze`, or its folder with its edits,
        of which only sinus rhythm counts. Or a file of RR intervals or beats.
    fs
        Sampling rate in Hz, of peaks.
    labels
        A letter for each peak. Only intervals between two normal beats count: N, or WFDB's L, R and B.
        Without labels all are N. Labels cannot show AF or pacing, so pass a `Result` whole.
    correct
        Also leave out the intervals that `find_artefacts` lists, and count them in `artefacts`.
    pause_s
        An interval of this length or more is a pause or a gap in the recording, and does not count.
        By default 2 s for a human, and as in `analyze` for an animal.
    species
        As for `detect`. A faster heart has bands that much higher, and needs that much less time.
    bands
        Edges in Hz for any of "ulf", "vlf", "lf" and "hf", such as `{"hf": (0.24, 1.04)}` for infants.
    detrend
        Remove the slow trend by smoothness priors with this λ. 500 takes out what is slower than 0.035 Hz.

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
    >>> qrsfast.hrv.measure(qrsfast.analyze(ecg.signal, ecg.fs)).nn_time_percent > 80
    True
    """
    return measure_series(_prepared(series_of(peaks, fs, labels, pause_s, species), correct, detrend), bands)


def from_intervals(
    rr_ms: ArrayLike,
    *,
    correct: bool = False,
    pause_s: float | None = None,
    species: str = HUMAN,
    bands: OwnBands | None = None,
    detrend: float | None = None,
) -> HRV:
    """Measure the variability of consecutive RR intervals.

    Parameters
    ----------
    rr_ms
        The intervals in milliseconds. NaN stands for one that is missing or must not count.
    correct, pause_s, species, bands, detrend
        As for `measure`.

    Returns
    -------
    The measures, each None where the intervals are too few for it.

    Examples
    --------
    >>> from_intervals([800, 840] * 50).rmssd_ms
    40.0
    """
    return measure_series(_prepared(series_of_intervals(rr_ms, pause_s, species), correct, detrend), bands)


def windows(
    peaks: Beats,
    fs: float | None = None,
    *,
    labels: ArrayLike | None = None,
    window_s: float = 300,
    step_s: float | None = None,
    correct: bool = False,
    pause_s: float | None = None,
    species: str = HUMAN,
    bands: OwnBands | None = None,
    detrend: float | None = None,
) -> list[Window]:
    """Measure the variability in each window of a recording.

    Parameters
    ----------
    peaks, fs, labels, correct, pause_s, species, bands, detrend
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
    series = _prepared(series_of(peaks, fs, labels, pause_s, species), correct, detrend)
    return _windows(series, window_s, step_s, bands)


def windows_from_intervals(
    rr_ms: ArrayLike,
    *,
    window_s: float = 300,
    step_s: float | None = None,
    correct: bool = False,
    pause_s: float | None = None,
    species: str = HUMAN,
    bands: OwnBands | None = None,
    detrend: float | None = None,
) -> list[Window]:
    """Measure the variability in each window of a list of RR intervals.

    Parameters
    ----------
    rr_ms, correct, pause_s, species, bands, detrend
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
    series = _prepared(series_of_intervals(rr_ms, pause_s, species), correct, detrend)
    return _windows(series, window_s, step_s, bands)


def heart_rate(
    peaks: Beats,
    fs: float | None = None,
    *,
    labels: ArrayLike | None = None,
    step_s: float | None = None,
    correct: bool = False,
    pause_s: float | None = None,
    species: str = HUMAN,
) -> HeartRate:
    """The rate of the sinus rhythm, beat by beat or at even times.

    Parameters
    ----------
    peaks, fs, labels, correct, pause_s, species
        As for `measure`.
    step_s
        The time between points, from 0 s on. They lie on straight lines between the NN intervals, and are NaN
        in a gap of over 15 s. By default there is a point at each interval's end, NaN unless it is NN.

    Returns
    -------
    `time_s` and `bpm`, as arrays.

    Examples
    --------
    >>> heart_rate([0, 1000, 1500, 2500], 1000).bpm.tolist()
    [60.0, 120.0, 60.0]
    >>> heart_rate([0, 1000, 1500, 2500], 1000, step_s=0.5).bpm.tolist()
    [nan, nan, 60.0, 120.0, 90.0, 60.0]
    """
    series = _prepared(series_of(peaks, fs, labels, pause_s, species), correct)
    return heart_rate_of(series, None if step_s is None else as_seconds(step_s, "step_s"))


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
