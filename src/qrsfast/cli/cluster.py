"""The Dask cluster of qrsfast analyze --scheduler."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from .. import __version__
from ..io.extras import require
from .messages import tell

__all__: list[str] = []

CONNECT_TIMEOUT_S = 10


def _probe() -> Callable[[], str | None]:
    """Dask sends an inner function whole, so it also runs where qrsfast is not installed."""

    def installed_version() -> str | None:
        try:
            import qrsfast
        except ImportError:
            return None
        return qrsfast.__version__

    return installed_version


def _check_versions(client: Any) -> None:
    """The scheduler unpickles each job, so it needs qrsfast too."""
    versions = {"the scheduler": client.run_on_scheduler(_probe())}
    versions |= {f"the worker {address}": version for address, version in client.run(_probe()).items()}
    others = [
        f"{name} has {f'qrsfast {version}' if version else 'no qrsfast'}"
        for name, version in versions.items()
        if version != __version__
    ]
    if others:
        more = f" and {len(others) - 3} more" if len(others) > 3 else ""
        raise ValueError(
            f"{', '.join(others[:3])}{more}; install qrsfast {__version__} for the scheduler and every worker"
        )


@contextmanager
def dask_executor(scheduler: str) -> Iterator[Executor]:
    distributed = require("distributed", "dask", "--scheduler")
    # It logs a lost connection with tracebacks, and the batch reports that in a line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {scheduler} ({error}); check the address") from None
    with client:
        _check_versions(client)
        if not client.nthreads():
            tell(f"warning: {scheduler} has no workers yet; waiting for one")
        yield client.get_executor(pure=False)
