"""How far the payments may stray from the reserve: in all, by origin and within a year."""

from xladdin_workbooks.kit import (
    COUNT,
    PERCENT,
    SUM,
    Axis,
    Beside,
    Chart,
    Choice,
    Column,
    Figures,
    Finding,
    Heading,
    Line,
    Notes,
    Number,
    Prose,
    Series,
    Sheet,
    Table,
    Working,
    or_else,
    or_none,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.reserve_review.calls import (
    ORIGINS,
    by_origin,
    number_in,
    on_triangle,
)
from xladdin_workbooks.templates.reserve_review.given import Inputs

_BOTH, _PAID = "paid and incurred", "paid alone"
_PERCENTILES = {"p05": 0.05, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p95": 0.95, "p995": 0.995}
_METHODS = {"ours": "Calibrated range", "mack": "Mack, lognormal", "boot": "Bootstrap"}
_RANGE = on_triangle(
    "RESERVERANGE",
    "paid",
    premium="whole_premium",
    actual="compared_reserve",
    incurred='IF(range_has_incurred,incurred_used,"")',
    level="margin_level",
)
_MACK = on_triangle("CHAINLADDER", "paid")
_BOOTSTRAP = on_triangle("BOOTRESERVE", "paid")
_NO_RANGE = {
    "NOT(paid_is_read)": "{data_finding}",
    "NOT(ISNUMBER(spread_mean_ours))": "There is no range: the notes on the Range sheet say why.",
}


def sheet(inputs: Inputs) -> Sheet:
    return Sheet(
        "Range",
        "The range, and the risk margin",
        "How far the payments up to the last age may stray, in all and within a year.",
        [
            *_findings(),
            Number(
                "margin_level",
                "The risk margin's level",
                0.75,
                0.5,
                0.999,
                format=PERCENT,
                hint="The chance that the mean plus the margin suffices.",
            ),
            Choice("range_source", "The range rests on", _BOTH, (_BOTH, _PAID), span=2),
            Notes("range_notes", _RANGE, when="paid_is_read"),
            Beside(_comparison(), _chances_chart()),
            Prose(
                "None of the three uses your selections or a tail, and none is discounted. The "
                "calibrated range is as wide as insurers' real run-off showed it must be. Mack and "
                "the bootstrap see only the paid chain ladder, and held fewer outcomes than they "
                "promise. No 99.5th percentile could be checked."
            ),
            Heading("By origin"),
            Beside(_by_origin(inputs), _origins_chart(), widths=(6, 4)),
        ],
        one_page=True,
    )


def _findings() -> list[Block]:
    whole = (
        '{IF(run_share<1," The newest origin counts for its whole period, '
        'the part still to run included.","")}'
    )
    span = (
        "Up to age {last_age}, payments have a mean of {spread_mean_ours|amount} and a 90% range "
        "of {spread_p05_ours|amount} to {spread_p95_ours|amount}."
    )
    return [
        Finding(
            "range_finding",
            f"{span} The selected reserve has {{compared_reserve|amount}} for them, which suffices "
            f"with a chance of {{selected_chance|0%}}.{whole}",
            unless=_NO_RANGE | {"NOT(ISNUMBER(selected_chance))": span + whole},
        ),
        Finding(
            "margin_finding",
            "The risk margin at {margin_level|1%} is {spread_margin_ours|amount}, or "
            "{spread_margin_ours/spread_mean_ours|1%} of that mean. Over one year, the reserve "
            "may worsen by {spread_year_p995_ours|amount} at the 99.5% level.",
            unless=_NO_RANGE,
        ),
    ]


def _lognormal(level: str) -> str:
    """The quantile of the lognormal that has Mack's mean and error."""
    return (
        f"EXP(LN(spread_mean_mack)-mack_log_variance/2+SQRT(mack_log_variance)*NORMSINV({level}))"
    )


def _comparison() -> Figures:
    def line(key: str, label: str, show: str, mack: str, *, boot: bool = True) -> Line:
        cells = {"ours": _RANGE(show), "mack": mack} | ({"boot": _BOOTSTRAP(show)} if boot else {})
        return Line(key, label, cells)

    margin = f"{_lognormal('margin_level')}-spread_mean_mack"
    lines = [
        line("mean", "Mean", "reserve", _MACK("reserve")),
        line("se", "Standard error", "reserve_se", _MACK("reserve_se")),
        *(
            line(key, f"{100 * level:g}th percentile", key, _lognormal(str(level)))
            for key, level in _PERCENTILES.items()
        ),
        line("margin", "Risk margin", "risk_margin", margin, boot=False),
        line("year_se", "One-year error", "one_year_se", _MACK("one_year_se"), boot=False),
        line(
            "year_p995",
            "One-year 99.5%, Mack's as a normal",
            "one_year_p995",
            "NORMSINV(0.995)*spread_year_se_mack",
            boot=False,
        ),
    ]
    columns = [Column(key, header, COUNT) for key, header in _METHODS.items()]
    return Figures("spread", columns, lines, label_columns=2)


def _chances_chart() -> Chart:
    curves = [
        Series(f"curve_{key}", "curve_level", it, "line", optional=True)
        for key, it in _METHODS.items()
    ]
    selected = Series("curve_selected", "curve_level", "Selected", "dashes", optional=True)
    chance = Axis("Chance", "0%", low=0, high=1)
    return Chart(
        "The chance that an amount suffices", Axis("Amount", COUNT), chance, [*curves, selected]
    )


def _by_origin(inputs: Inputs) -> Table:
    def modelled(key: str, header: str, total: str) -> Column:
        return by_origin(key, header, number_in(f"modelled_{key}"), total=total)

    columns = [
        ORIGINS,
        by_origin("selected", "Selected, to the last age", number_in("compared_amount")),
        modelled("reserve", "Mean", SUM),
        modelled("reserve_se", "Standard error", "spread_se_ours"),
        modelled("p05", "5th percentile", "spread_p05_ours"),
        modelled("p95", "95th percentile", "spread_p95_ours"),
    ]
    return Table("ranged", columns, rows=inputs.origins)


def _origins_chart() -> Chart:
    marks = {"selected": "Selected", "p05": "5th", "p95": "95th"}
    series = [
        Series("origins_x", f"ranged_{key}", it, "dashes" if at else "line", optional=True)
        for at, (key, it) in enumerate(marks.items())
    ]
    return Chart("Ranges by origin", Axis("Origin", "0"), Axis("Amount", COUNT), series)


def steps(inputs: Inputs) -> list[Block]:
    def picked(cells: list[str]) -> str:
        return f"CHOOSE([#],{','.join(cells)})"

    curves = [
        Column(key, key, COUNT, picked([f"spread_{it}_{key}" for it in _PERCENTILES]))
        for key in _METHODS
    ]
    return [
        Working("range_has_incurred", f'AND(has_incurred,range_source="{_BOTH}")'),
        Working("mack_log_variance", or_none("LN(1+(spread_se_mack/spread_mean_mack)^2)")),
        _within_the_triangle(inputs),
        Working("compared_reserve", 'IF(ISNUMBER(compared_amount_total),compared_amount_total,"")'),
        Working("selected_chance", or_else(_RANGE("percentile"), "n/a")),
        Table(
            "modelled",
            [Column(it, it) for it in ("reserve", "reserve_se", "p05", "p95")],
            rows=inputs.origins,
            source=_RANGE("reserves"),
            when="paid_is_read",
        ),
        Table(
            "curve",
            [
                Column("level", "Level", PERCENT, picked([*map(str, _PERCENTILES.values())])),
                *curves,
                Column("selected", "Selected", COUNT, "compared_reserve"),
            ],
            rows=len(_PERCENTILES),
        ),
    ]


def _within_the_triangle(inputs: Inputs) -> Table:
    """The selected reserve on the range's terms: whole origins, and no payment past the last age.

    As in the cash flows, the paid pattern splits each origin's reserve between the two.
    """
    at = "INDEX(paid_latest_at,[#])"
    whole = "INDEX(result_ultimate,[#])/IF([#]=origin_count,earned_share,1)-INDEX(result_paid,[#])"
    share = f"INDEX(paid_selected_share,1,MAX(1,{at}))"
    within = f"IF(paid_tail=1,1,(1/paid_tail-{share})/(1-{share}))"
    amount = or_none(f"({whole})*IF({at}=age_count,0,{within})")
    return Table(
        "compared",
        [ORIGINS, Column("amount", "To the last age", COUNT, amount, total=SUM)],
        rows=inputs.origins,
    )


def judgement() -> str:
    source = f'IF(range_has_incurred,"{_BOTH}","{_PAID}")'
    return f'"Risk margin at "&FIXED(100*margin_level,1)&"% of a range from "&{source}&"."'
