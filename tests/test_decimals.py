import numpy as np
import pytest

from qrsfast.io.writing.decimals import decimals, joined, letters


@pytest.mark.parametrize("places", [0, 1, 4])
def test_numbers_read_as_python_formats_them(places):
    values = np.r_[0, 1, -1, 10, 99, np.random.default_rng(0).integers(-(10**9), 10**9, 99)] / 10**places
    labels = np.resize(["N", "V"], len(values))
    expected = "".join(f"{value:.{places}f},{label}\n" for value, label in zip(values, labels, strict=True))
    assert joined([decimals(values, places), letters(labels)]) == expected
