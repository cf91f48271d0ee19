import numpy as np
import pytest
import pywt

import qrsfast
from qrsfast import denoise
from qrsfast.wavelet.filters import low_pass


def tone(hz, fs, seconds=120):
    return np.sin(2 * np.pi * hz * np.arange(round(seconds * fs)) / fs)


def test_at_300_hz_it_is_the_level_2_approximation_minus_level_7():
    h = low_pass("johnston24").astype(float)
    h *= np.sqrt(2) / h.sum()
    bank = pywt.Wavelet("johnston", pywt.orthogonal_filter_bank(h))
    signal = np.random.default_rng(0).normal(size=1 << 15)
    low2, low7 = (
        pywt.iswt([pywt.swt(signal, bank, n, trim_approx=True)[0], *[0 * signal] * n], bank) for n in (2, 7)
    )
    assert np.std((denoise(signal, 300) - (low2 - low7))[4000:-4000]) < 0.005


def test_the_papers_form_is_a_decimated_tree_whatever_the_blocks_and_offset():
    h = low_pass("johnston24").astype(float)
    bank = pywt.Wavelet("johnston", pywt.orthogonal_filter_bank(h))
    signal = np.random.default_rng(0).normal(size=1 << 16)

    def approximation(level):
        coarsest, *details = pywt.wavedec(signal, bank, "zero", level)
        return pywt.waverec([coarsest, *(0 * detail for detail in details)], bank, "zero")

    clean = denoise(signal + 1e6, 300, rules="paper")
    np.testing.assert_allclose(
        clean[3000:-3000], (approximation(2) - approximation(7))[3000:-3000], atol=1e-4
    )


@pytest.mark.parametrize(("hz", "decibels"), [(50, 41), (60, 36)])
def test_the_papers_tree_leaves_some_hum(hz, decibels):
    left = denoise(tone(hz, 300), 300, rules="paper")[6000:-6000].std() * np.sqrt(2)
    assert -20 * np.log10(left) == pytest.approx(decibels, abs=1)


@pytest.mark.parametrize(
    ("fs", "band"), [(50, (1.2, 37.5)), (1000, (1.2, 37.5)), (360, (0, 40)), (360, (0, np.inf))]
)
def test_the_papers_tree_finds_its_levels_at_any_rate(fs, band):
    clean = denoise(tone(8, fs) + 3, fs, band_hz=band, rules="paper")
    assert np.abs(clean - tone(8, fs) - (0 if band[0] else 3))[20 * fs : -20 * fs].max() < 0.05


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"rules": "printed"}, "tuned, paper"), ({"rules": "paper", "band_hz": (10, 12)}, "octaves")],
)
def test_bad_rules_say_what_is_wrong(options, cause):
    with pytest.raises(ValueError, match=cause):
        denoise(np.zeros(9), 360, **options)


@pytest.mark.parametrize("fs", [128, 360, 513.625, 4000])
def test_keeps_the_band_in_phase_and_removes_mains_and_wander(fs):
    wanted = tone(3, fs) + tone(20, fs)
    clean = denoise(wanted + tone(50, fs) + tone(60, fs) + tone(0.3, fs) + 1e6, fs)
    assert np.abs(clean - wanted)[round(10 * fs) : -round(10 * fs)].max() < 0.03


@pytest.mark.parametrize(
    ("hz", "band", "gain"), [(0.5, (0.5, 40), 0.5), (40, (0, 40), 0.5), (170, (1, 500), 1)]
)
def test_the_band_is_an_option(hz, band, gain):
    clean = denoise(tone(hz, 360), 360, band_hz=band)
    assert np.sqrt(2) * clean[14400:28800].std() == pytest.approx(gain, abs=0.01)


def test_gaps_stay_gaps_and_leads_stay_apart():
    signal = qrsfast.synthetic.generate(200, leads=3).signal + 50
    gapped = signal.copy()
    gapped[9000:40000, 0], gapped[500, 0], gapped[:, 2] = np.nan, np.inf, np.nan
    clean = denoise(gapped, 360)
    np.testing.assert_array_equal(np.isnan(clean), ~np.isfinite(gapped))
    assert np.nanmax(np.abs(clean - denoise(signal, 360))) < 0.3
    np.testing.assert_allclose(clean[:, 1], denoise(signal[:, 1], 360), atol=1e-9)


@pytest.mark.parametrize("rules", ["tuned", "paper"])
@pytest.mark.parametrize("shape", [(0,), (1,), (5, 1), (30, 2)])
def test_short_signals_keep_their_shape(shape, rules):
    clean = denoise(np.ones(shape, np.int16), 50, rules=rules)
    assert clean.shape == shape
    assert np.all(np.abs(clean) < 0.01)


@pytest.mark.parametrize("band", [(40, 1), (-1, 40), (1e-9, 40), (200, 300), (np.nan, 40), 40])
def test_a_bad_band_says_what_to_pass(band):
    with pytest.raises(ValueError, match=r"\(low, high\)"):
        denoise(np.zeros(9), 360, band_hz=band)


@pytest.mark.parametrize("rules", ["tuned", "paper"])
def test_the_command_writes_what_the_function_gives(qrsfast_command, tmp_path, rules):
    signal = qrsfast.synthetic.generate(150, 250).signal
    signal[3000:3500] = np.nan
    np.savetxt(tmp_path / "in.csv", signal, header="@ECG", comments="")
    for name in ("out.csv", "out.npy"):
        qrsfast_command(
            "denoise",
            tmp_path / "in.csv",
            "--fs",
            250,
            "--band",
            0.5,
            30,
            "--rules",
            rules,
            "-o",
            tmp_path / name,
        )
    expected, table = (
        denoise(signal[:, None], 250, band_hz=(0.5, 30), rules=rules),
        qrsfast.read(tmp_path / "out.csv"),
    )
    assert (tmp_path / "out.csv").read_text().startswith("time_s,'@ECG\n")
    assert table.fs == pytest.approx(250)
    np.testing.assert_allclose(table.signal, expected, atol=1e-5)
    np.testing.assert_allclose(np.load(tmp_path / "out.npy"), expected, atol=1e-5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["in.npy"], "is an input"), (["x.edf"], ".csv or .npy"), (["x.csv", "--band", 9, 1], "band")],
)
def test_the_command_refuses_and_writes_nothing(qrsfast_command, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    np.save("in.npy", np.arange(999.0))
    result = qrsfast_command("denoise", "in.npy", "--fs", 250, "-o", *options)
    assert (result.exit_code, cause in result.stderr) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["in.npy"]
