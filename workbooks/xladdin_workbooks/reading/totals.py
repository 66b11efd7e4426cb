"""Rows and columns of totals, which would count the data twice."""

import math
import re
from collections.abc import Sequence

from xladdin_workbooks.reading.grid import UNCALCULATED, Cell, Grid, Row, filled, label, quoted
from xladdin_workbooks.reading.layout import follows_gap
from xladdin_workbooks.reading.values import is_value, is_words

_TOTAL = (
    r"(grand |sub-? ?|row |column )?(totals?|sum)|totaal|totale|summe|gesamt|insgesamt|合計|合计"
)
_SUMMARY = re.compile(rf"({_TOTAL}|average|mean|all( \w+s)?) ?(\(.*\))?:?", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"\b({_TOTAL})\b", re.IGNORECASE)


def without_total_rows(grid: Grid, notes: list[str]) -> Grid:
    rows = grid.rows
    names = {label(cell) for cell in rows[0][1:]}
    is_matrix = len(rows) > 2 and all(label(row[0]) in names for row in rows[1:])
    if is_matrix or len(rows) < 3:
        return grid
    end = _end_of_periods(grid)
    totals = list(range(end, len(rows)))
    kept = [0]
    for i in range(1, end):
        (totals if _is_total_row(rows, i, kept, i == end - 1) else kept).append(i)
    if len(kept) > 3 and _sums(rows[kept[-1]], [rows[i] for i in kept[:-1]]):
        last = rows[kept[-1]]
        unlabelled = last[0] is None and all(rows[i][0] is not None for i in kept[1:-1])
        if unlabelled or follows_gap(grid, kept[-1]) or not filled(rows[kept[-2]]):
            totals.append(kept.pop())
        else:
            notes.append(f"The last row, {quoted(last)}, is the sum of the others. It was kept.")
    if not totals:
        return grid
    notes.append(f"Left out {len(totals):,} row(s) of totals, from {quoted(rows[min(totals)])}.")
    while len(kept) > 1 and not filled(rows[kept[-1]]):
        kept.pop()
    # The word "Total" may have had a column to itself.
    used = [j for j in range(len(rows[0])) if any(rows[i][j] is not None for i in kept)]
    return grid.with_rows(kept).with_columns(used)


def _end_of_periods(grid: Grid) -> int:
    """Where years or dates end, if named rows (totals, factors) are set apart below them."""
    end = len(grid.rows)
    while end > 1 and is_words(grid.rows[end - 1][0]):
        end -= 1
    if 2 < end < len(grid.rows) and len(grid.rows[0]) > 1:
        apart = follows_gap(grid, end) or _MENTIONS_TOTAL.search(label(grid.rows[end][0]))
        if apart and all(is_value(row[0]) for row in grid.rows[1:end]):
            return end
    return len(grid.rows)


def _is_total_row(rows: list[Row], index: int, kept: list[int], last: bool) -> bool:
    row = rows[index]
    name = next((cell for cell in row if cell is not None), None)
    if not isinstance(name, str):
        return False
    if _SUMMARY.fullmatch(name) and (last or _MENTIONS_TOTAL.search(name)):
        return True
    if not _MENTIONS_TOTAL.search(name):
        return False
    # "Total loss" may be a kind of claim, so a longer name must also add up, over all the rows
    # above or over those since the last subtotal.
    start = len(kept) - 1
    while start > 0 and kept[start] - kept[start - 1] == 1:
        start -= 1
    if kept[-1] == index - 1 and _sums(row, [rows[i] for i in kept[start:]]):
        return True
    return last and _sums(row, [rows[i] for i in kept])


def _sums(row: Row, above: list[Row]) -> bool:
    """Whether every number in `row` is the sum of its column, with or without a first heading."""
    columns = [j for j, cell in enumerate(row) if isinstance(cell, float)]
    return any(row[j] for j in columns) and any(
        all(_is_sum(row[j], [other[j] for other in rows]) for j in columns)
        for rows in (above[1:], above)
        if sum(any(isinstance(other[j], float) for j in columns) for other in rows) > 1
    )


def _is_sum(total: Cell, cells: Sequence[Cell]) -> bool:
    if total is UNCALCULATED:
        return True
    parts = [cell for cell in cells if isinstance(cell, float)]
    if not isinstance(total, float):
        return not parts
    # Figures are often rounded after they were added up.
    rounding = _half_unit([total]) + len(parts) * _half_unit(parts[:50])
    return math.isclose(total, sum(parts), rel_tol=1e-6, abs_tol=min(rounding, 0.02 * abs(total)))


def _half_unit(numbers: list[float]) -> float:
    return 0.5 / 10 ** max((len(label(x).partition(".")[2]) for x in numbers), default=0)


def total_columns(grid: Grid, notes: list[str]) -> list[int]:
    """Columns headed as totals that add up the others, or that stand beside ages or years."""
    header, *body = grid.rows
    row_names = {label(row[0]) for row in body[: len(header)]}
    named = [
        j
        for j, name in enumerate(header)
        if j and isinstance(name, str) and _MENTIONS_TOTAL.search(name) and name not in row_names
    ]
    others = [j for j in range(len(header)) if j not in named]
    if not named or not body or len(others) < 2:
        return []
    beside_ages = len(others) > 2 and all(is_value(header[j]) for j in others[1:])
    totals = []
    for j in named:
        name = f'"{header[j]}"'
        if beside_ages or any(_adds_up(body, j, parts) for parts in (others[1:], others)):
            totals.append(j)
            notes.append(f"Left out the column of totals, {name}.")
        elif _SUMMARY.fullmatch(label(header[j])) and len(others) > 2:
            notes.append(f"Column {name} is not the sum of the others. It was kept.")
    return totals


def _adds_up(body: list[Row], total: int, parts: list[int]) -> bool:
    sample = body[:1000]
    parts = [j for j in parts if any(isinstance(row[j], float) for row in sample)]
    return (
        len(parts) > 1
        and bool(filled([row[total] for row in sample]))
        and all(_is_sum(row[total], [row[j] for j in parts]) for row in sample)
    )
