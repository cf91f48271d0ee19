"""Biopac, LabChart, BIDS, BrainVision, watches, WAV, Excel and gzip."""

import datetime as dt
import gzip
import json
import warnings

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose

import qrsfast
from qrsfast.io import open_source, read
from tests.io import exports
from tests.io.exports import COUNTS, ECG, OTHER, PATIENT, labchart_block, rows
from tests.io.test_edf import write_edf

START = dt.datetime(2020, 3, 15, 9, 30)
REAL_BEATS = {"biopac_r42.acq": 9, "dicom_12_lead.dcm": 10, "philips_sierra.xml": 14, "hl7_aecg.xml": 12}
RATELESS = ("arduino_lead_off.txt", "pandas_series.csv")


@pytest.fixture
def text(tmp_path):
    def run(content, **options):
        (tmp_path / "export.txt").write_text(content, encoding="utf-8")
        recording = read(tmp_path / "export.txt", **options)
        assert PATIENT not in repr(recording)
        return recording

    return run


def test_every_export_gives_its_beats(data):
    expected = np.loadtxt(data / "formats" / "expected_beats.csv", delimiter=",", skiprows=1, ndmin=2)[:, -1]
    paths = qrsfast.io.find_recordings(data / "exports")
    assert len(paths) >= 28
    for path in paths:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*text in the place of a sample")
            recording = read(path, 500 if path.name in RATELESS else None)
        times = qrsfast.detect(recording.signal, recording.fs) / recording.fs
        if path.name in REAL_BEATS:
            assert len(times) == REAL_BEATS[path.name], path.name
            assert set(recording.units) == {"mV"}
        else:
            assert_allclose(times, expected, atol=0.03, err_msg=path.name)


@pytest.mark.parametrize("times", [False, True])
@pytest.mark.parametrize("headings", [False, True])
@pytest.mark.parametrize("delimiter", ["\t", ",", " "])
def test_biopac_text(text, times, headings, delimiter):
    recording = text(exports.biopac_text(times, headings, delimiter))
    assert (recording.fs, recording.start) == (360, START)
    assert (recording.leads, recording.units) == (("ECG (.05 - 150 Hz)",), ("mV",))
    assert_allclose(recording.signal[:, 0], ECG)


def test_biopac_text_with_decimal_commas_and_worded_counts(text):
    content = exports.biopac_text().replace(".", ",").replace("\t300", "\t300 samples")
    assert_allclose(text(content).signal[:, 0], ECG)


def test_biopac_text_that_is_cut_short_warns(text):
    with pytest.warns(UserWarning, match="states 300 samples .* 40"):
        text("\n".join(exports.biopac_text().split("\n")[:50]))


def test_acq_with_channels_of_two_rates(tmp_path):
    (path := tmp_path / "r").write_bytes(exports.acq_bytes())
    recording = read(path)
    assert (recording.fs, recording.leads, recording.units) == (500, ("ECG",), ("mV",))
    assert_allclose(recording.signal[:, 0], ECG)
    assert read(path, channels="RSP").fs == 250
    path.write_bytes(exports.acq_bytes()[:-799])
    with pytest.warns(UserWarning, match="300 samples .* 100"):
        assert_allclose(read(path).signal[:, 0], ECG[:100])


@pytest.mark.parametrize("times", [False, True])
@pytest.mark.parametrize("mark", ".,")
def test_labchart_blocks_lie_at_their_clock_times_in_one_unit(text, times, mark):
    content = labchart_block(times=times) + labchart_block("09:30:02.000", "V", 0.001, "4 ms", times)
    recording = text(content.replace(".", mark))
    assert (recording.fs, recording.leads, recording.units) == (250, ("ECG",), ("mV",))
    assert recording.start == dt.datetime(2020, 3, 4, 9, 30)
    assert_allclose(recording.signal[:, 0], np.r_[ECG, np.full(200, np.nan), ECG])


def test_labchart_blocks_that_differ_are_chosen(text):
    content = labchart_block() + labchart_block("09:31:00.000", interval="0.002 s", times=False)
    with pytest.raises(ValueError, match=r'part 1 differs.*--channel "part 0"'):
        text(content)
    second = text(content, channels=["part 1", "Finger"])
    assert (second.fs, second.units, second.start.minute) == (500, ("mmHg",), 31)
    assert_allclose(second.signal[:, 0], OTHER)


def test_labchart_blocks_without_times_warn(text):
    with pytest.warns(UserWarning, match="no clock time"):
        assert len(text(labchart_block().replace("ExcelDateTime", "Other") * 2).signal) == 600


def test_labchart_error_counts_the_lines_of_the_file(text):
    with pytest.raises(ValueError, match="line 316 "):
        text(labchart_block() + labchart_block("09:30:02").replace("\n0.004\t", "\n0.004\t1\t1.2.3\n"))


@pytest.mark.parametrize("sidecar", ["sub-1/func/sub-1_task-a_physio.json", "task-a_physio.json"])
@pytest.mark.parametrize("heading", ["", "respiratory\tcardiac\n"])
def test_bids(tmp_path, sidecar, heading):
    (path := tmp_path / "sub-1/func/sub-1_task-a_physio.tsv.gz").parent.mkdir(parents=True)
    path.write_bytes(gzip.compress((heading + rows(OTHER, ["n/a", *ECG[1:]])).encode()))
    (tmp_path / "task-b_physio.json").write_text('{"SamplingFrequency": 100}')
    with pytest.raises(ValueError, match=r"sidecar .* missing"):
        read(path)
    metadata = {"SamplingFrequency": 400, "Columns": ["respiratory", "cardiac"], "cardiac": {"Units": "mV"}}
    (tmp_path / sidecar).write_text(json.dumps(metadata))
    with pytest.warns(UserWarning, match="read as gaps"):
        recording = read(path)
    assert (recording.fs, recording.leads, recording.units) == (400, ("cardiac",), ("mV",))
    assert_allclose(recording.signal[:, 0], [np.nan, *ECG[1:]])
    (tmp_path / sidecar).write_text(json.dumps(metadata | {"Columns": ["cardiac"]}))
    with pytest.raises(ValueError, match="names 1 columns, but it has 2"):
        read(path)


@pytest.mark.parametrize("binary", ["INT_16", "INT_32", "IEEE_FLOAT_32", ""])
@pytest.mark.parametrize("vectorised", [False, True])
def test_brainvision(tmp_path, binary, vectorised):
    exports.write_brainvision(tmp_path, binary, vectorised)
    with open_source(tmp_path / "r.eeg") as source:
        assert (source.fs, source.leads, source.units, source.start) == (512, ("ECG 1",), ("mV",), START)
        assert_allclose(source.load().signal[:, 0], ECG)
        assert_allclose(source.read(17, 90)[:, 0], ECG[17:90], rtol=1e-6)


def test_brainvision_pause(tmp_path):
    path = exports.write_brainvision(tmp_path, markers="Mk2=New Segment,,101,1,0,20200315093001000000")
    assert_allclose(read(path).signal[:, 0], np.r_[ECG[:100], np.full(412, np.nan), ECG[100:]])
    assert_allclose(read(path, channels="part 1").signal[:, 0], ECG[100:])


def test_withings_rows_are_recordings(text):
    assert (text(exports.withings()).fs, text(exports.withings()).units) == (300, ("µV",))
    with pytest.raises(
        ValueError, match="2 recordings; choose one with --channel from 0 '2020-03-10T09:30:00', 1"
    ):
        text(exports.withings(2))
    for wish in (1, "1", "2020-03-11T09:30:00"):
        assert_allclose(text(exports.withings(2), channels=wish).signal[:, 0], COUNTS[:, 1])


@pytest.mark.parametrize("cell", ["[{}]", '"[{}]"'])
def test_fitbit(text, cell):
    samples = cell.format((", " if '"' in cell else "  ").join(["10922", "-5461"] * 7500))
    recording = text(f"reading_id,reading_time,waveform_samples\n7,Sun Mar 15 09:30:00 UTC 2020,{samples}\n")
    assert (recording.fs, recording.start) == (250, START.replace(tzinfo=dt.UTC))
    assert_allclose(recording.signal[:, 0], [1, -0.5] * 7500)


@pytest.mark.parametrize("container", ["WAV", "WAVEX"])
@pytest.mark.parametrize(("subtype", "full_scale"), [("PCM_16", 2**15), ("PCM_24", 2**23), ("FLOAT", 1)])
def test_wav(tmp_path, container, subtype, full_scale):
    soundfile.write(tmp_path / "a.wav", COUNTS / 2048, 256, subtype, format=container)
    recording = read(tmp_path / "a.wav")
    assert recording.fs == 256
    assert_allclose(recording.signal, COUNTS / 2048 * full_scale)


def test_wav_of_a_sound_card_is_averaged_down(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.repeat(COUNTS, 42, axis=0).astype("i2"), 44_100)
    with pytest.warns(UserWarning, match="44,100 Hz .* 1050 Hz"):
        assert_allclose(read(tmp_path / "a.wav").signal, COUNTS)


def test_excel_sheets(tmp_path):
    times = np.arange(300) / 250
    notes = [["Name", PATIENT], ["Age", 61]]
    rest, walk = ([["Time (s)", "ECG (mV)"], *zip(times, lead, strict=True)] for lead in (ECG, OTHER))
    recording = read(exports.write_xlsx(tmp_path / "a.xlsx", Notes=notes, Rest=[*notes, *rest]))
    assert (recording.fs, recording.leads, recording.units) == (250, ("ECG",), ("mV",))
    assert_allclose(recording.signal[:, 0], ECG)
    path = exports.write_xlsx(tmp_path / "a.xlsx", Notes=notes, Rest=rest, Walk=walk)
    with pytest.raises(ValueError, match="--channel from 'Rest', 'Walk'"):
        read(path)
    assert_allclose(read(path, channels=["walk", "ECG"]).signal[:, 0], OTHER)


def test_gzip_of_a_binary_format(tmp_path):
    plain = write_edf(tmp_path / "a.edf")
    (path := tmp_path / "a.edf.gz").write_bytes(gzip.compress(plain.read_bytes()))
    with open_source(path) as source:
        assert source.files == (path,)
        assert_allclose(source.load().signal, read(plain).signal)


def test_gzip_that_is_cut_short_warns(tmp_path):
    (path := tmp_path / "a.csv.gz").write_bytes(gzip.compress(rows(np.arange(9000) % 977).encode(), 0)[:-99])
    with pytest.warns(UserWarning, match="cut short"):
        assert 8900 < len(read(path, 250).signal) < 9000


@pytest.mark.parametrize("interval", ["360 samples/sec", "2777.78 µsec/sample", "2.77778 msec/sample\tnote"])
def test_biopac_intervals(text, interval):
    assert text(exports.biopac_text().replace("2.77778 msec/sample", interval)).fs == 360


def test_biopac_ecg_that_is_slower_and_fills_the_first_rows(text):
    header = "1 msec/sample\n2 channels\nEMG\nmV\nECG\nmV\nCH1\tCH2\n600\t300\n"
    with pytest.warns(UserWarning, match="its rate is 500 Hz"):
        recording = text(header + rows(np.repeat(OTHER, 2), [*ECG, *[""] * 300]))
    assert recording.fs == 500
    assert_allclose(recording.signal[:, 0], ECG)


def test_labchart_ecg_that_is_slower_beside_a_comment_with_quotes(text):
    header = "Interval=\t0.001 s\nChannelTitle=\tEMG\tECG\nRange=\t2 mV\t2 mV\n"
    cells = [cell for value in ECG for cell in (value, 'NaN\t#2 a 5" lead')]
    recording = text(header + rows(np.repeat(OTHER, 2), cells))
    assert recording.fs == 500
    assert_allclose(recording.signal[:, 0], ECG)


def test_bids_cardiac_among_unknown_columns_named_by_its_sidecar(tmp_path):
    (tmp_path / "a_physio.tsv").write_text(rows(OTHER, ECG))
    (tmp_path / "a_physio.json").write_text('{"SamplingFrequency": 400, "Columns": ["gas", "cardiac"]}')
    assert_allclose(read(tmp_path / "a_physio.json").signal[:, 0], ECG)


def test_withings_blood_pressure_monitor_has_millivolts(text):
    samples = ",".join(map(str, ECG))
    recording = text(f'Export\n\nSignal,Frequency,Wear Position\n"{samples}",500,3\n')
    assert (recording.fs, recording.units) == (500, ("mV",))


def test_wav_of_64_bit_sizes(tmp_path):
    soundfile.write(tmp_path / "a.wav", COUNTS.astype("i2"), 256, format="RF64")
    assert_allclose(read(tmp_path / "a.wav").signal, COUNTS)


def test_excel_97(tmp_path):
    recording = read(exports.write_xls(tmp_path / "a.xls"))
    assert (recording.fs, recording.time_of_day) == (250, dt.time(9))
    assert_allclose(recording.signal[:, 0], ECG)
