"""A formula's result as CSV, or in columns on a terminal."""

import io
import re
import sys

from xladdin_cli import output
from xladdin_udfs.cells.values import Cell, Cells

# Text that a spreadsheet would evaluate on opening the CSV. The reader removes the apostrophe.
_EVALUATED = re.compile(r"\s*'*[-=+@]")
# Spreadsheets in some countries split a CSV file at semicolons.
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')
_HIDES_A_FORMULA = re.compile(r'^"|[,;\t\r\n]"?[-=+@]')


def as_text(cell: object) -> str:
    """A cell in the shortest spelling that reads back as the same value."""
    if isinstance(cell, bool):
        return str(cell).upper()
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def print_result(result: Cells) -> None:
    rows = result if isinstance(result, list) else [[result]]
    if sys.stdout.isatty():
        output.say_aligned([[as_text(cell) for cell in row] for row in rows])
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A redirected stream on Windows has a code page, which would lose labels.
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    if isinstance(result, list):
        sys.stdout.writelines((",".join(map(_csv_field, row)) or '""') + "\n" for row in rows)
    else:
        # A lone value is bare, for scripts, unless part of it would open as a formula.
        text = _field(result)
        output.say(_csv_field(result) if _HIDES_A_FORMULA.search(text) else text)


def _csv_field(cell: Cell) -> str:
    """Python's own writer leaves a carriage return unquoted before 3.13."""
    if not isinstance(cell, str):
        return as_text(cell)
    text = _field(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _field(cell: Cell) -> str:
    return f"'{cell}" if isinstance(cell, str) and _EVALUATED.match(cell) else as_text(cell)
