"""The Reserve and Forecast sheets."""

from xladdin_workbooks.kit import (
    AMOUNT,
    AS_TYPED,
    GENERAL,
    Axis,
    Beside,
    Chart,
    Column,
    Finding,
    Grid,
    Heading,
    Notes,
    Series,
    Sheet,
    Table,
    Value,
)
from xladdin_workbooks.templates.loss_development.data import FIT, Room


def sheet(room: Room) -> Sheet:
    return Sheet(
        "Reserve",
        "Reserve",
        "What is still to pay up to the last age, if both trends continue. Undiscounted.",
        [
            Finding(
                "reserve_finding",
                "The reserve is {reserve|amount}, with a standard error of {reserve_se|amount} "
                "({reserve_se/reserve|0%} of it).",
                unless={"reserve=0": "Every origin has reached the last age: nothing is forecast."},
            ),
            Notes("fit_notes", FIT),
            Heading("In total"),
            Value("reserve", "Reserve", FIT("reserve"), AMOUNT, hint="The mean of the forecast."),
            Value(
                "reserve_se",
                "Standard error",
                FIT("reserve_se"),
                AMOUNT,
                hint="From chance and from the estimates. It takes the model as right.",
            ),
            Beside(
                Chart(
                    "Reserve by origin",
                    "Origin, from the oldest",
                    Axis("Reserve", AS_TYPED, low=0),
                    [Series("reserves_position", "reserves_reserve", mark="bars")],
                ),
                Chart(
                    "Payments to come",
                    "Periods ahead",
                    Axis("Payment", AS_TYPED, low=0),
                    [Series("cashflow_ahead", "cashflow_payment", mark="bars")],
                ),
            ),
            Beside(_by_origin(room), _by_period(room)),
        ],
        one_page=True,
    )


def _by_origin(room: Room) -> Table:
    columns = [
        Column("origin", "Origin", GENERAL),
        Column("reserve", "Reserve", AMOUNT),
        Column("se", "Standard error", AMOUNT),
        Column("position", "From the oldest", GENERAL, "[#]"),
    ]
    return Table("reserves", columns, rows=room.rows, source=FIT("reserves"))


def _by_period(room: Room) -> Table:
    columns = [
        Column("calendar", "Calendar period", GENERAL),
        Column("payment", "Payment", AMOUNT),
        Column("se", "Standard error", AMOUNT),
        Column("ahead", "Periods ahead", GENERAL, "[#]"),
    ]
    return Table("cashflow", columns, rows=room.columns, source=FIT("cashflow"))


def forecast_sheet(room: Room) -> Sheet:
    square = Grid("completed", FIT("forecast"), rows=room.rows, columns=room.columns, format=AMOUNT)
    return Sheet(
        "Forecast",
        "Forecast",
        "Each period's payments: as paid up to the latest diagonal, and their means beyond it.",
        [square],
        freeze="completed",
    )
