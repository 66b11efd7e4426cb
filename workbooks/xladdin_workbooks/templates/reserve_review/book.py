"""The whole book: a range for each line, and what their dependence does to the margin."""

import math

import numpy as np

from xladdin.grid import Serial
from xladdin.reading.book import Book
from xladdin.reading.notes import About
from xladdin.tables import Label
from xladdin_workbooks.kit import (
    COUNT,
    GENERAL,
    PERCENT,
    SUM,
    Axis,
    Beside,
    Call,
    Column,
    ColumnChart,
    Entry,
    Finding,
    Heading,
    Notes,
    Paste,
    Prose,
    Series,
    Sheet,
    Table,
    Typed,
    Working,
    or_else,
)
from xladdin_workbooks.kit.canvas import Block, Constant
from xladdin_workbooks.kit.text import NO_ACTUAL
from xladdin_workbooks.template import Data, Rows
from xladdin_workbooks.templates.reserve_review.calls import true_zero

_HEADER = ("Line", "Origin", "Age", "Paid", "Incurred", "Premium")
_MOST_LINES, _MOST_ROWS = 30, 10_000
_BOOK = Call(
    "RESERVELINES",
    lines="by_line",
    origins="by_origin",
    periods="by_age",
    paid="by_paid",
    incurred='IF(by_both,by_incurred,"")',
    premium="by_premium",
    correlation="IF(by_pair,line_matrix,line_rho)",
    level="margin_level",
)
_CASES = {
    "independent": "None",
    "measured": "As measured",
    "normal": "As chosen",
    "t": "Chosen, t copula",
    "comonotonic": "In lockstep",
    "worst": "At worst",
}
JUDGEMENT = (
    'IF(ISNUMBER(book_rho),"Lines correlate at "&FIXED(book_rho,2)&'
    'IF(by_pair,", the mean of your matrix.",'
    'IF(line_correlation="",", as measured on US run-off.",", your figure.")),"")'
)


def long_table(book: Book, given: Data) -> Rows:
    """A row for each known cell, cumulative. Empty, with a note, if no sheet should hold it."""
    rows: list[list[Constant]] = []
    for line, stack, member in book.members():
        frame, amounts = stack.frame.table, np.full((3, *stack.shape[1:]), np.nan)
        for at, role in enumerate(("paid", "incurred")):
            if stack.has(member, role):
                own = stack.amounts(role)[member]
                amounts[at] = own.cumsum(axis=1) if stack.basis == "incremental" else own
        if stack.has(member, "premium"):
            amounts[2] = stack.premiums(member)[:, None]
        for origin, age in np.argwhere(~np.isnan(amounts[0])):
            label = frame.row_names[origin]
            key = book.names[line], label.date if isinstance(label, Serial) else label
            values = (None if np.isnan(it) else it for it in amounts[:, origin, age].tolist())
            rows.append([*key, _whole(frame.column_names[age]), *values])
    if len(book.names) <= _MOST_LINES and len(rows) <= _MOST_ROWS:
        return [_HEADER, *rows]
    limit = f"{_MOST_LINES} lines and {_MOST_ROWS:,} cells"
    given.notes.append(About.ROLES(f"There is no Book sheet past {limit}: run RESERVELINES."))
    return ()


def _whole(age: Label) -> Label:
    """A list's ages are whole months, so a valuation in mid-month counts as the month's end."""
    return f"{math.ceil(float(age[:-1]))}m" if isinstance(age, str) else math.ceil(age)


def sheets(table: Rows) -> list[Sheet]:
    names = list(dict.fromkeys(row[0] for row in table[1:]))
    return [_results(names), _data(table)]


def _results(names: list[Constant]) -> Sheet:
    room = len(names) + 2
    return Sheet(
        "Book",
        "The whole book",
        "Each line's own range, and the risk margin of them all under each kind of dependence.",
        [
            *_findings(),
            Entry(
                "line_correlation",
                "Correlation between lines",
                hint="Leave it empty for the measured one. A matrix below overrules it.",
                allows=Typed(-1, 1),
            ),
            Notes("book_notes", _BOOK, lines=7, plain=NO_ACTUAL | {": see dependence": ""}),
            Beside(_dependence(), _chart()),
            Prose(
                "The t copula has the chosen correlation, but its lines go badly wrong together "
                "more often. No correlation is worse than lockstep, yet other dependence can be: "
                "at worst is the most that these lines' ranges allow. The other sheets review all "
                "lines added into one triangle, so their figures differ from these."
            ),
            Heading("By line"),
            _by_line(room),
            Heading("Your own correlations"),
            Paste(
                "line_matrix",
                "Optional: fill in one half or both",
                [[None, *names], *([it, *[None] * at, 1] for at, it in enumerate(names))],
                rows=room + 1,
                columns=room + 1,
            ),
        ],
        one_page=True,
    )


def _findings() -> list[Block]:
    none = {"NOT(ISNUMBER(book_mean))": "The book has no total: the notes on its sheet say why."}
    return [
        Finding(
            "book_finding",
            "Line by line, the book has a mean of {book_mean|amount} and a risk margin at "
            "{margin_level|1%} of {book_margin|amount}, with a correlation of {book_rho|2}.",
            unless=none,
        ),
        Finding(
            "dependence_finding",
            "That takes a credit of {book_credit|amount} for diversification. In lockstep the "
            "margin would be {INDEX(case_risk_margin,5)|amount}, and at worst "
            "{INDEX(case_risk_margin,6)|amount}.",
            unless=none,
        ),
    ]


def _dependence() -> Table:
    """With no correlation chosen, the measured one is the chosen one."""

    def column(key: str, header: str, number_format: str) -> Column:
        keys = ",".join(f'"{it}"' for it in _CASES)
        row = f"IFERROR(MATCH(CHOOSE([#],{keys}),joined_dependence,0),2)"
        cell = f"INDEX(joined_{key},{row})"
        return Column(key, header, number_format, f'IF(ISNUMBER({cell}),{cell},"n/a")')

    labels = ",".join(f'"{it}"' for it in _CASES.values())
    columns = [
        Column("label", "Dependence", GENERAL, f"CHOOSE([#],{labels})"),
        column("correlation", "Correlation", "0.00"),
        column("at_level", "At the level", COUNT),
        column("risk_margin", "Risk margin", COUNT),
        column("p995", "99.5th percentile", COUNT),
    ]
    return Table("case", columns, rows=len(_CASES))


def _chart() -> ColumnChart:
    return ColumnChart(
        "What dependence does to the margin",
        "Dependence between lines",
        Axis("Risk margin", COUNT),
        [Series("case_label", "case_risk_margin")],
    )


def _by_line(room: int) -> Table:
    columns = [
        Column("line", "Line", GENERAL),
        Column("latest", "Paid", COUNT, total=SUM),
        Column("reserve", "Mean", COUNT, total=SUM),
        Column("reserve_se", "Standard error", COUNT, total="book_se"),
        Column("p05", "5th percentile", COUNT, total="book_p05"),
        Column("p95", "95th percentile", COUNT, total="book_p95"),
        Column("risk_margin", "Margin alone", COUNT, total=SUM),
        Column("allocated", "Margin in the book", COUNT, total=SUM),
        Column("share", "Share of it", PERCENT, total=SUM),
    ]
    return Table("each", columns, rows=room, source=_BOOK("lines"), source_columns=16)


def _data(table: Rows) -> Sheet:
    keys = [it.lower() for it in _HEADER]
    return Sheet(
        "Book data",
        "Every line's amounts",
        "Cumulative amounts for the Book sheet. Incurred and premium are optional.",
        [
            Paste(
                "by",
                "The lines",
                table,
                rows=len(table) * 3 // 2,
                columns=6,
                column_keys=keys,
                format=GENERAL,
            )
        ],
        print_until="by_line",
        print_rows=45,
    )


def steps() -> list[Block]:
    shown = {"mean": "reserve", "margin": "risk_margin", "credit": "diversification"}
    shown |= {"rho": "correlation", "se": "reserve_se", "p05": "p05", "p95": "p95"}
    keys = ("dependence", "correlation", "at_level", "risk_margin", "p995")
    return [
        Working("by_both", "AND(COUNT(by_incurred)>0,range_has_incurred)"),
        Working("by_pair", "COUNT(line_matrix_body)>COUNTA(line_matrix_headers)"),
        Working("line_rho", f'IF(line_correlation="","",{true_zero("line_correlation")})'),
        *(Working(f"book_{key}", or_else(_BOOK(it), "n/a")) for key, it in shown.items()),
        Table(
            "joined",
            [Column(it, it) for it in keys],
            rows=len(_CASES),
            source=_BOOK("dependence"),
            source_columns=8,
        ),
    ]
