"""The Solvency II sheet: a stress that no risks could have, and what to do about it."""

from xladdin.datasets import solvency2
from xladdin_workbooks.kit import (
    GENERAL,
    PERCENT,
    Axis,
    Beside,
    Call,
    Chart,
    Choice,
    Column,
    Figures,
    Finding,
    Grid,
    Heading,
    Line,
    Notes,
    Paste,
    Prose,
    Series,
    Sheet,
    Table,
    Value,
)
from xladdin_workbooks.kit.canvas import Block
from xladdin_workbooks.template import Rows, as_rows
from xladdin_workbooks.templates.correlation_pitfalls.blocks import Lesson

_RISKS = 8
_CAPITALS = (100, 20, 50, 30, 80)
_STRESS = Call("STRESSCORR", matrix="base_matrix", stressed="stressed_matrix")
_REPAIR = Call("NEARCORR", matrix="stressed_matrix")
_MATRICES = {
    "base": "The base matrix",
    "stressed": "The stressed matrix",
    "partial": "As far as the stress may go",
    "repaired": "The stress, repaired",
}


def stress_test() -> Lesson:
    blocks: list[Block] = [
        _finding(),
        Heading("Capital under each matrix, by the square-root formula"),
        *_results(),
        Heading("Try it: change an entry below the diagonal, or paste whole matrices"),
        _matrix_input("stressed", "The stressed matrix, at first Puccetti's figure 1.9", 1),
        Prose(
            "For his second stress, also give Non Life 0.75 with Market and with Default. For his "
            "third, then give Market 0.8 with Default and with Health."
        ),
        _matrix_input("base", "The base matrix, at first the standard formula's", 0),
        _capitals(),
        Heading("Eigenvalues, and the portfolio of least variance under the stress", new_page=True),
        Prose(
            "A matrix is possible only if no eigenvalue is negative. The least one is the variance "
            "of the portfolio on the right, in which each risk has a standard deviation of 1."
        ),
        *_spectrum(),
        *_one_entry(),
        Heading("As far as the stress may go"),
        Value("stress_share", "Share of the move that stays valid", _STRESS("max_share"), PERCENT),
        _matrix("partial", _STRESS("matrix")),
        Heading("The nearest valid matrix to the stress"),
        Value(
            "repair_change",
            "Largest change of an entry",
            _REPAIR("largest_change"),
            hint="A repair also moves entries that you did not stress.",
        ),
        _matrix("repaired", _REPAIR("matrix")),
    ]
    purpose = "Raising a few correlations can give a matrix that no risks could have."
    spectra = [
        Table(
            f"{key}_eigen",
            [Column("number", "Order", GENERAL), Column("eigenvalue", "Eigenvalue")],
            rows=_RISKS,
            source=_check(key)("eigenvalues"),
        )
        for key in ("base", "stressed", "repaired")
    ]
    sheet = Sheet("Solvency II", "A Solvency II stress test", purpose, blocks)
    return Lesson(sheet, "stress_finding", spectra)


def _check(key: str) -> Call:
    return Call("ISPSD", matrix=f"{key}_matrix")


def _capital(key: str) -> Call:
    return Call("AGGCAPITAL", capitals="capitals", matrix=f"{key}_matrix")


def _finding() -> Finding:
    impossible = (
        "The stress is impossible: it gives a portfolio a variance of {under_stressed_least|4}. "
        "Only {stress_share|1%} of the move is valid. "
    )
    return Finding(
        "stress_finding",
        impossible + "Capital goes from {under_base_capital|1} to {under_partial_capital|1} "
        "there, or to {under_repaired_capital|1} under the repaired matrix.",
        unless={
            'under_base_valid="no"': "The base matrix is not a valid correlation matrix, so there "
            "is nothing to stress. Mend it first.",
            'under_stressed_valid="yes"': "The stress is valid and needs no repair. Capital goes "
            "from {under_base_capital|1} to {under_stressed_capital|1}.",
            f"{_check('stressed')('psd')}": "The stressed matrix does not hold correlations: its "
            "diagonal is not all 1.",
        },
    )


def _matrix_input(key: str, label: str, stress: int) -> Paste:
    # One triangle, so that changing an entry takes one edit.
    header, *rows = as_rows(solvency2(stress))
    lower: Rows = [header, *(row[: at + 2] for at, row in enumerate(rows))]
    size = _RISKS + 1
    return Paste(f"{key}_matrix", label, lower, rows=size, columns=size, format="0.00")


def _matrix(key: str, source: str) -> Grid:
    return Grid(f"{key}_matrix", source, rows=_RISKS + 1, columns=_RISKS + 1)


def _capitals() -> Paste:
    rows: Rows = [("Risk", "Capital"), *zip(solvency2().row_names, _CAPITALS, strict=True)]
    return Paste("capitals", "Capitals", rows, rows=_RISKS + 1, columns=2)


def _results() -> list[Block]:
    columns = [
        Column("valid", "Valid", GENERAL),
        Column("least", "Least eigenvalue", "0.0000"),
        Column("capital", "Capital", "#,##0.0"),
        Column("change", "Against the base", PERCENT, "[capital]/under_base_capital-1"),
    ]
    lines = [
        Line(
            key,
            label,
            {
                "valid": f'IF({_check(key)("is_correlation")},"yes","no")',
                "least": f"ROUND({_check(key)('min_eigenvalue')},10)",
                "capital": _capital(key)("capital"),
            },
        )
        for key, label in _MATRICES.items()
    ]
    return [
        Figures("under", columns, lines),
        Notes("capital_notes", _capital("base"), "Capital"),
        Notes("stress_notes", _STRESS, "Stress"),
    ]


def _spectrum() -> list[Block]:
    def value(key: str) -> str:
        return f"INDEX({key}_eigen_eigenvalue,[#])"

    keys = ("base", "stressed", "repaired")
    eigenvalues = [
        Column("order", "Order", GENERAL, "INDEX(stressed_eigen_number,[#])"),
        *(Column(key, key.capitalize(), "0.0000000", value(key)) for key in keys),
    ]
    weights = [Column("name", "Risk", GENERAL), Column("weight", "Weight")]
    series = [Series("eigen_order", f"eigen_{key}", key.capitalize(), "line") for key in keys[:2]]
    return [
        Beside(
            Table("eigen", eigenvalues, rows=_RISKS),
            Table("portfolio", weights, rows=_RISKS, source=_check("stressed")("weights")),
        ),
        Chart("None may be below zero", Axis("Order", low=1, step=1), "Eigenvalue", series),
    ]


def _one_entry() -> list[Block]:
    bounds = Call("CORRBOUNDS", matrix="base_matrix", i="entry_row", j="entry_column")
    return [
        Heading("How far one entry of the base matrix may go alone"),
        Choice("entry_row", "One risk", "Market", "base_matrix_headers"),
        Choice("entry_column", "Another risk", "Health", "base_matrix_headers"),
        Finding(
            "entry_finding",
            f"With the rest unchanged, {{entry_row}} and {{entry_column}} may correlate from "
            f"{{{bounds('low')}|3}} to {{{bounds('high')}|3}}. Entries that move together have "
            "other limits.",
            unless={f"ISERROR({bounds('low')})": f"{{{bounds('notes')}}}"},
        ),
    ]
