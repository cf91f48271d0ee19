"""MATLAB files that a program has laid out in its own way."""

from collections.abc import Callable

from ..request import Request
from ..source import Source
from . import open_arrays
from .contents import Contents
from .eeglab import eeglab_scope, open_eeglab
from .labchart import describe_blocks, is_end_to_end, open_end_to_end

__all__: list[str] = []


def open_contents(contents: Contents, request: Request, close: Callable[[], object]) -> Source:
    if (scope := eeglab_scope(contents)) is not None:
        return open_eeglab(contents, scope, request, close)
    if is_end_to_end(contents):
        return open_end_to_end(contents, request, close)
    describe_blocks(contents)
    return open_arrays(contents, request, close)
