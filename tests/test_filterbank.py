import dataclasses

import numpy as np
import pytest

from qrsfast import filterbank

CHANNELS = [2, 4, 6, 8, 22, 32, 90]


@pytest.mark.parametrize("m", CHANNELS)
def test_synthesis_returns_the_input_at_every_length(instruction_set, m):
    rng = np.random.default_rng(m)
    for n in [*range(4 * m + 1), 5000]:
        x = rng.normal(size=n)
        np.testing.assert_allclose(filterbank.reconstruct(filterbank.decompose(x, m)), x, atol=1e-5)


@pytest.mark.parametrize("m", CHANNELS)
def test_subbands_are_decimated_convolutions(instruction_set, m):
    x, hop = np.random.default_rng(0).normal(size=150 * m), m // 2
    expected = [np.convolve(x, function[::-1])[hop - 1 :: hop] for function in filterbank.basis(m).T]
    np.testing.assert_allclose(filterbank.decompose(x, m).bands, expected, atol=1e-5)


def test_coding_gain_is_the_published_one():
    basis = filterbank.basis(8)
    variances = np.diag(basis.T @ 0.95 ** np.abs(np.subtract.outer(range(16), range(16))) @ basis)
    assert 10 * np.log10(variances.mean() / np.exp(np.log(variances).mean())) == pytest.approx(
        9.20, abs=0.005
    )


def test_only_band_zero_passes_a_constant_and_the_next_peak_as_published():
    response = np.abs(np.fft.rfft(filterbank.basis(32), 3600, axis=0))
    np.testing.assert_allclose(response[0, 1:], 0, atol=1e-6)
    np.testing.assert_allclose(response.argmax(axis=0)[1:4] / 10, [8.5, 14.1, 19.7], atol=0.11)


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="even number"):
        filterbank.decompose(np.zeros(10), 7)
    with pytest.raises(ValueError, match="one lead"):
        filterbank.decompose(np.zeros((10, 2)))
    with pytest.raises(ValueError, match="frames"):
        filterbank.reconstruct(dataclasses.replace(filterbank.decompose(np.zeros(10)), length=500))
