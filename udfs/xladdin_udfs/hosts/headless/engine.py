"""formualizer, loaded with a workbook's structure, and speaking in our values."""

import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import cache
from itertools import chain, groupby
from math import isfinite
from operator import itemgetter
from typing import Any, cast

import formualizer

from xladdin.limits import MAX_CELLS
from xladdin_udfs import CellError
from xladdin_udfs.hosts.files import FileError
from xladdin_udfs.hosts.headless.addresses import LAST_ROW, Area, Position, address, is_reference
from xladdin_udfs.hosts.headless.markup import element
from xladdin_udfs.hosts.headless.model import Book
from xladdin_udfs.hosts.headless.signatures import takes_array
from xladdin_udfs.hosts.headless.syntax import split_sheet
from xladdin_udfs.hosts.headless.values import (
    Grid,
    TooLargeError,
    Value,
    as_grid,
    check_room,
    stretched,
    types_in,
)
from xladdin_udfs.hosts.package import Parts, part_text, set_part_text, write_package

CIRCULAR = "#CIRC!"
UNSUPPORTED = "#N/IMPL!"
TOO_LARGE = "Too large: "
_KINDS = {
    "#NULL!": "Null",
    "#DIV/0!": "Div",
    "#VALUE!": "Value",
    "#REF!": "Ref",
    "#NAME?": "Name",
    "#NUM!": "Num",
    "#N/A": "Na",
    "#SPILL!": "Spill",
    "#CALC!": "Calc",
    CIRCULAR: "Circ",
    UNSUPPORTED: "NImpl",
}
_EMPTY_SHEET = (
    b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    b"<sheetData/></worksheet>"
)
_CODES = {kind: code for code, kind in _KINDS.items()}
# What the engine and we spell alike.
_PLAIN = frozenset({float, str, bool, type(None)})
_TYPE_TESTS = {"ISNUMBER": float, "ISTEXT": str, "ISERROR": CellError}


class Engine:
    def __init__(self, parts: Parts, book: Book) -> None:
        config = self._config = _config(book)
        try:
            self._book = formualizer.Workbook.from_bytes(_skeleton(parts, book), config=config)
        except Exception as error:
            raise FileError(
                f"The workbook can't be loaded ({error}). Save it again from Excel."
            ) from error
        self._book.set_temporal_egress("serial")
        # One moment for all passes; local time poses as UTC, as NOW() is local.
        self._book.set_deterministic_clock(datetime.now().replace(tzinfo=UTC))
        self._failure: BaseException | None = None

    def register(self, name: str, function: Callable[..., Value | Grid]) -> None:
        def callback(*arguments: Any) -> Any:
            try:
                return (
                    None if self._failure else _to_engine(function(*map(_from_engine, arguments)))
                )
            except TooLargeError as reason:
                return _to_engine(CellError(UNSUPPORTED, f"{TOO_LARGE}{reason}"))
            except BaseException as failure:
                # The engine would turn a bug, or Ctrl+C, into #VALUE! and carry on.
                self._failure = failure
                return None

        self._book.register_function(name, callback)

    def add_sheet(self, name: str) -> None:
        self._book.add_sheet(name)

    def set_values(self, sheet: str, values: Mapping[Position, Value]) -> None:
        """In unbroken runs down each column, as a call for each cell is slow."""
        ordered = enumerate(sorted(values, key=itemgetter(1, 0)))
        for _, run in groupby(ordered, lambda item: (item[1][1], item[1][0] - item[0])):
            cells = [at for _, at in run]
            self._book.set_values_batch(
                sheet, *cells[0], _to_engine([[values[at]] for at in cells])
            )

    def set_formula(self, sheet: str, at: Position, text: str) -> None:
        self._book.set_formula(sheet, *at, "=" + text)

    def value(self, sheet: str, at: Position) -> Value:
        return _scalar(self._book.get_value(sheet, *at))

    def for_each(self, name: str, skipped: str, *arguments: Value | Grid) -> Value | Grid:
        """A built-in function, applied to each element of the arrays given for single values.

        `skipped` lists the positions of the arguments that only stand in for skipped ones.
        """
        grids = [as_grid(argument) for argument in arguments]
        if found := _directly(name, grids):
            return found if len(found) * len(found[0]) > 1 else found[0][0]
        # A callback may not touch the workbook that called it.
        scratch = formualizer.Workbook(config=self._config)
        scratch.set_temporal_egress("serial")
        single = {i for i in range(len(grids)) if name == "CHOOSE" or not takes_array(name, i)}
        height, width = max(len(grids[i]) for i in single), max(len(grids[i][0]) for i in single)
        check_room(height * width, LAST_ROW)  # each becomes a formula
        references = []
        for index, grid in enumerate(grids):
            scratch.add_sheet(f"in_{index}")
            laid_out = stretched(grid, height, width) if index in single else grid
            scratch.set_values_batch(f"in_{index}", 1, 1, _to_engine(laid_out))
            cells = "{0}" if index in single else Area.at((1, 1), len(grid), len(grid[0]))
            references.append("" if str(index) in skipped.split() else f"in_{index}!{cells}")
        formula = f"={name}({','.join(references)})"
        rows = [[(r + 1, c + 1) for c in range(width)] for r in range(height)]
        scratch.add_sheet("out")
        scratch.set_formulas_batch(
            "out", 1, 1, [[formula.format(address(at)) for at in row] for row in rows]
        )
        scratch.evaluate_all()
        results = [[_scalar(scratch.get_value("out", *at)) for at in row] for row in rows]
        if height * width > 1:
            return results
        # XLOOKUP may answer one value with a whole row.
        spill = scratch.inspect_cell("out!A1").cell.spill
        if spill is None or spill.extent is None:
            return results[0][0]
        area = Area.parse(split_sheet(spill.extent)[1])
        return _from_engine(scratch.sheet("out").get_values(formualizer.RangeAddress("out", *area)))

    def calculate(self) -> None:
        self._run(self._book.evaluate_all)

    def calculate_cell(self, sheet: str, at: Position) -> None:
        self._run(lambda: self._book.evaluate_cell(sheet, *at))

    def _run(self, evaluate: Callable[[], object]) -> None:
        try:
            evaluate()
        except Exception as error:
            raise FileError(
                f"The workbook can't be calculated here ({error}). Recalculate it in Excel."
            ) from error
        if self._failure:
            raise self._failure


def _directly(name: str, grids: list[Grid]) -> Grid | None:
    """What charts ask of long columns, for which a scratch workbook is slow."""
    if name in _TYPE_TESTS and len(grids) == 1:
        return [[isinstance(it, _TYPE_TESTS[name]) for it in row] for row in grids[0]]
    if name not in ("SMALL", "LARGE") or len(grids) != 2 or CellError in types_in(grids[0]):
        return None
    if not all(isinstance(rank, float) and rank % 1 == 0 for rank in chain(*grids[1])):
        return None
    numbers = [it for it in chain(*grids[0]) if isinstance(it, float)]
    ranked: dict[Value, Value] = dict(enumerate(sorted(numbers, reverse=name == "LARGE"), 1))
    return [[ranked.get(rank, CellError("#NUM!")) for rank in row] for row in grids[1]]


@cache
def knows(function: str) -> bool:
    """The engine has no list of its functions, but refuses to let one be defined twice."""
    try:
        formualizer.Workbook().register_function(function, print)
    except RuntimeError as error:
        return "conflicts" in str(error)
    return False


def _config(book: Book) -> formualizer.WorkbookConfig:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    settings.cycle_detection = "runtime"
    settings.date_system = "1904" if book.dates_from_1904 else "1900"
    return formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)


def _skeleton(parts: Parts, book: Book) -> bytes:
    """The workbook without cells: its sheets, and the names that INDIRECT may ask for."""
    skeleton = {name: data for name, data in parts.items() if name.endswith((".xml", ".rels"))}
    skeleton |= {sheet.part: _EMPTY_SHEET for sheet in book.sheets.values()}

    def if_plain_range(name: re.Match[str]) -> str:
        sheet, cells = split_sheet(name["body"] or "")
        return name[0] if sheet.lower() in book.sheets and is_reference(cells) else ""

    text = element("definedName").sub(if_plain_range, part_text(parts, book.part))
    set_part_text(skeleton, book.part, element("calcPr|externalReferences").sub("", text))
    return write_package(skeleton)


def _to_engine(value: Value | Grid) -> Any:
    if isinstance(value, list):
        if types_in(value) <= _PLAIN:
            return value
        return [[it if type(it) in _PLAIN else _to_engine(it) for it in row] for row in value]
    if isinstance(value, CellError):
        return {"type": "Error", "kind": _KINDS.get(value.code, "Value"), "message": value.cause}
    return value


def _from_engine(value: Any) -> Value | Grid:
    kind = type(value)
    if kind is str or kind is bool or value is None:
        return cast("Value", value)
    if kind is float or kind is int:
        return float(value) if value - value == 0 else CellError("#NUM!")
    if isinstance(value, list):
        if not value or not value[0]:
            return CellError("#CALC!")
        if len(value) * len(value[0]) > MAX_CELLS:
            return CellError(
                UNSUPPORTED, f"{TOO_LARGE}it needs an array of over {MAX_CELLS:,} cells"
            )
        numbers = filter(float.__instancecheck__, chain.from_iterable(value))
        if types_in(value) <= _PLAIN and isfinite(sum(numbers)):
            return value
        return list(map(_row_from_engine, value))
    if isinstance(value, dict):
        return CellError(_CODES.get(value.get("kind", ""), UNSUPPORTED), value.get("message") or "")
    return CellError(UNSUPPORTED)


def _row_from_engine(row: list[Any]) -> list[Value]:
    return [
        it if (isfinite(it) if type(it) is float else type(it) in _PLAIN) else _scalar(it)
        for it in row
    ]


def _scalar(value: Any) -> Value:
    cell = _from_engine(value)
    return cell[0][0] if isinstance(cell, list) else cell
