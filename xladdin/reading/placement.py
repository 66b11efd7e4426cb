"""The origin and the time of each payment in a list."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from xladdin.errors import InputError
from xladdin.reading.notes import About
from xladdin.reading.periods import MONTHLY_STEPS, period_label
from xladdin.reading.times import Times, day_in_month
from xladdin.tables import Floats, Ints, Label, Mask

GRAINS = {"year": 12, "half": 6, "quarter": 3, "month": 1}
OWN_YEARS = {"financial year", "fiscal year"}


@dataclass(frozen=True, eq=False)
class Placement:
    """For each payment kept: the month in which its origin starts, and the last month and day on
    which it can have been paid. Numbered origins are taken as one period of the grain each.
    """

    # Where each stands in the list.
    rows: Ints
    origin: Ints
    paid: Ints
    day: Ints
    # How many days the month of payment has.
    days: Ints
    origin_length: int
    # The months within which a payment's time is known, or 0 for a date.
    span: int
    # The month, from 0, in which a year starts.
    year_start: int
    notes: tuple[str, ...]
    # Whether the origins are finer than the triangle's, and so show when its losses start.
    has_dated_losses: bool = False
    # Whether the ages are bare numbers, which only the grain gives a length.
    is_counted: bool = False
    # Whether the origins are bare numbers, and the ages shorter than the grain.
    has_finer_ages: bool = False

    def part(self, kept: Mask) -> Placement:
        columns = ("rows", "origin", "paid", "day", "days")
        return replace(self, **{name: getattr(self, name)[kept] for name in columns})


def natural_grain(origins: Times, periods: Times) -> str:
    if origins.kind == "half-year" and periods.length != 12:
        return "half"
    return origins.kind if origins.kind in GRAINS else "year"


def first_months(times: Times, year_end: int | None) -> Floats:
    """The month in which each starts. 2021 and FY2021 end in 2021, and 2020/21 starts in 2020."""
    if times.length != 12 or not year_end:
        return times.months
    return times.months + (year_end % 12 if times.kind == "financial year" else year_end - 12)


def origin_label(origins: Times, period: int, placed: Placement) -> Label:
    length, start = placed.origin_length, placed.year_start
    if not origins.length:
        return period
    if length < 12:
        # A quarter that is not the calendar's is named by its first month.
        return period_label(period * length + start, 1 if start % length else length, False)
    if origins.kind in ("year", "fiscal year"):
        year = period + bool(start)
        if origins.kind == "year":
            return year
        # FY19 is listed as 19, which workbooks may look up.
        return year % 100 if len(origins.entries.texts[0]) < len("FY2019") else f"FY{year}"
    return period_label(12 * period, 12, origins.kind == "financial year" or bool(start))


def place(
    origins: Times, periods: Times, kept: Mask, grain: str, year_end: int | None
) -> Placement:
    start = (year_end or 12) % 12
    for times in (origins, periods):
        if times.length in (3, 6) and start % times.length:
            raise InputError(
                f"{times.entries.name}: a {times.kind} falls in two years that end with month "
                f"{year_end}. Give dates or months, or change the year end."
            )
    placed = (_by_calendar if periods.length else _by_age)(origins, periods, kept, grain, year_end)
    if start and origins.kind == "year":
        note = About.LABELS(
            f"Took each origin's year as ending with month {year_end} of that year."
        )
        return replace(placed, notes=(*placed.notes, note))
    return placed


def _refuse_early(origins: Times, periods: Times, early: Mask) -> None:
    if early.any():
        at = early.argmax()
        raise InputError(
            f"{periods.entries.place(at)}: a payment at {periods.shown(at)} is before its origin, "
            f"{origins.shown(at)}. Correct it, check that the origins come first or, if they are "
            "financial years, give the year end."
        )


def _require_as_fine(length: int, grain: str) -> None:
    if GRAINS[grain] % length:
        raise InputError(
            f"periods are {length} months long, so they can't be split by {grain}. Use a longer "
            "grain, or give the payments' dates."
        )


def _by_calendar(
    origins: Times, periods: Times, kept: Mask, grain: str, year_end: int | None
) -> Placement:
    kinds = {origins.kind, periods.kind}
    if not origins.length or (len(kinds) > 1 and kinds & OWN_YEARS and not year_end):
        at = kept.argmax()
        raise InputError(
            f"{periods.entries.place(at)}: the {periods.kind} {periods.shown(at)} has no known age "
            f"from the origin {origins.shown(at)}. Give both as dates, periods as ages, or for "
            "financial years the month of the year end."
        )
    _require_as_fine(periods.length, grain)
    start = first_months(origins, year_end)
    paid = first_months(periods, year_end) + periods.length - 1
    early = periods.values < origins.values if kinds == {"date"} else paid < start
    _refuse_early(origins, periods, kept & early)
    origin, last, day, days = (
        it[kept].astype(np.int64) for it in (start, paid, *day_in_month(periods))
    )
    return Placement(
        *(np.flatnonzero(kept), origin, last, day, days),
        max(origins.length, GRAINS[grain]),
        span=0 if periods.kind == "date" else periods.length,
        year_start=(year_end or 12) % 12,
        notes=(About.LABELS(f"Read periods as the {periods.kind} of payment."),),
        has_dated_losses=origins.length < GRAINS[grain],
    )


def _by_age(
    origins: Times, periods: Times, kept: Mask, grain: str, year_end: int | None
) -> Placement:
    _refuse_early(origins, periods, kept & (periods.values < 0))
    ages, year_start = periods.values[kept].astype(np.int64), (year_end or 12) % 12
    step, youngest = int(np.gcd.reduce(ages)), int(ages.min())
    # Ages such as 8, 20, 32 are months, to a valuation that is not at the end of the origin.
    spacing = int(np.gcd.reduce(ages - youngest))
    is_steady = youngest > 1 or (youngest == 1 and spacing == 12 and ages.max() > 13)
    in_months = is_steady and spacing in MONTHLY_STEPS and youngest <= spacing
    is_counted = periods.kind == "count" and step not in MONTHLY_STEPS and not in_months
    length = GRAINS[grain] if is_counted else int(np.gcd(step, 12))
    span = spacing if in_months else length
    _require_as_fine(length, grain)
    if origins.length:
        start = first_months(origins, year_end)[kept].astype(np.int64)
        origin_length = origins.length
        if origins.kind == "date":
            # Dates a whole year or quarter apart name those periods, by whichever day.
            origin_length = int(np.gcd(np.gcd.reduce(start - start[0]), 12))
            origin_length = origin_length if origin_length in MONTHLY_STEPS else 1
        start -= (start - year_start) % max(origin_length, span)
    else:
        numbers, origin_length = _origin_numbers(origins, kept, ages, is_counted), GRAINS[grain]
        start, year_start = numbers * origin_length, 0
    if is_counted and youngest > 1:
        raise InputError(
            f"periods start at {youngest}, so they are not plainly ages. Count ages from 0 or 1 "
            '(add a payment of 0 if need be), name the unit ("7 mths"), or write years in full.'
        )
    first = 1 if is_counted else youngest if in_months else length
    note = f"Read periods as ages in {grain if is_counted else 'month'}s, the first being"
    paid = start + (ages * length if is_counted else ages) - 1
    if youngest == 0:
        paid += length  # age 0 is the whole of the first period
    ones = np.ones(len(ages), dtype=np.int64)
    return Placement(
        *(np.flatnonzero(kept), start, paid, ones, ones),
        max(origin_length, GRAINS[grain]),
        span=span,
        year_start=year_start,
        notes=(About.LABELS(f"{note} {first if youngest else 0}."),),
        is_counted=is_counted,
        has_finer_ages=not origins.length and span < GRAINS[grain],
    )


def _origin_numbers(origins: Times, kept: Mask, ages: Ints, is_counted: bool) -> Ints:
    """Undated origins as whole numbers: "Year 3" and 3 are both 3."""
    numbers = origins.values[kept].astype(np.int64)
    if origins.kind == "duration":
        numbers //= max(np.gcd.reduce(numbers), 1)
    if numbers.max() == 99 and np.diff(np.unique(numbers)).max(initial=0) > 50:
        raise InputError("origins look like years on both sides of 2000. Write years in full.")
    if is_counted and np.ptp(numbers) and (ages >= numbers).all():
        raise InputError(
            "periods are never below their origins, so they may be calendar periods, not ages. "
            'Give periods minus origins, or name the unit, as in "2 years".'
        )
    return numbers
