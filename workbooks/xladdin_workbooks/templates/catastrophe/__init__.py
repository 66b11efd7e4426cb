"""Catastrophe costs by year and peril, and whether perils strike together."""

from xladdin.datasets import au_cat_costs
from xladdin_workbooks.kit import Book
from xladdin_workbooks.template import Data, Template, as_rows
from xladdin_workbooks.templates.catastrophe import data, matrix, pair

_EXAMPLE_SOURCE = (
    "The example is Priest's table of Australian catastrophe costs, in millions of 2001 dollars, "
    "from the Insurance Council of Australia's event lists. As printed, it has no row for 1993. "
)


def lay_out(given: Data) -> Book:
    costs = data.Costs.read(given.table or as_rows(au_cat_costs()), given.notes)
    first, second = costs.first_pair() if given.table else ("Cyclone", "Storm")
    return Book(
        "Catastrophes",
        "Do two perils strike together, above all in the worst years, and can the data tell?",
        [
            data.sheet(costs),
            data.peril_sheet(costs),
            pair.sheet(first, second, costs.rows),
            pair.tail_sheet(costs.rows),
            matrix.sheet(),
        ],
        headlines={
            "Largest peril": "peril_finding",
            "Correlation": "correlation_finding",
            "Attainable range": "range_finding",
            "Tail dependence": "tail_finding",
            "Capital matrix": "matrix_finding",
        },
        what_to_change="Paste your own costs on the Data sheet, choose two perils on the Pair "
        "sheet, and try a stress of your own on the Matrix sheet.",
        sources=("" if given.table else _EXAMPLE_SOURCE)
        + "The example matrix is from Directive 2009/138/EC (Solvency II), annex IV.",
    )


TEMPLATE = Template(
    "catastrophe",
    "Correlation and tail dependence between perils, from costs by year.",
    lay_out,
    essential=("correlation", "p_value"),
)
