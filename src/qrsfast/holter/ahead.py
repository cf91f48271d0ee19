"""Lets a second core make the next items while the first uses the last."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from typing import TypeVar

T = TypeVar("T")

DEPTH = 3


def ahead(items: Iterable[T], helper: Executor | None) -> Iterator[T]:
    """The items, none of them None, in their order. The helper must have a single thread."""
    source = iter(items)
    if helper is None:
        yield from source
        return
    coming = deque(helper.submit(next, source, None) for _ in range(DEPTH))
    while (item := coming.popleft().result()) is not None:
        coming.append(helper.submit(next, source, None))
        yield item
