"""The layout kit: a template is a `Book` of `Sheet`s, and a sheet is a list of blocks.

Blocks refer to one another by defined names, so each sheet can be written on its own.
"""

from xladdin_workbooks.kit.across import Across, Derived, Joined, Shade
from xladdin_workbooks.kit.book import Beside, Book, Sheet
from xladdin_workbooks.kit.charts import Axis, Chart, ColumnChart, Series
from xladdin_workbooks.kit.exercises import Exercise, score
from xladdin_workbooks.kit.expressions import Call, or_none, places, quoted
from xladdin_workbooks.kit.figures import Array, Cells, Figures, Line
from xladdin_workbooks.kit.inputs import Listed, Typed, Words
from xladdin_workbooks.kit.running import if_running, or_else
from xladdin_workbooks.kit.styles import (
    AMOUNT,
    AS_TYPED,
    COUNT,
    DECIMAL,
    GENERAL,
    ORIGIN,
    PERCENT,
    TEXT,
)
from xladdin_workbooks.kit.tables import SUM, Column, Grid, Paste, Table
from xladdin_workbooks.kit.text import Alarm, Finding, Heading, Notes, Prose, restated
from xladdin_workbooks.kit.values import Choice, Entry, Number, Remark, Value, Working

__all__ = [
    "AMOUNT",
    "AS_TYPED",
    "COUNT",
    "DECIMAL",
    "GENERAL",
    "ORIGIN",
    "PERCENT",
    "SUM",
    "TEXT",
    "Across",
    "Alarm",
    "Array",
    "Axis",
    "Beside",
    "Book",
    "Call",
    "Cells",
    "Chart",
    "Choice",
    "Column",
    "ColumnChart",
    "Derived",
    "Entry",
    "Exercise",
    "Figures",
    "Finding",
    "Grid",
    "Heading",
    "Joined",
    "Line",
    "Listed",
    "Notes",
    "Number",
    "Paste",
    "Prose",
    "Remark",
    "Series",
    "Shade",
    "Sheet",
    "Table",
    "Typed",
    "Value",
    "Words",
    "Working",
    "if_running",
    "or_else",
    "or_none",
    "places",
    "quoted",
    "restated",
    "score",
]
