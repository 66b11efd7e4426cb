"""Dates written as text. The order of day and month is proved by the file or given."""

import datetime
import re
from collections.abc import Iterable

from xladdin.errors import InputError
from xladdin_workbooks.reading.grid import Grid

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
        rf"{_MONTH}[-/ ]{_DAY},?[-/ ]{_YEAR}",
    )
]
_NUMERIC = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}", re.IGNORECASE)
# Excel reads two-digit years as 1930 to 2029.
_PIVOT = 30


def is_date(text: str) -> bool:
    return bool(_NUMERIC.fullmatch(text) or _plain_date(text))


def read_dates(
    grid: Grid, texts: Iterable[str], order: str | None, notes: list[str]
) -> dict[str, datetime.date]:
    """The date that each of `texts` spells, for those that spell one."""
    dates: dict[str, datetime.date] = {}
    numeric: dict[str, tuple[str, ...]] = {}
    short_years = False
    for text in texts:
        if match := _NUMERIC.fullmatch(text):
            numeric[text] = match.group(1, 3, 4)
            short_years |= len(match[4]) == 2
        elif date := _plain_date(text):
            dates[text] = date
            short_years |= str(date.year) not in text
    if numeric:
        if order is None:
            _check_half_converted(grid, numeric)
        dates |= _in_order(grid, numeric, order, notes)
    if short_years:
        notes.append("Two-digit years were read as 1930 to 2029.")
    return dates


def _in_order(
    grid: Grid, numeric: dict[str, tuple[str, ...]], order: str | None, notes: list[str]
) -> dict[str, datetime.date]:
    readings: dict[str, dict[str, datetime.date]] = {}
    misfits: list[str] = []
    for candidate in [order] if order else ["dmy", "mdy"]:
        dates = {}
        for text, parts in numeric.items():
            date = _date(*(parts[candidate.index(part)] for part in "ymd"))
            if date is None:
                misfits.append(f'"{text}" ({grid.locate(text)}) is no {candidate} date')
                break
            dates[text] = date
        else:
            readings[candidate] = dates
    if not readings:
        raise InputError(f"{', and '.join(misfits)}. Correct it, or give --date-order.")
    (found, dates), *others = readings.items()
    for _, other in others:
        if text := next((text for text in dates if dates[text] != other[text]), ""):
            raise InputError(
                f'"{text}" ({grid.locate(text)}) may have its day or its month first, and no '
                "date in the file says which. Give --date-order dmy or --date-order mdy."
            )
    if order is None and not others:
        notes.append(f"Dates were read {'day' if found == 'dmy' else 'month'} first.")
    return dates


def _check_half_converted(grid: Grid, numeric: dict[str, tuple[str, ...]]) -> None:
    """A spreadsheet in another locale swaps day and month where it can, and leaves the rest."""
    if not all(max(int(parts[0]), int(parts[1])) > 12 for parts in numeric.values()):
        return
    for column in zip(*grid.rows, strict=True):
        days = [cell.day for cell in column if isinstance(cell, datetime.date)]
        text = next((cell for cell in column if isinstance(cell, str) and cell in numeric), None)
        if text and days and max(days) <= 12:
            raise InputError(
                f'"{text}" ({grid.locate(text)}) is text among real dates, none past the 12th: '
                "an import may have swapped their days and months. Import them again, or give "
                "--date-order if they are right."
            )


def _plain_date(text: str) -> datetime.date | None:
    for pattern in _PLAIN:
        if match := pattern.fullmatch(text):
            return _date(*match.group("y", "m", "d"))
    return None


def _date(year: str, month: str, day: str) -> datetime.date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < _PIVOT else 1900
    try:
        number = _MONTHS.get(month.lower()) or int(month)
        return datetime.date(century + int(year), number, int(day))
    except ValueError:
        return None
