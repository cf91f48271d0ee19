"""Reading recordings, whose format is recognised by content."""

from typing import TYPE_CHECKING

from .._native.lazy import loader

if TYPE_CHECKING:
    from .folders import find_recordings as find_recordings
    from .opening import open_source, read
    from .source import ArraySource as ArraySource
    from .source import Recording, Source

__all__ = ["Recording", "Source", "open_source", "read"]

# Names load on first use, so that `qrsfast --help` can list the formats without waiting for NumPy.
_HOMES = {
    "ArraySource": "source",
    "Recording": "source",
    "Source": "source",
    "find_recordings": "folders",
    "open_source": "opening",
    "read": "opening",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:
    __getattr__ = loader(__name__, _HOMES)
