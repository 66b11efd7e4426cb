"""Cells as they cross COM, between the VBA wrappers and the formulas."""

from __future__ import annotations

from typing import Any

from xladdin_udfs.calling import call
from xladdin_udfs.cells.values import Cell, CellError
from xladdin_udfs.registry import Formula

CATEGORY = "xladdin"
# The numbers that VBA's CVErr takes.
ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
}
# COM can't return an error value from Python, so an error goes back as this invisible character
# and its code, which the VBA turns into a real error. A user's label "#N/A" then stays text.
ERROR_MARK = "\u2063"

_CODE_OF_NUMBER = {number: code for code, number in ERROR_NUMBERS.items()}
# An error value arrives as the signed HRESULT 0x800A0000 plus its number.
_FIRST_HRESULT = 0x800A0000 - 2**32


def call_from_com(formula: Formula, /, *arguments: object) -> list[list[Any]]:
    """Evaluate a formula on COM values. xlwings wants rows back, even for one cell."""
    result = call(formula, *map(_from_com, arguments))
    rows = result if isinstance(result, list) else [[result]]
    return [[cell if type(cell) is float else _to_com(cell) for cell in row] for row in rows]


def _from_com(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [item if type(item) is float else _from_com(item) for item in value]
    if type(value) is int and 0 <= (number := value - _FIRST_HRESULT) <= 0xFFFF:
        return CellError(_CODE_OF_NUMBER.get(number, "#VALUE!"))
    return value


def _to_com(cell: Cell) -> float | str | bool:
    if isinstance(cell, CellError):
        return ERROR_MARK + cell.code
    if isinstance(cell, str):
        return cell.lstrip(ERROR_MARK)
    return cell if isinstance(cell, bool) else float(cell)
