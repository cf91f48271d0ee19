"""SCP-ECG, MFER, Kardia, Spike2 and serial logs."""

import datetime as dt
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import qrsfast
from qrsfast.io import open_source, read
from tests.io import devices
from tests.io.exports import COUNTS, ECG, PATIENT
from tests.io.test_resting import check_rhythm_strip

FIELD = [
    "lab.xdf",
    "mne_raw.fif",
    "eeglab.set",
    "table.parquet",
    "cart.scp",
    "monitor.mwf",
    "kardia.atc",
    "spike2.txt",
]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="recording"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def by_ecgdatakit(path):
    import ecgdatakit

    with warnings.catch_warnings(action="ignore"):  # of a pressure, which it cannot scale
        leads = ecgdatakit.FileParser().parse(path, auto_scale=False).leads
    return np.transpose([lead.samples * lead.resolution / 1000 for lead in leads if lead.resolution_unit])


@pytest.mark.parametrize("name", [*FIELD, "arduino_label.txt"])
def test_files_from_the_field_give_their_beats(data, name):
    expected = np.loadtxt(data / "formats/expected_beats.csv", delimiter=",", skiprows=1, ndmin=2)[:, -1]
    recording = read(data / "field" / name, None if name in FIELD else 200)
    assert_allclose(qrsfast.detect(recording) / recording.fs, expected, atol=0.03)


@pytest.mark.parametrize("subtracted", [False, True])
@pytest.mark.parametrize("differences", [0, 1, 2])
@pytest.mark.parametrize("code", [None, devices.default_code, devices.own_code])
def test_scp(saved, code, differences, subtracted):
    counts = np.where(np.arange(300)[:, None] % 100 < 50, COUNTS, COUNTS // 200)  # for the short codes too
    recording = read(path := saved(devices.scp(counts, code, differences, subtracted)))
    assert_allclose(recording.signal, counts / 1000, atol=1e-12)
    assert_allclose(recording.signal, by_ecgdatakit(path), atol=1e-12)


def test_scp_names_its_leads_and_time(saved):
    check_rhythm_strip(read(saved(devices.scp())))
    check_rhythm_strip(read(saved(devices.scp(firsts=(0, 0)))))


def test_scp_with_bimodal_compression(saved):
    counts = np.outer(4 * np.arange(300), [1, -1])
    for start, mark, end in devices.ZONES:
        counts[start - 1 : end] += 2 * devices.REFERENCE[20 + start - mark : 21 + end - mark, None]
    counts[45:55] += COUNTS[:10]  # in a protected zone
    recording = read(saved(devices.scp(counts, subtracted=True, bimodal=True)))
    assert (recording.fs, len(recording.signal)) == (250, 300)
    assert_allclose(recording.signal[2:-2], counts[2:-2] / 1000, atol=1e-12)


def test_scp_leads_that_were_recorded_in_turn(saved):
    signal = read(saved(devices.scp(firsts=(1, 301)))).signal
    assert_allclose(signal[:300, 0], ECG)
    assert (len(signal), np.isnan(signal[300:, 0]).all(), np.isnan(signal[:300, 1]).all()) == (
        600,
        True,
        True,
    )


def test_scp_that_is_cut_short_warns(saved):
    with pytest.warns(UserWarning, match="CRC is wrong|states 300 samples") as caught:
        read(saved(devices.scp()[:-100]))
    assert len(caught) == 2


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("block", [2, 50, 300])
def test_mfer(saved, order, block):
    check_rhythm_strip(read(path := saved(devices.mfer(order, block))))
    assert_allclose(read(path).signal, by_ecgdatakit(path), atol=1e-12)
    with open_source(path) as source:
        assert_allclose(source.read(49, 203), COUNTS[49:203] / 1000, atol=1e-12)
    assert read(path, channels="Pressure").fs == 125


def test_mfer_frames_lie_at_their_pointers_and_null_is_missing(saved):
    counts = COUNTS.copy()
    counts[7, 1] = -32_768
    expected = np.insert(np.where(counts == -32_768, np.nan, counts / 1000), [200] * 50, np.nan, axis=0)
    assert_allclose(read(saved(devices.mfer(pointers=(0, None, 250), counts=counts))).signal, expected)


def test_mfer_cut_short_or_compressed(saved):
    with pytest.warns(UserWarning, match="300 samples .* 250"):
        assert len(read(saved(devices.mfer()[:-200])).signal) == 250
    with pytest.raises(ValueError, match="compressed"):
        read(saved(devices.tag(14, b"\0\3") + devices.mfer(), "a.mwf"))


@pytest.mark.parametrize("leads", [1, 6])
def test_kardia(saved, leads):
    recording = read(saved(devices.kardia(leads)))
    assert (recording.fs, recording.leads) == (300, ("I", "II", "III", "aVR", "aVL", "aVF")[:leads])
    assert recording.start == dt.datetime(2020, 3, 15, 8, 30, tzinfo=dt.UTC)
    assert_allclose(recording.signal[:, 0], ECG)
    with pytest.warns(UserWarning, match="checksum"):
        read(saved(devices.kardia(leads)[:-6] + bytes(6)))


@pytest.mark.parametrize("delimiter", ["\t", ",", " "])
def test_spike2(saved, delimiter):
    recording = read(saved(devices.spike2().replace("\t", delimiter)))
    assert (recording.fs, recording.leads, recording.units) == (250, ("ECG",), ("mV",))
    assert_allclose(recording.signal[:, 0], np.insert(ECG, [100] * 100, np.nan))
    assert recording.markers == ((1, "a"),)


@pytest.mark.parametrize(
    "form",
    [
        "ECG:{0}",
        "ECG: {0}, BPM: 72",
        ">ecg:{0}\n>resp:{1}",
        "Resp={1}\tECG value={0}",
        "09:30:{2:06.3f} -> ECG:{0}",
    ],
)
def test_labelled_serial_logs(saved, form):
    lines = [form.format(*row, i / 250) for i, row in enumerate(COUNTS)]
    assert_array_equal(read(saved("Ready\nGain: 2\n" + "\n".join(lines)), 250).signal[:, 0], COUNTS[:, 0])


def test_a_message_in_a_serial_log_is_a_missing_sample(saved):
    lines = [f"ECG:{count}" if i != 50 else "!" for i, count in enumerate(COUNTS[:, 0])]
    with pytest.warns(UserWarning, match="text in the place of a sample"):
        signal = read(saved("\n".join(lines)), 250).signal
    assert (len(signal), np.isnan(signal[:, 0]).nonzero()[0].tolist()) == (300, [50])


@pytest.mark.parametrize("kind", ["scp", "mfer", "kardia", "spike2"])
def test_the_patient_is_not_read(saved, kind):
    path = saved(getattr(devices, kind)())
    assert PATIENT.encode() in path.read_bytes()
    assert PATIENT not in repr([recording := read(path), recording.markers])
