"""XDF, FIF, MNE's Raw, EEGLAB and Parquet."""

import datetime as dt
import gzip

import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal

import qrsfast
from qrsfast.io import read
from qrsfast.io.folders import search_folder
from tests.io import devices
from tests.io.exports import COUNTS, ECG, OTHER, PATIENT

# The clock jumps by 2.4 s after 100 samples.
STAMPS = 100 + (np.arange(300) + 600 * (np.arange(300) >= 100)) / 250
WITH_GAP = np.insert(COUNTS[:, 0] * 1.0, [100] * 600, np.nan)


@pytest.mark.parametrize("rate", [250, 0])
def test_xdf_stamps_give_gaps_and_markers(tmp_path, rate):
    (tmp_path / "a").write_bytes(devices.xdf(STAMPS, rate=rate))
    recording = read(tmp_path / "a")
    assert (recording.fs, recording.leads, recording.markers) == (250, ("ECG 0",), ((3, "rest"),))
    assert_array_equal(recording.signal[:, 0], WITH_GAP)


def test_xdf_jitter_between_chunks_is_no_gap(tmp_path):
    jitter = np.repeat(np.random.default_rng(0).uniform(0, 0.03, 15), 20)
    (tmp_path / "a").write_bytes(devices.xdf(STAMPS + jitter))
    missing = np.isnan(read(tmp_path / "a").signal[:, 0])
    assert (np.count_nonzero(np.diff(missing)), missing.sum()) == (2, pytest.approx(600, abs=8))


def test_xdf_of_two_people_and_cut_short(tmp_path):
    (path := tmp_path / "a").write_bytes(devices.xdf(STAMPS, ["Left", "Right"])[:-30])
    with pytest.raises(ValueError, match="--channel from 'Left', 'Right'"):
        read(path)
    with pytest.warns(UserWarning, match="cut short"):
        assert_array_equal(read(path, channels="Right").signal[:, 0], WITH_GAP[:800])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"\4\x64\0\0\0\x08", b"\4\xff\xff\xff\x7f\x08", "damaged"),
        (b"<info><name>Cap", b"<!ENTITY a 'b'>", "entities"),
    ],
)
def test_xdf_that_would_exhaust_memory(tmp_path, old, new, cause):
    (tmp_path / "a").write_bytes(devices.xdf(STAMPS).replace(old, new))
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / "a")


@pytest.fixture(scope="module")
def raw():
    import mne

    ecg = qrsfast.synthetic.generate(12, 250).signal.ravel() / 1000
    info = mne.create_info(["Cz", "EXG1", "STI"], 250, ["eeg", "ecg", "stim"])
    info["subject_info"] = {"last_name": PATIENT}
    raw = mne.io.RawArray([ecg[::-1], ecg, 0 * ecg], info, first_samp=500, verbose="error")
    raw.set_meas_date(dt.datetime(2020, 3, 15, 9, 30, tzinfo=dt.UTC))
    return raw.set_annotations(mne.Annotations([3, 11], [0, 0.4], [f"{PATIENT} coughs", "BAD_ACQ_SKIP"]))


@pytest.mark.parametrize("name", ["a_raw.fif", "a.fif.gz", "renamed"])
def test_fif(tmp_path, raw, name):
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    content = (tmp_path / "a_raw.fif").read_bytes()
    (tmp_path / name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)
    recording = read(tmp_path / name)
    assert (recording.leads, recording.units, recording.markers) == (("EXG1",), ("mV",), ((3, "… coughs"),))
    assert recording.start == dt.datetime(2020, 3, 15, 9, 30, 2, tzinfo=dt.UTC)
    expected = 1000 * raw.get_data("ecg")[0]
    expected[2750:2850] = np.nan
    assert_allclose(recording.signal[:, 0], expected, atol=1e-6)
    (tmp_path / "cut.fif").write_bytes(content[:-2000])
    with pytest.raises(ValueError, match="cut short"):
        read(tmp_path / "cut.fif")


def test_detect_and_analyze_take_a_raw(raw):
    expected = qrsfast.detect(raw.get_data("ecg")[0][:2700], 250)
    assert_array_equal(qrsfast.detect(raw)[: len(expected)], expected)
    assert qrsfast.analyze(raw).info.leads == ("EXG1",)
    assert qrsfast.analyze(raw, 250, channels="Cz").info.leads == ("Cz",)


def records(rows, names):
    return np.array(rows, [(name, object) for name in names.split()])


def write_eeglab(path, nested=False, **changes):
    fields = {
        **{"subject": PATIENT, "nbchan": 2, "trials": 1, "pnts": 300, "srate": 250, "data": f"{PATIENT}.fdt"},
        "chanlocs": records([("Cz", "EEG", 1), ("EXG1", "ECG", 1)], "labels type X"),
        "event": records([("boundary", 100.5, 600, 1), (7, 151, 0, 2)], "type latency duration urevent"),
        **changes,
    }
    scipy.io.savemat(path, {"EEG": fields} if nested else fields)
    path.with_suffix(".fdt").write_bytes(COUNTS[:, ::-1].astype("<f4").tobytes())
    return path


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("changes", [{}, {"data": COUNTS[:, ::-1].T.astype("f4")}], ids=["beside", "inside"])
def test_eeglab(tmp_path, nested, changes):
    recording = read(write_eeglab(tmp_path / "a.set", nested, **changes))
    assert (recording.fs, recording.leads, recording.units) == (250, ("EXG1",), ("µV",))
    assert_array_equal(recording.signal[:, 0], WITH_GAP)
    assert recording.markers == ((3, "7"),)
    found = search_folder(tmp_path)
    assert (found.recordings, found.unknown) == ([tmp_path / "a.set"], [])


def test_eeglab_with_many_events(tmp_path):
    events = records([(i, 1 + i / 10, *[0] * 8) for i in range(1100)], "type latency a b c d e f g h")
    assert len(read(write_eeglab(tmp_path / "a.set", event=events)).markers) == 1100


def test_eeglab_refusals(tmp_path):
    with pytest.raises(ValueError, match="epochs"):
        read(write_eeglab(tmp_path / "a.set", trials=3))
    write_eeglab(tmp_path / "a.set").with_suffix(".fdt").unlink()
    with pytest.raises(ValueError, match=r"a\.fdt, which is missing"):
        read(tmp_path / "a.set")


DATES = pd.Timestamp("2020-03-15 09:30") + pd.to_timedelta((STAMPS - 100).round(3), "s")


@pytest.mark.parametrize(
    ("times", "start"),
    [
        (STAMPS, None),
        (DATES, dt.datetime(2020, 3, 15, 9, 30)),
        (DATES.tz_localize("UTC"), dt.datetime(2020, 3, 15, 9, 30, tzinfo=dt.UTC)),
        (DATES - DATES[0], None),
    ],
)
@pytest.mark.parametrize("as_index", [False, True])
def test_parquet(tmp_path, times, start, as_index):
    frame = pd.DataFrame({"name": PATIENT, "time": times, "resp": OTHER, "ECG (uV)": COUNTS[:, 0]})
    (frame.set_index("time").rename_axis(None) if as_index else frame).to_parquet(
        tmp_path / "a", row_group_size=70
    )
    recording = read(tmp_path / "a")
    assert (recording.fs, recording.leads, recording.units, recording.start) == (
        250,
        ("ECG",),
        ("uV",),
        start,
    )
    assert_array_equal(recording.signal[:, 0], WITH_GAP)


def test_parquet_without_times(tmp_path):
    frame = pd.DataFrame({"ecg": ECG})
    frame.to_parquet(path := tmp_path / "a")
    with pytest.raises(ValueError, match="--fs"):
        read(path)
    frame.attrs["fs"] = 360
    frame.to_parquet(path)
    assert read(path).fs == 360
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(ValueError, match="damaged or cut short"):
        read(path)


def test_parquet_that_unpacks_beyond_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("qrsfast.io.limits.FREE_UNPACKED_BYTES", 0)
    pd.DataFrame({"ecg": np.zeros(500_000, "i1")}).to_parquet(tmp_path / "a")
    with pytest.raises(ValueError, match="unpacks to over"):
        read(tmp_path / "a", 250)
