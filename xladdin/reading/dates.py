"""The spellings of a date, among them a spreadsheet's serial number."""

import datetime
import re

from xladdin.reading.notes import About

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:n]: i for i, name in enumerate(_NAMES.split(), 1) for n in (3, 4, 9)}
_TIME = r"(?:(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|[+-]\d\d:?\d\d)?)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_DAY = r"(?P<d>\d{1,2})(?:st|nd|rd|th|\.)?"
_MONTH = r"(?P<m>[a-z]{3,9})\.?"
_YEAR = r"(?P<y>\d{4}|\d\d)"
_PLAIN = [
    re.compile(_WEEKDAY + pattern + _TIME, re.IGNORECASE)
    for pattern in (
        r"(?P<y>\d{4})([-/.])(?P<m>\d{1,2}|[a-z]{3,9})\2(?P<d>\d{1,2})",
        rf"{_DAY}[-/ ]?{_MONTH},?[-/ ]?{_YEAR}",
        # An event of several days starts on the first.
        rf"{_DAY} ?[-–] ?\d\d? {_MONTH},? {_YEAR}",
        rf"{_MONTH} {_DAY} ?[-–] ?\d\d?, {_YEAR}",
        rf"{_MONTH}[-/ ]{_DAY},?[-/ ]{_YEAR}",
    )
]
NUMERIC_DATE = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}", re.IGNORECASE)
# Excel reads two-digit years as 1930 to 2029.
_PIVOT = 30
SHORT_YEARS = About.DECODING("Two-digit years were read as 1930 to 2029.")
SERIAL_EPOCH = datetime.datetime(1899, 12, 30)


def serial_of(date: datetime.date) -> int:
    return date.toordinal() - SERIAL_EPOCH.toordinal()


def is_date(text: str) -> bool:
    return bool(NUMERIC_DATE.fullmatch(text) or plain_date(text))


def plain_date(text: str) -> datetime.date | None:
    """The date in text that leaves no doubt which is the day and which the month."""
    for pattern in _PLAIN:
        if match := pattern.fullmatch(text):
            return date_of(*match.group("y", "m", "d"))
    return None


def date_of(year: str, month: str, day: str) -> datetime.date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < _PIVOT else 1900
    try:
        number = _MONTHS.get(month.lower()) or int(month)
        return datetime.date(century + int(year), number, int(day))
    except ValueError:
        return None
