"""The Paid and Incurred sheets, and the hidden one that holds what was read from them."""

from xladdin_workbooks.kit import (
    GENERAL,
    Across,
    Alarm,
    Call,
    Choice,
    Column,
    Finding,
    Grid,
    Notes,
    Paste,
    Sheet,
    Table,
    Working,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.template import Rows
from xladdin_workbooks.templates.reserve_review import (
    book,
    cash_flow,
    factors,
    premium,
    ranges,
    tail,
    ultimates,
)
from xladdin_workbooks.templates.reserve_review.calls import ORIGINS, SIDES, origin_text
from xladdin_workbooks.templates.reserve_review.given import Inputs

_HOLDS = {"paid": "Paid claims", "incurred": "Optional: paid plus case reserves, without IBNR"}
_MISFIT = "Incurred must have the same origins, ages and latest diagonal as paid, labelled alike."


def _as_pasted(formula: str, side: str) -> Call:
    return Call(formula, triangle=side, basis=f"{side}_basis")


def sheet(inputs: Inputs, side: str) -> Sheet:
    unstated = Call("TRIANGLEPREP", triangle=side)("n")
    return Sheet(
        side.title(),
        f"Your {side} triangle",
        f"{_HOLDS[side]}. Origins down and ages across: clear the area, then paste values.",
        [
            Choice(
                f"{side}_basis",
                "The amounts below are",
                inputs.bases.get(side, "cumulative"),
                ("cumulative", "incremental"),
            ),
            *(_paid_checks() if side == "paid" else _incurred_checks()),
            *(_example_checks(inputs) if inputs.is_example and side == "paid" else ()),
            Alarm(
                f'IF(AND({side}_is_read,{side}_basis="cumulative"),ISERROR({unstated}),FALSE)',
                f"The {side} rows die away as increments do: check the basis on its sheet.",
            ),
            Notes(f"{side}_notes", _as_pasted("LINKRATIO", side), when=f"has_{side}"),
            Paste(
                side,
                f"The {side} triangle",
                inputs.triangles.get(side, []),
                rows=inputs.origins + 1,
                columns=inputs.ages + 1,
            ),
        ],
        narrow=True,
        one_page=True,
    )


def _paid_checks() -> list[Block]:
    first, last = (origin_text(f"INDEX(origins_label,{at})") for at in ("1", "origin_count"))
    return [
        Working("paid_reading", f"IF(has_paid,{_as_pasted('TRIANGLEPREP', 'paid')('earned')},1)"),
        Working("paid_is_read", "COUNT(paid_used_body)>0"),
        Alarm("NOT(paid_is_read)", "There is no paid triangle to use: see the Paid sheet."),
        Finding(
            "data_finding",
            f"{{origin_count}} origins, {{{first}}} to {{{last}}}, to age {{last_age}}: paid"
            '{IF(has_incurred,IF(has_premium,", incurred and premium"," and incurred"),'
            'IF(has_premium," and premium"," alone"))}.'
            '{IF(earned_share=1,""," The newest has run "&FIXED(100*earned_share,0)&"% of its '
            'period, and only its losses to date are reserved.")}',
            unless={
                "NOT(paid_is_read)": "Paste a paid triangle, with its labels, on the Paid sheet."
            },
        ),
    ]


def _incurred_checks() -> list[Block]:
    alike = [f"SUMPRODUCT(1*(paid_used_{it}<>incurred_used_{it}))" for it in ("labels", "headers")]
    alike.append("SUMPRODUCT(1*(paid_latest_at<>incurred_latest_at))")
    return [
        Working("incurred_is_read", f"AND(COUNT(incurred_used_body)>0,{'+'.join(alike)}=0)"),
        Alarm(
            "AND(has_incurred,NOT(incurred_is_read))", "Incurred does not fit paid: see its sheet."
        ),
        Alarm(
            "IF(incurred_is_read,SUM(paid_latest_amount)>SUM(incurred_latest_amount),FALSE)",
            "Paid exceeds incurred, which must be paid plus case reserves.",
        ),
        Finding(
            "incurred_finding",
            "It fits the paid triangle.",
            unless={
                "NOT(has_incurred)": "Paste incurred amounts below, for case reserves and IBNR.",
                "COUNT(incurred_used_body)=0": "It can't be read. The line below says why.",
                "NOT(incurred_is_read)": _MISFIT,
            },
        ),
    ]


def _example_checks(inputs: Inputs) -> list[Block]:
    """The example's figures must not stay behind under another book's paid triangle."""

    def is_example(name: str, rows: Rows) -> str:
        total = sum(it for row in rows for it in row if isinstance(it, int | float))
        return f"SUM({name})={total:.0f}"

    paid, incurred = (is_example(side, inputs.triangles[side]) for side in SIDES)
    others = f"OR({incurred},{is_example('premium', inputs.premium)})"
    return [Alarm(f"AND(NOT({paid}),{others})", "Incurred or Premium still holds the example.")]


def steps_sheet(inputs: Inputs) -> Sheet:
    label = 'IF(paid_is_read,INDEX(paid_used_labels,[#]),"")'
    blocks: list[Block] = [
        Table(
            "origins",
            [
                Column("label", "Origin", GENERAL, label),
                Column("number", "Number", GENERAL, "[#]"),
                Column(
                    "x", "On a chart", GENERAL, "IF(AND(N([label])>0,N([label])<20000),[label],[#])"
                ),
            ],
            rows=inputs.origins,
        ),
        Across("places", [Column("number", "Age", GENERAL, "[#]")], columns=inputs.ages),
        Working("origin_count", "COUNT(origins_number)"),
        Working("age_count", "MAX(paid_latest_at)"),
        Working("last_age", 'IF(age_count=0,"",INDEX(paid_used_headers,1,age_count))'),
    ]
    for side in SIDES:
        blocks += [*_as_read(inputs, side), *factors.steps(inputs, side), *tail.steps(inputs, side)]
    blocks += [*premium.steps(inputs), *ultimates.steps(inputs), *cash_flow.steps(inputs)]
    blocks += [*ranges.steps(inputs), *(book.steps() if inputs.lines else ())]
    purpose = "The triangles as they were read, and the steps between the other sheets."
    return Sheet("Steps", "Workings", purpose, blocks, hidden=True)


def _as_read(inputs: Inputs, side: str) -> list[Block]:
    row = f"INDEX({side}_used_body,[#],0)"
    return [
        Working(f"has_{side}", f"COUNTA({side})>0"),
        Grid(
            f"{side}_used",
            _as_pasted("TRIANGLEPREP", side)("cumulative"),
            rows=inputs.origins + 1,
            columns=inputs.ages + 1,
            parts=True,
            when=f"has_{side}",
        ),
        Table(
            f"{side}_latest",
            [
                ORIGINS,
                Column(
                    "at", "Latest age", GENERAL, f"SUMPRODUCT(MAX(ISNUMBER({row})*places_number))"
                ),
                Column(
                    "amount", "Latest", GENERAL, f"IF([at]=0,0,INDEX({side}_used_body,[#],[at]))"
                ),
            ],
            rows=inputs.origins,
        ),
    ]
