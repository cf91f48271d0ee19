"""Tells the encoding of a text file."""

import codecs

__all__: list[str] = []

ENCODING_BYTES = 65_536


def encoding_of(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = head[:ENCODING_BYTES].rstrip(b"\0")
    for encoding, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high.count(0) > 0.9 * len(high):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"  # numbers are the same in every code page; only names can come out wrong
    return "utf-8-sig"


def decode(data: bytes) -> str:
    return data.decode(encoding_of(data), "replace")
