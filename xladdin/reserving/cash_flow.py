"""A reserve as payments by calendar period, and their present value."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from xladdin.docstrings import documented
from xladdin.errors import InputError, NoAnswerError, NotAvailableError
from xladdin.inputs import TableLike, counted, quoted
from xladdin.reading.axes import calendar_months
from xladdin.reading.factors import Factors
from xladdin.reading.ultimates import read_rates, read_ultimates
from xladdin.reserving.adjustments import per_origin
from xladdin.reserving.development import Development, develop, reserve_notes
from xladdin.reserving.pattern import Pattern, as_pattern
from xladdin.reserving.projection import (
    as_origins,
    chain_ladder_reserves,
    with_triangle_notes,
    zero_notes,
)
from xladdin.reserving.triangle import Triangle
from xladdin.reserving.written_origins import with_written_origins
from xladdin.results import Result
from xladdin.tables import Floats, Label, Table

# The table of payments ends where less than this share of them is left.
_IMMATERIAL = 1e-4
_HIGH_RATE = 0.25


@dataclass(frozen=True, eq=False)
class ReserveFlow(Result):
    """The payments that a reserve will become.

    Attributes
    ----------
    reserve : float
        Ultimates less paid.
    discounted : float
        The payments' value at the valuation, each paid in mid-period.
    duration : float
        The mean time to payment in years, weighted by present value (Macaulay).
    cashflow : Table
        Payment, discount factor and discounted payment by calendar period.
    years : Table
        The same by year, where periods are shorter.
    origins : Table
        Paid, ultimate, reserve and discounted reserve by origin.
    """

    reserve: float
    discounted: float
    cashflow: Table = field(repr=False)
    years: Table = field(repr=False)
    origins: Table = field(repr=False)
    _duration: float = field(repr=False)
    _notes: tuple[str, ...] = field(repr=False)

    @property
    def duration(self) -> float:
        if np.isnan(self._duration):
            raise NotAvailableError("duration is not defined: the payments are worth 0 in total.")
        return self._duration

    @property
    def notes(self) -> tuple[str, ...]:
        return self._notes


@documented
def reserve_flow(
    paid: TableLike | Triangle,
    factors: TableLike | Table | Factors,
    *,
    ultimates: TableLike | Table | None = None,
    rates: TableLike = 0.0,
    tail: float = 1.0,
    basis: str | None = None,
) -> ReserveFlow:
    """The reserve as payments by calendar period, discounted.

    Payments fall in mid-period, and `tail` in the period after the last factor.

    Parameters
    ----------
    paid
        Paid losses, with origins down and ages across; or a list of them.
    ultimates : default the chain ladder's
        One ultimate per origin, or PROJECTLOSS's origins table.
    rates
        One annual rate, or spot rates by year: 0.03 is 3%.
    tail
        Factor from the end of factors to ultimate: 1.05 adds 5%.

    References
    ----------
    Friedland2010

    Examples
    --------
    >>> round(reserve_flow([[50, 100], [30, None]], [2.1], rates=0.21).discounted, 6)
    30.0
    """
    given = None if ultimates is None else read_ultimates(ultimates, [])
    triangle = with_written_origins(as_origins(paid, basis), "ultimates", given)
    development = develop(triangle)
    pattern = as_pattern(factors, development, tail)
    if given is None:
        reserves = chain_ladder_reserves(development, pattern)
        notes = zero_notes(development, pattern)
    else:
        is_own_order = triangle.table.rows is None and given.rows == triangle.origins
        chosen = given.values[:, 0] if is_own_order else per_origin(triangle, "ultimates", given)
        reserves = _reserves_from(development, chosen)
        notes = []
        if reserves.sum() < -development.latest.sum() / 4 < 0:
            notes.append("ultimates is far below paid: give ultimates, not reserves.")
    notes = [*pattern.notes, *notes, *reserve_notes(development, reserves)]

    payments = _by_period(development, pattern, reserves, notes)
    years = pattern.years_per_age or 1 / triangle.ages_per_year
    times = years * (np.arange(payments.shape[1]) + 0.5)
    total, count = payments.sum(axis=0), _rows_needed(development, payments)
    with np.errstate(all="ignore"):
        discount = (1 + _spot_rates(rates, triangle, times, count, notes)) ** -times
        values = total * discount
        if not (np.abs(payments) @ discount < 1e290).all():
            raise NoAnswerError("rates is so far below 0 that the values are too large to hold.")
    is_worthless = abs(values.sum()) <= 1e-12 * np.abs(values).sum()
    duration = np.nan if is_worthless else float(values @ times / values.sum())

    if pattern.years_per_age is None and len(total) and not is_worthless:
        notes.append(f"No label gives the periods' length, so took {round(1 / years)} to a year.")
    periods, in_years = _period_labels(triangle, years, count, notes)
    rows = [np.append(it[: count - 1], it[count - 1 :].sum()) for it in (total, values)]
    shown = discount[:count].copy()
    if total[count:].any() and rows[0][-1]:
        shown[-1] = rows[1][-1] / rows[0][-1]
        notes.append(f"Period {quoted(periods[-1])} includes the small payments after it.")
    cashflow = {
        "payment": development.in_money(rows[0]),
        "discount_factor": shown,
        "discounted": development.in_money(rows[1]),
    }
    amounts = {
        "paid": development.latest,
        "ultimate": development.latest + reserves,
        "reserve": reserves,
        "discounted": reserves + payments @ (discount - 1),
    }
    columns = {name: development.by_origin(it) for name, it in amounts.items()}
    return ReserveFlow(
        development.total(reserves),
        development.total(amounts["discounted"]),
        Table({"period": periods, **cashflow}),
        _by_year(in_years, cashflow),
        Table({"origin": triangle.origins, **columns}),
        duration,
        with_triangle_notes(notes, development, reserves, is_earned=given is not None),
    )


def _reserves_from(development: Development, ultimates: Floats) -> Floats:
    with np.errstate(over="ignore"):
        reserves = ultimates / development.unit - development.latest
    if not (np.abs(reserves) < 1e280).all():
        raise NoAnswerError("ultimates is out of all scale with paid. Give both in one unit.")
    # A spreadsheet keeps 15 digits, and what that rounds off is no reserve.
    return np.where(np.abs(reserves) <= 1e-13 * np.abs(development.latest), 0.0, reserves)


def _by_period(
    development: Development, pattern: Pattern, reserves: Floats, notes: list[str]
) -> Floats:
    """Origins x future calendar periods. What was due by the valuation falls in the first."""
    triangle, by_step = development.triangle, pattern.spread(development, reserves)
    origin, step = np.indices(by_step.shape)
    period = triangle.ages_per_origin * origin + step - triangle.latest_period
    payments = np.zeros((len(by_step), max(int(period.max()) + 1, 1)))
    np.add.at(payments, (origin, np.maximum(period, 0).astype(np.intp)), by_step)

    if pattern.tail != 1:
        extra = len(pattern.factors) - len(triangle.ages) + 1
        after = f"{counted(extra + 1, 'period')} after" if extra else "in the period after"
        notes.append(
            f"Took the tail of {pattern.tail:.5g} as paid all at once, {after} age "
            f"{quoted(triangle.ages[-1])}. TAILCURVE's factors spread a tail out."
        )
    elif (pattern.factors[len(triangle.ages) - 1 :] != 1).any():
        notes.append("Each factor past the last age is paid in a period of its own.")
    is_finished = (pattern.to_ultimate[development.latest_age] == 1) & (reserves != 0)
    if is_finished.any():
        notes.append(
            f"The pattern has nothing left to pay for {development.origins_named(is_finished)}: "
            "took that reserve as paid in the first period."
        )
    if (overdue := ((period < 0) & (by_step != 0)).any(axis=1) & ~is_finished).any():
        notes.append(
            f"The pattern has payments due by now for {development.origins_named(overdue)}: took "
            "them as paid in the first period."
        )
    return payments


def _rows_needed(development: Development, payments: Floats) -> int:
    """The periods up to the newest origin's last age, and then while much is left to pay."""
    triangle = development.triangle
    left = np.cumsum(np.abs(payments).sum(axis=0)[::-1])[::-1]
    within_ages = int(triangle.calendar.max()) - triangle.latest_period
    return max(within_ages, int((left > _IMMATERIAL * left[0]).sum()), 1)


def _spot_rates(
    rates: TableLike, triangle: Triangle, times: Floats, shown: int, notes: list[str]
) -> Floats:
    """The rate for each time: that of its year, unless some terms are fractions of a year."""
    months = calendar_months(triangle.origin_axis, triangle.age_axis, triangle.ages_per_origin)
    first_month = months and months[0] + months[1] * (triangle.latest_period + 1) - months[2]
    terms, spot = read_rates(rates, first_month, notes)
    for odd in spot[np.abs(spot) >= 1][:1]:
        raise InputError(f"rates holds {odd:.15g}. Give rates between -1 and 1: 0.03 is 3%.")
    for high in spot[np.abs(spot) > _HIGH_RATE][:1]:
        notes.append(f"rates holds {high:.3g}, which is {high:.0%} a year: check it.")
    wanted = times if (terms % 1).any() else np.ceil(times)
    if len(terms) > 1 and wanted[shown - 1] > terms[-1]:
        notes.append(f"rates ends at year {terms[-1]:g}: later payments take its last rate.")
    if ((wanted > terms[0]) & (wanted < terms[-1]) & ~np.isin(wanted, terms)).any():
        notes.append("Interpolated rates in a straight line between their terms.")
    return np.interp(wanted, terms, spot)


def _period_labels(
    triangle: Triangle, years: float, count: int, notes: list[str]
) -> tuple[tuple[Label, ...], list[Label]]:
    """The future calendar periods and the year of each. Both count from 1 if there are no dates."""
    months = calendar_months(triangle.origin_axis, triangle.age_axis, triangle.ages_per_origin)
    if months is None or months[1] != round(12 * years) or len(triangle.ages) == 1:
        return tuple(range(1, count + 1)), [int(years * (it + 0.5)) + 1 for it in range(count)]
    future = range(triangle.latest_period + 1, triangle.latest_period + 1 + count)
    labels = tuple(map(triangle.calendar_label, future))
    if months[2]:
        notes.append(
            f"Periods run from the valuation: {quoted(labels[0])} is the {months[1]} months that "
            f"end {months[2]:.3g} months before that period does."
        )
    return labels, [triangle.calendar_label(it, whole_year=True) for it in future]


def _by_year(years: list[Label], cashflow: dict[str, Floats]) -> Table:
    """A year's discount factor is its value over its payments, and blank if it has none."""
    starts = [at for at, year in enumerate(years) if not at or year != years[at - 1]]
    payment, value = (np.add.reduceat(cashflow[it], starts) for it in ("payment", "discounted"))
    factor = np.divide(value, payment, out=np.full(len(starts), np.nan), where=payment != 0)
    columns = {"payment": payment, "discount_factor": factor, "discounted": value}
    return Table({"year": tuple(years[at] for at in starts), **columns})
