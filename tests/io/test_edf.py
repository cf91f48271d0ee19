import datetime as dt

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from qrsfast.io import open_source, read
from tests.io.files import noise, patch

SLEEP_STUDY = {"EEG C3-A2": 100, "EKG": 256, "Chin EMG": 256, "ECG slow": 128, "SaO2": 1}


def write_edf(path, rates=SLEEP_STUDY, bdf=False, **options):
    file, signal = (edfio.Bdf, edfio.BdfSignal) if bdf else (edfio.Edf, edfio.EdfSignal)
    signals = [
        signal(noise(10 * fs, 1)[:, 0] + 500.0, fs, label=name, physical_dimension="uV")
        for name, fs in rates.items()
    ]
    file(signals, **options).write(path)
    return path


@pytest.mark.parametrize("bdf", [False, True])
@pytest.mark.parametrize("duration", [1, 10])
def test_samples_equal_edfio(tmp_path, bdf, duration):
    path = write_edf(tmp_path / "any.name", bdf=bdf, data_record_duration=duration, annotations=[])
    expected = (edfio.read_bdf if bdf else edfio.read_edf)(path).signals[1].data
    with open_source(path) as source:
        assert (source.fs, source.leads, source.units) == (256, ("EKG",), ("uV",))
        assert_allclose(source.load().signal[:, 0], expected, atol=1e-9)
        assert_allclose(source.read(255, 1031)[:, 0], expected[255:1031], atol=1e-3)


def test_channels_of_another_rate(tmp_path):
    path = write_edf(tmp_path / "a.edf")
    assert read(path, channels="ecg slow").fs == 128
    with pytest.raises(ValueError, match="differ in sampling rate"):
        read(path, channels=[1, 3])


def test_start_and_anonymised_start(tmp_path):
    time = dt.time(22, 5, 1, 500_000)
    recording = edfio.Recording(startdate=dt.date(2020, 3, 15))
    path = write_edf(tmp_path / "a.edf", recording=recording, starttime=time, annotations=[])
    assert read(path).start == dt.datetime.combine(recording.startdate, time)
    anonymous = read(write_edf(path, starttime=dt.time(22, 5)))
    assert (anonymous.start, anonymous.time_of_day) == (None, dt.time(22, 5))


def test_short_file_warns_with_both_lengths(tmp_path):
    path = write_edf(tmp_path / "a.edf")
    path.write_bytes(path.read_bytes()[:-5])
    with pytest.warns(UserWarning, match="2,560 samples.* 2,304"):
        assert len(read(path).signal) == 2304


def test_file_still_being_written(tmp_path):
    patch(path := write_edf(tmp_path / "a.edf"), 236, b"-1      ")
    with pytest.warns(UserWarning, match="-1 records.* 10"):
        assert len(read(path).signal) == 2560


def test_discontinuous_file_has_nan_in_its_gaps(tmp_path):
    path = write_edf(tmp_path / "a.edf", {"ECG": 100}, annotations=[])
    whole = read(path).signal
    content = path.read_bytes()[: -(path.stat().st_size - 768) // 10 * 2]
    path.write_bytes(content.replace(b"+7\x14\x14", b"+9\x14\x14").replace(b"+6\x14\x14", b"+8\x14\x14"))
    patch(path, 192, b"EDF+D")
    patch(path, 236, b"8 ")
    assert_array_equal(read(path).signal, np.vstack([whole[:600], np.full((200, 1), np.nan), whole[600:800]]))


def test_channel_without_a_range_is_ignored(tmp_path):
    path = write_edf(tmp_path / "a.edf", {"ECG1": 100, "ECG2": 100})
    patch(path, 256 + 2 * 120, b"32767   ")
    assert read(path).leads == ("ECG2",)
    with pytest.raises(ValueError, match="holds no signal"):
        read(path, channels="ECG1")


@pytest.mark.parametrize(
    ("count", "cause"), [(b"9999", "9,999 channels"), (b"999 ", "ends inside"), (b"x", "damaged")]
)
def test_impossible_channel_count(tmp_path, count, cause):
    patch(path := write_edf(tmp_path / "a.edf"), 252, count)
    with pytest.raises(ValueError, match=cause):
        read(path)


def write_discontinuous(path, onsets):
    """Ten records of a second at 500 Hz that start at these times. Also gives their samples."""
    write_edf(path, {"ECG": 500}, annotations=[edfio.EdfAnnotation(0, None, "room for long stamps")])
    samples = read(path).signal
    size = (path.stat().st_size - 768) // 10
    patch(path, 192, b"EDF+D")
    for record, onset in enumerate(onsets):
        patch(path, 768 + record * size + 1000, f"+{onset}\x14\x14\0".encode())
    return samples


def test_gap_of_one_sample(tmp_path):
    whole = write_discontinuous(tmp_path / "a.edf", [i + 0.002 * (i > 3) for i in range(10)])
    assert_array_equal(read(tmp_path / "a.edf").signal, np.insert(whole, 2000, np.nan, axis=0))


@pytest.mark.parametrize(("slip", "records"), [(-0.01, [4]), (0.01, [4]), (-0.01, range(4, 10))])
def test_overlapping_records_warn_and_follow_one_another(tmp_path, slip, records):
    whole = write_discontinuous(tmp_path / "a.edf", [i + slip * (i in records) for i in range(10)])
    with pytest.warns(UserWarning, match=r"overlap, by up to 0\.01 s"):
        assert_array_equal(read(tmp_path / "a.edf").signal, whole)


def test_event_recorder(tmp_path):
    path = tmp_path / "a.edf"
    whole = write_discontinuous(path, [i + 20 * 86_400 * (i > 4) for i in range(10)])
    with open_source(path) as source:
        assert source.length == (20 * 86_400 + 10) * 500
        assert_allclose(source.read(source.length - 2501)[:, 0], [np.nan, *whole[2500:, 0]], atol=1e-3)
    with pytest.raises(ValueError, match="open_source"):
        read(path)
    write_discontinuous(path, [i + 400 * 86_400 * (i > 4) for i in range(10)])
    with pytest.raises(ValueError, match="over 31 days"):
        open_source(path)
    assert_array_equal(read(path, channels="part 1").signal, whole[2500:])


def test_records_beyond_the_stated_count_are_read(tmp_path):
    patch(path := write_edf(tmp_path / "a.edf"), 236, b"4 ")
    with pytest.warns(UserWarning, match="4 records .* 10"):
        assert len(read(path).signal) == 2560


@pytest.mark.parametrize("bytes_at_once", [64, 2000, 1 << 21])
def test_most_negative_value_is_a_sample_whatever_is_read_at_once(tmp_path, monkeypatch, bytes_at_once):
    monkeypatch.setattr("qrsfast.io.formats.edf.records.BYTES_AT_ONCE", bytes_at_once)
    values = np.linspace(-1, 1, 2500)
    signals = [edfio.EdfSignal(v, 250, label=name) for name, v in [("I", values), ("II", -values)]]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    with open_source(tmp_path / "a.edf") as source:
        assert_allclose(source.read(0, 2111)[:, 0], values[:2111], atol=1e-4)
        assert_allclose(source.read(123, 2500)[:, 1], -values[123:], atol=1e-4)
