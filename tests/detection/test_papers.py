import pytest


@pytest.mark.parametrize("name", ["wavelet", "map", "phase", "pan-tompkins"])
def test_accuracy_on_mit_bih(gross_score, name):
    assert gross_score("mitdb", name).f1 > 0.998
