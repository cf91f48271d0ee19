"""Lists of RR intervals and of beats, as devices, programs and spreadsheets write them."""

import datetime as dt
import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose

import qrsfast
from qrsfast import hrv
from qrsfast.io.intervals import holds_intervals, read_intervals
from qrsfast.io.limits import collected_warnings
from qrsfast.io.request import Request
from qrsfast.io.writing.annotations import write_annotations
from tests.io.exports import write_xlsx

RR = np.random.default_rng(0).integers(940, 1070, 200)
ENDS = np.cumsum(RR)
# After a gap of 9 s before interval 80.
LATER = ENDS + 9000 * (np.arange(200) >= 80)


def lines(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def stamps(times_ms, form):
    start = dt.datetime(2024, 3, 15, 23, 59)
    return [f"{start + dt.timedelta(milliseconds=int(time)):{form}}" for time in times_ms]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "a.txt").write_text(text, encoding)
        return read_intervals(Request(tmp_path / "a.txt", **options))

    return read


@pytest.mark.parametrize(
    "name",
    [
        "beat_times.txt",
        "polar_rr.hrm",
        "firstbeat.sdf",
        "watch.fit",
        "kubios_two_columns.txt",
        "garmin_bbi.csv",
    ],
)
def test_files_from_the_field(data, name):
    found = hrv.measure(data / "field" / name)
    assert (found.nn_intervals, round(found.mean_nn_ms, 1), round(found.rmssd_ms, 1)) == (759, 789.7, 49.5)
    with collected_warnings() as notes:
        assert holds_intervals(data / "field" / name)
    assert len(notes) == name.endswith(".txt")  # bare numbers


def test_a_wristbands_gaps_part_its_intervals(data):
    found = hrv.measure(path := data / "field/wristband_IBI.csv")
    assert (found.nn_intervals, round(found.rmssd_ms, 1), round(found.nn_time_percent)) == (684, 59.4, 30)
    assert len(hrv.windows(path)) == 6


def test_impossible_values_are_counted(data):
    with pytest.warns(UserWarning, match="6 impossible values"):
        assert hrv.measure(data / "field/strap_with_zeros.txt").nn_intervals == 753


def test_the_output_of_detect(data):
    rr_ms = read_intervals(Request(data / "field/own_beats.csv")).rr_ms
    assert (len(rr_ms), rr_ms[0]) == (36, 209 * 1000 / 256)


def test_no_recording_is_taken_for_a_list(data):
    tables = [path for name in ("formats", "exports") for path in (data / name).glob("*.[ct][sx][vt]")]
    assert [path.name for path in tables if holds_intervals(path)] == ["expected_beats.csv"]


SPELLINGS = {
    "thousands": "RR (ms)\n" + lines('"{:,}"', RR),
    "bare thousands": lines("{:,}", RR),
    "late thousands": lines("{:,}", RR).replace(",", "."),
    "decimal commas": lines("{:.3f}", RR / 1000).replace(".", ","),
    "title": "Morning reading\n\nRR-interval [ms]\n" + lines("{}\n", RR),
    "sep": "sep=;\nHR;RR\n" + lines("60;{},0", RR),
    "units": lines("{} ms", RR),
    "microseconds": "ibi_us\n" + lines("{}", RR * 1000),
    "one line": ",".join(map(str, RR)),
    "row numbers": ",rr\n" + lines("{},{}", range(200), RR),
    "unnamed beside a rate": lines("{}\t{}", 60_000 // RR, RR),
    "beat times": "0\n" + lines("{}", ENDS / 1000),
    "beat times in ms": "time (ms)\n0\n" + lines("{}", ENDS),
    "Unix beat times": lines("{}", np.r_[0, ENDS] + 1_700_000_000_000),
    "beats by the clock": lines("{}", stamps([0, *ENDS], "%H:%M:%S.%f")),
    "times of first beats": lines("{} {}", (ENDS - RR) / 1000, RR),
    "minutes": "time,rr\n" + lines("{},{}", stamps(ENDS, "%Y-%m-%d %H:%M:00"), RR),
    "hours and minutes": "time,rr\n" + lines("{},{}", stamps(ENDS, "%H:%M"), RR),
    "hrm": "[Params]\nInterval=238\n[HRData]\n" + lines("{}", RR) + "[Swap]\n12\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(read, name, encoding):
    found = read(SPELLINGS[name], encoding)
    assert_allclose(found.rr_ms, RR, atol=1e-3)
    assert_allclose(found.ends_s, ENDS / 1000, atol=1e-3)


JITTER = np.random.default_rng(1).integers(0, 700, 200)
TIMES = {
    "seconds": LATER / 1000,
    "Unix": LATER + 1_700_000_000_000,
    "clock": stamps(LATER, "%H:%M:%S.%f"),
    "whole seconds": stamps(LATER, "%Y-%m-%d %H:%M:%S"),
    "on arrival": (LATER + JITTER) / 1000,
    "packets": -(-LATER // 3000) * 3,
}


@pytest.mark.parametrize("name", TIMES)
def test_times_give_the_gap_and_no_other(read, name):
    found = read("time;rr\n" + lines("{};{}", TIMES[name], RR))
    assert_allclose(found.rr_ms, np.insert(RR * 1.0, 80, np.nan))
    assert found.ends_s[-1] == pytest.approx(LATER[-1] / 1000, abs=3 if name == "packets" else 1)


def test_one_lost_beat_is_a_gap(read):
    kept = np.arange(200) != 50
    assert np.isnan(read(lines("{} {}", ENDS[kept] / 1000, RR[kept])).rr_ms).nonzero()[0].tolist() == [50]


def test_labels_beside_intervals_or_beats(tmp_path):
    labels = np.where(np.arange(200) == 50, "V", "N")
    (tmp_path / "rr.csv").write_text("rr,label\n" + lines("{},{}", RR, labels))
    (tmp_path / "b.csv").write_text(
        "sample,time_s,label\n0,0,L\n" + lines("{},{},{}", ENDS, ENDS / 1000, labels)
    )
    expected = hrv.measure(np.r_[0, ENDS], 1000, labels=["N", *labels])
    for name in ("rr.csv", "b.csv"):
        found = hrv.measure(tmp_path / name)
        assert (found.nn_intervals, found.rmssd_ms) == (198, pytest.approx(expected.rmssd_ms))


def test_annotations_count_in_sinus_rhythm_only(tmp_path):
    samples = np.sort([*ENDS, ENDS[99] + 1, ENDS[119] + 1, ENDS[149] + 1])
    symbols = np.where(np.isin(samples, ENDS), "R", "+")
    notes = dict(zip(np.flatnonzero(symbols == "+").tolist(), ["(AFL", "(B", "(N"], strict=True))
    write_annotations(tmp_path / "r.qrs", samples, symbols, 1000, notes)
    assert holds_intervals(tmp_path / "r.qrs")
    assert hrv.measure(tmp_path / "r.qrs").nn_intervals == 99 + 49


def test_beats_in_samples_need_their_rate(read):
    with pytest.raises(ValueError, match="give their rate with --fs"):
        read(lines("{}", ENDS // 4))
    assert_allclose(read(lines("{}", ENDS // 4), fs=250).rr_ms, RR[1:], atol=4)
    with pytest.warns(UserWarning, match="read as milliseconds"):
        assert_allclose(read(lines("{}", ENDS)).rr_ms, RR[1:])


def test_a_unix_time_above_the_intervals_takes_no_time(read):
    with pytest.warns(UserWarning, match="1 impossible value"):
        assert read("1700000000\n" + lines("{}", RR)).ends_s[-1] < 203


def test_times_that_cannot_be_used_are_said(read):
    with pytest.warns(UserWarning, match="gaps are not known"):
        read("time,rr\n" + lines("{},{}", stamps(LATER, "%d %B %Y %H:%M:%S"), RR))


def fit_file(*messages):
    from fitdecode.utils import compute_crc

    # Definitions of the messages `hrv`, with two times, and `event`, with its time stamp, event and type.
    body = bytes.fromhex("40 0000 4e00 01 000484  41 0000 1500 03 fd0486 000100 010100") + b"".join(messages)
    content = struct.pack("<BBHI4s", 12, 16, 2000, len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))


def test_a_stopped_watch_leaves_a_gap(tmp_path):
    beats = [struct.pack("<BHH", 0, rr, 65_535) for rr in RR]
    stop, start = (struct.pack("<BIBB", 1, 10**9 + at, 0, kind) for at, kind in [(80, 4), (89, 0)])
    (tmp_path / "a").write_bytes(fit_file(*beats[:80], stop, start, *beats[80:]))
    found = read_intervals(Request(tmp_path / "a"))
    assert_allclose(np.delete(found.ends_s, 80), LATER / 1000)
    for content, cause in [(fit_file(start), "Log HRV"), (fit_file(*beats)[:-40], "damaged or cut short")]:
        (tmp_path / "a").write_bytes(content)
        with pytest.raises(ValueError, match=cause):
            read_intervals(Request(tmp_path / "a"))


ECG = qrsfast.synthetic.generate(10, 250).signal.ravel()
REFUSED = {
    "heart rates in bpm": "HR (bpm)\n" + lines("{}", 60_000 // RR),
    "like heart rates in bpm.*--species": lines("{}", 60_000 // RR),
    "heart rate at fixed times": "[Params]\nInterval=5\n[HRData]\n" + lines("{}", 60_000 // RR),
    "samples of a signal": lines("{:.0f}", 512 + 200 * ECG),
    "look like the samples": lines("{:.3f}", ECG - np.median(ECG)),
    "about 10.1.*no interval": lines("{}", RR / 100),
    "evenly spaced": "time,rr\n" + lines("{},{}", np.arange(200) / 4, RR),
    "backwards at interval 101": "time,rr\n" + lines("{},{}", np.roll(ENDS, 100), np.roll(RR, 100)),
    "beat 51 comes no later": lines("{}", np.insert(ENDS, 50, 1) / 1000),
    "several intervals in a cell": "time,rr\n" + lines("{0},{1} {1}", ENDS / 500, RR - 100),
    "several columns.*--channel": "RR,NN\n" + lines("{0},{0}", RR),
    "line 2 has '97O'": "RR\n97O\n" + lines("{}", RR),
    "line 2 has 'about 974'": "RR\nabout 974\n" + lines("{}", RR),
    "line 201 has text": lines("{}", RR) + "Total 200\n",
    "no column of intervals": "RR\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_cause(read, cause):
    with pytest.raises(ValueError, match=f"a.txt: .*{cause}"):
        read(REFUSED[cause])


def test_a_pacemakers_ramps_are_no_signal(read):
    rr = np.r_[[1000] * 300, np.arange(1000, 600, -20), [600] * 300, np.arange(600, 1000, 20)]
    assert_allclose(read(lines("{}", rr)).rr_ms, rr)


def test_a_spreadsheet(tmp_path):
    write_xlsx(path := tmp_path / "a.xlsx", Rest=[["RR (ms)"], *RR[:, None].tolist()])
    assert holds_intervals(path)
    assert_allclose(read_intervals(Request(path)).rr_ms, RR)


def test_channel_chooses_the_column(read):
    assert_allclose(read("RR,NN\n" + lines("800,{}", RR), channels="NN").rr_ms, RR)
