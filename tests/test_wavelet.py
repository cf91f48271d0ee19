from dataclasses import replace

import numpy as np
import pytest
import pywt

from qrsfast import wavelet

LENGTHS = [*range(1, 40), 1023, 1024, 1025, 5000]


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize("name", ["haar", "db4", "db8"])
def test_agrees_with_pywavelets_and_reconstructs(instruction_set, name):
    for n in LENGTHS:
        signal = np.random.default_rng(n).normal(size=n)
        scales = wavelet.decompose(signal, 4, wavelet=name)
        expected = pywt.wavedec(signal, name, "zero", 4)
        for ours, theirs in zip([scales.approximation, *scales.details[::-1]], expected, strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-5)
        np.testing.assert_allclose(wavelet.reconstruct(scales), signal, atol=1e-5)


def test_johnstons_filter_nearly_reconstructs():
    signal = np.random.default_rng(0).normal(size=5001)
    assert np.std(wavelet.reconstruct(wavelet.decompose(signal, 1)) - signal) < 0.005
    assert wavelet.reconstruct(wavelet.decompose([])).shape == (0,)


def test_a_tone_falls_in_its_octave():
    scales = wavelet.decompose(np.sin(2 * np.pi * 13 * np.arange(9000) / 300))
    assert np.sum(scales.details[3] ** 2) > 0.98 * 4500  # 9.4 to 18.75 Hz


def test_bad_arguments_say_what_to_pass():
    with pytest.raises(ValueError, match="johnston24, haar, db4, db8"):
        wavelet.decompose([1], wavelet="db2")
    with pytest.raises(ValueError, match="levels"):
        wavelet.decompose([1], 0)
    with pytest.raises(ValueError, match="coefficients a band"):
        wavelet.reconstruct(replace(wavelet.decompose(np.ones(100)), length=500))
