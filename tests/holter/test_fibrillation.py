import numpy as np
import pytest

from qrsfast import synthetic

from .test_labels import beats_of


@pytest.mark.parametrize("leads", [1, 2])
def test_af_is_found_at_its_time_and_holds_no_premature_beats(leads):
    ecg = synthetic.generate(900, 250, seed=31, leads=leads, events=[("af", 200, 500), ("af", 700, 745)])
    found = beats_of(ecg.signal, ecg.fs)
    np.testing.assert_allclose(found.fibrillation, [[200, 500], [700, 745]], atol=8)
    assert set(found.labels[(found.peaks > 208 * ecg.fs) & (found.peaks < 492 * ecg.fs)]) == {"N"}


def test_frequent_ectopy_is_not_af():
    ecg = synthetic.generate(
        900, 250, seed=32, ectopy=0.4, events=[("bigeminy", 100, 200), ("trigeminy", 300, 400)]
    )
    assert len(beats_of(ecg.signal, ecg.fs).fibrillation) == 0


def test_af_stops_at_unreadable_signal():
    signal = synthetic.generate(400, 250, seed=33, events=[("af", 0, 400)]).signal
    signal[150 * 250 : 200 * 250] = np.nan
    np.testing.assert_allclose(beats_of(signal, 250).fibrillation, [[0, 150], [200, 400]], atol=3)
