"""Five levels of the same float32 transform of 30 minutes, here and in PyWavelets."""

import numpy as np
import pytest
import pywt

from qrsfast import wavelet

SIGNAL = np.random.default_rng(0).normal(size=650_000).astype(np.float32)

pytestmark = [
    pytest.mark.parametrize("name", ["haar", "db4", "db8"]),
    pytest.mark.parametrize("library", ["qrsfast", "pywt"]),
]


def test_decompose(benchmark, library, name):
    benchmark.group = f"QMF decomposition, {name}"
    if library == "pywt":
        benchmark(pywt.wavedec, SIGNAL, name, "zero", 5)
    else:
        benchmark(wavelet.decompose, SIGNAL, 5, wavelet=name)


def test_reconstruct(benchmark, library, name):
    benchmark.group = f"QMF reconstruction, {name}"
    if library == "pywt":
        benchmark(pywt.waverec, pywt.wavedec(SIGNAL, name, "zero", 5), name, "zero")
    else:
        benchmark(wavelet.reconstruct, wavelet.decompose(SIGNAL, 5, wavelet=name))
