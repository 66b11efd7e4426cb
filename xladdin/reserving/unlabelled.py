"""Ages and origins that came as numbers among the amounts."""

from __future__ import annotations

import numpy as np

from xladdin.reserving.periods import MONTHLY_STEPS, is_year
from xladdin.tables import Floats, Label, Labelled, label_text


def with_plain_labels(table: Labelled) -> tuple[Labelled, tuple[str, ...]]:
    """Take a first row that is plainly ages, or column that is plainly origins, as labels."""
    values = table.values
    if min(values.shape) < 3 or (table.rows and table.columns):
        return table, ()
    top, left = _label_lines(table)
    if not (top or left):
        return table, ()
    rows = _as_labels(values[int(top) :, 0]) if left else table.rows and table.rows[int(top) :]
    columns = table.columns and table.columns[int(left) :]
    corner = label_text(table.columns[0]) if left and table.columns else table.corner
    if top:
        columns = _as_labels(values[0, int(left) :])
    taken = ["the first row as ages"] * top + ["the first column as origins"] * left
    body = Labelled(values[int(top) :, int(left) :], rows, columns, corner)
    return body, (f"Took {' and '.join(taken)}.",)


def _label_lines(table: Labelled) -> tuple[bool, bool]:
    """Whether the first row is ages, and whether the first column is origins."""
    values = table.values
    height, width = values.shape
    staircase = np.add.outer(np.arange(height), np.arange(width)) < height
    # Labels would spoil the shape of a perfect triangle, so there 1, 2, 3 are amounts.
    if height == width and (np.isnan(values) != staircase).all():
        return False, table.rows is None and are_dates(values[:, 0])
    top, side = values[0, 1:], values[1:, 0]
    if table.rows is None and table.columns is None:
        across = _are_periods(top) and top[0] < top[1]
        down = _are_periods(side)
        if (across and down) or (np.isnan(values[0, 0]) and (across or down)):
            return True, True
    has_ages = table.columns is None and (are_ages(values[0]) or are_dates(values[0]))
    return has_ages, not has_ages and table.rows is None and _are_periods(values[:, 0])


def _are_periods(line: Floats) -> bool:
    # Sorted as text, ages run 1, 10, 2; in a shorter line that is more likely to be chance.
    in_order = np.sort(line) if len(line) >= 10 and not np.isnan(line[0]) else line
    return are_ages(in_order) or are_ages(line[::-1]) or are_dates(line)


def _as_labels(numbers: Floats) -> tuple[Label, ...]:
    return tuple("" if np.isnan(it) else int(it) if it % 1 == 0 else float(it) for it in numbers)


def are_ages(line: Floats) -> bool:
    numbers = line[~np.isnan(line)]
    if len(numbers) < 3 or np.isnan(line[: len(numbers)]).any() or np.abs(numbers).max() > 1e4:
        return False
    step = numbers[1] - numbers[0]
    even = step in (1, *MONTHLY_STEPS) and (np.diff(numbers) == step).all()
    return bool(even and numbers[0] in range(int(step) + 1))


def are_dates(line: Floats) -> bool:
    numbers = line[~np.isnan(line)]
    if len(numbers) < 3 or numbers.min() < 1900 or numbers.max() > 1e6 or (numbers % 1).any():
        return False
    steps = np.diff(numbers) * np.sign(numbers[-1] - numbers[0])
    if all(map(is_year, numbers)):
        return bool(np.median(steps) == 1)
    # Date serials lie a month, a quarter, a half or a year apart, but not by equal days.
    months = steps / 30.44
    usual = round(float(months[0]))
    apart = usual in (1, *MONTHLY_STEPS) and (abs(months - usual) < 0.1).all()
    return bool(apart and len(numbers) > 4 and len(set(steps)) > 1 and 2e4 < numbers[0] < 8e4)
