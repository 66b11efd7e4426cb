"""The user's file as the workbook's inputs: annual totals, or a list of events."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

import numpy as np

from xladdin.datasets import au_cat_costs, au_cat_counts
from xladdin.errors import InputError
from xladdin.grid import Row, Serial, shown
from xladdin.inputs import counted, is_constant
from xladdin.pools.annual_losses import loss_by_year
from xladdin.reading.columns import Columns
from xladdin.reading.costs import read_costs
from xladdin.reading.events import NO_COST, Events, read_events
from xladdin.reading.notes import About
from xladdin.reading.observations import find_observations, variables
from xladdin.reading.periods import period_label, read_dates, read_short_years
from xladdin.reading.questions import Stated
from xladdin.reading.tables import read_table
from xladdin.reading.times import as_times, is_time
from xladdin.tables import Label, Labelled, label_text
from xladdin_workbooks.template import Data, Rows, as_rows
from xladdin_workbooks.templates.catastrophe.blocks import TELLING_LENGTH
from xladdin_workbooks.templates.catastrophe.example_events import simulated_events

_LEAST_YEARS, _LEAST_PERILS, _LEAST_EVENTS = 60, 9, 500
_SPARE_YEARS, _SPARE_EVENTS = 10, 100
_FEWEST_YEARS, _LONGEST_SPAN = 3, 1_000
_LIST_HEADERS, _ONE_PERIL = ("Date", "Peril", "Cost"), "All events"
# In a cell, an earlier date is a number that could be a year.
_FIRST_SERIAL = 10_000


@dataclass(frozen=True)
class Inputs:
    """What the yellow cells start with, and the room that the workbook keeps."""

    costs: Rows
    counts: Rows
    events: Rows
    pair: tuple[str, str]
    years: int
    perils: int
    is_example: bool = False
    year_end: int = 12
    # How many the data hold, where `perils` is the room for them.
    perils_given: int = 6

    @classmethod
    def of(cls, given: Data) -> Inputs:
        if given.table is None:
            costs, counts = as_rows(au_cat_costs()), as_rows(au_cat_counts())
            pair = ("Cyclone", "Storm")
            return cls(costs, counts, simulated_events(), pair, _LEAST_YEARS, _LEAST_PERILS, True)
        notes, year_end = given.notes, given.stated.year_end or 12
        table = find_observations(given.table, given.stated, notes)
        if events := read_events(table, notes):
            rows, totals = _listed(events, year_end, notes)
        else:
            rows, totals = [_LIST_HEADERS], _annual(table, notes)
            if given.stated.year_end:
                notes.append(About.ROLES("The year's end was not used: the rows are whole years."))
        return cls(
            costs=[] if events else as_rows(totals),
            counts=[],
            events=rows,
            pair=_first_pair(totals),
            years=max(_LEAST_YEARS, _span(totals.row_names) + _SPARE_YEARS),
            perils=max(_LEAST_PERILS, totals.values.shape[1]),
            year_end=year_end,
            perils_given=totals.values.shape[1],
        )

    @property
    def event_rows(self) -> int:
        return max(_LEAST_EVENTS, len(self.events) + _SPARE_EVENTS)


def _listed(events: Events, year_end: int, notes: list[str]) -> tuple[Rows, Labelled]:
    """The cells for the Events sheet, and their totals by year and peril."""
    is_wide = events.costs.shape[1] > 1
    costs = read_costs(events.costs[1:], notes)
    top, *cells = events.dates.rows
    for row, cell in zip(cells, events.dates.cells[1:, 0], strict=True):
        row[0] = shown(cell) if isinstance(cell, Serial) and cell < _FIRST_SERIAL else row[0]
    dates = events.dates[1:].with_cells(cells)[:, 0]
    header, *amounts = events.costs.rows
    for row, numbers in zip(amounts, costs.tolist(), strict=True):
        # "TBD" stays for the reader to see, but the sheets would add up a -999.
        marks = [cell if isinstance(cell, str) or cell is None else "unknown" for cell in row]
        row[:] = [mark if np.isnan(it) else it for mark, it in zip(marks, numbers, strict=True)]
    if is_wide:
        perils = tuple(map(shown, header))
        _refuse_repeats(perils, "heads more than one column", "Give each its own name.")
        sums = [loss_by_year(dates, "x", it, year_end=year_end) for it in np.nan_to_num(costs.T)]
        totals = Labelled(np.hstack([it.costs.values for it in sums]), sums[0].costs.rows, perils)
        times = as_times("data", dates)
        for row, month in zip(cells, times.months.tolist(), strict=True):
            if not (isinstance(row[0], date) or np.isnan(month)):
                row[0] = _as_number_or_date(int(month), times.kind, times.length)
    else:
        named: list[Row] = events.perils.rows if events.perils else [["Peril"]]
        title = shown(named[0][0])
        # The sheets take a column of numbers there for costs.
        names = [f"{title} {shown(it)}" if isinstance(it, float) else it for (it,) in named[1:]]
        names = names if any(names) else [_ONE_PERIL] * len(cells)
        result = loss_by_year(dates, names, costs[:, 0], year_end=year_end)
        notes += result.notes
        if free := int((costs == 0).sum()):
            text = f"Kept {counted(free, 'event')} costing 0. If that means not known, clear it."
            notes.append(About.UNKNOWN(text))
        totals, header = result.costs, [title, *header]
        amounts = [[name, *row] for name, row in zip(names, amounts, strict=True)]
    rows = [(*a, *b) for a, b in zip([top, *cells], [header, *amounts], strict=True)]
    return rows, totals


def _as_number_or_date(month: int, kind: str, length: int) -> float | date:
    """A period as the sheets' own formulas can read it: the year of its end, or its first day."""
    if length == 12:
        return month // 12 + (kind == "financial year")
    return date(month // 12, month % 12 + 1, 1)


def _annual(columns: Columns, notes: list[str]) -> Labelled:
    if columns.said("cost"):
        columns = Columns(columns.beside_periods(columns.stated.columns["cost"]), Stated())
    elif counts := columns.headed(columns.every[1:], NO_COST):
        notes.append(
            About.ROLES(f"Left out {columns.listed(counts)}: counts and volumes are not costs.")
        )
        kept = [at for at in columns.every if at not in counts]
        columns = Columns(columns.grid[:, kept], columns.stated)
    grid = variables(columns, notes)
    dated = [[row[0].year if isinstance(row[0], date) else row[0], *row[1:]] for row in grid.rows]
    table = read_table("data", grid.with_cells(dated), Stated(), notes)
    if table.rows is None:
        notes.append(About.LABELS("data: found no column of years, so the rows were numbered."))
    years = table.row_names
    if not any(map(is_time, map(label_text, years))) and read_dates(table.columns or ()):
        raise InputError("data has its years across. Transpose it: years down and perils across.")
    if (short := read_short_years(years)).positions.max() > 0:
        # The sheets read only years written in full.
        first = short.positions.astype(int).tolist()
        years = tuple(period_label(it, 12, short.financial) for it in first)
    perils = table.columns or tuple(f"Peril {number}" for number in table.column_names)
    advice = "Give one row of totals per year or, if each is an event, --column date=HEADING."
    _refuse_repeats(years, "has more than one row", advice)
    _refuse_repeats(perils, "heads more than one column", "Give each peril its own name.")
    if "" in years or "" in perils:
        raise InputError("data has a row or column with no label. Name it, or remove it.")
    blank = np.isnan(table.values)
    if partial := int((blank.any(axis=1) & ~blank.all(axis=1)).sum()):
        text = (
            f"Blank costs are not known, so all perils have no total in {counted(partial, 'year')}"
        )
        notes.append(About.DOUBTED_LABELS(f"{text}. Where a blank means no loss, enter 0."))
    return Labelled(table.values, years, perils, table.corner or "Year")


def _span(years: tuple[Label, ...]) -> int:
    numbers = [year for year in years if not isinstance(year, str)]
    span = int(max(numbers) - min(numbers)) + 1 if numbers else 0
    if span > max(_LONGEST_SPAN, len(years)):
        raise InputError(
            f"data: the years run from {min(numbers):g} to {max(numbers):g}. Check the first "
            "column."
        )
    return max(span, len(years))


def _first_pair(totals: Labelled) -> tuple[str, str]:
    """The first two perils whose costs vary. The second is "" if only one does."""
    names, known = list(map(label_text, totals.column_names)), ~np.isnan(totals.values)
    columns = (column[~np.isnan(column)] for column in totals.values.T)
    varying = [at for at, costs in enumerate(columns) if len(costs) and not is_constant(costs)][:2]
    if not varying:
        raise InputError(
            "data has no costs that vary from year to year. Give years down and perils across, "
            "or events over several years."
        )
    if (years := int(known[:, varying].all(axis=1).sum())) < _FEWEST_YEARS:
        found = "pairs of costs" if len(varying) > 1 else "annual costs"
        raise InputError(
            f"data has {years} {found} for {' and '.join(repr(names[at]) for at in varying)}, "
            f"and needs {_FEWEST_YEARS}. Give more years, with 0 for no loss."
        )
    return names[varying[0]], names[varying[1]] if len(varying) > 1 else ""


def _refuse_repeats(labels: tuple[Label, ...], fault: str, advice: str) -> None:
    seen = set()
    for label in labels:
        text = label_text(label)[:TELLING_LENGTH]
        if text and text.casefold() in seen:
            raise InputError(f"data: {text!r} {fault}. {advice}")
        seen.add(text.casefold())
