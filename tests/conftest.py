import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def missing(reason):
    """Skip for want of something that CI must have."""
    if os.environ.get("CI") and not os.environ.get("CIBUILDWHEEL"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("QRSFAST_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not (folder / "mitdb").is_dir():
        missing(f"no ECG databases in {folder}: set QRSFAST_DATA")
    return folder


@pytest.fixture(scope="session")
def qrsfast_command():
    """Runs the command line in this process and gives its exit_code, stdout and stderr."""
    from typer.testing import CliRunner

    from qrsfast.cli import app

    def run(*arguments, **options):
        return CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False, **options)

    return run
