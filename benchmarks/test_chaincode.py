"""Matching 30 minutes of beats with one template: chain codes against normalised float32 windows."""

import numpy as np
import pytest

from qrsfast import chaincode, synthetic


@pytest.fixture(scope="module")
def ecg():
    return synthetic.generate(1800, ectopy=0.1)


@pytest.mark.benchmark(group="template match")
def test_chain_code(benchmark, ecg):
    codes = chaincode.encode(ecg.signal, ecg.fs, ecg.peaks)
    benchmark(chaincode.correlate, codes[0], codes)


@pytest.mark.benchmark(group="template match")
def test_cross_correlation(benchmark, ecg):
    rows = ecg.signal[ecg.peaks[:, None].clip(120, len(ecg.signal) - 200) + np.arange(-120, 200)]
    rows -= rows.mean(axis=1, keepdims=True)
    rows = (rows / np.linalg.norm(rows, axis=1, keepdims=True)).astype(np.float32)
    benchmark(np.matmul, rows, rows[0])


@pytest.mark.benchmark(group="chain-code encoding")
def test_encode(benchmark, ecg):
    benchmark(chaincode.encode, ecg.signal, ecg.fs, ecg.peaks)
