"""Libraries that only some users need, and that an extra of this package installs."""

import importlib
from typing import Any

__all__: list[str] = []


class MissingExtra(ImportError, ValueError):
    """Also a ValueError, so that commands and batches report it in one line like any unreadable input."""


def require(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or say which extra brings it. `purpose` completes "... needs h5py"."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        if not isinstance(error, ModuleNotFoundError):
            raise MissingExtra(f"{purpose} needs {library}, which fails to load: {error}") from error
        raise MissingExtra(
            f'{purpose} needs {library}; install it with: pip install "qrsfast[{extra}]"'
        ) from error
