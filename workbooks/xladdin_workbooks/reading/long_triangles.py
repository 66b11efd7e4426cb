"""A triangle listed as rows of origin, period and amount, set out with its ages across."""

import re
from dataclasses import dataclass, replace

import numpy as np

from xladdin.errors import InputError
from xladdin.inputs import as_word
from xladdin.records.entries import Entries, as_entries
from xladdin.records.times import as_times, is_time
from xladdin.reserving.basis import BASES
from xladdin.reserving.payments import MakeTriangle, make_triangle
from xladdin.reserving.placement import GRAINS
from xladdin.tables import Floats, Mask
from xladdin_udfs import CellError
from xladdin_workbooks.reading.columns import (
    AGE,
    ORIGIN,
    Column,
    Rows,
    headed,
    heading,
    holds_names,
    listed,
)
from xladdin_workbooks.reading.grid import Cell, Row, label
from xladdin_workbooks.reading.values import is_words

_PERIOD = re.compile(
    r"\b(dev|calendar|cal\b|cy\b|valuation|eval|as (at|of))|\b(year|date|period|quarter|month)s?\b"
)
_MONEY = re.compile(r"paid|pay|amount|loss|incur|claims|cum|incr|value|cost|reported")
_CUMULATIVE = re.compile(r"(?<!non )\b(ac)?(cum|kum)|\bto date\b|\brunning\b|\b[il]td\b")
_INCREMENTAL = re.compile(r"\bincr|\bmovement|\bnon ?cum")


@dataclass(frozen=True)
class WideTriangle:
    """Cells with origins down and ages across, and what their amounts are."""

    rows: list[Row]
    basis: str


def widen(
    rows: Rows, notes: list[str], *, basis: str | None = None, amount: str | None = None
) -> WideTriangle | None:
    """The triangle that `rows` list, or None if they are no such list.

    `amount` heads the column to use. Only increments are ever added up.
    """
    is_headed = all(is_words(cell) and not is_time(label(cell)) for cell in rows[0])
    if len(rows) < 4 or len(rows[0]) < 3 or not (is_headed or len(rows[0]) == 3):
        return None
    if not is_headed and is_words(rows[0][0]) and not is_time(label(rows[0][0])):
        return None
    # With no header, blanks mark a small wide triangle whose first amounts happen to repeat.
    if not is_headed and any(None in row for row in rows):
        return None
    header = rows[0] if is_headed else ("column 1", "column 2", "column 3")
    columns = list(zip(*rows[is_headed:], strict=True))
    axes = _axes(header, columns)
    if axes is None:
        return None
    at = _amount_column(header, columns, axes, amount)
    origins, periods = _named_years(*(_entries(header[j], columns[j], is_headed) for j in axes))
    amounts = _amounts(header[at], columns[at], is_headed)
    made, values, repeats = _cells(origins, periods, amounts)
    name = f'"{header[at]}"'
    basis = as_word("basis", basis, BASES) if basis else _basis(header[at], values, repeats)
    if basis != "incremental" and repeats:
        varying = [j for j, it in enumerate(columns) if j not in (*axes, at) and len(set(it)) > 1]
        hint = f" (see {listed(header, varying)})" if varying else ""
        raise InputError(
            f"{name} is {basis}, but several rows share an origin and an age{hint}. Keep the rows "
            "of one triangle, or set basis to incremental if each row is one payment."
        )
    if basis == "incremental":
        made = make_triangle(origins, periods, amounts)
        values = made.incremental.values
        if not repeats:
            values = np.where(_tally(made, origins, periods, np.isnan(amounts)), np.nan, values)
    each = {"incremental": "one payment", "cumulative": "a running total", "log": "a log"}[basis]
    notes.append(
        f"Set out {name} by {listed(header, axes)}, taking each row as {each} ({basis}). "
        "If that is wrong, set basis."
    )
    notes.extend(note for note in made.notes if "running totals" not in note)
    return WideTriangle(_laid_out(made, values), basis)


def _axes(header: Column, columns: list[tuple[Cell, ...]]) -> tuple[int, int] | None:
    """The columns of origins and of periods. An origin comes again, as it can't when wide."""
    times = [j for j, column in enumerate(columns) if not holds_names(column)]
    origins = headed(header, ORIGIN, times)
    rest = [j for j in times if j not in origins]
    periods = headed(header, AGE, rest) or headed(header, _PERIOD, rest)
    if not origins and len(periods) == 1:
        origins = headed(header, _PERIOD, [j for j in rest if j not in periods])
    if origins and periods:
        origin, period = origins[0], periods[0]
    elif len(times) == len(columns) == 3:
        money = headed(header, _MONEY, [j for j in times if j not in origins + periods])
        origin, period = [j for j in times if [j] != money][:2]
    else:
        return None
    repeats = len(set(columns[origin])) < len(columns[origin])
    return (origin, period) if repeats or (origins and periods) else None


def _amount_column(
    header: Column, columns: list[tuple[Cell, ...]], axes: tuple[int, int], amount: str | None
) -> int:
    found = [j for j in range(len(header)) if j not in axes]
    if amount is not None:
        if named := [j for j in found if heading(header[j]) == heading(amount)] or [
            j for j in found if label(header[j]).casefold() == amount.casefold()
        ]:
            return named[0]
        raise InputError(f'No column of amounts is "{amount}". There are {listed(header, found)}.')
    origins = columns[axes[0]]
    # A premium or a code is the same all through an origin, and so can't be what develops.
    developing = [
        j
        for j in found
        if not holds_names(columns[j])
        and len(set(zip(origins, columns[j], strict=True))) > len(set(origins))
    ]
    found = headed(header, _MONEY, developing) or developing or found
    if len(found) > 1:
        raise InputError(
            f"The triangle's amounts may be {listed(header, found)}. Choose one: FILE:Column for "
            "run, or --amount Column for new."
        )
    return found[0]


def _entries(name: Cell, column: Column, is_headed: bool) -> Entries:
    return replace(as_entries(label(name), column), first=1 + is_headed)


def _named_years(origins: Entries, periods: Entries) -> tuple[Entries, Entries]:
    """Dec-98, Dec-99 and so on name years, by their last month."""
    axes = [as_times(entries.name, entries) for entries in (origins, periods)]
    dated = [times for times in axes if times.length]
    if axes[0].kind != "month" or any(times.kind != "month" for times in dated):
        return origins, periods
    months = np.concatenate([times.values[times.entries.filled] for times in dated])
    if np.ptp(months % 12) or not np.ptp(months):
        return origins, periods
    first, second = (
        replace(it.entries, numbers=it.values // 12, codes=np.full(len(it.values), -1), texts=())
        if it.length
        else it.entries
        for it in axes
    )
    return first, second


def _amounts(name: Cell, column: Column, is_headed: bool) -> Floats:
    """#N/A, which may fill the future, is an amount not known."""
    known = [None if isinstance(c, CellError) and c.code == "#N/A" else c for c in column]
    entries = _entries(name, known, is_headed)
    entries.refuse(entries.codes >= 0, "is not a number. Enter a number, or leave the cell blank.")
    return entries.numbers


def _cells(
    origins: Entries, periods: Entries, amounts: Floats
) -> tuple[MakeTriangle, Floats, bool]:
    """The amounts at the longest grain that gives each its own cell, or else their sums; and
    whether they are sums. A cell with no row is NaN."""
    known = ~np.isnan(amounts)
    usual = make_triangle(origins, periods, amounts)
    for grain in (None, *list(GRAINS)[1:]):
        try:
            made = make_triangle(origins, periods, amounts, grain=grain) if grain else usual
            counts = _tally(made, origins, periods, known, grain)
        except InputError:
            break
        if counts.max() <= 1:
            return made, np.where(counts, made.incremental.values, np.nan), False
    return usual, usual.incremental.values, True


def _tally(
    made: MakeTriangle, origins: Entries, periods: Entries, rows: Mask, grain: str | None = None
) -> Floats:
    """How many of the marked rows fall in each cell of the past."""
    placed = np.where(origins.filled & periods.filled, 1.0, np.nan)
    # A weight of zero would move the latest diagonal, so count every row, and marked ones twice.
    twice, once = (
        make_triangle(origins, periods, weights, grain=grain).incremental
        for weights in (placed + rows, placed)
    )
    shown = made.incremental
    top = once.row_names.index(shown.row_names[0])
    height, width = shown.values.shape
    counts = (twice.values - once.values)[top : top + height, :width]
    return np.where(np.isnan(shown.values), 0, np.nan_to_num(counts))


def _basis(name: Cell, values: Floats, repeats: bool) -> str:
    """As the heading says, or else as the amounts plainly show."""
    if _CUMULATIVE.search(heading(name)):
        return "cumulative"
    if _INCREMENTAL.search(heading(name)):
        return "incremental"
    before, after = values[:, :-1], values[:, 1:]
    falls, rises = int((after < before).sum()), int((after > before).sum())
    # Incurred totals fall often, but by little.
    drops = int((after < before - 0.2 * abs(before)).sum())
    steps = int((~np.isnan(after - before)).sum())
    if rises >= max(3, steps / 2) and falls <= rises / 4 and drops <= rises / 10:
        return "cumulative"
    if falls >= rises / 2 and drops >= max(1 if repeats else 3, (falls + rises) / 4, steps / 5):
        return "incremental"
    raise InputError(
        f'"{name}" may hold running totals or single payments. Say which: basis=cumulative or '
        "basis=incremental for run, or --basis for new."
    )


def _laid_out(made: MakeTriangle, values: Floats) -> list[Row]:
    width = int(np.flatnonzero(~np.isnan(values).all(axis=0)).max(initial=0)) + 1
    table = made.incremental
    body = np.where(np.isnan(values), np.array(None), values)[:, :width].tolist()
    return [
        [table.corner, *table.column_names[:width]],
        *([origin, *row] for origin, row in zip(table.row_names, body, strict=True)),
    ]
