"""What a table's columns hold, and their order as the formulas expect it."""

import datetime
import re
from collections.abc import Sequence
from typing import TypeAlias

from xladdin.errors import InputError
from xladdin.records.times import is_time
from xladdin.reserving.periods import is_year
from xladdin_udfs.cells.labels import is_period_heading
from xladdin_workbooks.reading.grid import Cell, label
from xladdin_workbooks.reading.values import is_words

Rows: TypeAlias = Sequence[Sequence[Cell]]
Column: TypeAlias = Sequence[Cell]

ORIGIN = re.compile(
    r"\b(origin|accident|acc|underwriting|uw|policy|occurrence|cohort|ay|uy|uwy|yoa)(year|yr)?\b"
    r"|\bloss (year|date)|\b(year|date) of (loss|account)"
)
AGE = re.compile(r"\b(lag|age|delay|maturity)\b|lag$")
_DEVELOPMENT = re.compile(rf"{AGE.pattern}|\b(dev|calendar|valuation)")
_COST = re.compile(r"\b(costs?|loss(es)?|amounts?|paid|incurred|damages?)\b")
_PERIL = re.compile(r"\b(perils?|hazards?|causes?|types?|kinds?|class|category)\b")
_WHEN = re.compile(r"\b(dates?|years?|when)\b")


def heading(cell: Cell) -> str:
    """A header as plain words: CumPaid_Loss is "cum paid loss"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label(cell))
    return " ".join(re.findall(r"[^\W_]+", parted)).casefold()


def headed(header: Column, pattern: re.Pattern[str], among: Sequence[int]) -> list[int]:
    return [j for j in among if pattern.search(heading(header[j]))]


def listed(header: Column, among: Sequence[int]) -> str:
    return ", ".join(f'"{label(header[j])}"' for j in among)


def holds_names(column: Column) -> bool:
    texts = [cell for cell in column if isinstance(cell, str) and cell]
    names = {text for text in set(texts) if is_words(text) and not is_time(text)}
    return 2 * sum(text in names for text in texts) > len(column) - column.count(None)


def holds_dates(column: Column) -> bool:
    """Dates, or periods written as text."""
    periods = {cell for cell in set(column) if isinstance(cell, str) and is_time(cell)}
    count = sum(isinstance(cell, datetime.date) or cell in periods for cell in column)
    return 2 * count > len(column)


def _holds_years(column: Column) -> bool:
    return all(isinstance(cell, int | float) and is_year(cell) for cell in column)


def labels_first(rows: Rows, notes: list[str]) -> Rows:
    """A table with its years or row names in front, wherever they stood, and without remarks."""
    header, *body = rows
    if not body or not all(cell is None or is_words(cell) for cell in header):
        return rows
    columns = list(zip(*body, strict=True))
    order = list(range(len(header)))
    labels = [j for j in order if _labels_rows(header, j, columns[j])]
    if labels and labels[0] and not holds_dates(columns[0]):
        order.insert(0, order.pop(labels[0]))
        notes.append(f"Took column {labels[0] + 1} as the rows' labels.")
    remarks = [j for j in order[1:] if _is_remarks(columns[j])]
    if remarks and len(order) - len(remarks) > 2:
        notes.append(f"Left out the text in {listed(header, remarks)}.")
        order = [j for j in order if j not in remarks]
    # A matrix's columns go in the order of its rows.
    names, place = columns[order[0]], {header[j]: j for j in order[1:]}
    if len(names) == len(place) == len(order) - 1 and set(names) == set(place):
        order[1:] = [place[name] for name in names]
    return rows if order == list(range(len(header))) else [[r[j] for j in order] for r in rows]


def with_periods(rows: Rows, picked: Rows) -> Rows:
    """One picked column beside the table's years, which say in what order its values stand."""
    header, *body = rows
    for j, column in enumerate(zip(*body, strict=True)):
        years = _holds_years(column)
        is_named = is_period_heading(label(header[j])) or ORIGIN.search(heading(header[j]))
        if header[j] != picked[0][0] and (holds_dates(column) or (years and (is_named or not j))):
            return [[row[j], *value] for row, value in zip(rows, picked, strict=True)]
    return picked


def _labels_rows(header: Column, at: int, column: Column) -> bool:
    if set(column) == {*header[:at], *header[at + 1 :]}:
        return True
    # A column headed "Years" or "Months" may be a duration, and so data.
    return is_period_heading(label(header[at])) and (_holds_years(column) or holds_dates(column))


def _is_remarks(column: Column) -> bool:
    """Text with no digit in it, which can't be numbers that failed to be read."""
    cells = set(column) - {None}
    return bool(cells) and all(is_words(c) and not re.search(r"\d", label(c)) for c in cells)


def event_columns(rows: Rows, notes: list[str]) -> tuple[int, int, int] | None:
    """Where a list of events has its date, peril and cost. None if no column holds names."""
    header, *body = rows
    columns = list(zip(*body, strict=True))
    names = [j for j, column in enumerate(columns) if holds_names(column)]
    others = [j for j in range(len(columns)) if j not in names]
    if not names or len(others) < 2:
        return None
    dates = [j for j in others if holds_dates(columns[j])] or headed(header, _WHEN, others)
    if len(columns) == 3:
        when = (dates or others)[0]
        return when, names[0], next(j for j in others if j != when)
    perils = headed(header, _PERIL, names)
    amounts = [j for j in others if j not in dates]
    costs = headed(header, _COST, amounts) or amounts
    if not dates or not costs or (len(costs) > 1 and not perils):
        return None
    roles = {"date": dates, "peril": perils or names, "cost": costs}
    for role, found in roles.items():
        if len(found) > 1:
            raise InputError(
                f"data: each event's {role} may be {listed(header, found)}. Keep one of them."
            )
    when, peril, cost = (found[0] for found in roles.values())
    notes.append(f"Took {listed(header, [when, peril, cost])} as date, peril and cost.")
    return when, peril, cost


def refuse_other_kinds(rows: Rows) -> None:
    """A matrix or a triangle would pass for observations, and give figures that mean nothing."""
    header, *body = rows
    if len(body) > 1 and [row[0] for row in body] == list(header[1:]):
        raise InputError(
            "data is a matrix, with the same names down and across. Give the observations "
            "themselves, or check the matrix with xladdin run NEARCORR."
        )
    origins = headed(header, ORIGIN, range(len(header)))
    if origins and headed(header, _DEVELOPMENT, range(len(header))):
        starts = [row[origins[0]] for row in body]
        if len(set(starts)) < len(starts) and not any(map(holds_names, zip(*body, strict=True))):
            raise InputError("data lists a triangle by origin and age. Use loss-development.")
    lengths = sorted(sum(cell not in (None, "") for cell in row[1:]) for row in body)
    steps = len(header) - 1
    if steps > 2 and lengths[:steps] == list(range(1, steps + 1)):
        ages = [re.sub(r"\D", "", label(cell)) for cell in header[1:]]
        if all(ages):
            raise InputError("data is a triangle, with ages across. Use loss-development for it.")
