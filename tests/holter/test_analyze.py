import numpy as np
import pytest

import qrsfast
from qrsfast import synthetic
from tests.io.files import write_wfdb


@pytest.mark.parametrize(
    ("kind", "start", "end", "within_s"),
    [
        ("bradycardia", 100, 160, 2),
        ("tachycardia", 100, 160, 5),
        ("pause", 100, 105, 1),
        ("af", 100, 200, 10),
        ("ventricular_run", 100, 104, 1.5),
        ("supraventricular_run", 100, 104, 1.5),
        ("bigeminy", 100, 130, 3),
        ("trigeminy", 100, 130, 3),
        ("unreadable", 100, 130, 4),
    ],
)
def test_each_kind_is_found_at_its_time(kind, start, end, within_s):
    ecg = synthetic.generate(300, 250, leads=2, events=[(kind, start, end)])
    episodes = qrsfast.analyze(ecg.signal, ecg.fs).episodes
    assert [episode.kind for episode in episodes] == [kind]
    assert (episodes[0].start, episodes[0].end) == pytest.approx((start, end), abs=within_s)


def test_a_gap_is_unreadable_and_no_pause():
    ecg = synthetic.generate(120, 250)
    ecg.signal[50 * 250 : 60 * 250] = np.nan
    result = qrsfast.analyze(ecg.signal, ecg.fs)
    assert [episode.kind for episode in result.episodes] == ["unreadable"]
    assert result.summary.analysable_s == pytest.approx(110, abs=4)
    assert result.summary.lowest_bpm > 60


def test_a_path_a_recording_and_an_array_agree(tmp_path):
    ecg = synthetic.generate(60, 360, leads=2, ectopy=0.1)
    path = write_wfdb(tmp_path, np.rint(200 * ecg.signal).astype(int))
    recording, opened = qrsfast.read(path), qrsfast.io.open_source(path)
    for channels in (None, 1):
        first, *others = (
            qrsfast.analyze(source, fs, channels=channels)
            for source, fs in [(path, None), (recording, None), (recording.signal, 360)]
        )
        assert (len(first.peaks), len(first.info.leads)) == (len(ecg.peaks), 1 if channels else 2)
        assert all(other.summary == first.summary for other in others)
    with opened:
        assert (
            qrsfast.analyze(opened).summary
            == qrsfast.analyze(opened).summary
            == qrsfast.analyze(path).summary
        )
        with pytest.raises(TypeError, match="to open_source"):
            qrsfast.analyze(opened, channels=1)


@pytest.mark.parametrize("signal", [[], [1.0], np.zeros(9000), np.full(9000, np.nan)])
def test_no_ecg_gives_an_empty_result_and_a_report(tmp_path, signal):
    result = qrsfast.analyze(signal, 250)
    assert (len(result.peaks), result.summary.mean_bpm, result.summary.pauses) == (0, None, 0)
    result.save(tmp_path)
    qrsfast.write_report(qrsfast.load_result(tmp_path), signal, tmp_path / "report.html")
    assert "No readable ECG" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_wrong_arguments_say_what_to_pass():
    with pytest.raises(TypeError, match="pass fs"):
        qrsfast.analyze(np.zeros(999))
    with pytest.raises(ValueError, match=r"signal\.T"):
        qrsfast.analyze(np.zeros((2, 999)), 250)
    with pytest.raises(TypeError, match="pause"):
        qrsfast.analyze(np.zeros(999), 250, pause=3)
