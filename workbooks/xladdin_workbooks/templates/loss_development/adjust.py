"""Step 2: the three adjustments."""

from xladdin_workbooks.kit import (
    AMOUNT,
    COUNT,
    DECIMAL,
    Cells,
    Column,
    Figures,
    Finding,
    Grid,
    Heading,
    Line,
    Notes,
    Prose,
    Sheet,
)
from xladdin_workbooks.templates.loss_development.calls import PREPARATION
from xladdin_workbooks.templates.loss_development.data import triangle_in_use
from xladdin_workbooks.templates.loss_development.given import Inputs

# Origin, cars, and the payments of the first two development periods.
_ILLUSTRATION = (
    ("20X0", 10_000, 100_000, 80_000),
    ("20X1", 11_000, 105_000, 86_000),
    ("20X2", 10_600, 110_000, 90_000),
)


def sheet(inputs: Inputs) -> Sheet:
    def step(name: str, table: str, format: str) -> Grid:
        source = PREPARATION(table)
        return Grid(name, source, rows=inputs.rows, columns=inputs.columns, format=format)

    return Sheet(
        "Adjust",
        "2. Make three adjustments",
        "Take differences, divide by exposure, take logarithms. The result is regressed on the "
        "next sheet.",
        [
            Prose(
                "The project's illustration of the second: each payment is divided by its origin's "
                "cars over the first origin's. Premium would be divided by a price index first."
            ),
            _illustration(),
            Heading("The triangle in use"),
            Notes("preparation_notes", PREPARATION),
            Cells("triangle_used", triangle_in_use, rows=inputs.rows, columns=inputs.columns),
            Heading("First, each period's payments", new_page=True),
            step("increments", "incremental", AMOUNT),
            Heading("Second, at the oldest origin's volume", new_page=True),
            Finding("adjustment_reminder", "{adjustment_finding}"),
            step("adjusted", "adjusted", AMOUNT),
            Heading("Third, their logarithms", new_page=True),
            step("logs", "log", DECIMAL),
        ],
        narrow=True,
    )


def _illustration() -> Figures:
    columns = [
        Column("cars", "Cars", COUNT),
        Column("first", "Paid in year 1", COUNT),
        Column("second", "Paid in year 2", COUNT),
        Column("volume", "Relative volume", DECIMAL, "[cars]/illustration_20x0_cars"),
        Column("first_adjusted", "Year 1, adjusted", COUNT, "[first]/[volume]"),
        Column("second_adjusted", "Year 2, adjusted", COUNT, "[second]/[volume]"),
    ]
    lines = [
        Line(origin.lower(), origin, {"cars": cars, "first": first, "second": second})
        for origin, cars, first, second in _ILLUSTRATION
    ]
    return Figures("illustration", columns, lines, corner="Origin", label_columns=1)
