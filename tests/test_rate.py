import numpy as np
import pytest

from qrsfast import rate


def test_each_interval_follows_the_papers_rule():
    rr = np.r_[360, 361, 216, 215, np.random.default_rng(0).integers(150, 450, 500)]
    peaks = np.r_[50, 50 + np.cumsum(rr)]
    found = rate.segments(peaks, 360)
    expected = ["bradycardia" if s > 1 else "tachycardia" if s < 0.6 else "normal" for s in rr / 360]
    assert np.repeat(found.kinds, found.intervals).tolist() == expected
    assert np.all(found.kinds[1:] != found.kinds[:-1])
    np.testing.assert_array_equal(found.ends, peaks[np.cumsum(found.intervals)] / 360)
    np.testing.assert_array_equal(found.starts, np.r_[50 / 360, found.ends[:-1]])


def test_thresholds_are_options():
    found = rate.segments([0, 110, 165], 100, bradycardia_bpm=50, tachycardia_bpm=120)
    assert found.kinds.tolist() == ["normal"]
    with pytest.raises(ValueError, match="bradycardia_bpm <= tachycardia_bpm"):
        rate.segments([0, 100], 100, bradycardia_bpm=120)


@pytest.mark.parametrize("peaks", [[], [5]])
def test_no_interval_gives_no_segment(peaks):
    assert len(rate.segments(peaks, 360)) == 0
