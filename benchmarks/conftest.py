import pytest

from tests.conftest import annotated as annotated
from tests.conftest import data as data
from tests.conftest import instruction_set as instruction_set
from tests.conftest import use_instruction_set as use_instruction_set


@pytest.fixture(scope="session")
def record_100(annotated):
    """Thirty minutes of one lead at 360 Hz, as contiguous float64."""
    return annotated("mitdb/100")[0][:, 0].copy()
