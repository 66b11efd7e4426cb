"""Premium, and the loss ratios expected of it."""

from xladdin_workbooks.kit import (
    COUNT,
    GENERAL,
    ORIGIN,
    PERCENT,
    Alarm,
    Beside,
    Call,
    Choice,
    Column,
    Entry,
    Finding,
    Heading,
    Listed,
    Notes,
    Number,
    Paste,
    Prose,
    Sheet,
    Table,
    Typed,
    Words,
    Working,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.templates.reserve_review.calls import (
    ORIGINS,
    SIDES,
    by_origin,
    number_in,
    origin_text,
    projection,
    true_zero,
    unless_placed,
    with_reason,
)
from xladdin_workbooks.templates.reserve_review.given import Inputs

_RATIO = Typed(0, 10)
_POOLED_RATIO = number_in("IF(has_incurred,incurred_cape_cod_loss_ratio,paid_cape_cod_loss_ratio)")
_PART, _WHOLE = "to date", "whole period"
# Any factors serve to match premium to origins, and these never lack a value.
_MATCHED = Call(
    "PROJECTLOSS", triangle="paid", factors="unit_factor", premium="premium", basis="paid_basis"
)


def cape_cod(side: str) -> Call:
    return projection(side, "cape_cod", trend="cape_cod_trend", decay="decay_given")


def sheet(inputs: Inputs) -> Sheet:
    return Sheet(
        "Premium",
        "Premium and expected loss ratios",
        "Optional: earned premium by origin, in the triangles' unit, and your loss ratios.",
        [
            Finding(
                "premium_finding",
                "The expected loss ratio is {SUMPRODUCT(expected_ratio,expected_premium)/"
                "SUM(expected_premium)|1%} over all origins.",
                unless={
                    "NOT(has_premium)": "Paste premium below, for loss ratios and the methods that "
                    "lean on it.",
                    "NOT(premium_is_read)": "The premium does not fit. The notes say why.",
                    "NOT(has_loss_ratios)": "Cape Cod gives no loss ratio. The notes say why; or "
                    "type one.",
                },
            ),
            Notes("premium_notes", _MATCHED, when="AND(has_premium,NOT(premium_is_read))"),
            Beside(
                Paste("premium", "Premium", inputs.premium, rows=inputs.origins + 1, columns=2),
                Table(
                    "expected",
                    [
                        ORIGINS,
                        Column(
                            "premium", "Premium", COUNT, f'IF(premium_is_read,{_earned()},"n/a")'
                        ),
                        by_origin(
                            "cape_cod", "Cape Cod's ratio", _POOLED_RATIO, PERCENT, total=None
                        ),
                        Column("ratio", "Expected ratio", PERCENT, _chosen_ratio()),
                    ],
                    rows=inputs.origins,
                ),
                widths=(3, 7),
            ),
            Heading("Expected loss ratios"),
            Entry(
                "loss_ratio",
                "For every origin",
                hint="Empty: Cape Cod's estimate, from incurred if there is any.",
                allows=_RATIO,
                format=PERCENT,
            ),
            Number(
                "cape_cod_trend",
                "Cape Cod's trend",
                0.0,
                -0.5,
                0.5,
                format=PERCENT,
                hint="The loss ratio's growth a year.",
            ),
            Number(
                "cape_cod_decay",
                "Cape Cod's decay",
                1.0,
                0,
                1,
                format="0.00",
                hint="The weight of an origin one year away. 1 pools them all equally.",
            ),
            Choice(
                "newest_losses",
                "Reserve a part-run origin's losses",
                _PART,
                (_PART, _WHOLE),
                hint="For a valuation in mid-year. Underwriting years take the whole period.",
            ),
            Choice(
                "newest_premium",
                "Its premium is for",
                _PART,
                (_PART, _WHOLE),
                hint="Premium earned to date is grossed up for the methods.",
            ),
            Prose("To overrule the loss ratio of single origins, list them here."),
            Table(
                "own_ratio",
                [
                    Column("origin", "Origin", ORIGIN, typed=Listed("origins_label")),
                    Column("value", "Loss ratio", PERCENT, typed=_RATIO),
                    Column("reason", "Reason", GENERAL, typed=Words(), span=8),
                ],
                rows=inputs.origins,
            ),
            *_checks(),
        ],
        one_page=True,
    )


def _earned() -> str:
    return "INDEX(whole_premium,[#])*IF([#]=origin_count,earned_share,1)"


def _chosen_ratio() -> str:
    own = "INDEX(own_ratio_value,MATCH([origin],own_ratio_origin,0))"
    # An origin with no premium has no Cape Cod ratio, and needs none.
    rest = "IF(ISNUMBER(loss_ratio),loss_ratio,IF([premium]=0,0,[cape_cod]))"
    return f"IF(ISNUMBER({own}),{own},{rest})"


def _checks() -> list[Block]:
    placed = "SUMPRODUCT(ISNUMBER(own_ratio_value)*ISNUMBER(own_ratio_placed_at))"
    return [
        Alarm(
            "AND(paid_is_read,has_premium,NOT(premium_is_read))",
            "Premium does not fit the origins: see its sheet.",
        ),
        Alarm(
            "COUNT(matched_premium)>origin_count",
            "An origin has premium but no row in the triangle: give it zeros.",
        ),
        Alarm(
            f"COUNTA(own_ratio_value)>{placed}",
            "A loss ratio is not applied: its origin is unknown or repeated.",
        ),
    ]


def placing(name: str, rows: int) -> Table:
    """For each row of the list `name`, its origin's place; or "" if unknown or listed before."""
    origin = f"INDEX({name}_origin,[#])"
    at = f'IF(MATCH({origin},{name}_origin,0)=[#],MATCH({origin},origins_label,0),"")'
    formula = f'IF({origin}="","",IFERROR({at},""))'
    return Table(f"{name}_placed", [Column("at", "Place", GENERAL, formula)], rows=rows)


def steps(inputs: Inputs) -> list[Block]:
    grossed = f'IF(AND([#]=origin_count,newest_premium="{_PART}"),run_share,1)'
    whole = f'IF(premium_is_read,INDEX(matched_premium,[#])/{grossed},"")'
    return [
        Working("has_premium", "COUNT(premium)>0"),
        Working("decay_given", true_zero("cape_cod_decay")),
        Working("run_share", "IFERROR(paid_reading,1)"),
        Working("earned_share", f'IF(newest_losses="{_PART}",run_share,1)'),
        Table(
            "unit",
            [Column("factor", "Factor", GENERAL, 'IF([#]<age_count,1,"")')],
            rows=inputs.ages,
        ),
        Table(
            "matched",
            [Column("premium", "Premium")],
            rows=inputs.origins,
            source=_MATCHED("origins"),
            when="has_premium",
        ),
        Working("premium_is_read", "AND(paid_is_read,COUNT(matched_premium)=origin_count)"),
        Table("whole", [ORIGINS, Column("premium", "Premium", COUNT, whole)], rows=inputs.origins),
        Working("has_loss_ratios", "AND(premium_is_read,COUNT(expected_ratio)=origin_count)"),
        placing("own_ratio", inputs.origins),
        *(
            Table(
                f"{side}_cape_cod",
                [Column("ultimate", "Ultimate"), Column("loss_ratio", "Loss ratio")],
                rows=inputs.origins,
                source=cape_cod(side)("origins"),
                when=f"{side}_pools",
            )
            for side in SIDES
        ),
        Working("paid_pools", "AND(paid_is_ready,premium_is_read,NOT(has_incurred))"),
        Working("incurred_pools", "AND(incurred_is_ready,premium_is_read)"),
    ]


def judgements(inputs: Inputs) -> list[str]:
    source = 'IF(has_incurred,"incurred","paid")'
    pooled = (
        f'"Cape Cod\'s estimate from "&{source}&", with trend "&FIXED(100*cape_cod_trend,1)&'
        '"% and decay "&FIXED(cape_cod_decay,2)&"."'
    )
    typed = f'FIXED(100*loss_ratio,1)&"%, typed. The Cape Cod method keeps "&{pooled}'
    said = [
        f'IF(has_premium,"Expected loss ratio: "&IF(ISNUMBER(loss_ratio),{typed},{pooled}),"")',
        'IF(run_share=1,"","The newest origin has run "&FIXED(100*run_share,0)&"% of its period. '
        'Losses reserved: "&newest_losses&"."&IF(has_premium," Premium: "&newest_premium&".",""))',
    ]
    for row in range(1, inputs.origins + 1):
        origin, value, reason = (
            f"INDEX(own_ratio_{it},{row})" for it in ("origin", "value", "reason")
        )
        start = unless_placed(f"COUNT({value},INDEX(own_ratio_placed_at,{row}))=2")
        text = f'"Expected loss ratio of "&{origin_text(origin)}&": "&FIXED(100*N({value}),1)&"%."'
        said.append(f'IF({value}="","",{start}&{text}&{with_reason(reason)})')
    return said
