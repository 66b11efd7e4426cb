"""A resolved formula in the engine's dialect, steered round what the engine lacks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import formualizer

from xladdin_udfs.formulas import FORMULAS
from xladdin_udfs.hosts.headless.addresses import (
    WHOLE_COLUMNS,
    WHOLE_ROWS,
    Area,
    Position,
    column_letters,
    is_reference,
    position,
    quoted,
)
from xladdin_udfs.hosts.headless.model import Book, Sheet
from xladdin_udfs.hosts.headless.substitutes import SUBSTITUTES
from xladdin_udfs.hosts.headless.syntax import (
    Call,
    Expression,
    Token,
    UnsupportedError,
    render,
    split_sheet,
)

PREFIX = "XLADDIN."


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These take a whole column as it is, or depend on its true size.
_TAKE_WHOLE_RANGES = _words(
    "ROWS COLUMNS INDEX OFFSET COUNTBLANK COUNTIF COUNTIFS SUMIF SUMIFS AVERAGEIF AVERAGEIFS "
    "MAXIFS MINIFS SUM COUNT COUNTA"
)
_NEED_REFERENCES = (_TAKE_WHOLE_RANGES - _words("ROWS COLUMNS INDEX SUM COUNT COUNTA")) | _words(
    "ROW COLUMN CELL ISREF SUBTOTAL"
)
# Outside an array formula, a range given to these stands for its cell in the formula's row.
_TAKE_SINGLE_VALUES = _words(
    "IF IFERROR IFNA NOT ABS SIGN SQRT EXP LN LOG LOG10 POWER MOD INT ROUND ROUNDUP ROUNDDOWN TRUNC "
    "ISNUMBER ISTEXT ISBLANK ISERROR ISNA TEXT VALUE LEN LEFT RIGHT MID TRIM UPPER LOWER "
    "CONCATENATE YEAR MONTH DAY DATE NORM.S.INV NORM.S.DIST NORM.INV NORM.DIST NORMSINV NORMSDIST"
) | {""}
_FIRST_TAKES_SINGLE_VALUE = _words("VLOOKUP HLOOKUP MATCH CHOOSE")
_OPERATORS = _words("+ - * / ^ & = < > <= >= <> % : # @ ;") | {","}


@dataclass
class Translator:
    """Translates one cell's formula. `follows_layout` then says if spills can change the text."""

    book: Book
    sheet: Sheet | None
    number: int  # handed to our functions, so that they know their cell
    used: Callable[[Sheet], Position]
    spill_area: Callable[[Sheet, Position], Area | None]
    follows_layout: bool = False

    def translate(self, expression: Expression, *, intersect: bool) -> str:
        return render(self._expression(expression, "", intersect))

    def _expression(self, expression: Expression, caller: str, intersect: bool) -> Expression:
        _check_operators(expression)
        joins_ranges = Token(":") in expression
        alone_in = caller if len(expression) == 1 else ""
        translated: Expression = []
        for node, following in pairwise([*expression, None]):
            if isinstance(node, Call):
                as_reference = joins_ranges or alone_in in _NEED_REFERENCES
                translated.append(self._call(node, intersect and not joins_ranges, as_reference))
            elif node is None or node.text == "#":
                continue
            elif following == Token("#"):
                translated.append(self._spill(node))
            elif node.is_reference and not joins_ranges:
                translated.append(self._reference(node.text, alone_in, intersect))
            else:
                translated.append(node)
        return translated

    def _call(self, call: Call, intersect: bool, as_reference: bool) -> Token | Call:
        name = call.name
        if name == "{":
            return call
        if name == "" and len(call.arguments) > 1:
            raise UnsupportedError("it joins ranges with the union operator")
        if name == "ANCHORARRAY":
            return self._spill(Token(render(call.arguments[0])))
        if name == "SINGLE":
            inner = self._expression(call.arguments[0], "INDEX", intersect=False)
            return Call("", [[Token("@"), Call("", [inner])]])
        arguments = [
            self._expression(argument, name, intersect and _takes_single_value(name, index))
            for index, argument in enumerate(call.arguments)
        ]
        if name in FORMULAS:
            # The engine would pass a skipped argument as 0.
            given = [a or [Token('""')] for a in arguments] if arguments != [[]] else []
            return Call(PREFIX + "CALL", [[Token(str(self.number))], [Token(f'"{name}"')], *given])
        if name in SUBSTITUTES and (name != "INDEX" or _picks_many(call, as_reference)):
            return Call(PREFIX + name, arguments)
        if name and name.isupper() and not _engine_knows(name):
            raise UnsupportedError(f"the function {name} is not known here")
        return Call(name, arguments)

    def _reference(self, text: str, caller: str, intersect: bool) -> Token:
        sheet_name, cells = split_sheet(text)
        if ":" in sheet_name:
            return self._across_sheets(sheet_name, cells, caller)
        if intersect and (":" in cells or "[" in cells):
            return Token(f"(@{text})")
        sheet = self._sheet(sheet_name)
        if sheet is None or caller in _TAKE_WHOLE_RANGES:
            return Token(text)
        # The engine cuts each column at its own last cell, which would misalign pairs.
        if whole := WHOLE_COLUMNS.fullmatch(cells):
            cells = f"{whole[1]}1:{whole[2]}{self.used(sheet)[0]}"
        elif whole := WHOLE_ROWS.fullmatch(cells):
            cells = f"A{whole[1]}:{column_letters(self.used(sheet)[1])}{whole[2]}"
        else:
            return Token(text)
        self.follows_layout = True
        return Token(f"{quoted(sheet.name)}!{cells}")

    def _across_sheets(self, span: str, cells: str, caller: str) -> Token:
        order = list(self.book.sheets)
        ends = span.lower().split(":")
        if caller not in ("SUM", "AVERAGE", "MIN", "MAX", "COUNT", "COUNTA", "PRODUCT"):
            raise UnsupportedError("it refers to a span of sheets")
        if not set(ends) <= set(order):
            return Token("#REF!")
        first, last = sorted(order.index(end) for end in (ends[0], ends[-1]))
        sheets = [self.book.sheets[key] for key in order[first : last + 1]]
        return Token(",".join(f"{quoted(sheet.name)}!{cells}" for sheet in sheets))

    def _spill(self, anchor: Token) -> Token:
        sheet_name, cell = split_sheet(anchor.text)
        if ":" in cell or not is_reference(cell):
            raise UnsupportedError("it takes the spill of something other than a cell")
        self.follows_layout = True
        sheet = self._sheet(sheet_name)
        area = self.spill_area(sheet, position(cell)) if sheet else None
        return Token(f"{quoted(sheet.name)}!{area}" if sheet and area else "#REF!")

    def _sheet(self, name: str) -> Sheet | None:
        return self.book.sheets.get(name.lower()) if name else self.sheet


def _takes_single_value(name: str, index: int) -> bool:
    return name in _TAKE_SINGLE_VALUES or (index == 0 and name in _FIRST_TAKES_SINGLE_VALUE)


def _check_operators(expression: Expression) -> None:
    operands = [isinstance(n, Call) or n.text not in _OPERATORS for n in expression]
    if Token(",") in expression or any(a and b for a, b in pairwise(operands)):
        raise UnsupportedError("it uses a union or intersection of ranges, or a bare LAMBDA")


def _picks_many(index: Call, as_reference: bool) -> bool:
    """Whether INDEX may be given arrays of positions, which the engine refuses."""
    if as_reference or len(index.arguments) > 3:
        return False
    return any(_may_be_array(argument) for argument in index.arguments[1:])


def _may_be_array(expression: Expression) -> bool:
    for node in expression:
        if isinstance(node, Token):
            if node.text == "#" or node.text.startswith("_xlpm.") or ":" in node.text:
                return True
        elif node.name in ("MATCH", "XMATCH"):
            if _may_be_array(node.arguments[0]):
                return True
        elif node.name in ("{", "SEQUENCE", "ANCHORARRAY", *FORMULAS) or (
            node.name not in _TAKE_WHOLE_RANGES and any(map(_may_be_array, node.arguments))
        ):
            return True
    return False


@cache
def _engine_knows(name: str) -> bool:
    try:
        formualizer.Workbook().register_function(name, print)
    except RuntimeError as error:
        return "conflicts" in str(error)
    return False
