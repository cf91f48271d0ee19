"""The XML of resting ECG. Each maker's module takes only the rhythm strip and its time from the document."""

import binascii
import io
import math
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from ...decoding.compressed import read_pieces
from ...decoding.text import decode
from ...limits import MAX_XML_ELEMENTS, FormatError, check_whole
from .. import Format

__all__: list[str] = []


def parse(path: Path, format: Format) -> Element:
    """The document, with tags that have lost their name spaces. Nothing outside the file is read."""
    safe = format.library("defusedxml.ElementTree")
    refusal = format.library("defusedxml").DefusedXmlException
    check_whole(path.stat().st_size, "XML")
    content = bytearray()
    for piece in read_pieces(path):
        content += piece
        check_whole(len(content), "XML")
    # Decoded here, because files that have been through an editor declare an encoding that they do not have.
    text = decode(bytes(content)).strip(" \t\r\n\0")
    if text.count("<") > 2 * MAX_XML_ELEMENTS or text.count("<") - text.count("</") > MAX_XML_ELEMENTS:
        raise FormatError(f"its XML has over {MAX_XML_ELEMENTS:,} elements, beyond the limit")
    try:
        root: Element = safe.parse(io.StringIO(text)).getroot()
    except refusal:
        raise FormatError("its XML declares entities, which are neither expanded nor fetched") from None
    except ParseError as error:
        raise FormatError(f"its XML is damaged or cut short at line {error.position[0]:,}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def number(text: str | None, what: str, default: float | None = None) -> float:
    try:
        value = float((text or "").replace(",", "."))
    except ValueError:
        value = math.nan if default is None or (text or "").strip() else default
    if not math.isfinite(value):
        raise FormatError(f"its XML has no number for {what}")
    return value


def from_base64(text: str | None) -> bytes:
    try:
        return binascii.a2b_base64("".join((text or "").split()).rstrip("=") + "==")
    except ValueError:
        raise FormatError("its Base64 waveform is damaged") from None
