"""The Data and Perils sheets."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from xladdin.errors import InputError
from xladdin.inputs import is_constant
from xladdin.tables import Label, Labelled, label_text
from xladdin_udfs.cells.grid import as_grid
from xladdin_udfs.cells.reading import Reading
from xladdin_udfs.cells.tables import TableRange
from xladdin_workbooks.kit import (
    AMOUNT,
    AS_TYPED,
    COUNT,
    GENERAL,
    PERCENT,
    Axis,
    Column,
    ColumnChart,
    Finding,
    Paste,
    Series,
    Sheet,
    Table,
)
from xladdin_workbooks.template import Rows, as_rows

_LEAST_YEARS, _LEAST_PERILS, _SPARE_YEARS = 60, 9, 10


@dataclass(frozen=True)
class Costs:
    """Costs with their years and perils, and the room that the workbook keeps for them."""

    table: Labelled

    @classmethod
    def read(cls, cells: Rows, notes: list[str]) -> Costs:
        table = TableRange().read(as_grid("data", cells), Reading({}, {}, notes))
        if table.rows is None:
            notes.append("data: found no column of years, so the rows were numbered.")
        years = table.row_names
        perils = table.columns or tuple(f"Peril {number}" for number in table.column_names)
        _refuse_repeats(years, "has more than one row", "Give one row of totals per year.")
        _refuse_repeats(perils, "heads more than one column", "Give each peril its own name.")
        if "" in years or "" in perils:
            raise InputError("data has a row or column with no label. Name it, or remove it.")
        return cls(Labelled(table.values, years, perils, table.corner or "Year"))

    @property
    def rows(self) -> int:
        return max(_LEAST_YEARS, len(self.table.values) + _SPARE_YEARS)

    @property
    def perils(self) -> int:
        return max(_LEAST_PERILS, self.table.values.shape[1])

    def first_pair(self) -> tuple[Label, Label]:
        """The first two perils whose costs vary."""
        known = (column[~np.isnan(column)] for column in self.table.values.T)
        perils = zip(self.table.column_names, known, strict=True)
        varying = [peril for peril, costs in perils if len(costs) and not is_constant(costs)]
        if len(varying) < 2:
            raise InputError(
                f"data needs two columns of costs that vary, and has {len(varying)}. "
                "Give years down and perils across."
            )
        return varying[0], varying[1]


def _refuse_repeats(labels: tuple[Label, ...], fault: str, advice: str) -> None:
    seen = set()
    for text in map(label_text, labels):
        if text and text.casefold() in seen:
            raise InputError(f"data: {text!r} {fault}. {advice}")
        seen.add(text.casefold())


def sheet(costs: Costs) -> Sheet:
    cells = as_rows(costs.table)
    return Sheet(
        "Data",
        "Data",
        "Years down the first column, perils along the first row, in the money of one year. "
        "Clear the area, then paste values at its top left. Zero is no loss; blank is not known.",
        [Paste("costs", "The cost table", cells, rows=costs.rows + 1, columns=costs.perils + 1)],
        freeze="costs",
    )


def peril_sheet(costs: Costs) -> Sheet:
    name = "INDEX(costs_headers,1,[#])"
    own = "INDEX(costs_body,0,[#])"
    largest = "MATCH(MAX(perils_total),perils_total,0)"
    columns = [
        Column("name", "Peril", GENERAL, f'IF({name}="","",{name})'),
        Column("years", "Years known", COUNT, f"COUNT({own})"),
        Column("struck", "Years with a loss", COUNT, f'COUNTIF({own},">0")'),
        Column("total", "Total cost", AMOUNT, f"SUM({own})"),
        Column("mean", "Mean per year", AMOUNT, 'IF([years]=0,"",[total]/[years])'),
        Column("worst", "Worst year's cost", AMOUNT, f'IF([years]=0,"",MAX({own}))'),
        Column("share", "Its share of the total", PERCENT, 'IF([total]>0,[worst]/[total],"")'),
    ]
    return Sheet(
        "Perils",
        "Perils",
        "What each peril has cost, and how much of that came in one year.",
        [
            Finding(
                "peril_finding",
                f"{{INDEX(perils_name,{largest})}} has cost most: {{MAX(perils_total)|amount}}, or "
                "{MAX(perils_total)/SUM(perils_total)|0%} of all. Its worst year accounts for "
                f"{{INDEX(perils_share,{largest})|0%}} of that.",
                unless={
                    'SUMPRODUCT(--(costs_body<>""))>COUNT(costs_body)': "Some costs on the Data "
                    "sheet are text, which the totals by peril leave out. Enter them as numbers."
                },
            ),
            ColumnChart(
                "Cost by peril",
                "Peril",
                Axis("Cost", AS_TYPED),
                [
                    Series("perils_name", "perils_total", "All years"),
                    Series("perils_name", "perils_worst", "Worst year"),
                ],
            ),
            Table("perils", columns, rows=costs.perils),
        ],
    )
