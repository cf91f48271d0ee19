"""Times and numbers as the report spells them."""

import datetime as dt

from ..holter import Info, digest

__all__: list[str] = []

ABSENT = "–"


def number(value: float | None, decimals: int = 0) -> str:
    return ABSENT if value is None else f"{value:,.{decimals}f}"


def percent(part: float, whole: float) -> str:
    """A share, which reads as none or all only if it is."""
    if not whole:
        return ABSENT
    share = 100 * part / whole
    return "<0.1%" if 0 < share < 0.1 else ">99.9%" if 99.9 < share < 100 - 1e-6 else f"{share:.1f}%"


def duration(seconds: float | None) -> str:
    return ABSENT if seconds is None else digest.duration(seconds)


def signed(mv: float) -> str:
    return f"{mv:+.2f}".replace("-", "−") if abs(mv) >= 0.005 else "0.00"


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


class Clock:
    """Spells a time from the first sample as clock time where that is known, and else as time elapsed."""

    def __init__(self, info: Info) -> None:
        self.known, self.offset_s, self._start = info.clock_s is not None, info.clock_s or 0.0, info.start
        self._several_days = self.known and self.offset_s + info.duration_s > 86400

    def time(self, seconds: float, with_seconds: bool = True) -> str:
        minutes, second = divmod(int(self.offset_s + seconds + 1e-6), 60)
        hour, minute = divmod(minutes, 60)
        return f"{hour % 24 if self.known else hour:02}:{minute:02}" + f":{second:02}" * with_seconds

    def day(self, seconds: float) -> str:
        """The day, if it takes one to tell the times apart."""
        if not self._several_days:
            return ""
        days = int((self.offset_s + seconds + 1e-6) // 86400)
        if not self._start or self._start.year == dt.MAXYEAR:
            return f"day {days + 1}"
        date = self._start + dt.timedelta(days)
        return f"{date.day} {date:%b}"

    def __call__(self, seconds: float | None, with_seconds: bool = True) -> str:
        return (
            ABSENT if seconds is None else f"{self.day(seconds)} {self.time(seconds, with_seconds)}".strip()
        )
