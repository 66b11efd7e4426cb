"""When a list of payments is valued, and whether its records start and stop with its periods."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xladdin.errors import InputError
from xladdin.inputs import as_whole, counted
from xladdin.reading.notes import About
from xladdin.reading.periods import period_label
from xladdin.reading.placement import Placement, first_months
from xladdin.reading.questions import When
from xladdin.reading.times import as_times, day_in_month
from xladdin.tables import Floats, Ints

# Months. The last days of a period may be a weekend.
_WEEKEND = 0.15
# An empty stretch is taken for the end of the records if chance would leave it less often.
_CHANCE = 1e-4


@dataclass(frozen=True)
class Valuation:
    """A month since year 0, and its day if that is not the last."""

    month: int
    day: int | None = None

    @property
    def days(self) -> tuple[np.datetime64, int]:
        """The month's first day, and how many it has."""
        first, after = (np.datetime64(self.month + it - 12 * 1970, "M") for it in (0, 1))
        return first.astype("M8[D]"), int((after.astype("M8[D]") - first).astype(int))

    def month_of(self, placed: Placement) -> Ints:
        """Each payment's month, where months end on the day of the valuation."""
        return placed.paid + (placed.day > (self.day or 31))

    def __str__(self) -> str:
        first, count = self.days
        return str(first + np.timedelta64((self.day or count) - 1, "D"))


def as_year_end(year_end: object) -> int | None:
    return None if year_end is None else as_whole("year_end", year_end, least=1, most=12)


def read_valuation(given: When, year_end: int | None) -> Valuation:
    """A date, or the end of a period such as 2024 or 2024Q2."""
    times = as_times("valuation", [given])
    if not times.length:
        raise InputError(f"valuation: {times.shown(0)} is no date. Write 2024-06-30, or 2024.")
    month = int(first_months(times, year_end)[0]) + times.length - 1
    day, days = (int(it[0]) for it in day_in_month(times))
    return Valuation(month, day if day < days else None)


def evident_valuation(placed: Placement, paying: np.ndarray, length: int) -> Valuation | None:
    """Where the payments plainly stop, if that is before the end of a period of `length`."""
    months, day, days = placed.paid[paying], placed.day[paying], placed.days[paying]
    if not len(months):
        return None
    last, is_regular = int(months.max()), bool(np.ptp(day) == 0 or (day == days).all())
    spacing = int(np.gcd(np.gcd.reduce(last - months), 12)) if np.ptp(months) else 1
    if placed.span == 0 and (day == 1).all():
        # The first of a month or a quarter names that period; 1 January names its year.
        months = months + spacing - 1 - (last - placed.year_start) % spacing
        last, day = int(months.max()), days
    ends = months - placed.year_start + (1 if is_regular else day / days)
    # Ages state their months; dates need to repeat before they show a pattern.
    if not _stops_short(ends, length, is_regular, least=2 if placed.span <= 1 else 1):
        return None
    final = int(day[months == last].max())
    in_mid_month = not is_regular and _stops_short(ends, 1, False)
    return Valuation(last, final if in_mid_month else None)


def _stops_short(ends: Floats, length: int, is_regular: bool, least: int = 2) -> bool:
    """Whether records at these times, in months, stop before the end of their last period."""
    to_go = -ends % length
    short = float(to_go[ends.argmax()])
    if short <= _WEEKEND:
        return False
    gaps = np.diff(np.unique(ends))[-12:]
    if is_regular and len(gaps) >= least and (to_go == short).all():
        return True  # every record is at one point of its period
    is_earlier = ends <= ends.max() + short - length + 1e-9
    count = min(len(np.unique(ends[~is_earlier])) * 4, (~is_earlier).sum(), is_earlier.sum())
    if is_regular and len(gaps) > 1 and gaps.sum() >= length and np.ptp(gaps) == 0:
        # The next of a steady series is overdue, and its records are many, or as many each time.
        sizes = np.unique(ends, return_counts=True)[1]
        return bool(gaps[0] <= short and (count >= 8 or (np.diff(sizes) >= 0).all()))
    share_late = (to_go[is_earlier] < short - 1e-9).sum() / max(is_earlier.sum(), 1)
    return bool(count >= 6 and (1 - share_late) ** count < _CHANCE)


def stop_doubt(placed: Placement, length: int, last: str) -> Iterator[str]:
    at = int(np.argmax(placed.paid + placed.day / placed.days))
    short = -(placed.paid[at] + placed.day[at] / placed.days[at] - placed.year_start) % length
    if short > max(length / 13, _WEEKEND):
        yield About.PART_PERIOD(
            f"{last} is before the end of its period. If the data stop there, the latest diagonal "
            "is incomplete and reserves will be too low: give the valuation date or, for running "
            "totals, the end of the period before."
        )


def start_doubts(placed: Placement, rows: np.ndarray, oldest: str) -> Iterator[str]:
    """Whether the oldest origin is only part of a period, or lacks its first payments."""
    starts = placed.year_start - placed.origin.astype(float)
    if placed.has_dated_losses and _stops_short(starts, placed.origin_length, True, least=99):
        first = period_label(int(placed.origin.min()), 1, False)
        yield About.PART_PERIOD(
            f"The oldest origin, {oldest}, is a part period: its losses start in {first}, so it "
            "develops later than the others and distorts the factors. Leave it out, or set the "
            "year end to the month before."
        )
    began, first_paid = (np.full(int(rows.max()) + 1, np.inf) for _ in range(2))
    np.minimum.at(began, rows, placed.origin)
    np.minimum.at(first_paid, rows, placed.paid - max(placed.span - 1, 0))
    later = np.isfinite(began) & (began >= first_paid.min())
    delay = first_paid.min() - began[0]
    if later.any() and delay >= 2 * max((first_paid[later] - began[later]).max(), 0) + 3:
        yield About.LATE_RECORDS(
            f"No payment is listed in the first {delay:.0f} months of the oldest origin, {oldest}. "
            "If the records start late, those cells are unknown and not zero, and the reserve "
            "will be wrong: leave out the origins that began before the records."
        )


def zero_start_doubts(values: Floats, step: int) -> Iterator[str]:
    """Whether a triangle's first diagonals are zeros, where later origins have much."""
    if values[0, 0] != 0:
        return
    calendar = np.add.outer(step * np.arange(len(values)), np.arange(values.shape[1]))
    first = int(calendar[np.abs(values) > 0].min(initial=calendar.size))
    later = values[calendar[:, 0] >= first]
    if first >= values.shape[1] or len(later) < 3 or not (later[:, 0] > 0).all():
        return
    before, at = np.nansum(later[~np.isnan(later[:, first]), first - 1 : first + 1], axis=0)
    # In slow business a zero or two at the start is ordinary.
    if (values[calendar == first] > 0).all() and (first > 2 or before >= 0.4 * at > 0):
        yield About.LATE_RECORDS(
            f"The triangle starts with {counted(first, 'diagonal')} of zeros. If the records start "
            "late, clear those cells: as zeros they make the reserve too high."
        )
