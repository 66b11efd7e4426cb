"""From a triangle of payments to its trends and a reserve."""

from xladdin.datasets import taylor_ashe
from xladdin_workbooks.kit import Book
from xladdin_workbooks.template import Data, Template, as_rows
from xladdin_workbooks.templates.loss_development import data, reserve, trends

_EXAMPLE_SOURCE = (
    'The example triangle is from Taylor and Ashe (1983), "Second moments of estimates of '
    'outstanding claims". '
)


def lay_out(given: Data) -> Book:
    triangle = given.table or as_rows(taylor_ashe())
    exposure = data.upright(given.exposure or [])
    room = data.Room.around(triangle, exposure)
    basis = data.likely_basis(triangle, given.notes)
    return Book(
        "Loss development",
        "How fast do payments die away, how fast do they inflate, and what is still to pay?",
        [
            data.sheet(triangle, exposure, basis, room),
            trends.sheet(),
            reserve.sheet(room),
            reserve.forecast_sheet(room),
            trends.residual_sheet(room),
        ],
        headlines={
            "Reserve": "reserve_finding",
            "Development": "development_finding",
            "Inflation": "calendar_finding",
            "Notes": "fit_notes",
        },
        what_to_change="Paste your own triangle on the Data sheet, say whether it is cumulative, "
        "and add an exposure for each origin if the business has grown or shrunk.",
        sources=("" if given.table else _EXAMPLE_SOURCE)
        + "The reserve and its standard error follow Christofides (1990).",
    )


TEMPLATE = Template(
    "loss-development",
    "Trends, forecast and reserve from a triangle of payments.",
    lay_out,
    essential=("reserve",),
    takes_exposure=True,
)
