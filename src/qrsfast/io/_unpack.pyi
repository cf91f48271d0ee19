from .source import Block

def unpack(
    data: bytes, format: int, first: int, stride: int, baseline: float, gain: float, out: Block
) -> None: ...
