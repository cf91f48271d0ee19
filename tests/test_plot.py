import io

import numpy as np
import pytest

from qrsfast import plot, synthetic

ECG = synthetic.generate(40, 250, events=[("bradycardia", 22, 26)])


@pytest.mark.parametrize(
    ("name", "panels"),
    [("beats", 1), ("subbands", 5), ("scales", 7), ("phase_portrait", 1), ("rate_segments", 2)],
)
def test_figures_draw_across_a_gap_and_refuse_a_stretch_outside(name, panels):
    signal = ECG.signal.copy()
    signal[500:700] = np.nan
    figure = getattr(plot, name)(signal, ECG.fs)
    figure.savefig(io.BytesIO(), dpi=30)
    assert [bool(axes.lines) for axes in figure.axes] == [True] * panels
    with pytest.raises(ValueError, match="40 s"):
        getattr(plot, name)(signal, ECG.fs, start_s=50)


def test_marks_and_feature_lie_on_the_beats():
    times = ECG.peaks[(ECG.peaks >= 20 * 250) & (ECG.peaks < 30 * 250)] / 250
    marks = plot.beats(ECG.signal, 250, start_s=20).axes[0].lines[1].get_xdata()
    np.testing.assert_allclose(marks, times, atol=0.01)
    x, feature = plot.subbands(ECG.signal, 250, start_s=20).axes[4].lines[0].get_data()
    assert np.abs(times - x[feature.argmax()]).min() < 0.05


def test_the_rate_line_is_1_during_bradycardia():
    x, y = plot.rate_segments(ECG.signal, 250, ECG.peaks, start_s=20).axes[1].lines[0].get_data()
    assert np.interp([21, 25, 29], x, y).tolist() == [0, 1, 0]
