"""A list of events: which of its columns are the date, the peril and the cost."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from xladdin.errors import InputError
from xladdin.grid import Grid, Row, Serial, as_grid, shown
from xladdin.inputs import counted
from xladdin.reading.columns import ORIGIN, Columns
from xladdin.reading.costs import read_costs, with_unit
from xladdin.reading.dates import date_of, is_date
from xladdin.reading.labels import is_period_heading
from xladdin.reading.notes import About
from xladdin.reading.periods import period_readings
from xladdin.reading.pooling import check_pooling
from xladdin.reading.times import as_times
from xladdin.reading.totals import subtotals, total_columns
from xladdin.reading.words import is_value
from xladdin.tables import Floats

CODE = r"\b(id|(post|zip)?code|zip|fips|seq|ref|(dis ?)?no$|number$)\b|^(peril|type|category)$"
COUNT = (
    r"\b(counts?|number of|no of|deaths|fatalities|killed|injured|injuries|loss of life|victims"
    r"|evacu\w+|(homes|houses|buildings|structures|properties) (with|lost|destroyed|damaged))\b"
)
NO_COST = rf"{COUNT}|\b(premiums?|exposure|sums? insured)\b|^(events|policies|cpi|index)$"
_MEASURE = (
    r"^(?!.*\b(costs?|loss(es)?|damages?)\b).*\b(affected|homeless|casualties|dead|magnitude|speed"
    r"|lat(itude)?|lon(gitude)?|duration|days|acres|hectares|cpi$)\b|\b(ratio|cumulative)\b"
)
_COST = r"\b(costs?|loss(es)?|amounts?|paid|incurred|damages?)\b"
_ADJUSTED = r"(?<!not )\b(adjusted|normali[sz]ed|indexed|real)\b"
# Such a heading names a measure of the whole cost, and so no peril.
_WHOLE_COST = (
    rf"{_ADJUSTED}|\b(unadjusted|nominal|original|insured|economic)\b|^(cost|damage)s?\b"
    r"|^(\b(gross|net|paid|incurred|loss(es)?|amount|usd|gbp|eur|aud|m|k|bn|000s?)\b ?)+$"
)
_PERIL = (
    r"^(peril|hazard)s?$|^(disaster|event|peril|hazard) type$",
    r"\b(perils?|hazards?|causes?|types?|kinds?|class|category)\b",
    r"^(disaster|catastrophe)$",
)
_START = r"\b(start|begin|began|onset|from|occur\w*|loss|event)\b"
_OTHER_DATE = (
    r"\b(end(ed)?|finish(ed)?|to|entry|updated?|paid|policy|inception"
    r"|(report|declar|notif|settle|clos|estimat|publi)\w*)\b"
)
_YEAR = rf"^(start|begin|end|disaster) year$|^season$|{ORIGIN}"
_DAY = r"date\b|^when$|^(event )?(start|begin|end|finish)$"
_EVENT_NAME = r"^(event|storm|name|(event|storm|cat) name)$"
_MOST_PERILS = 12


@dataclass(frozen=True)
class Events:
    """Cells under their headings. Without `perils`, each column of `costs` is a peril, unless
    there is only one."""

    dates: Grid
    perils: Grid | None
    costs: Grid


def read_events(table: Columns, notes: list[str]) -> Events | None:
    """None for a table that has a row for each year."""
    table = _with_header(table)
    times, parts = time_columns(table)
    others = [at for at in table.every if at not in times + parts]
    names = [at for at in others if table.holds_names(at) and not _holds_costs(table, at)]
    numeric = [at for at in others if at not in names and _numbers(table, at)]
    if names and not times:
        times = table.headed(others, r"\b(dates?|years?|when)\b")
        times = times or (numeric[:1] if (len(others), len(numeric)) == (3, 2) else [])
    if not (times := table.said("date") or times):
        return None
    amounts = [at for at in numeric if at not in times]
    amounts = table.without(amounts, f"{CODE}|{NO_COST}|{_MEASURE}")
    labels = [at for at in others if at not in amounts + times and table.grid.filled[1:, at].any()]
    perils = table.said("peril") or table.headed(table.without(labels, COUNT), *_PERIL)
    costs = table.said("cost") or table.headed(amounts, _COST)
    # Where the costs are all unknown, no other column stands in for them.
    blank = table.without([at for at in others if at not in names + numeric], COUNT)
    costs = costs or ([] if table.headed(blank, _COST) else amounts)
    is_whole = table.said("cost") or table.headed(costs, _WHOLE_COST) or (names and len(costs) == 1)
    is_wide = len(amounts) > 1 and not (perils or is_whole)
    if not (perils or is_wide):
        perils = [at for at in names if not _names_each_event(table, at)]
    found: list[str] = []
    when = table.choose("date", likeliest_dates(table, times))
    dates = dates_in(table, when, found)
    if not (perils or _share_years(dates, is_said=bool(table.said("date")))):
        return None
    peril = [table.choose("peril", perils)] if perils else []
    if is_wide:
        totals = total_columns(table.grid[:, [when, *amounts]], notes)[1:]
        costs = [at for at, is_total in zip(amounts, totals, strict=True) if not is_total]
    else:
        adjusted = table.headed(costs, _ADJUSTED)
        costs.sort(key=lambda at: (at not in adjusted, -_numbers(table, at)))
        costs = [table.choose("cost", table.totals_first(costs))]
    sums = np.nansum(read_costs(table.grid[1:, costs], []), axis=1)
    kept, groups = np.full(len(sums), True), table.codes(when)[0]
    named = [at for at in labels if at not in peril and _is_event_name(table, at)]
    # Totals under a region are a question instead, as they are the whole events.
    for at in named + peril:
        kept &= ~subtotals(table.names[at], *table.codes(at), sums * kept, groups, found)
    found += check_pooling(
        table, names, np.arange(len(sums)), sums * kept, groups, are_payments=False
    )
    # In a whole year, two events may well share a name such as "Floods".
    keys = [when, *peril, *(costs if table.holds_years(when) else ())]
    found += _counted_twice(table, named, keys, sums * kept)
    passed = [at for at in times if at != when]
    roles = [f"{table.listed([when])} as its date"]
    roles[0] += f" (not {table.listed(passed)})" if passed else ""
    roles += [f"{table.listed(peril)} as its peril"] if peril else []
    kind = "cost under each peril" if len(costs) > 1 else "cost"
    taken = f"{', '.join(roles)} and {table.listed(costs)} as its {kind}"
    notes += [About.ROLES(f"Took each row as one event, with {taken}."), *found]
    rows = np.append(True, kept)
    grid = table.grid[rows]
    return Events(dates[rows], grid[:, peril] if peril else None, grid[:, costs])


def _counted_twice(
    table: Columns, named: list[int], keys: list[int], costs: Floats
) -> Iterator[str]:
    """`keys` are the date and the peril, which with its name make an event."""
    is_used = (costs > 0) & table.grid.filled[1:, named].any(axis=1)
    rows = table.grid.cells[1:, keys + named][is_used]
    if copies := len(rows) - len(set(map(tuple, rows))):
        yield About.DOUBTED_LABELS(
            f"Counted {counted(copies, 'row')} with an earlier one's name and date as further "
            "events: remove copies and old estimates, and add up an event's parts."
        )


def _is_event_name(table: Columns, at: int) -> bool:
    return bool(table.headed([at], _EVENT_NAME)) or _names_each_event(table, at)


def time_columns(table: Columns) -> tuple[list[int], list[int]]:
    """The columns of dates or periods, and those of the months and days beside a year."""
    times = [at for at in table.every if _holds_times(table, at)]
    parts = [it for at in times for unit in ("month", "day") for it in table.part_of_year(at, unit)]
    return times, parts


def likeliest_dates(table: Columns, times: list[int]) -> list[int]:
    """When an event began, to the day if that is known."""
    times = table.without(times, _OTHER_DATE) or times
    days = [at for at in times if any(type(it) is Serial for it in table.grid.cells[1:, at])]
    times = days or [at for at in times if not table.holds_years(at)] or times
    return table.headed(times, r"\b(start|begin)\b", _START) or times


def dates_in(table: Columns, at: int, notes: list[str]) -> Grid:
    """A column with its heading, in which 19800410, or a year by its month and day, is a date."""
    column, months = table.grid[:, [at]], table.part_of_year(at, "month")
    parts = table.grid[1:, [at, *months, *(table.part_of_year(at, "day") if months else [])]]
    rows: list[Row] = [column.rows[0]]
    for cell, *rest in parts.rows:
        year, month, day, *_ = *map(shown, (cell, *rest)), "", ""
        if re.fullmatch(r"\d{8}", year):
            cell = date_of(year[:4], year[4:6], year[6:]) or cell
        elif months and re.fullmatch(r"\d{4}", year):
            cell = date_of(year, month, day) or date_of(year, month, "1") or date_of(year, "1", "1")
        rows.append([cell])
    if months:
        vague = sum(not date_of("2000", shown(row[1]), "1") for row in parts.rows)
        text = f"Took the month from {table.listed(months)}. An unknown day is the 1st."
        if vague:
            text += f" Put {counted(vague, 'event')} with no month in January, which may be the "
            text += "wrong year unless years end in December."
        notes.append(About.UNKNOWN(text) if vague else About.ROLES(text))
    return column.with_cells(rows)


def _with_header(table: Columns) -> Columns:
    first, *second = ([is_value(cell) for cell in row] for row in table.grid[:2].rows)
    if not any(first) or [first] != second:
        return table
    header = as_grid("", [[f"Column {at + 1}" for at in table.every]])
    rows = [0, *range(len(table.grid))]
    return Columns(table.grid[rows].with_cells(header.rows + table.grid.rows), table.stated)


def _holds_times(table: Columns, at: int) -> bool:
    if table.holds_years(at):
        return not at or is_period_heading(table.names[at]) or bool(table.headed([at], _YEAR))
    cells = table.cells(at)[table.grid.filled[1:, at]][:200]
    is_headed = table.headed([at], _DAY) or is_period_heading(table.names[at])
    dated = 0
    for cell in cells.cells.tolist():
        text = shown(cell)
        if re.fullmatch(r"(19|20)\d{6}", text):
            dated += bool(date_of(text[:4], text[4:6], text[6:]))
        elif type(cell) is float:
            dated += bool(is_headed) and cell >= 10_000
        else:
            # "Storm 2015" is a name, unless the heading or the column's place says otherwise.
            kinds = period_readings(text).keys() - (() if is_headed or not at else ["year"])
            dated += bool(is_date(text) or kinds)
    return 2 * dated > len(cells)


def _share_years(dates: Grid, *, is_said: bool) -> bool:
    """Whether rows share years. One year twice among many is more likely a slip in a table."""
    with suppress(InputError):
        times = as_times(dates.name, dates[1:, 0])
        years = times.months[times.entries.filled] // 12
        slips = 0 if is_said or times.length < 12 else max(1, len(years) // 5)
        return times.length > 0 and len(years) - len(np.unique(years)) > slips
    # Summing the list will name the date that can't be read.
    read = [it.date.year for it in dates.cells[1:, 0] if isinstance(it, Serial)]
    return len(set(read)) < len(read)


def _names_each_event(table: Columns, at: int) -> bool:
    distinct = len(table.codes(at)[1])
    is_named = table.headed([at], r"\b(name|description|notes?|remarks?|comments?)\b")
    return 2 * distinct > len(table.grid) and (bool(is_named) or distinct > _MOST_PERILS)


def _holds_costs(table: Columns, at: int) -> bool:
    return bool(table.headed([at], _COST) and _numbers(table, at))


def _numbers(table: Columns, at: int) -> int:
    cells = table.grid[1:, at]
    texts = cells.cells[cells.words] if table.headed([at], _COST) else ()
    return int((cells.filled & ~cells.words).sum() + np.isfinite([*map(with_unit, texts)]).sum())
