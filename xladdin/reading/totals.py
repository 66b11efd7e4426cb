"""Totals and averages that came along with the data.

A total left in counts the data twice, and data taken for a total are lost. So a name is enough
only where it can name nothing else, and a sum only where it can't be chance.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from xladdin.grid import Grid, shown
from xladdin.inputs import quoted
from xladdin.reading.notes import About
from xladdin.reading.words import is_value, is_words
from xladdin.tables import Floats, Ints, Label, Labelled, Mask

NO, PERHAPS, SURELY = range(3)
_TOTAL = (
    r"(grand\W?|sub\W?|row |column )?(totals?|sum)|totaal|totale|summe|gesamt|insgesamt|合計|合计"
)
_IS_TOTAL = re.compile(rf"[^\w=@+]*({_TOTAL})( \(.*\))?\W*", re.IGNORECASE)
_IS_AVERAGE = re.compile(r"\W*(average|mean)( \(.*\))?\W*", re.IGNORECASE)
_IS_ALL = re.compile(r"all( \w+s)?:?", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"\b({_TOTAL})\b", re.IGNORECASE)
# No period has such a name, though a peril or a kind of claim may.
_NO_PERIOD = re.compile(
    rf"\W*({_TOTAL}|all)\b(?!\()|.*\b(averages?|avg|mean|factors?|[lc]df|selected)\b", re.IGNORECASE
)
_MOST_SUBTOTALS = 200
# The share by which a total may miss its sum, however its figures are rounded.
_CLOSE = 1e-4


def is_total(label: Label) -> bool:
    """Whether the whole label says so, as "Grand total" does."""
    return isinstance(label, str) and bool(_IS_TOTAL.fullmatch(label))


def _sum_errors(values: Floats) -> Floats | None:
    """By what share of itself each number in the last row misses the sum of its column, if the
    rounding of the figures can explain that."""
    summed = np.isfinite(values[-1]) if len(values) >= 3 else np.zeros(0, dtype=bool)
    if not summed.any() or not values[-1, summed].any():
        return None
    parts, totals = np.nan_to_num(values[:-1, summed]), values[-1, summed]
    with np.errstate(over="ignore", invalid="ignore"):
        misses, sizes = abs(parts.sum(axis=0) - totals), abs(totals)
        if not (misses <= 0.02 * sizes).all():
            return None
        # Figures are often rounded after they were added up, each by up to half its last digit.
        rounding = (_last_digit(totals) + len(parts) * _last_digit(parts[-50:])) / 2
    is_near = misses <= np.maximum(rounding, _CLOSE * sizes)
    return misses / np.where(sizes > 0, sizes, 1) if is_near.all() else None


def _last_digit(numbers: Floats) -> float:
    return next((10.0**-it for it in range(4) if (numbers.round(it) == numbers).all()), 0.0)


def ends_in_total(values: Floats, *, within: float = 1.0) -> int:
    """Whether the last row, which no label names, is the sum of the others: NO, PERHAPS by
    chance, or SURELY."""
    misses = _sum_errors(values)
    if misses is None or misses.max() > within:
        return NO
    summed = np.isfinite(values[-1])
    parts, totals = np.nan_to_num(values[:-1, summed]), values[-1, summed]
    is_part = parts != 0
    additions = np.maximum(is_part.sum(axis=0) - 1, 0)
    # Two losses at a policy's limit, among small ones, add up within rounding.
    if additions.sum() < 2 or (parts == totals).any(axis=0).all():
        return NO
    if misses.max() > _CLOSE and np.count_nonzero(additions > 1) < 2:
        return PERHAPS
    # Small counts and round figures, such as 1, 2, 3, 6, add up by chance.
    amounts = abs(parts[is_part])
    is_whole = amounts.max() < 2**53 and not (amounts % 1).any()
    unit = np.gcd.reduce(amounts.astype(np.int64)) if is_whole else 0
    is_fine = abs(totals).max() >= 50 * unit and additions.sum() >= 3
    return SURELY if is_fine or additions.sum() >= 9 else PERHAPS


def sum_note(place: str, verdict: int) -> str:
    if verdict == SURELY:
        return About.TOTALS(f"{place}: left out as a total, since it is the sum of the rest.")
    return About.DOUBTED_TOTAL(f"{place} is the sum of the rest: if it is a total, leave it out.")


def named_totals(
    values: Floats, labels: Sequence[Label] | None, *, of_periods: bool, by_name: bool = True
) -> Mask:
    """The rows whose labels, or want of one, mark them as totals.

    `of_periods` says that the others are periods. Without `by_name`, each must also add up.
    """
    totals = np.zeros(len(values), dtype=bool)
    named = {row: it for row, it in enumerate(labels or ()) if isinstance(it, str)}
    for row, label in named.items() if by_name else ():
        is_last = row == len(values) - 1 and list(named.values()).count(label) == 1
        totals[row] = is_total(label) or bool(
            _IS_AVERAGE.fullmatch(label)
            or (of_periods and _NO_PERIOD.match(label))
            or (is_last and _IS_ALL.fullmatch(label))
        )
    used = np.flatnonzero(~np.isnan(values).all(axis=1)).tolist() if named else []
    # "Total loss" may be a kind of claim, so it must add up: all the others, or those since the
    # last subtotal. So must the only row with no label.
    doubtful = [row for row, label in named.items() if _MENTIONS_TOTAL.search(label)]
    if len(used) > 2 and [row for row in used if named.get(row) == ""] == [used[-1]]:
        doubtful.append(used[-1])
    for row in doubtful[-_MOST_SUBTOTALS:]:
        others = np.flatnonzero(~totals & (np.arange(len(values)) != row))
        since = np.arange(np.flatnonzero(totals[:row]).max(initial=-1) + 1, row)
        totals[row] |= any(
            _sum_errors(values[np.append(it, row)]) is not None for it in (others, since)
        )
    return totals & ~totals.all()


def subtotals(
    name: str, codes: Ints, labels: Sequence[str], amounts: Floats, groups: Ints, notes: list[str]
) -> Mask:
    """The rows of a list that repeat the sum of the rest in each of its `groups`, such as years.

    `codes` are places in `labels`. The rows must be named as totals, or else have no name.
    """
    amounts = np.nan_to_num(amounts)
    named = [
        at for at, it in enumerate(labels) if _MENTIONS_TOTAL.search(it) or _IS_ALL.fullmatch(it)
    ]
    totals = np.isin(codes, named or [at for at, it in enumerate(labels) if not it]) & (
        amounts != 0
    )
    # Two events of one cost are no total.
    if not totals.any() or np.count_nonzero(amounts[~totals]) < totals.sum() + 2:
        return np.zeros(len(codes), dtype=bool)
    with np.errstate(over="ignore", invalid="ignore"):
        sums, parts = (np.bincount(groups, amounts * it) for it in (totals, ~totals))
        totals &= np.allclose(sums, parts, rtol=0.02, atol=0) and (bool(named) or totals.sum() > 2)
    if totals.any():
        notes.append(totals_note(name, [labels[it] for it in codes], totals))
    return totals


def without_totals(name: str, table: Labelled, notes: list[str], *, is_panel: bool) -> Labelled:
    """A table less its totals. Outside a panel, an unnamed sum of columns may be a variable."""
    rows = named_totals(table.values, table.rows, of_periods=False)
    columns = named_totals(table.values[~rows].T, table.columns, of_periods=False, by_name=False)
    if is_panel and table.columns:
        columns |= np.array([is_total(it) for it in table.columns])
    for labels, totals in ((table.rows, rows), (table.columns, columns)):
        if labels and totals.any():
            notes.append(totals_note(name, labels, totals))
    # A last row with its own year is data, whatever it adds up to.
    last = table.rows[-1] if table.rows else ""
    is_dated = not isinstance(last, str) or any(map(str.isdigit, last))
    if not (rows.any() or is_dated) and (verdict := ends_in_total(table.values)):
        rows[-1] = verdict == SURELY
        notes.append(sum_note(f"{name}, last row", verdict))
    if not columns.any() and (verdict := ends_in_total(table.values[~rows].T)):
        columns[-1] = is_panel and verdict == SURELY
        notes.append(sum_note(f"{name}, last column", verdict if is_panel else PERHAPS))
    return table.part(~rows, ~columns) if rows.any() or columns.any() else table


def totals_note(name: str, labels: Sequence[Label], totals: Mask) -> str:
    first, count = labels[int(totals.argmax())], int(totals.sum())
    found = quoted(first) if first != "" else "a line with no label"
    more = f" and {count - 1:,} more" if count > 1 else ""
    return About.TOTALS(f"{name}: left out {found}{more}, as totals or summaries.")


def without_total_rows(grid: Grid, notes: list[str]) -> Grid:
    """A table of cells less the rows that are named as totals, or are set apart under it."""
    if len(grid) < 3 or {shown(it) for it in grid.cells[1:, 0]} <= set(map(shown, grid.cells[0])):
        return grid  # in a matrix, "Total" is a variable
    top = int(grid.words[0].any() or not grid.filled[0, 0])
    body = grid[top:]
    firsts = body[np.arange(len(body)), body.filled.argmax(axis=1)]
    is_labelled = (firsts.words | body.filled[:, 0]).tolist()
    labels = [it if known else "" for it, known in zip(firsts.cells, is_labelled, strict=True)]
    totals = named_totals(body.numbers, labels, of_periods=False)
    used = np.flatnonzero(body.filled.any(axis=1))
    apart = np.diff(body.row_places[used], prepend=body.row_places[used[:1]]) > 1
    end = len(used)
    while end and is_words(labels[used[end - 1]]):
        end -= 1
    if 1 < end < len(used) and grid.shape[1] > 1 and (apart[end] or totals[used[end]]):
        # Averages or factors, under rows of years or dates.
        totals[used[end] :] |= all(is_value(labels[row]) for row in used[:end])
    elif len(used) and apart[-1] and not totals.any():
        totals[used[-1]] = _sum_errors(body.numbers[used]) is not None
    if not totals.any():
        return grid
    notes.append(totals_note(grid.name, labels, totals))
    kept = grid[np.append([True] * top, ~totals).astype(bool)].trimmed()
    # The word "Total" may have had a column to itself.
    return kept[:, kept.filled.any(axis=0)]


def total_columns(grid: Grid, notes: list[str]) -> Mask:
    """In a table of cells, the columns that are headed as totals and add up, or stand by ages."""
    header = [shown(cell) for cell in grid.rows[0]]
    totals = np.zeros(len(header), dtype=bool)
    if len(grid) > 1 and not {shown(it) for it in grid.cells[1:, 0]} <= set(header):
        by_ages = len(header) > 3 and sum(not is_value(it) for it in header[1:]) == 1
        for start in (0, 1):
            totals[start:] |= named_totals(
                grid.numbers[1:, start:].T, header[start:], of_periods=by_ages, by_name=by_ages
            )
    totals[0] = False
    if totals.any():
        notes.append(totals_note(grid.name, header, totals))
    return totals
