"""The selected reserve, as case reserves and IBNR."""

from xladdin_workbooks.kit import (
    COUNT,
    PERCENT,
    SUM,
    Axis,
    Beside,
    Chart,
    Column,
    Finding,
    Prose,
    Series,
    Shade,
    Sheet,
    Table,
    Working,
    or_none,
    styles,
)
from xladdin_workbooks.templates.reserve_review.calls import (
    ADD_INCURRED,
    ORIGINS,
    by_origin,
    number_in,
)
from xladdin_workbooks.templates.reserve_review.given import Inputs

_NO_RESERVE = (
    "There is no selected ultimate for some origin: it has no weight, or a weight on a method "
    "with no answer. See the Ultimates sheet."
)
_EMPTY_LADDERS = "+".join(
    f'COUNTIFS(method_{side}_cl,0,weight_{side}_cl,">0",result_{sign},">0")'
    for side, sign in (("paid", "premium"), ("paid", "incurred"), ("incurred", "premium"))
)
_UNRESERVED = (
    f'{{IF({_EMPTY_LADDERS}=0,""," That is too low: an origin with no amount yet has weight on a '
    'chain ladder, which gives it nothing. Change its weights on the Ultimates sheet.")}'
)
NO_RESERVE = {"NOT(paid_is_read)": "{data_finding}", "NOT(has_reserve)": _NO_RESERVE}


def sheet(inputs: Inputs) -> Sheet:
    incurred = 'IF(incurred_is_read,incurred_latest_amount,"n/a")'
    split = (
        '{IF(incurred_is_read,": "&FIXED(total_case,0)&" of case reserves and "&FIXED(total_ibnr,0)'
        f'&" of IBNR.",". To split it into case reserves and IBNR, {ADD_INCURRED}.")}}'
    )
    totals = ("paid", "ultimate", "reserve", "case", "ibnr")
    return Sheet(
        "Reserve",
        "The selected reserve",
        "The selected ultimate less paid, as case reserves and IBNR.",
        [
            Finding(
                "reserve_finding",
                f"The undiscounted reserve is {{total_reserve|amount}}{split} The selected "
                f"ultimate is {{total_ultimate|amount}}.{_UNRESERVED}",
                unless=NO_RESERVE,
                lines=3,
            ),
            Table(
                "result",
                [
                    ORIGINS,
                    by_origin("paid", "Paid", "paid_latest_amount"),
                    by_origin("incurred", "Incurred", incurred),
                    by_origin("ultimate", "Selected ultimate", number_in("method_selected")),
                    Column("case", "Case reserves", COUNT, or_none("[incurred]-[paid]"), total=SUM),
                    Column("ibnr", "IBNR", COUNT, or_none("[ultimate]-[incurred]"), total=SUM),
                    Column("reserve", "Reserve", COUNT, or_none("[ultimate]-[paid]"), total=SUM),
                    by_origin("discounted", "Discounted", number_in("present_discounted")),
                    by_origin("premium", "Premium", number_in("expected_premium")),
                    Column(
                        "loss_ratio",
                        "Ultimate loss ratio",
                        PERCENT,
                        or_none("[ultimate]/[premium]"),
                        total="[ultimate]/[premium]",
                    ),
                ],
                rows=inputs.origins,
            ),
            *(Working(f"total_{it}", f"result_{it}_total") for it in totals),
            Working("has_reserve", "ISNUMBER(total_reserve)"),
            *(
                Shade(f"result_{it}", "N([cell])<-0.5", styles.NEGATIVE)
                for it in ("case", "ibnr", "reserve")
            ),
            Prose(
                "IBNR is the selected ultimate less incurred, so it includes development on known "
                "claims. It is red where the ultimate is below what is already incurred."
            ),
            Beside(chart(), _ultimate_chart()),
        ],
        one_page=True,
    )


def chart() -> Chart:
    parts = {"reserve": "Reserve", "case": "Case reserves", "ibnr": "IBNR"}
    return _by_origin("Reserves by origin", {f"result_{key}": it for key, it in parts.items()})


def _ultimate_chart() -> Chart:
    parts = {
        "result_ultimate": "Selected",
        "method_paid_cl": "Paid chain ladder",
        "method_incurred_cl": "Incurred chain ladder",
    }
    return _by_origin("Ultimates by origin", parts)


def _by_origin(title: str, lines: dict[str, str]) -> Chart:
    series = [Series("origins_x", name, it, "line", optional=True) for name, it in lines.items()]
    return Chart(title, Axis("Origin", "0"), Axis("Amount", COUNT), series)
