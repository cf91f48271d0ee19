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


@pytest.mark.parametrize("shape", [(0,), (1,), (5, 1), (30, 2)])
def test_short_signals_keep_their_shape(shape):
    clean = denoise(np.ones(shape, np.int16), 50)
    assert clean.shape == shape
    assert np.all(np.abs(clean) < 0.01)


@pytest.mark.parametrize("band", [(40, 1), (-1, 40), (1e-9, 40), (200, 300), (np.nan, 40), 40])
def test_a_bad_band_says_what_to_pass(band):
    with pytest.raises(ValueError, match=r"\(low, high\)"):
        denoise(np.zeros(9), 360, band_hz=band)


def test_the_command_writes_what_the_function_gives(qrsfast_command, tmp_path):
    signal = qrsfast.synthetic.generate(150, 250).signal
    signal[3000:3500] = np.nan
    np.savetxt(tmp_path / "in.csv", signal, header="@ECG", comments="")
    for name in ("out.csv", "out.npy"):
        qrsfast_command("denoise", tmp_path / "in.csv", "--fs", 250, "--band", 0.5, 30, "-o", tmp_path / name)
    expected, table = denoise(signal[:, None], 250, band_hz=(0.5, 30)), qrsfast.read(tmp_path / "out.csv")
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
