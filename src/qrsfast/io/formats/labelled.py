"""Serial logs in which each value has its label, as in "ECG:512,BPM:70". They are read as a table."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path

from ..limits import check_channel_count
from ..request import Request
from ..source import Source
from .lines import read_lines
from .table import first_lines, open_lines
from .table.headings import channel_of, is_time

__all__: list[str] = []

PAIR = re.compile(r"([^\W\d][\w ()]{0,30}?) ?[:=] ?([-+]?\d[\d.]*(?:e[-+]?\d+)?|nan)\b", re.I)
# What the Arduino IDE puts before each line.
ARRIVAL = re.compile(r"(\d\d:\d\d:\d\d\.\d+) -> ")
# A label that comes more seldom is a message, or a damaged one.
LEAST_SHARE = 0.3
ARRIVED = "time of arrival"
MISSING = "lead off"


def _pairs(line: str) -> list[tuple[str, str]]:
    pairs = PAIR.findall(line[:2000])
    if pairs and (arrival := ARRIVAL.match(line)):
        pairs.append((ARRIVED, arrival[1]))
    return pairs


def _labels(lines: list[str]) -> list[str]:
    counts = Counter(label for line in lines[:2000] for label, _ in _pairs(line))
    signals = [count for label, count in counts.items() if label != ARRIVED]
    return [label for label, count in counts.items() if count >= LEAST_SHARE * max(signals)]


def _line(number: int, row: dict[str, str], labels: list[str]) -> str:
    return "\t".join([str(number), *(row.get(label, "") for label in labels)])


def _rows(batches: Iterable[list[str]], labels: list[str]) -> Iterator[list[str]]:
    """A row ends when one of its labels comes again, so the values of one moment may have a line each."""
    yield ["\t".join(["row", *labels])]
    row: dict[str, str] = {}
    count = 0
    for batch in batches:
        rows = []
        for line in batch:
            pairs = _pairs(line)
            if not pairs and row and ARRIVAL.sub("", line).strip():
                pairs = [(label, MISSING) for label in labels if not is_time(channel_of(label))]
            for label, value in pairs:
                if label in row and label != ARRIVED:
                    rows.append(_line(count, row, labels))
                    row = {}
                    count += 1
                if label in labels:
                    row.setdefault(label, value)
        yield rows
    yield [_line(count, row, labels)]


def open_recording(path: Path, request: Request) -> Source:
    with closing(read_lines(path)) as batches:
        head = first_lines(batches)
        labels = _labels(head)
        check_channel_count(len(labels))
        return open_lines(_rows(chain([head], batches), labels), request)
