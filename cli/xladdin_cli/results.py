"""A formula's result as CSV, or in columns on a terminal."""

import csv
import io
import re
import sys

from xladdin_cli import output
from xladdin_udfs.cells.values import Cell, Cells

# Text that a spreadsheet would evaluate on opening the CSV. The reader removes the apostrophe.
_EVALUATED = re.compile(r"\s*'*[-=+@]")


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
        csv.writer(sys.stdout, lineterminator="\n").writerows(map(_field, row) for row in rows)
    else:
        output.say(_field(result))


def _field(cell: Cell) -> str:
    return f"'{cell}" if isinstance(cell, str) and _EVALUATED.match(cell) else as_text(cell)
