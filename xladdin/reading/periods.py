"""Labels of origins, ages and calendar periods, read as points in time."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from xladdin.reading.dates import SERIAL_EPOCH
from xladdin.tables import Floats, Label, label_text

# Bare ages this far apart are months.
MONTHLY_STEPS = (3, 6, 12)
# No age is this large, and every recent date's serial is.
LEAST_SERIAL = 20_000
_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR = r"((?:19|20|21)\d\d)"
_NUMBER = r"\d+(?:[.,]\d+)?"
_SHORT_YEAR = re.compile(r"(?!\d\d$)(?:[A-Z]{2}\W?)?(\d\d)([-/]\d\d)?", re.IGNORECASE)
_MONTHS_IN_UNIT = {r"m|mos?|mths?|months?": 1, r"q|qtrs?|quarters?": 3, r"y|yrs?|years?": 12}


@dataclass(frozen=True, eq=False)
class Scale:
    """Where each label lies: NaN for one that can't be read."""

    positions: Floats
    in_months: bool = False
    # Years written as 1989/90, placed at the first of the two.
    financial: bool = False


def is_year(number: Any) -> Any:
    """For a number, or for each of an array."""
    return (number >= 1900) & (number <= 2100)


def read_dates(labels: Sequence[Label]) -> Scale | None:
    """Years, quarters, months or dates as months since year 0, or None if most are not dates.

    One spelling must serve the whole axis: that is what tells 2001-02 the financial year from
    2001-02 the month, and 1/4/2020 in April from 1/4/2020 in January.
    """
    # The usual labels, small whole numbers or years, need no parsing.
    whole = [label for label in labels if not isinstance(label, str) and label % 1 == 0]
    if len(whole) == len(labels):
        if all(0 <= number < 1900 for number in whole):
            return None
        if all(map(is_year, whole)):
            return Scale(12 * np.array(whole, dtype=float), in_months=True)
    texts = [label_text(label).strip().casefold() for label in labels]
    readings = [np.array([read(text) for text in texts], float) for read in _DATE_READERS]
    merits = [(np.isfinite(it).sum(), len(set(it[np.isfinite(it)]))) for it in readings]
    best = merits.index(max(merits))
    if 2 * merits[best][0] <= sum(map(bool, texts)):
        return None
    return Scale(readings[best], True, _DATE_READERS[best] is _financial_year)


def read_origins(labels: Sequence[Label]) -> Scale:
    """Dates if they are, or else the one number in each label."""
    if dates := read_dates(labels):
        return dates
    numbers = np.array([_only_number(label) for label in labels])
    if {99, 0} <= set(numbers.tolist()) and np.nanmax(numbers) == 99 and 50 not in numbers:
        return Scale(12 * (numbers + np.where(numbers < 50, 2000, 1900)), in_months=True)
    return Scale(numbers)


def read_short_years(labels: Sequence[Label]) -> Scale:
    """FY22 or 21/22. Only other labels can show that AY10 is no mere tenth origin."""
    found = [_SHORT_YEAR.fullmatch(label_text(it)) for it in labels]
    months = [_month(it[1], 1) if it else np.nan for it in found]
    return Scale(np.array(months, float), True, any(it and it[2] for it in found))


def read_ages(labels: Sequence[Label]) -> Scale:
    """Ages such as 2, "Dev 2", "24 mths" or "12-24", in months where a unit is named."""
    if not any(isinstance(label, str) for label in labels):
        return Scale(np.array(labels, dtype=float))
    numbers = np.array([_age(label) for label in labels])
    units = np.array([_months_in_unit(label) for label in labels])
    named = np.isfinite(numbers) & np.isfinite(units)
    if not named.any():
        return Scale(numbers)
    return Scale(numbers * np.where(named, units, units[named][0]), in_months=True)


def period_readings(text: str) -> dict[str, float]:
    """The first month of the period that `text` names, for each kind of period it could be."""
    text = text.strip().casefold()
    numbers = len(re.findall(r"\d+", text))
    readings = {
        "financial year": _financial_year(text),
        "half-year" if re.search(r"h(?![a-z])", text) else "quarter": _part_of_year(text),
        "month": _named_month(text) if numbers == 1 else np.nan,
    }
    if numbers == 2:
        readings["month"] = np.fmax(_year_first(text), _day_first(text))
    readings = {kind: month for kind, month in readings.items() if np.isfinite(month)}
    if not readings and (found := re.fullmatch(r"fy\W?(\d\d)", text)):
        return {"fiscal year": _month(found[1], 1)}
    if not readings and (found := re.fullmatch(rf"([a-z. _-]*){_YEAR}", text)):
        is_fiscal = found[1].startswith(("fy", "fin", "fis"))
        return {"fiscal year" if is_fiscal else "year": _month(found[2], 1)}
    return readings


def period_label(month: int, length: int, financial: bool) -> Label:
    """The name of the period of `length` months that holds `month`."""
    year, within = divmod(month, 12)
    name: Label = f"{year}/{(year + 1) % 100:02}" if financial else year
    if length % 12 == 0:
        return name
    if length in (3, 6):
        return f"{name}{' ' * financial}{'Q' if length == 3 else 'H'}{within // length + 1}"
    return f"{name}{' M' if financial else '-'}{within + 1:02}"


def later_ages(labels: Sequence[Label], count: int) -> tuple[Label, ...]:
    """The `count` labels that follow these, in their style: "24 mths", "36 mths"."""
    last = labels[-1]
    step = _age(last) - _age(labels[-2]) if len(labels) > 1 else _age(last) or 1
    if not step > 0:
        return tuple(f"{label_text(last)} +{ahead}" for ahead in range(1, count + 1))
    shifts = (step * ahead for ahead in range(1, count + 1))
    return tuple(moved(last, by if by % 1 else int(by)) for by in shifts)


def moved(label: Label, by: float) -> Label:
    """Every age in a label, `by` later."""
    if isinstance(label, str):
        return re.sub(_NUMBER, lambda found: f"{_as_float(found[0]) + by:g}", label)
    return label + by


def label_numbers(label: Label) -> list[float]:
    if not isinstance(label, str):
        return [float(label)]
    return [_as_float(digits) for digits in re.findall(_NUMBER, label)]


def _as_float(digits: str) -> float:
    return float(digits.replace(",", "."))


def _only_number(label: Label) -> float:
    numbers = label_numbers(label)
    return numbers[0] if len(numbers) == 1 else np.nan


def _age(label: Label) -> float:
    if span := re.fullmatch(rf"\D*({_NUMBER})\s*(?:-|–|to)\s*({_NUMBER})\D*", str(label)):
        start, end = map(_as_float, span.groups())
        # Months 0-11 and 12-23 are whole years.
        return end + (end - start == 11 and start % 12 == 0)
    return _only_number(label)


def _months_in_unit(label: Label) -> float:
    words = re.findall(r"[a-z]+", str(label).casefold())
    for pattern, months in _MONTHS_IN_UNIT.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return months
    return np.nan


def _month(year: str, month: int) -> float:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 50 else 1900
    return 12 * number + month - 1 if 1 <= month <= 12 else np.nan


def _financial_year(text: str) -> float:
    found = re.fullmatch(rf"\D*{_YEAR}\s*[-/–]\s*(\d\d|\d{{4}})", text)
    follows = found and int(found[2]) % 100 == (int(found[1]) + 1) % 100
    return _month(found[1], 1) if found and follows else np.nan


def _part_of_year(text: str) -> float:
    if found := re.fullmatch(r"\D*(\d{4}|\d\d)\W*([qh])(?:tr)?\s*(\d)", text):
        year, kind, part = found.groups()
    elif found := re.fullmatch(r"\D*([qh])(?:tr)?\s*(\d)\W*(\d{4}|\d\d)", text):
        kind, part, year = found.groups()
    elif found := re.fullmatch(r"(\d)([qh])\W*(\d{4}|\d\d)", text):
        part, kind, year = found.groups()
    elif found := re.fullmatch(rf"{_YEAR}\.?([1-4])", text):
        (year, part), kind = found.groups(), "q"
    else:
        return np.nan
    return _month(year, (int(part) - 1) * (3 if kind == "q" else 6) + 1)


def _year_first(text: str) -> float:
    found = re.fullmatch(rf"\D*{_YEAR}(?:[-/m]|(?=\d\d$))(\d\d?)(?:[-/]\d\d?(?:[ t].*)?)?", text)
    found = found or re.fullmatch(rf"{_YEAR}(\d\d)\d\d", text)
    return _month(found[1], int(found[2])) if found else np.nan


def _named_month(text: str) -> float:
    names = "|".join(_MONTH_NAMES)
    if found := re.fullmatch(rf"(?:\d\d?\W*)?({names})[a-z]*\W*(?:\d\d?, )?(\d{{4}}|\d\d)", text):
        return _month(found[2], _MONTH_NAMES.index(found[1]) + 1)
    return np.nan


def _day_first(text: str) -> float:
    found = re.fullmatch(rf"(?:\d\d?[-/.])?(\d\d?)[-/.]{_YEAR}", text)
    return _month(found[2], int(found[1])) if found else np.nan


def _month_first(text: str) -> float:
    found = re.fullmatch(rf"(\d\d?)[-/.]\d\d?[-/.]{_YEAR}", text)
    return _month(found[2], int(found[1])) if found else np.nan


def _year(text: str) -> float:
    number = _only_number(text)
    return round(12 * number) if is_year(number) else np.nan


def _serial(text: str) -> float:
    if not re.fullmatch(r"[1-7]\d{4}(\.\d+)?", text):
        return np.nan
    day = SERIAL_EPOCH + timedelta(int(float(text)))
    return 12 * day.year + day.month - 1


# The earlier reader wins a tie.
_DATE_READERS: tuple[Callable[[str], float], ...] = (
    _financial_year,
    _part_of_year,
    _year_first,
    _named_month,
    _day_first,
    _month_first,
    _year,
    _serial,
)
