"""Checks of the data and of the selections."""

from xladdin_workbooks.kit import (
    COUNT,
    DECIMAL,
    GENERAL,
    PERCENT,
    SUM,
    Across,
    Axis,
    Beside,
    Call,
    Chart,
    Column,
    Derived,
    Figures,
    Finding,
    Heading,
    Line,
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
    ADD_INCURRED,
    ADD_PREMIUM,
    BAD_INCURRED,
    ORIGINS,
    SIDES,
    by_origin,
    on_triangle,
)
from xladdin_workbooks.templates.reserve_review.given import Inputs

_TESTS = {"calendar": "calendar period effects", "correlation": "correlated link ratios"}


def sheet(inputs: Inputs) -> Sheet:
    return Sheet(
        "Diagnostics",
        "Diagnostics",
        "Mack's tests, actual against expected on the latest diagonal, and loss ratios.",
        [*_mack(), *_actual_against_expected(inputs), *_loss_ratios(inputs)],
    )


def _mack() -> list[Block]:
    lines, found = [], []
    for side in SIDES:
        call = on_triangle("LINKRATIO", side)
        for test, name in _TESTS.items():
            cells = {
                it: f'IF({side}_is_read,{call(f"{test}_{it}")},"n/a")' for it in ("statistic", "p")
            }
            lines.append(Line(f"{side}_{test}", f"{side.title()}: {name}", cells))
            p = f"mack_{side}_{test}_p"
            found.append(f'IF(ISNUMBER({p}),IF({p}<0.05,"; {name} in {side}",""),"")')
    every = ",".join(f"mack_{line.key}_p" for line in lines)
    columns = [Column("statistic", "Statistic"), Column("p", "p-value")]
    return [
        Finding(
            "mack_finding",
            f"At the 5% level, Mack's tests point to {{MID({'&'.join(found)},3,999)}}.",
            unless={
                f"COUNT({every})=0": "There are too few link ratios for Mack's tests.",
                f"MIN({every})>=0.05": "At the 5% level, Mack's tests find nothing against the "
                "chain ladder. On a small triangle they miss much.",
            },
        ),
        Figures("mack", columns, lines, corner="Mack's test, on every link ratio", label_columns=5),
    ]


def _actual_against_expected(inputs: Inputs) -> list[Block]:
    at = "INDEX(paid_latest_at,[#])"
    # Old origins that reached the last age before the latest diagonal took no step on it.
    is_on_it = f"AND({at}>1,{at}=newest_at+diagonal_step*(origin_count-[#]))"
    columns, found = [ORIGINS], []
    for side in SIDES:
        before, factor = (
            f"INDEX({side}_used_body,[#],{at}-1)",
            f"INDEX({side}_selected_factor,1,{at}-1)",
        )
        actual = f'IF(ISNUMBER({before}),INDEX({side}_latest_amount,[#])-{before},"")'
        name, (a, e) = side.title(), (f"[{side}_{it}]" for it in ("actual", "expected"))
        expected = f'IF({a}="","",{or_none(f"{before}*({factor}-1)")})'
        columns += [
            Column(
                f"{side}_actual",
                f"{name} actual",
                COUNT,
                f'IF(AND({side}_is_read,{is_on_it}),{actual},"")',
                total=SUM,
            ),
            Column(f"{side}_expected", f"{name} expected", COUNT, expected, total=SUM),
            Column(
                f"{side}_excess",
                "Excess",
                COUNT,
                f'IF({a}="","",{or_none(f"ROUND({a}-{e},4)")})',
                total=SUM,
            ),
        ]
        a, e = (f"FIXED(diagonal_{side}_{it}_total,0)" for it in ("actual", "expected"))
        found.append(f'"{side} moved by "&{a}&" against "&{e}&" expected"')
    series = [
        Series("origins_x", f"diagonal_{side}_excess", side.title(), "line", optional=True)
        for side in SIDES
    ]
    return [
        Heading("Actual against expected"),
        Working("newest_at", "INDEX(paid_latest_at,MAX(1,origin_count))"),
        Working(
            "diagonal_step", "IFERROR(INDEX(paid_latest_at,MAX(1,origin_count-1))-newest_at,1)"
        ),
        Finding(
            "diagonal_finding",
            f"On the latest diagonal, {{{found[0]}}}"
            f'{{IF(incurred_has_factors,", and "&{found[1]},"")}}. '
            "The selected factors give the expected amounts. If they average that diagonal too, "
            "the fit is flattered.",
            unless={"NOT(paid_has_factors)": "{paid_factors_finding}"},
        ),
        Table("diagonal", columns, rows=inputs.origins),
        Chart("Actual less expected", Axis("Origin", "0"), Axis("Amount", COUNT), series),
    ]


def _loss_ratios(inputs: Inputs) -> list[Block]:
    parts = {"paid": "Paid", "incurred": "Incurred", "ultimate": "Selected ultimate"}
    columns = [
        by_origin(
            key,
            header,
            or_none(f"result_{key}/result_premium"),
            PERCENT,
            total=f"result_{key}_total/result_premium_total",
        )
        for key, header in parts.items()
    ]
    series = [
        Series("origins_x", f"ratio_{key}", it, "line", optional=True) for key, it in parts.items()
    ]
    return [
        Heading("Loss ratios", new_page=True),
        Finding(
            "loss_ratio_finding",
            "The selected ultimate is {ratio_ultimate_total|1%} of premium, and by origin from "
            "{MIN(ratio_ultimate)|1%} to {MAX(ratio_ultimate)|1%}.",
            unless={
                "NOT(has_premium)": f"For loss ratios, {ADD_PREMIUM}.",
                "NOT(premium_is_read)": "The premium can't be used: the Premium sheet says why.",
                "NOT(has_reserve)": "{reserve_finding}",
            },
        ),
        Beside(
            Table("ratio", [ORIGINS, *columns], rows=inputs.origins),
            Chart(
                "Loss ratios by origin", Axis("Origin", "0"), Axis("Share of premium", "0%"), series
            ),
            widths=(4, 6),
        ),
    ]


def settlement_sheet(inputs: Inputs) -> Sheet:
    ratios = "INDEX(settled,0,[#])"
    paid, incurred = (f'SUMIF({ratios},"<1E+300",INDEX({it}_used_body,0,[#]))' for it in SIDES)
    age = 'IF(incurred_is_read,INDEX(paid_used_headers,1,[#]),"")'
    munich = Call("MUNICHCL", paid="paid_used", incurred="incurred_used")
    both = "ISNUMBER(paid_used_body)*ISNUMBER(incurred_used_body)=1"
    drift = (
        "A drift down a column suggests a change in the speed of settlement or the strength of "
        "case reserves."
    )
    blocks: list[Block] = [
        *(
            Working(
                f"munich_{it}",
                f'IF(incurred_is_read,{or_else(munich(f"ultimate_{it}"), "n/a")},"n/a")',
            )
            for it in SIDES
        ),
        Finding(
            "settled_finding",
            f"{drift} The Munich chain ladder allows for these ratios: with none of your "
            "selections and no tail, its ultimates are {munich_paid|amount} paid and "
            "{munich_incurred|amount} incurred.",
            unless={
                "NOT(has_incurred)": f"For these ratios, {ADD_INCURRED}.",
                "NOT(incurred_is_read)": BAD_INCURRED,
                "NOT(ISNUMBER(munich_paid))": drift,
            },
        ),
        Across(
            "settled_by",
            [
                Column("age", "Age", GENERAL, age),
                Column("average", "Average", DECIMAL, or_none(f"{paid}/{incurred}")),
            ],
            columns=inputs.ages,
        ),
        Prose("The average is total paid over total incurred. By origin:"),
        Derived(
            "settled",
            f'IF({both},IFERROR(paid_used_body/incurred_used_body,""),"")',
            like="paid_used",
            rows=inputs.origins + 1,
            columns=inputs.ages + 1,
            format=DECIMAL,
            when="incurred_is_read",
        ),
    ]
    purpose = "Paid over incurred at each age, and the Munich chain ladder as a check."
    return Sheet(
        "Paid to incurred", "Paid to incurred", purpose, blocks, narrow=True, one_page=True
    )
