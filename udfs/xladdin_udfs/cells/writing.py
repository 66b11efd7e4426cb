"""Results as the plain values that every host accepts."""

from __future__ import annotations

import gc
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from xladdin.tables import Floats, Labelled, Table
from xladdin_udfs.cells.values import Cell, CellError, Cells

# Longer text inside an array turns the whole array into #VALUE! in Excel.
SPILL_TEXT_LIMIT = 255
_CELL_TEXT_LIMIT = 32_767
_LARGEST_COM_INTEGER = 2**31 - 1


def to_cells(value: object) -> Cells:
    """One value as a cell, or a table as rows."""
    if isinstance(value, Table):
        columns = (_as_list(column) for column in value.columns.values())
        return spill([value.columns, *zip(*columns, strict=True)])
    if isinstance(value, Labelled):
        return _labelled_rows(value)
    return spill(value) if isinstance(value, list) else to_cell(value)


def to_cell(value: Any) -> Cell:
    """A single answer, which has no way to be empty."""
    if value is None or value != value:
        return CellError("#N/A", "This value can't be had from these data.")
    return _plain(value, _CELL_TEXT_LIMIT)


def spill(rows: Iterable[Iterable[Any]]) -> list[list[Cell]]:
    return [[_plain(value, SPILL_TEXT_LIMIT) for value in row] for row in rows]


def _as_list(column: Any) -> Any:
    return column.tolist() if isinstance(column, np.ndarray) else column


def _labelled_rows(table: Labelled) -> list[list[Cell]]:
    rows = _number_rows(table.values)
    if table.rows is not None:
        rows = [[label, *row] for label, row in zip(spill([table.rows])[0], rows, strict=True)]
    if table.columns is not None:
        corner = [] if table.rows is None else [table.corner]
        rows = [*spill([[*corner, *table.columns]]), *rows]
    return rows


def _number_rows(values: Floats) -> list[list[Cell]]:
    # Each row is a new list, and many would set off one search for cycles after another.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        # Adding zero turns -0.0 into 0.0.
        rows: list[list[Cell]] = (values + 0.0).tolist()
    finally:
        if was_collecting:
            gc.enable()
    for row, column in np.argwhere(~np.isfinite(values)).tolist():
        rows[row][column] = _plain(rows[row][column], SPILL_TEXT_LIMIT)
    return rows


def _plain(value: Any, text_limit: int) -> Cell:
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if isinstance(value, float):
        if math.isinf(value):
            return CellError("#NUM!", "This value is too large for a cell.")
        return "" if math.isnan(value) else value + 0.0
    if isinstance(value, str):
        return _cut(value, text_limit)
    if isinstance(value, int):
        return value if abs(value) <= _LARGEST_COM_INTEGER else float(value)
    if isinstance(value, CellError):
        return value
    if value is None:
        return ""
    raise TypeError(f"a cell can't hold a {type(value).__name__}")


def _cut(text: str, limit: int) -> str:
    """Cut to `limit` characters as Excel counts them, in UTF-16."""
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * limit:
        return text
    return units[: 2 * (limit - 1)].decode("utf-16-le", "ignore") + "…"
