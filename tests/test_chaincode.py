import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from qrsfast import synthetic
from qrsfast.chaincode import Monitor, correlate, encode


@pytest.fixture(scope="module")
def ecg():
    return synthetic.generate(200, 250, events=[("bigeminy", 0, 40), ("ventricular_run", 100, 110)])


def flagged(ecg):
    """The PVCs, and the one beat whose window holds the start of the run."""
    return (ecg.labels == "V") | (np.diff(ecg.peaks, append=np.inf) < 0.45 * ecg.fs)


def watch(signal, fs, cuts=()):
    monitor = Monitor(fs)
    return [match for chunk in np.split(signal, cuts) for match in monitor.push(chunk)] + monitor.flush()


def test_the_score_is_the_papers_rule(instruction_set, ecg):
    codes = encode(ecg.signal, ecg.fs, ecg.peaks)
    chain, far = codes.directions, codes.far
    weights = np.where(far[2] & far, 5, np.where(far[2] | far, 1, 0))
    scores = np.sum(weights * (chain[2] & chain != 0), axis=1)
    np.testing.assert_array_equal(correlate(codes[2], codes, raw=True), scores)
    np.testing.assert_allclose(
        correlate(codes[2], codes), scores / (5 * np.maximum(far.sum(axis=1), far[2].sum()))
    )


def test_only_the_divided_score_tells_a_larger_beat_of_the_same_shape(ecg):
    template = encode(ecg.signal, ecg.fs, ecg.peaks[[70]])
    smaller, larger = (
        encode(k * ecg.signal, ecg.fs, ecg.peaks[[70]], threshold=template.threshold) for k in (0.25, 4)
    )
    np.testing.assert_array_equal(larger.directions, template.directions)
    assert correlate(template, smaller, raw=True) < correlate(template, template, raw=True)
    assert correlate(template, larger, raw=True) > correlate(template, template, raw=True)
    assert correlate(template, larger) < 0.7


@pytest.mark.parametrize("hertz", [50, 60])
def test_hum_hardly_lowers_the_raw_sum(ecg, hertz):
    hum = 0.3 * np.sin(2 * np.pi * hertz * np.arange(len(ecg.signal)) / ecg.fs)
    clean = encode(ecg.signal, ecg.fs, ecg.peaks[60:80])
    hummed = encode(ecg.signal + hum, ecg.fs, ecg.peaks[60:80], threshold=clean.threshold)
    assert correlate(clean[0], hummed, raw=True).mean() > 0.9 * correlate(clean[0], clean, raw=True).mean()


def test_the_raw_sum_of_a_beat_in_a_gap_is_nan(ecg):
    signal = ecg.signal.copy()
    signal[ecg.peaks[71]] = np.nan
    codes = encode(signal, ecg.fs, ecg.peaks[70:72])
    assert np.isnan(correlate(codes[0], codes, raw=True)).tolist() == [False, True]


def test_a_slow_sine_runs_along_the_diagonal():
    codes = encode(np.sin(2 * np.pi * np.arange(1080) / 360), 360, [540])
    assert set(codes.directions[0, 80:230]) == {1 << 5}  # south-west, about the falling zero
    assert set(codes.directions[0, 270:]) == {1 << 1}
    assert codes.threshold == pytest.approx(0.15 * np.sqrt(2) * np.sin(np.pi * 7 / 360), rel=0.01)


@pytest.mark.parametrize("fs", [128, 513.625, 2000])
def test_rate_and_offset_hardly_matter(ecg, fs):
    template, other = encode(ecg.signal, ecg.fs, ecg.peaks[[70]]), synthetic.generate(10, fs)
    codes = encode(other.signal + 1e6, fs, other.peaks, threshold=template.threshold)
    assert correlate(template, codes).min() > 0.8


def test_bad_arguments_say_what_to_pass(ecg):
    codes = encode(ecg.signal, ecg.fs, ecg.peaks)
    with pytest.raises(ValueError, match="one beat"):
        correlate(codes, codes)
    with pytest.raises(ValueError, match=r"threshold=template\.threshold"):
        correlate(encode(ecg.signal, ecg.fs, [500]), codes)
    with pytest.raises(ValueError, match="samples of the signal"):
        encode(ecg.signal, ecg.fs, [10**9])
    with pytest.raises(ValueError, match="none to adopt"):
        Monitor(360).adopt()


def test_the_monitor_flags_pvcs_in_any_chunking_though_it_starts_in_bigeminy(ecg):
    matches = watch(ecg.signal, ecg.fs)
    assert [match.mismatch for match in matches] == flagged(ecg).tolist()
    assert watch(ecg.signal, ecg.fs, np.sort(np.random.default_rng(0).integers(0, 50000, 900))) == matches


def test_the_template_can_be_replaced(ecg):
    monitor, cut = Monitor(ecg.fs), round(106 * ecg.fs)
    assert monitor.push(ecg.signal[:cut])[-1].mismatch
    monitor.adopt()
    later = monitor.push(ecg.signal[cut : 40 * 1000])
    assert (later[0].mismatch, later[-1].mismatch) == (False, True)
    monitor.template = encode(ecg.signal, ecg.fs, ecg.peaks[[70]])
    assert not any(match.mismatch for match in monitor.push(ecg.signal[40 * 1000 :]))


def test_a_beat_beside_a_gap_has_no_score(ecg):
    signal = ecg.signal.copy()
    signal[ecg.peaks[70] + 30] = np.nan
    unscored = [match for match in watch(signal, ecg.fs) if np.isnan(match.score)]
    assert [(match.sample, match.mismatch) for match in unscored] == [
        (pytest.approx(ecg.peaks[70], abs=1), False)
    ]


@pytest.mark.parametrize("record", [102, 106, 119, 200, 208, 210, 228, 233])
def test_the_score_separates_pvcs(annotated, record):
    signal, fs, samples, symbols = annotated(f"mitdb/{record}")
    found, scores = np.array([(match.sample, match.score) for match in watch(signal[:, 0], fs)]).T
    nearest = np.searchsorted((found[1:] + found[:-1]) / 2, samples)
    symbols = np.where(np.abs(found[nearest] - samples) <= 0.15 * fs, symbols, "")
    usual, pvcs = (scores[nearest[symbols == symbol]] for symbol in ("/" if record == 102 else "N", "V"))
    auc = mannwhitneyu(usual, pvcs).statistic / (len(usual) * len(pvcs))
    assert auc >= 0.98


def test_the_command_prints_the_same_lines_for_a_file_and_for_stdin(qrsfast_command, ecg, tmp_path):
    np.save(tmp_path / "ecg.npy", ecg.signal)
    lines = qrsfast_command("monitor", tmp_path / "ecg.npy", "--fs", ecg.fs).stdout
    text = "n,ecg\r\n" + "\r\n".join(f"{i},{value}" for i, value in enumerate(ecg.signal.tolist()))
    assert qrsfast_command("monitor", "-", "--fs", ecg.fs, "--channel", 1, input=text).stdout == lines
    table = np.genfromtxt(lines.splitlines(), delimiter=",", names=True)
    np.testing.assert_array_equal(table["mismatch"], flagged(ecg))
    np.testing.assert_allclose(table["rate_bpm"][1:], 60 * ecg.fs / np.diff(ecg.peaks), rtol=0.03)


@pytest.mark.parametrize(
    ("options", "text", "cause"),
    [([], "1\n", "--fs"), (["--fs", 360], "1\n2\nx\n", "line 3"), (["--fs", 360], "1,2\n", "--channel")],
)
def test_the_command_names_what_is_wrong_with_stdin(qrsfast_command, options, text, cause):
    result = qrsfast_command("monitor", "-", *options, input=text)
    assert (result.exit_code, cause in result.stderr) == (1, True)
