"""The Exceedance sheet: a year's total and its largest event, by return period."""

from xladdin.aggregate.agg_loss import RETURN_PERIODS
from xladdin_workbooks.kit import (
    AMOUNT,
    AS_TYPED,
    COUNT,
    GENERAL,
    Axis,
    Chart,
    Column,
    Finding,
    Prose,
    Series,
    Sheet,
    Table,
    Working,
    or_none,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.catastrophe.events.history import IF_SIMULATED, NO_MODEL, model
from xladdin_workbooks.templates.catastrophe.given import Inputs

_CHANGE = "+0%;-0%;0%"
_ALIKE = (
    '{IF(ABS(rival_200-in_200)<0.1*in_200," The two curves are alike, which hides the doubt: '
    'Shape shows how wide it is.","")}'
)


def at_period(column: str, years: int) -> str:
    return f"INDEX({column},{RETURN_PERIODS.tolist().index(years) + 1})"


def workings(inputs: Inputs) -> list[Block]:
    def positive(key: str, formula: str) -> Column:
        """A log axis has no place for 0."""
        return Column(key, key, GENERAL, f'IF(N({formula})>0,{formula},"")')

    rows, keys = len(RETURN_PERIODS), ("return_period", "aep", "oep")
    curves = {"chosen": "severity_text", "rival": "rival_text"}
    return [
        *(
            Table(
                name,
                [Column(it, it) for it in keys],
                rows=rows,
                source=model(severity)("exceedance"),
                when="has_model",
            )
            for name, severity in curves.items()
        ),
        Table(
            "drawn",
            [
                Column("period", "Period", GENERAL, "INDEX(chosen_return_period,[#])"),
                *(positive(it, f"INDEX(chosen_{it},[#])") for it in keys[1:]),
            ],
            rows=rows,
        ),
        Table(
            "ordered",
            [
                Column("period", "Period", GENERAL, 'IF([#]>known_years,"",(known_years+1)/[#])'),
                *(positive(it, f"LARGE(past_{it},[#])") for it in ("total", "largest")),
            ],
            rows=inputs.years,
        ),
        Working("in_200", at_period("chosen_aep", 200)),
        Working("rival_200", at_period("rival_aep", 200)),
        Working("small_mean", "(SUM(today_cost)-SUM(above_cost))/MAX(1,known_years)"),
    ]


def sheet() -> Sheet:
    return Sheet(
        "Exceedance",
        "3. Exceedance curves",
        "What a year's events cost in all (AEP), and its largest event (OEP), by return period.",
        [
            Finding(
                "exceedance_finding",
                IF_SIMULATED + "For {event_name}, once in 200 years the events over "
                "{large_from|amount} cost {in_200|amount} in all, and the largest "
                f"{{{at_period('chosen_oep', 200)}|amount}}. With a {{rival_family}} distribution "
                "instead of the {fitted_family}, the total is {rival_200|amount}."
                + _ALIKE
                + " Smaller events add {small_mean|amount} in an average year.",
                unless=NO_MODEL,
            ),
            _chart(),
            _return_periods(),
            Prose(
                "AEP is the aggregate exceedance probability, and OEP the occurrence one. Both "
                "leave out the events under the threshold. The next best fit shows only one "
                "doubt: the errors of the parameters and of the number of events come on top."
            ),
        ],
        one_page=True,
    )


def _chart() -> Chart:
    return Chart(
        "The fitted curves, over the years that were seen",
        Axis("Return period in years", AS_TYPED, low=1, high=1000, log=True),
        Axis("Cost", AS_TYPED, log=True),
        [
            Series("drawn_period", "drawn_aep", "Year's total (AEP)", "line", optional=True),
            Series("drawn_period", "drawn_oep", "Largest event (OEP)", "line", optional=True),
            Series("ordered_period", "ordered_total", "Totals seen", optional=True),
            Series("ordered_period", "ordered_largest", "Largest events seen", optional=True),
        ],
    )


def _return_periods() -> Table:
    columns = [Column("period", "Once in, years", COUNT, "INDEX(chosen_return_period,[#])")]
    for key, header in (("aep", "Year's total (AEP)"), ("oep", "Largest event (OEP)")):
        columns += [
            Column(key, header, AMOUNT, f"INDEX(chosen_{key},[#])"),
            Column(f"{key}_rival", "By the next best fit", AMOUNT, f"INDEX(rival_{key},[#])"),
            Column(f"{key}_move", "Change", _CHANGE, or_none(f"ROUND([{key}_rival]/[{key}]-1,2)")),
        ]
    beyond = 'IF([period]>known_years,"extrapolated","within it")'
    columns.append(Column("reach", "Against the record", GENERAL, beyond))
    return Table("period", columns, rows=len(RETURN_PERIODS))
