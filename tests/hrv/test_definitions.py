"""Each measure against its formula, NeuroKit2 or SciPy."""

import itertools
from dataclasses import asdict

import numpy as np
import pytest

from qrsfast import hrv
from tests.hrv.made import lifelike, peaks_of, tones, with_ectopy

pytestmark = pytest.mark.filterwarnings("ignore:::neurokit2")


def test_time_domain_by_hand():
    found = hrv.from_intervals([800, 900, 900, 800] * 400 + [800])
    assert (found.nn_intervals, found.mean_nn_ms) == (1601, pytest.approx(850, abs=0.05))
    assert found.sdnn_ms == pytest.approx(50, abs=0.02)
    assert found.rmssd_ms == pytest.approx(100 / np.sqrt(2))
    assert found.pnn50_percent == pytest.approx(100 * 800 / 1601)
    assert found.triangular_index == 1601 / 801
    steps = hrv.from_intervals([500] * 599 + [750] * 400 + [1000] * 300)
    assert (steps.sdann_ms, steps.sdnn_index_ms) == (250, 0)


def test_exactly_50_ms_is_not_more_than_50_ms():
    assert hrv.measure(peaks_of([800, 850] * 50, 360), 360).pnn50_percent == 0


def test_agrees_with_neurokit2():
    import neurokit2 as nk

    rr = lifelike(1790)
    ours, theirs = hrv.from_intervals(rr), nk.hrv_time(peaks_of(rr), 1000).iloc[0]
    assert (ours.mean_nn_ms, ours.sdnn_ms, ours.rmssd_ms, ours.sdsd_ms, ours.pnn50_percent) == pytest.approx(
        (theirs.HRV_MeanNN, theirs.HRV_SDNN, theirs.HRV_RMSSD, theirs.HRV_SDSD, theirs.HRV_pNN50)
    )
    assert (ours.sdann_ms, ours.sdnn_index_ms) == pytest.approx(
        (theirs.HRV_SDANN5, theirs.HRV_SDNNI5), rel=0.01
    )
    assert ours.triangular_index == pytest.approx(theirs.HRV_HTI, rel=0.05)
    assert ours.sample_entropy == pytest.approx(nk.entropy_sample(rr, tolerance=0.2 * ours.sdnn_ms)[0])
    for alpha, boxes in ((ours.dfa_alpha1, range(4, 17)), (ours.dfa_alpha2, range(16, 65))):
        assert alpha == pytest.approx(nk.fractal_dfa(rr, scale=np.array(boxes), overlap=False)[0], abs=1e-3)


def test_the_powers_agree_with_welchs_method():
    from scipy import interpolate, signal

    rr = lifelike(1790)
    ends_s = np.cumsum(rr) / 1000
    even = interpolate.make_interp_spline(ends_s, rr, k=5)(np.arange(ends_s[0], ends_s[-1], 0.25))
    hertz, density = signal.welch(even, 4, nperseg=1200)
    lf, hf = (
        density[(low <= hertz) & (hertz < high)].sum() / 300 for low, high in ((0.04, 0.15), (0.15, 0.4))
    )
    found = hrv.from_intervals(rr)
    assert (found.lf_ms2, found.hf_ms2) == pytest.approx((lf, hf), rel=0.05)


def test_sd1_and_sd2_are_the_axes_of_the_poincare_plot():
    rr = lifelike(300)
    turned = np.column_stack([rr[:-1], rr[1:]]) @ np.array([[1, 1], [-1, 1]]) / np.sqrt(2)
    found = hrv.from_intervals(rr)
    assert (found.sd1_ms, found.sd2_ms) == pytest.approx(turned.std(axis=0, ddof=1))


@pytest.mark.parametrize(("count", "step_ms"), [(300, 1), (2100, 1e-6), (2100, 4)])
def test_sample_entropy_counts_all_pairs(count, step_ms):
    rr = step_ms * np.rint(np.random.default_rng(1).normal(800, 40, count) / step_ms)
    close = np.abs(rr[:, None] - rr) <= 0.2 * rr.std(ddof=1)
    in_two = np.triu(close[:-2, :-2] & close[1:-1, 1:-1], 1)
    expected = np.log(in_two.sum() / (in_two & close[2:, 2:]).sum())
    assert hrv.from_intervals(rr).sample_entropy == pytest.approx(expected)


def test_tinn_is_the_base_of_the_best_triangle():
    rng = np.random.default_rng(0)
    assert hrv.from_intervals(rng.triangular(700, 780, 1000, 20_000)).tinn_ms == pytest.approx(300, abs=16)
    rr = rng.normal(800, 30, 2000)
    counts = np.bincount((rr * 0.128).astype(int), minlength=140)
    peak = counts.argmax()

    def misfit(feet):
        return np.sum((counts - np.interp(range(140), [feet[0], peak, feet[1]], [0, counts[peak], 0])) ** 2)

    low, high = min(itertools.product(range(70, peak), range(peak + 1, 140)), key=misfit)
    found = hrv.from_intervals(rr)
    assert (found.tinn_ms, found.triangular_index) == ((high - low) / 0.128, 2000 / counts[peak])


@pytest.mark.parametrize("fs", [100, 128, 130, 200, 250, 360, 1000])
def test_the_triangular_index_does_not_depend_on_the_rate(fs):
    peaks = peaks_of(np.random.default_rng(0).normal(850, 50, 40_000), fs)
    expected = 50 * np.sqrt(2 * np.pi) * 0.128
    assert hrv.measure(peaks, fs).triangular_index == pytest.approx(expected, rel=0.04)
    listed = np.rint(np.diff(peaks[:20_000]) * 1000 / fs)
    assert hrv.from_intervals(listed).triangular_index == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("mean_ms", [500, 850, 1300])
def test_a_sine_has_half_its_squared_amplitude_as_power(mean_ms):
    found = hrv.from_intervals(tones(900, mean_ms, slow_ms=40))
    assert (found.vlf_ms2, found.lf_ms2, found.hf_ms2) == pytest.approx((800, 450, 200), rel=0.04)
    assert found.total_power_ms2 == pytest.approx(found.sdnn_ms**2, rel=0.02)
    assert (found.lf_hf_ratio, found.lf_nu, found.hf_nu) == pytest.approx((2.25, 69.2, 30.8), rel=0.04)


@pytest.mark.parametrize("slow_ms", [0, 60])
@pytest.mark.parametrize(("gaps", "ectopy"), [(1, 0), (0, 0.05), (1, 0.05), (5, 0), (11, 0)])
def test_gaps_and_ectopy_leave_the_powers(gaps, ectopy, slow_ms):
    """55 s are missing from each window, in one gap or several."""
    peaks, labels = with_ectopy(peaks_of(tones(1800, slow_ms=slow_ms)), ectopy)
    kept = (peaks / 1000 + 100) % (300 / gaps) > 55 / gaps if gaps else slice(None)
    found = hrv.measure(peaks[kept], 1000, labels=labels[kept])
    assert (found.lf_ms2, found.hf_ms2) == pytest.approx((450, 200), rel=0.1)


def test_ectopy_leaves_the_powers_of_noise():
    peaks = peaks_of(lifelike(3600))
    moved, labels = with_ectopy(peaks, 0.05)
    whole, found = hrv.measure(peaks, 1000), hrv.measure(moved, 1000, labels=labels)
    assert (found.lf_ms2, found.hf_ms2) == pytest.approx((whole.lf_ms2, whole.hf_ms2), rel=0.05)


@pytest.mark.parametrize(
    ("seconds", "absent"),
    [
        (80, "sdann triangular lf hf vlf total sdnn tinn dfa sample"),
        (200, "sdann triangular lf hf vlf total sdnn tinn dfa"),
        (300, "sdann triangular sdnn tinn"),
        (900, "triangular tinn"),
        (1250, ""),
    ],
)
def test_a_measure_is_none_where_the_intervals_are_too_few(seconds, absent):
    measures = asdict(hrv.from_intervals(tones(seconds), correct=True))
    assert {name.partition("_")[0] for name, value in measures.items() if value is None} == {
        *absent.split(),
        "ulf",
        "turbulence",
    }


@pytest.mark.parametrize("count", [0, 1, 2, 50])
def test_under_a_minute_gives_only_the_count(count):
    assert hrv.from_intervals([800.0] * count) == hrv.HRV(count)
    assert hrv.measure(np.arange(count) * 800, 1000) == hrv.HRV(max(count - 1, 0))


def test_a_rhythm_without_variability_has_no_ratios_or_exponents():
    found = hrv.measure(np.arange(2000) * 301, 360)
    assert (found.sdnn_ms, found.rmssd_ms, found.total_power_ms2) == pytest.approx((0, 0, 0), abs=1e-9)
    assert (found.lf_hf_ratio, found.lf_nu, found.dfa_alpha1, found.sample_entropy) == (None,) * 4


def test_a_faster_heart_scales_the_bands_and_lengths():
    rr = lifelike(1300)
    human = hrv.from_intervals(rr)
    for mouse in (
        hrv.measure(peaks_of(rr), 7000, species="mouse"),
        hrv.from_intervals(rr / 7, species="mouse"),
    ):
        assert (49 * mouse.vlf_ms2, 49 * mouse.hf_ms2, 7 * mouse.sdann_ms) == pytest.approx(
            (human.vlf_ms2, human.hf_ms2, human.sdann_ms), rel=1e-3
        )
        assert 7 * mouse.tinn_ms == pytest.approx(human.tinn_ms, abs=8)
        assert mouse.pnn50_percent is None
