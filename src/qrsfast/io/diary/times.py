"""Times and dates as people write them."""

import datetime as dt
import re
import unicodedata
from typing import NamedTuple

__all__: list[str] = []

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
DATE = (
    r"\d{1,4}[-/.年]\d\d?[-/.月]\d{1,4}日?"
    rf"|\d\d?[-. ]{{1,2}}{MONTH}[- ]\d{{2,4}}|{MONTH} \d\d?,? \d{{4}}|day ?\d\d?"
)
TIME = (
    r"(?P<first>\d{1,4})(?:[:h](?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<fraction>\.\d{1,9})?"
    r"|(?= ?[ap]\.?m\b))"
    r"(?: ?(?:(?P<half>[ap])\.?m\b\.?|(?P<zone>z\b|[-+](?:[01]\d|2[0-3]):?[0-5]\d)|uhr\b|h\b))?"
)
MOMENT = re.compile(rf"(?:(?P<date>{DATE})(?:t|,? +))?{TIME}", re.I)


class Moment(NamedTuple):
    """`seconds` takes 10:15 for hours and minutes, though it may be minutes and seconds."""

    seconds: float
    has_seconds: bool = True
    is_clock: bool = False  # it says am or pm
    date: str = ""
    zone: dt.tzinfo | None = None


def plain(text: str) -> str:
    """With the usual forms of wide digits, colons and spaces."""
    return unicodedata.normalize("NFKC", text)


def is_date(cell: str) -> bool:
    return bool(re.fullmatch(DATE, plain(cell), re.I))


def moment_of(cell: str) -> Moment | None:
    if not (found := MOMENT.fullmatch(plain(cell))):
        return None
    hours = int(found["first"])
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"].lower() == "p")
    seconds = 3600 * hours + 60 * int(found["second"] or 0) + int(found["third"] or 0)
    # A fraction belongs to the last part: in 10:15.5 that is the one read as minutes.
    fraction = float(found["fraction"] or 0) * (1 if found["third"] else 60)
    # 10:15-10:30 is a span, and has no zone.
    is_zoned = found["zone"] and found["date"] and (found["third"] or found["zone"][0] != "-")
    zone = dt.datetime.strptime(found["zone"].upper(), "%z").tzinfo if is_zoned else None
    return Moment(seconds + fraction, bool(found["third"]), bool(found["half"]), found["date"] or "", zone)


def date_of(text: str, month_first: bool, first_day: dt.date) -> dt.date | None:
    """`month_first` settles 01/02/2024, and `first_day` is "day 1". None if there is no such date."""
    text = plain(text).lower()
    numbers = re.findall(r"\d+", text)
    if text.startswith("day"):
        return first_day + dt.timedelta(int(numbers[0]) - 1)
    if name := re.search(r"[a-z]{3}", text):
        day, month, year = int(numbers[0]), MONTHS.index(name[0]) + 1, int(numbers[1])
    elif len(numbers[0]) == 4:
        year, month, day = map(int, numbers)
    elif month_first and "." not in text:
        month, day, year = map(int, numbers)
    else:
        day, month, year = map(int, numbers)
    try:
        return dt.date(year if year > 99 else year + (2000 if year < 70 else 1900), month, day)
    except ValueError:
        return None
