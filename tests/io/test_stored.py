"""The stored integers that the detector is given in place of physical values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from qrsfast.io import open_source
from tests.io.files import ishne_bytes, noise, patch, write_wfdb
from tests.io.test_edf import write_edf


@pytest.mark.parametrize("leads", [1, 2, 3])
@pytest.mark.parametrize(("fmt", "gap"), [(212, -2048), (16, -32768)])
def test_only_the_block_with_a_gap_is_of_floats(tmp_path, fmt, gap, leads):
    digital = noise(150_001, leads)
    digital[-5, -1] = gap
    with open_source(write_wfdb(tmp_path, digital, fmt=fmt)) as source:
        *whole, last = blocks = list(source._unscaled_blocks())
    assert ({block.dtype.name for block in whole}, last.dtype.name, source._gain) == (
        {"int16"},
        "float32",
        200,
    )
    assert_array_equal(np.concatenate(blocks), np.where(digital == gap, np.nan, digital))


def test_the_checksum_is_still_compared(tmp_path):
    header = write_wfdb(tmp_path, noise(150_001, 2)).with_suffix(".hea")
    total = noise(150_001, 2)[:, 0].sum() % 65_536
    header.write_text(
        header.read_text().replace("0 0 0 MLII", f"0 {total} 0 MLII").replace("0 0 V5", "7 0 V5")
    )
    with open_source(header) as source, pytest.warns(UserWarning, match="checksum of 'V5' is"):
        list(source._unscaled_blocks())


def test_ishne_and_edf(tmp_path):
    (tmp_path / "a.ecg").write_bytes(ishne_bytes(noise(500, 2)))
    for path in (tmp_path / "a.ecg", write_edf(tmp_path / "a.edf")):
        with open_source(path) as source:
            (block,) = source._unscaled_blocks()
            assert block.dtype == np.int16
            assert_allclose(np.diff(block / source._gain, axis=0), np.diff(source.read(), axis=0), atol=1e-3)


@pytest.mark.parametrize("gain", [b"100", b"-20"])
def test_leads_of_another_gain_or_sign_stay_physical(tmp_path, gain):
    header = write_wfdb(tmp_path, noise(500, 2)).with_suffix(".hea")
    patch(header, header.read_bytes().rindex(b"200("), gain)
    with open_source(header) as source:
        assert source._gain == 1
        assert_array_equal(*source._unscaled_blocks(), source.read())
