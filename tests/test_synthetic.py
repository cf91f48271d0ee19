import numpy as np
import pytest

from qrsfast.synthetic import generate


def test_the_seed_decides_the_samples():
    np.testing.assert_array_equal(generate(5, seed=1).signal, generate(5, seed=1).signal)
    assert not np.array_equal(generate(5, seed=1).signal, generate(5, seed=2).signal)


def test_peaks_are_the_extremes_of_their_beats():
    ecg = generate(120, 250, ectopy=0.2, noise_mv=0)
    assert set(ecg.labels) == {"N", "S", "V"}
    for peak in ecg.peaks:
        assert abs(np.abs(ecg.signal[peak - 20 : peak + 20]).argmax() - 20) <= 1


def test_unknown_events_are_refused():
    with pytest.raises(ValueError, match="bigeminy"):
        generate(events=[("flutter", 1, 2)])
