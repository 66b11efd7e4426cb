"""Cells as they cross between Excel's JavaScript custom functions and the formulas.

This file runs inside the workbook, where no other part of `xladdin_udfs.hosts` is to be had.
"""

from __future__ import annotations

from typing import Any

from xladdin_udfs.calling import call
from xladdin_udfs.cells.values import CLASSIC_ERRORS, Cell, CellError
from xladdin_udfs.formulas import FORMULAS


def call_from_lite(name: str, /, *arguments: object) -> list[list[Any]]:
    """Evaluate a formula on unconverted values. Excel wants rows back, even for one cell."""
    result = call(FORMULAS[name], *map(_from_excel, arguments))
    rows = result if isinstance(result, list) else [[result]]
    return [[cell if type(cell) is float else _to_excel(cell) for cell in row] for row in rows]


def _from_excel(value: Any) -> Any:
    if isinstance(value, list):
        return [item if type(item) is float else _from_excel(item) for item in value]
    if isinstance(value, dict):
        return _from_typed_cell(value)
    # JavaScript has one kind of number, and Pyodide makes an int of each whole one.
    if type(value) is int:
        return float(value)
    # Since Pyodide 0.28 a blank, JavaScript's null, is no longer None.
    return None if type(value).__name__ == "JsNull" else value


def _from_typed_cell(cell: dict[str, Any]) -> Any:
    """An error, a formatted number such as a date, or a rich value such as a picture."""
    if cell.get("type") == "Empty":
        return None
    if "Error" in (cell.get("type"), cell.get("basicType")) or "basicValue" not in cell:
        return CellError(cell.get("basicValue", "#VALUE!"))
    return _from_excel(cell["basicValue"])


def _to_excel(cell: Cell) -> object:
    if isinstance(cell, CellError):
        # xlwings turns these texts into errors, and would leave any other code as text.
        return cell.code if cell.code in CLASSIC_ERRORS else "#VALUE!"
    # Saying its type keeps a user's label "#N/A" as text.
    return {"type": "String", "basicValue": cell} if cell in CLASSIC_ERRORS else cell
