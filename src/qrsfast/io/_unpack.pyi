import numpy as np
from numpy.typing import NDArray

from .source import Block, Integers

def unpack(
    data: bytes, format: int, first: int, stride: int, baseline: float, gain: float, out: Block
) -> int: ...
def unpack_stored(data: bytes, format: int, first: int, stride: int, out: Integers) -> int: ...
def parse_rows(
    text: bytes, delimiter: int, marks: bytes, out: NDArray[np.float64], odd: NDArray[np.uint8]
) -> None: ...
