"""Which columns of a list are its origins, its periods and its amounts."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xladdin.errors import InputError
from xladdin.reading.basis import stated_in_heading
from xladdin.reading.columns import ORIGIN, Columns
from xladdin.reading.placement import GRAINS, OWN_YEARS, first_months
from xladdin.reading.times import Times, as_times, is_time
from xladdin.reading.words import heading

HEADINGS = {
    "paid": r"(?<!un)(?<!un )paid|\bpayment",
    "incurred": r"incur|reported",
    "premium": r"prem",
}
TRANSACTION = (
    r"\b(pay|paid|trans|txn|post(ed|ing)|cheque|booking|accounting).*\b(date|year|period|quarter"
    r"|month)|date (paid|of (payment|transaction))|^(paid on|posted)"
)
_LOSS_DATE = r"\b(incident|injury|dol|doi|(claim|event|service|incurred) (date|year|month))\b"
_POLICY = r"\b(policy|underwriting|uw|uwy|uy|yoa)"
AGE = r"\b(lag|age|delay|maturity)\b|lag$"
CALENDAR = r"\b(dev|calendar|cal\b|cy\b|valuation|eval|as (at|of))"
_TIME = r"\b(year|date|period|quarter|month|half)s?\b"
# These date a claim, and not each of its payments.
OF_A_CLAIM = r"\b(report|notif|open|first|last|birth)"
_MONEY = r"paid|pay|amount|loss|incur|claims|cum|incr|value|cost|reported"
_NOT_MONEY = r"\b(counts?|number|no|id|status|code|ref(erence)?|ratio)\b|^\w+ (month|quarter|day)$"
_SIDE_AMOUNT = r"\b(expense|fee|deductible|excess|limit|recover|salvage|reserve|outstanding)"
_DERIVED = r"\b(factor|ratio|[lc]df)s?\b|age.to.age|(?<![-/])\b\d\d?(-| ?to ?)\d\d?\b(?![-/])"
_NO_LOSSES = r"\b(prem|exposure|count|number)"


def unlikeliness(title: str, role: str) -> tuple[bool, ...]:
    """A key to sort tables by, for the advice on which holds `role`. Factors, counts and incurred
    amounts have a paid triangle's shape, and would give a reserve."""
    wants_volume = role in ("premium", "exposure")
    own = "prem|exposure" if wants_volume else HEADINGS.get(role)
    is_derived, text = bool(re.search(_DERIVED, title, re.IGNORECASE)), heading(title)
    is_own, is_other, is_incurred, is_paid = (
        bool(it and re.search(it, text))
        for it in (own, _NO_LOSSES, HEADINGS["incurred"], HEADINGS["paid"])
    )
    return is_derived, is_other and not wants_volume, not is_own, is_incurred, not is_paid


def find_axes(table: Columns) -> tuple[int, int] | None:
    """The columns of origins and of periods, or None if the table is no list."""
    times = [at for at in table.every if not table.holds_names(at)]
    if len(table.names) > 3:
        times = [at for at in times if not is_time(table.names[at])]
    dated = [at for at in times if table.holds_periods(at)]
    origins = table.said("origin") or _origins(table, times, dated)
    money = table.without(table.headed(times, _MONEY), r"(?<!to )(?<!at )\bdate\b")
    rest = [at for at in times if at not in origins and (at in dated or at not in money)]
    rest = table.without(rest, ORIGIN)
    # The date of an extract is the same on every row.
    rest = [at for at in rest if len(table.codes(at)[1]) > 1] or rest
    periods = table.said("period") or _periods(table, rest, dated, origins)
    if not origins and len(periods) == 2 and _has_repeats(table, periods[0]):
        origins, periods = periods[:1], periods[1:]
    elif not origins and len(periods) == 1:
        origins = table.headed([at for at in rest if at not in periods], CALENDAR, _TIME)
    # Under "One year later" and "Two years later" stand amounts: in a list, years repeat.
    is_wide = any(table.holds_years(at) and not _has_repeats(table, at) for at in origins)
    if origins and periods and not (is_wide and len(periods) > 1):
        return table.choose("origin", origins), table.choose("period", periods)
    if len(times) == len(table.names) == 3:
        money = table.headed([at for at in times if at not in origins + periods], _MONEY)
        origin, period = [at for at in times if [at] != money][:2]
        if _has_repeats(table, origin):
            return origin, period
    return None


def _has_repeats(table: Columns, at: int) -> bool:
    """An origin repeats in a list, and can't in a wide table."""
    return len(table.codes(at)[1]) < len(table.grid) - 1


def _origins(table: Columns, times: list[int], dated: list[int]) -> list[int]:
    named = table.headed(dated, ORIGIN)
    found = (
        table.without(named, _POLICY)
        or [at for at in named if table.holds_years(at)]
        or table.headed(dated, _LOSS_DATE)
        or named
        or table.headed(times, ORIGIN)
    )
    # An accident's year beside its date says the same thing, unless the years are to be recut.
    dates = [at for at in found if not table.holds_years(at)]
    if dates and dates != found:
        return dates[:1] if table.stated.year_end or table.stated.grain else found[:1]
    return found


def _periods(table: Columns, rest: list[int], dated: list[int], origins: list[int]) -> list[int]:
    own = table.without(rest, OF_A_CLAIM) if origins else rest
    paid = [at for at in table.headed(own, TRANSACTION) if table.holds_dates(at)]
    # Only dates show that the last year is unfinished, so they outrank the ages made from them.
    if origins and len(paid) == 1 and _can_follow(table, origins[0], paid[0]):
        return paid
    if ages := table.headed(own, AGE) or table.headed(rest, AGE):
        return ages[:1]
    calendar = table.headed(rest, CALENDAR)
    if calendar:
        return [at for at in calendar if not _is_part_of_year(table, at)][:1]
    found = table.headed(own, TRANSACTION, _TIME) or table.headed(rest, TRANSACTION, _TIME)
    return [at for at in found if origins and at in dated] or found


def _can_follow(table: Columns, origin: int, period: int) -> bool:
    """Whether every row has a date of payment, at a known age from its origin."""
    with suppress(InputError):
        origins, paid = (as_times(table.names[at], table.cells(at)) for at in (origin, period))
        year_end = table.stated.year_end
        if origins.length and (year_end or origins.kind not in OWN_YEARS):
            return bool((paid.months >= first_months(origins, year_end))[origins.filled].all())
    return False


def _is_part_of_year(table: Columns, at: int) -> bool:
    units = ("month", "quarter")
    return any(table.part_of_year(year, unit) == [at] for year in table.every for unit in units)


def read_times(table: Columns, origin: int, period: int) -> tuple[Times, Times]:
    """The origins and the periods, with what the headings and the columns beside them add."""
    origins, periods = (as_times(it.name, it) for it in map(table.cells, (origin, period)))
    periods = _within_years(table, period, periods)
    if table.stated.year_end or table.stated.grain:
        origins = _within_years(table, origin, origins)
    units = [unit for unit in GRAINS if table.headed([period], rf"\b{unit}s?\b")]
    if origins.length and periods.kind == "count" and len(units) == 1:
        # "Development year" may head 12, 24, 36.
        ages = np.unique(periods.values[periods.filled])
        if ages[0] <= 1 and 1 in np.diff(ages):
            periods = replace(periods, kind="duration", values=periods.values * GRAINS[units[0]])
    dated = [it for it in (origins, periods) if it.length]
    if origins.kind != "month" or any(it.kind != "month" for it in dated):
        return origins, periods
    months = np.concatenate([it.values[it.filled] for it in dated])
    if np.ptp(months % 12) or not np.ptp(months):
        return origins, periods
    # Dec-98, Dec-99 and so on name years, by their last month.
    years = [replace(it, kind="year", values=it.values // 12 * 12) for it in dated]
    return years[0], years[-1] if periods.length else periods


def _within_years(table: Columns, at: int, years: Times) -> Times:
    """Months or quarters, where Payment month or Payment quarter stands beside Payment year."""
    for unit in ("month", "quarter"):
        for part in table.part_of_year(at, unit):
            months = (table.cells(part).numbers - 1) * GRAINS[unit]
            if np.isin(months[years.filled], range(12)).all() and not table.stated.year_end:
                return replace(years, kind=unit, values=years.values + months)
    return years


def amount_columns(table: Columns, origin: int, period: int, role: str) -> list[int]:
    """Those that may hold `role`: amount, paid, incurred or premium. The likeliest first."""
    roles = ("amount", "paid", "incurred") if role == "amount" else (role,)
    if said := [at for it in roles for at in table.said(it)]:
        return said[:1]
    others = [at for at in table.every if at not in (origin, period)]
    numeric = [at for at in others if not (table.holds_names(at) or table.holds_dates(at))]
    if role == "premium":
        found = table.headed(table.without(numeric, _NOT_MONEY), HEADINGS[role])
        return sorted(found, key=lambda at: not table.headed([at], "net"))
    # A premium or a code is the same all through an origin, and so can't be what develops.
    origins, distinct = table.codes(origin)
    developing = [
        at
        for at in numeric
        if len(np.unique(table.codes(at)[0] * float(len(distinct)) + origins)) > len(distinct)
        and not (table.holds_years(at) and table.headed([at], _TIME))
    ]
    # A triangle may be of claim counts, where it has no money.
    developing = table.without(developing, _NOT_MONEY) or developing
    if role != "amount":
        return table.totals_first(table.headed(developing, HEADINGS[role]))
    found = table.headed(developing, _MONEY)
    if not table.without(found, _SIDE_AMOUNT):
        found = developing or table.headed(numeric, _MONEY) or others
    side, paid = (table.headed(found, it) for it in (_SIDE_AMOUNT, r"(?<!un)paid"))
    if table.headed([period], TRANSACTION):
        side += [at for at in found if stated_in_heading(heading(table.names[at])) == "cumulative"]
    return table.totals_first(sorted(found, key=lambda at: (at in side, at not in paid)))
