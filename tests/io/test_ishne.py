import datetime as dt

import numpy as np
import pytest
from numpy.testing import assert_allclose

from qrsfast.io import read
from tests.io.files import ishne_bytes, noise, patch

DIGITAL = noise(300, 3)


@pytest.mark.parametrize("options", [{}, {"count": 900}, {"crc": 0}])
def test_read(tmp_path, options):
    (path := tmp_path / "holter").write_bytes(ishne_bytes(DIGITAL, **options))
    recording = read(path)
    assert_allclose(recording.signal, DIGITAL * 0.0025)
    assert (recording.fs, recording.leads, recording.units[0]) == (200, ("II", "V5", "ECG3"), "mV")
    assert recording.start == dt.datetime(2020, 3, 15, 9, 30, 5)


@pytest.mark.parametrize(
    ("options", "message"), [({"crc": 1}, "CRC"), ({"count": 2_000_000_000}, "2,000,000,000 samples.* 300")]
)
def test_warnings(tmp_path, options, message):
    (path := tmp_path / "a.ecg").write_bytes(ishne_bytes(DIGITAL, **options))
    with pytest.warns(UserWarning, match=message):
        assert len(read(path).signal) == 300


def test_lead_fault_is_nan(tmp_path):
    (path := tmp_path / "a.ecg").write_bytes(ishne_bytes(np.array([[1], [-32768]])))
    assert np.isnan(read(path).signal[:, 0]).tolist() == [False, True]


def test_thousands_of_leads(tmp_path):
    (path := tmp_path / "a.ecg").write_bytes(ishne_bytes(DIGITAL))
    patch(path, 156, (5000).to_bytes(2, "little"))
    with pytest.raises(ValueError, match="5000 leads"):
        read(path)
