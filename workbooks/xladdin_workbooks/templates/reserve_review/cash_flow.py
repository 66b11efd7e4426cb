"""The selected reserve as payments, and their value at the user's rates."""

from xladdin_workbooks.kit import (
    COUNT,
    GENERAL,
    SUM,
    Alarm,
    Array,
    Axis,
    Beside,
    Cells,
    Chart,
    Column,
    Finding,
    Grid,
    Heading,
    Joined,
    Notes,
    Prose,
    Remark,
    Series,
    Sheet,
    Table,
    Typed,
    Working,
    or_else,
    places,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.reserve_review import tail
from xladdin_workbooks.templates.reserve_review.calls import on_triangle, with_reason
from xladdin_workbooks.templates.reserve_review.given import Inputs
from xladdin_workbooks.templates.reserve_review.reserve import NO_RESERVE

_TERMS = 30
_EXAMPLE_RATE = 0.05
_AMOUNTS = {"payment": "Payments", "discounted": "Discounted"}
_FLOW = on_triangle(
    "RESERVEFLOW",
    "paid",
    factors="flow_factors",
    ultimates="result_ultimate",
    rates="IF(COUNT(rate_spot)>1,spot_rates,flat_rate)",
    tail="flow_tail",
)


def _periods(inputs: Inputs) -> int:
    return inputs.ages + max(tail.MOST_PERIODS, inputs.ages)


def sheet(inputs: Inputs) -> Sheet:
    term, rate = ([1], [_EXAMPLE_RATE]) if inputs.is_example else ([], [])
    rates = Table(
        "rate",
        [
            Column("term", "Term in years", GENERAL, typed=Typed(0, 200, term)),
            Column("spot", "Spot rate", "0.00%", typed=Typed(-0.5, 0.99, rate)),
        ],
        rows=_TERMS,
    )
    payments = Table(
        "yearly",
        [
            Column("year", "Calendar year", GENERAL),
            *(Column(key, it, COUNT, total=SUM) for key, it in _AMOUNTS.items()),
            Column("discount_factor", "Discount factor", "0.0000"),
        ],
        rows=_periods(inputs),
        source=_FLOW("years"),
        when="can_flow",
    )
    return Sheet(
        "Cash flow",
        "Cash flows and discounting",
        "The selected reserve, spread over the selected paid pattern and paid in mid-period.",
        [
            Finding(
                "flow_finding",
                "Discounted, the reserve is {total_discounted|amount}, "
                "or {total_discounted/total_reserve|1%} of its amount. Its duration is "
                "{duration_years|1} years.",
                unless=NO_RESERVE
                | {
                    "NOT(paid_is_ready)": "The cash flows need paid factors and a paid tail.",
                    "NOT(ISNUMBER(total_discounted))": "There are no cash flows: the notes "
                    "on the Cash flow sheet say why.",
                    "NOT(ISNUMBER(duration_years))": "Nothing is left to pay.",
                    "NOT(has_rates)": "The reserve is paid in {duration_years|1} years on average. "
                    "To discount it, type a term and a rate on the Cash flow sheet.",
                },
            ),
            Chart(
                "Payments by calendar year",
                Axis("Year", "0"),
                Axis("Amount", COUNT),
                [
                    Series("paying_x", f"paying_{key}", it, "line", optional=True)
                    for key, it in _AMOUNTS.items()
                ],
            ),
            Notes("flow_notes", _FLOW, when="can_flow"),
            Heading("Your rates, and the payments"),
            Prose(
                "Give annual spot rates, shortest term first. One row is a flat rate. Rates are "
                "interpolated between terms, and the last serves all later payments."
            ),
            Remark("rates_source", "Where the rates are from"),
            Beside(rates, payments, widths=(3, 7)),
            Joined("rates", "rate_term", "rate_spot"),
            Alarm(
                "COUNTA(rate_term)<>COUNT(rate_spot)",
                "Each rate needs a term, and each term a rate.",
            ),
        ],
        print_until="yearly_year",
        print_rows=2 * inputs.ages,
        one_page=True,
    )


def steps(inputs: Inputs) -> list[Block]:
    # A curve's factors spread its tail over later periods.
    carried_on = tail.curve("paid", "paid_tail_is")("factors")
    x = f"IF(ISNUMBER(yearly_year),yearly_year,{places('yearly_year')})"
    charted = {"x": x} | {it: f"yearly_{it}" for it in _AMOUNTS}
    return [
        Working("has_rates", "COUNTA(rates)>0"),
        Working("flat_rate", "SUM(rate_spot)"),
        Cells("spot_rates", _spot_rate, rows=_TERMS, columns=2),
        Working("can_flow", "AND(has_reserve,paid_is_ready)"),
        Working("flow_tail", "IF(paid_has_curve,1,paid_tail)"),
        Grid(
            "flow_factors",
            f"IF(paid_has_curve,{carried_on},paid_factors)",
            rows=2,
            columns=_periods(inputs),
            labelled=False,
            when="paid_is_ready",
        ),
        Table(
            "present",
            [Column("discounted", "Discounted")],
            rows=inputs.origins,
            source=_FLOW("origins"),
            when="can_flow",
        ),
        Working("total_discounted", "result_discounted_total"),
        Working("duration_years", f'IF(can_flow,{or_else(_FLOW("duration"), "n/a")},"n/a")'),
        *(Array(f"paying_{key}", it, 2 * inputs.ages) for key, it in charted.items()),
    ]


def _spot_rate(row: int, column: int) -> str:
    """Terms get their unit, as a bare 12 and 24 would be read as months."""
    cell = f"INDEX(rates,{row},{column})"
    value = f'ROUND(12*{cell},0)&" months"' if column == 1 else cell
    return f'IF(ISNUMBER({cell}),{value},"")'


def judgements() -> list[str]:
    """The rates, ten to a line."""
    said = []
    for start in range(1, _TERMS + 1, 10):
        pairs = (
            f'IF(INDEX(rate_spot,{row})="","","; "&INDEX(rate_term,{row})&": "&'
            f'FIXED(100*N(INDEX(rate_spot,{row})),2)&"%")'
            for row in range(start, start + 10)
        )
        any_rate = "+".join(f"COUNTA(INDEX(rate_spot,{row}))" for row in range(start, start + 10))
        text = f'"Spot rates by term in years, "&MID({"&".join(pairs)},3,999)&"."'
        said.append(f'IF({any_rate}=0,"",{text})')
    flat = '"Discounted at a flat "&FIXED(100*SUM(rate_spot),2)&"% a year."'
    which = f'IF(COUNT(rate_spot)=1,{flat},"Discounted at spot rates.")'
    first = f'IF(has_rates,{which}&{with_reason("rates_source", "Source")},"Not discounted.")'
    return [first, *(f'IF(COUNT(rate_spot)>1,{it},"")' for it in said)]
