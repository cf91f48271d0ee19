"""WFDB header files.

They are parsed here because importing wfdb takes longer than detecting the beats of a day, and because it
refuses a whole record over a misspelled date.
"""

import datetime as dt
import math
import re
from dataclasses import dataclass
from pathlib import Path

from ...channels import printable
from ...limits import MAX_LINE, FormatError, check_channel_count, warn

__all__: list[str] = []

MAX_HEADER_BYTES = 16 << 20
DEFAULT_FS, DEFAULT_GAIN = 250.0, 200.0
NO_FILE = "~"
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
RECORD = re.compile(
    rf"[^\s/]+(?:/(?P<segments>\d+))?\s+(?P<signals>\d{{1,18}})"
    rf"(?:\s+(?P<fs>{NUMBER})(?:[/(]\S*)?(?:\s+(?P<length>\d{{1,18}})(?:\s+(?P<start>.*))?)?)?"
)
SEGMENT = re.compile(r"(\S+)\s+(\d{1,18})")
SIGNAL = re.compile(
    r"(?P<file>\S+)\s+(?P<format>\d{1,3})(?:x(?P<per_frame>\d{1,4}))?(?::(?P<skew>\d{1,9}))?"
    r"(?:\+(?P<offset>\d{1,18}))?"
    rf"(?:\s+(?P<gain>{NUMBER})(?:\((?P<baseline>[-+]?\d{{1,18}})\))?(?:/(?P<unit>\S*))?"
    r"(?:\s+\d+(?:\s+(?P<zero>[-+]?\d{1,18})"
    r"(?:\s+(?P<initial>[-+]?\d+)(?:\s+(?P<checksum>[-+]?\d+)(?:\s+[-+]?\d+)?)?)?)?)?(?:\s+(?P<name>.*))?)?"
)


@dataclass(frozen=True)
class Signal:
    file: str
    format: int
    per_frame: int
    skew: int
    offset: int
    gain: float
    baseline: int
    initial: int  # the value from which differences count
    unit: str
    name: str
    calibrated: bool  # if not, the gain is only the customary one
    checksum: int  # modulo 65,536; writers that compute none put 0

    @property
    def is_null(self) -> bool:
        """Whether the signal is only listed, and has no samples in any file."""
        return self.file == NO_FILE or self.format == 0


@dataclass(frozen=True)
class Header:
    path: Path
    fs: float
    frames: int | None
    start: dt.datetime | dt.time | None
    signals: list[Signal]
    segments: list[tuple[str, int]]


def _lines(data: bytes) -> list[str]:
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    lines = (line.strip(" \t\x1a\0") for line in re.split(r"[\r\n]+", text))
    return [line for line in lines if line and not line.startswith("#")]


def is_header(head: bytes) -> bool:
    """Whether the first bytes of a file are a record line and then a line that names a signal file."""
    lines = [line[:1000] for line in _lines(head)[:2]]
    signal = len(lines) == 2 and RECORD.fullmatch(lines[0]) and SIGNAL.fullmatch(lines[1])
    return bool(signal and re.search(r"\.[a-zA-Z]\w+$", signal["file"]))


def _match(pattern: re.Pattern[str], line: str, what: str) -> re.Match[str]:
    # The message does not quote the line: in a damaged header it may be a comment about the patient.
    if len(line) > MAX_LINE or re.search(r"\d{100}", line) or not (match := pattern.fullmatch(line)):
        raise FormatError(f"{what} is not valid in a WFDB header")
    return match


def _start(path: Path, text: str) -> dt.datetime | dt.time | None:
    clock, *rest = text.split()
    time = None
    try:
        hours, minutes, seconds = ["0", "0", *clock.split(":")][-3:]
        whole, fraction = divmod(round(float(seconds) * 1e6), 1_000_000)
        time = dt.time(int(hours), int(minutes), whole, fraction)
        if not rest or not rest[0].strip("0/"):
            return time
        return dt.datetime.combine(dt.datetime.strptime(rest[0], "%d/%m/%Y"), time)
    except (ValueError, OverflowError):
        pass
    warn(
        path, f"the start {text[:40]!r} is not spelled HH:MM:SS DD/MM/YYYY; reading the signal without a date"
    )
    return time if ":" in clock else None


def _signal(line: str, index: int) -> Signal:
    field = _match(SIGNAL, line, f"the line of signal {index}")
    gain = float(field["gain"] or 0) or DEFAULT_GAIN
    if not math.isfinite(gain):
        raise FormatError(f"the gain of signal {index} is not finite")
    return Signal(
        file=field["file"],
        format=int(field["format"]),
        per_frame=int(field["per_frame"] or 1) or 1,
        skew=int(field["skew"] or 0),
        offset=int(field["offset"] or 0),
        gain=gain,
        baseline=int(field["baseline"] or field["zero"] or 0),
        initial=int(field["initial"] or field["zero"] or 0),
        unit=printable(field["unit"] or "mV"),
        name=printable(field["name"] or "") or f"signal {index}",
        calibrated=bool(float(field["gain"] or 0)),
        checksum=int(field["checksum"] or 0) % 65_536,
    )


def read_header(path: Path, *, with_start: bool = True) -> Header:
    if path.stat().st_size > MAX_HEADER_BYTES:
        raise FormatError(f"a WFDB header of over {MAX_HEADER_BYTES >> 20} MB cannot be read")
    first, *lines = _lines(path.read_bytes()) or [""]
    record = _match(RECORD, first, "the first line")
    if int(record["signals"]):
        check_channel_count(int(record["signals"]))
    count, kind = (
        (int(record["segments"]), "segment") if record["segments"] else (int(record["signals"]), "signal")
    )
    if len(lines) < count:
        raise FormatError(f"the header announces {count:,} {kind}s but describes {len(lines):,}")
    signals, segments = [], []
    for index, line in enumerate(lines[:count]):
        if record["segments"]:
            name, frames = _match(SEGMENT, line, f"the line of segment {index}").groups()
            segments.append((name, int(frames)))
        else:
            signals.append(_signal(line, index))
    start = _start(path, record["start"]) if record["start"] and with_start else None
    fs = float(record["fs"] or DEFAULT_FS)
    return Header(path, fs, int(record["length"] or 0) or None, start, signals, segments)
