"""Catastrophes: events by year, dependence below a cap, and the cost of an aggregate cover."""

from xladdin.pools.annual_losses import loss_by_year
from xladdin_udfs.cells.columns import Paired
from xladdin_udfs.cells.options import Number
from xladdin_udfs.cells.records import PairedNames, PairedTimes
from xladdin_udfs.registry import Argument, Example, Formula

LOSSBYYEAR = Formula(
    name="LOSSBYYEAR",
    help="Sums and counts a list of events by year and peril.",
    compute=loss_by_year,
    required=(
        Argument("dates", PairedTimes(), "The date, year or financial year of each event."),
        Argument(
            "perils",
            PairedNames(beside="dates"),
            "The peril of each event. Hail/Storm shares the cost equally and counts under both.",
        ),
        Argument("costs", Paired(), "The cost of each event."),
    ),
    options=(
        Argument("year_end", Number(), "The last month of the year, 1 to 12: 6 gives 1989/90."),
        Argument(
            "threshold",
            Number(),
            "Keeps events that cost this much or more, before any sharing between perils.",
            default="every event",
        ),
    ),
    labels={
        "n": "Events kept.",
        "dropped": "Events left out for a blank cost.",
        "total": "The cost of the events kept.",
    },
    tables={
        "costs": "The cost, with years down and perils across. A year with no event has zeros.",
        "counts": "The number of events, in the same layout.",
    },
    default_show="costs",
    example=Example(
        {
            "dates": [[2020], [2020], [2022]],
            "perils": [["Hail"], ["Hail/Storm"], ["Flood"]],
            "costs": [[100], [50], [20]],
            "show": "total",
            "threshold": 30,
        },
        expect=150,
        source="100 + 50: the shared event meets the threshold as a whole.",
    ),
)
