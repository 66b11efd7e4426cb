"""One page for a chief actuary, and the hidden list of judgements behind it."""

from xladdin_workbooks.kit import (
    GENERAL,
    Array,
    Beside,
    Cells,
    Column,
    Finding,
    Heading,
    Remark,
    Shade,
    Sheet,
    Table,
    Working,
    places,
    restated,
    styles,
)
from xladdin_workbooks.templates.reserve_review import (
    book,
    cash_flow,
    factors,
    premium,
    ranges,
    reserve,
    tail,
    ultimates,
)
from xladdin_workbooks.templates.reserve_review.calls import ORIGINS, SIDES, by_origin
from xladdin_workbooks.templates.reserve_review.given import Inputs

_PRINTED = 30
_PLACE = places("possible")
_AMOUNTS = {
    "paid": "Paid",
    "case": "Case reserves",
    "ibnr": "IBNR",
    "reserve": "Reserve",
    "ultimate": "Ultimate",
}


def _judgements(inputs: Inputs) -> list[str]:
    said = [
        it for side in SIDES for it in (*factors.judgements(inputs, side), tail.judgement(side))
    ]
    return [
        *said,
        *premium.judgements(inputs),
        *ultimates.judgements(inputs),
        *cash_flow.judgements(),
        ranges.judgement(),
        *([book.JUDGEMENT] if inputs.lines else []),
    ]


def sheet(inputs: Inputs) -> Sheet:
    columns = [by_origin(key, header, f"result_{key}") for key, header in _AMOUNTS.items()]
    number = f'IF({_PLACE}>judgement_count,"",{_PLACE})'
    text = "INDEX(possible,SMALL(made_at,[#]),1)"
    return Sheet(
        "Summary",
        "Reserve review: summary",
        "The reserve, and every judgement behind it, on one page.",
        [
            Remark("business", "Business, valuation date and unit"),
            restated("data_finding", "reserve_finding", "flow_finding", lines=3),
            restated("methods_finding", "loss_ratio_finding", "mack_finding", lines=3),
            restated("range_finding", "margin_finding", lines=3),
            *([restated("book_finding", lines=2)] if inputs.lines else []),
            Beside(
                Table("brief", [ORIGINS, *columns], rows=inputs.origins),
                reserve.chart(),
                widths=(6, 4),
            ),
            Heading("Judgements"),
            Finding(
                "judgements_finding",
                "The Summary lists all {judgement_count} judgements, defaults included.",
                unless={
                    'paste_warning<>""': "Put this right first. {paste_warning}",
                    f"judgement_count>{_PRINTED}": "The Summary lists all {judgement_count} "
                    f"judgements, but prints only the first {_PRINTED}: extend its print area.",
                },
                lines=2,
            ),
            Table(
                "judgement",
                [
                    Column("number", "Number", GENERAL, number, whole=True),
                    Column("text", "Judgement", GENERAL, text, span=9),
                ],
                rows=len(_judgements(inputs)),
            ),
            Shade("judgement_text", 'LEFT([cell],11)="NOT APPLIED"', styles.NEGATIVE),
        ],
        print_until="judgement_number",
        print_rows=_PRINTED,
        one_page=True,
    )


def judgements_sheet(inputs: Inputs) -> Sheet:
    said = _judgements(inputs)
    is_made = f'IF(possible="","",{_PLACE})'
    return Sheet(
        "Judgements",
        "Workings",
        "A row for each judgement that could be made, and the places of those that were.",
        [
            Cells("possible", lambda row, _: said[row - 1], rows=len(said), columns=1),
            Array("made_at", is_made, len(said)),
            Working("judgement_count", "IF(paid_is_read,COUNT(made_at),0)"),
        ],
        hidden=True,
    )
