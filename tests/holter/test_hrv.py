from dataclasses import asdict

import numpy as np
import pytest

from tests.holter.made import from_intervals


def hrv(*arguments, **options):
    return from_intervals(*arguments, **options).summary.hrv


def modulated(seconds, mean_s, lf_s, hf_s):
    time, rr = 0, []
    while time < seconds:
        rr.append(mean_s + lf_s * np.sin(2 * np.pi * 0.1 * time) + hf_s * np.sin(2 * np.pi * 0.25 * time))
        time += rr[-1]
    return np.array(rr)


def test_time_domain_by_hand():
    found = hrv([0.8, 0.9, 0.9, 0.8] * 400 + [0.8])
    assert (found.nn_intervals, found.mean_nn_ms) == (1601, pytest.approx(850, abs=0.05))
    assert found.sdnn_ms == pytest.approx(50, abs=0.02)
    assert (found.rmssd_ms, found.pnn50_percent) == pytest.approx((100 / np.sqrt(2), 50))
    assert found.triangular_index == 1601 / 801
    assert hrv([0.5] * 597 + [0.75] * 400 + [1.0] * 300).sdann_ms == pytest.approx(250, abs=1)


def test_exactly_50_ms_is_not_more_than_50_ms():
    assert hrv([0.8, 0.85] * 50, fs=360).pnn50_percent == 0


def test_only_adjacent_normal_intervals_count():
    """The rate changes only across what is left out, so no successive difference remains."""
    rr = [0.8] * 50 + [0.4, 1.2] + [0.9] * 50 + [5] + [0.7] * 50 + [0.3, 0.6] + [0.6] * 50 + [3] + [1] * 50
    times = np.cumsum([1, *rr])
    labels = "N" * 51 + "V" + "N" * (len(rr) - 51)
    found = hrv(rr, labels, unreadable=[times[102] + [1, 2]], af=[times[[153, 155]] + [0.01, -0.01]])
    assert (found.nn_intervals, found.rmssd_ms, found.mean_nn_ms) == (250, 0, pytest.approx(800))


@pytest.mark.parametrize("mean_s", [0.5, 0.85, 1.3])
def test_a_sine_has_half_its_squared_amplitude_as_power(mean_s):
    found = hrv(modulated(900, mean_s, 0.03, 0.02))
    assert (found.lf_ms2, found.hf_ms2) == pytest.approx((30**2 / 2, 20**2 / 2), rel=0.05)


@pytest.mark.parametrize(
    ("seconds", "absent"),
    [
        (50, "mean_nn sdnn sdann rmssd pnn50 triangular lf hf"),
        (200, "sdann triangular lf hf"),
        (300, "sdann triangular"),
        (900, "triangular"),
        (1201, ""),
    ],
)
def test_a_measure_is_absent_where_the_recording_is_too_short(seconds, absent):
    measures = asdict(hrv([1.0] * seconds))
    assert [name.rpartition("_")[0] for name, value in measures.items() if value is None] == absent.split()


@pytest.mark.filterwarnings("ignore")
def test_agrees_with_neurokit2():
    import neurokit2 as nk

    rr = modulated(3590, 0.85, 0.03, 0.02)
    rr += np.random.default_rng(0).normal(0, 0.02, len(rr)) + np.linspace(-0.08, 0.08, len(rr))
    result = from_intervals(rr)
    ours, theirs = result.summary.hrv, nk.hrv_time(result.peaks, 1000).iloc[0]
    assert (ours.mean_nn_ms, ours.sdnn_ms, ours.rmssd_ms) == pytest.approx(
        (theirs.HRV_MeanNN, theirs.HRV_SDNN, theirs.HRV_RMSSD), rel=1e-9
    )
    assert ours.triangular_index == pytest.approx(theirs.HRV_HTI)
    # It divides by the intervals, not their differences, and its windows begin at the first beat.
    assert (ours.pnn50_percent, ours.sdann_ms) == pytest.approx(
        (theirs.HRV_pNN50, theirs.HRV_SDANN5), rel=0.01
    )
    theirs = nk.hrv_frequency(result.peaks, 1000, normalize=False, interpolation_rate=4).iloc[0]
    assert (ours.lf_ms2, ours.hf_ms2) == pytest.approx((theirs.HRV_LF, theirs.HRV_HF), rel=0.08)
