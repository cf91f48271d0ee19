"""The less usual parts of formats: joined groups, pauses, offsets, scales and checksums."""

import datetime as dt
import struct
import zlib
from types import SimpleNamespace

import numpy as np
import pydicom
import pytest
import scipy.io
import wfdb
from numpy.testing import assert_allclose, assert_array_equal

from qrsfast.io import read
from qrsfast.io.database import annotated_records
from qrsfast.io.formats.biopac import acq
from qrsfast.io.writing.annotations import write_annotations
from tests.io import exports
from tests.io.exports import COUNTS, ECG, OTHER
from tests.io.files import write_wfdb

START = dt.datetime(2020, 3, 15, 9, 30)


@pytest.fixture
def dicom(tmp_path):
    """Two groups, of the first 200 samples and of the rest, and a function that reads them."""
    dataset = pydicom.dcmread(exports.write_dicom(tmp_path / "a", labels=["RHYTHM"] * 2))
    for group, counts in zip(dataset.WaveformSequence, (COUNTS[:200], COUNTS[200:]), strict=True):
        group.NumberOfWaveformSamples, group.WaveformData = len(counts), counts.astype("<i2").tobytes()
    dataset.WaveformSequence[1].MultiplexGroupTimeOffset = 800

    def read_saved(**options):
        dataset.save_as(tmp_path / "a")
        return read(tmp_path / "a", **options)

    return *dataset.WaveformSequence, read_saved


def test_dicom_groups_lie_at_their_offsets(dicom):
    _, second, read_saved = dicom
    assert_allclose(read_saved().signal, COUNTS / 1000)
    assert read_saved(channels="part 1").start == START + dt.timedelta(seconds=0.8)
    second.MultiplexGroupTimeOffset = 1000
    assert_allclose(read_saved().signal, np.insert(COUNTS / 1000, [200] * 50, np.nan, axis=0))
    del second.MultiplexGroupTimeOffset
    with pytest.warns(UserWarning, match='0.4 s .* left out; read it with --channel "part 1"'):
        assert len(read_saved().signal) == 200


def test_dicom_takes_the_ecg_though_another_group_is_longer(dicom):
    first, _, read_saved = dicom
    for channel, name in zip(first.ChannelDefinitionSequence, ("Resp", "Pressure"), strict=True):
        channel.ChannelSourceSequence[0].update({"CodeValue": "0", "CodeMeaning": name})
    assert_allclose(read_saved().signal, COUNTS[200:] / 1000)
    assert len(read_saved(channels="Resp").signal) == 200


@pytest.mark.parametrize(
    ("key", "value"), [("ChannelSampleSkew", 5.4), ("ChannelTimeSkew", 0.02), ("ChannelOffset", 0.02)]
)
def test_dicom_channels_that_start_late(dicom, key, value):
    first, _, read_saved = dicom
    setattr(first.ChannelDefinitionSequence[1], key, value)
    assert_allclose(read_saved(channels="part 0").signal[:, 1], np.r_[[np.nan] * 5, OTHER[:200]])


def test_dicom_channel_status(dicom):
    first, _, read_saved = dicom
    first.ChannelDefinitionSequence[0].ChannelStatus = "DISCONNECTED"
    first.ChannelDefinitionSequence[1].ChannelStatus = ["OK", "UNCALIBRATED"]
    with pytest.warns(UserWarning, match="'II' is marked as disconnected"):
        recording = read_saved(channels="part 0")
    assert (recording.leads, recording.units) == (("aVR",), ("",))


def test_acq_segments_without_times_are_kept_apart(data):
    recording = read(path := data / "exports/biopac_r42.acq")
    assert np.isnan(recording.signal[:, 0]).nonzero()[0].tolist() == list(range(3881, 4881))
    assert recording.markers == ((4.881, acq.UNKNOWN_PAUSE),)
    assert_array_equal(read(path, channels="part 1").signal, recording.signal[4881:])


def test_acq_segments_lie_at_their_times(tmp_path, monkeypatch):
    def marker(sample, kind, seconds, channel=None):
        created = START + dt.timedelta(seconds=seconds)
        fields = {"type_code": kind, "date_created_utc": created, "channel_number": channel}
        return SimpleNamespace(sample_index=sample, text="stands up", **fields)

    def with_markers(file, read_headers=acq._read_headers):
        reader = read_headers(file)
        found = [(0, "apnd", 0), (100, "apnd", 3), (150, "defl", 99), (160, "qrsb", 99, 1)]
        reader.datafile.event_markers = [marker(*fields) for fields in found]
        return reader

    monkeypatch.setattr(acq, "_read_headers", with_markers)
    (tmp_path / "a").write_bytes(exports.acq_bytes())
    recording = read(tmp_path / "a")
    assert (recording.start, recording.markers) == (START, ((3.1, "stands up"),))
    assert_allclose(recording.signal[:, 0], np.insert(ECG, [100] * 1400, np.nan))


def test_rf64_ends_where_ds64_says(tmp_path):
    samples = COUNTS[:, 0].astype("<i2").tobytes()
    head = struct.pack("<4sI4s4sI3QI", b"RF64", 2**32 - 1, b"WAVE", b"ds64", 28, 0, len(samples), 300, 0)
    head += struct.pack("<4sI2H2I2H4sI", b"fmt ", 16, 1, 1, 250, 500, 2, 16, b"data", 2**32 - 1)
    (tmp_path / "a").write_bytes(head + samples + b"LIST\4\0\0\0INFO")
    assert_array_equal(read(tmp_path / "a").signal[:, 0], COUNTS[:, 0])


def test_labchart_with_an_array_for_each_block(tmp_path):
    variables = {
        "data_block1": (COUNTS[:, ::-1].T - [[0], [7]]).astype("i2"),
        "ticktimes_block1": np.arange(300) / 250,
        "titles_block1": ["Respiration", "Channel 2"],
        "units_block1": ["V", "mV"],
        "scale_block1": np.array([[1, 0], [0.001, 7]]),
    }
    scipy.io.savemat(tmp_path / "a.mat", variables, format="4")
    recording = read(tmp_path / "a.mat")
    assert (recording.fs, recording.leads, recording.units) == (250, ("Channel 2",), ("mV",))
    assert_allclose(recording.signal[:, 0], ECG)


def test_labchart_blocks_of_16_bits_lie_at_their_times(tmp_path):
    first_day = START.toordinal() + 366 + 9.5 / 24
    variables = {
        "data": np.r_[COUNTS[:200, 0] - 7, 2 * COUNTS[200:, 0]].astype("i2"),
        **{"datastart": [1, 201], "dataend": [200, 300], "samplerate": [250, 250], "titles": ["ECG"]},
        **{"unittext": ["mV"], "unittextmap": [1, 1], "scaleunits": [0.001, 0.0005], "scaleoffset": [7, 0]},
        "blocktimes": [first_day, first_day + 2 / 86_400],
    }
    scipy.io.savemat(tmp_path / "a.mat", variables)
    recording = read(tmp_path / "a.mat")
    assert (recording.start, recording.units) == (START, ("mV",))
    assert_allclose(recording.signal[:, 0], np.insert(ECG, [200] * 300, np.nan))
    assert read(tmp_path / "a.mat", channels="part 1").start == START + dt.timedelta(seconds=2)


def muse_with(tmp_path, tag, value):
    text = exports.muse().replace("<LeadID>AVR", f"<{tag}>{value}</{tag}><LeadID>AVR")
    (tmp_path / "a").write_text(text)
    return read(tmp_path / "a").signal[:, 1]


def test_muse_offsets(tmp_path):
    with pytest.warns(UserWarning, match="first 10 samples of lead aVR"):
        assert_allclose(muse_with(tmp_path, "LeadOffsetFirstSample", 20), np.r_[[np.nan] * 10, OTHER[10:]])
    assert_allclose(muse_with(tmp_path, "LeadOffsetFirstSample", 300), np.r_[[np.nan] * 300, OTHER])


def test_muse_crc(tmp_path):
    crc = zlib.crc32(COUNTS[:, 1].astype("<i2").tobytes())
    assert_allclose(muse_with(tmp_path, "LeadDataCRC32", crc), OTHER)
    with pytest.warns(UserWarning, match="CRC of lead aVR is wrong"):
        muse_with(tmp_path, "LeadDataCRC32", crc + 1)


@pytest.mark.parametrize("fmt", ["8", "516"])
def test_a_misspelled_date_refuses_no_wfdb_format(tmp_path, fmt):
    digital = COUNTS // 50
    if fmt == "8":
        (tmp_path / "r.dat").write_bytes(np.diff(digital, axis=0, prepend=[[3, 3]]).astype("i1").tobytes())
        (tmp_path / "r.hea").write_text("r 2 250 300\n" + "r.dat 8 200 8 0 3 0 0 ECG\n" * 2)
    else:
        options = {"fmt": [fmt] * 2, "adc_gain": [200] * 2, "baseline": [0] * 2, "write_dir": str(tmp_path)}
        wfdb.wrsamp("r", 250, ["mV"] * 2, ["I", "II"], d_signal=digital, **options)
    header = tmp_path / "r.hea"
    header.write_text(header.read_text().replace("250 300", "250 300 09:30:00 05-May-2020"))
    with pytest.warns(UserWarning, match="is not spelled"):
        assert_allclose(read(header).signal, digital / 200)


def test_hidden_copies_of_macos_are_no_records(tmp_path):
    write_wfdb(tmp_path, COUNTS)
    write_annotations(tmp_path / "r.atr", [5], "N", 360)
    for name in ("._r.hea", "._r.atr"):
        (tmp_path / name).write_bytes(b"\0\5\x16\7")
    assert [name for name, _, _ in annotated_records(tmp_path)] == ["r"]
