"""The Matrix sheet: whether a correlation matrix is possible."""

from xladdin.datasets import solvency2
from xladdin_workbooks.kit import (
    GENERAL,
    Axis,
    Beside,
    Call,
    Chart,
    Column,
    Finding,
    Heading,
    Notes,
    Paste,
    Series,
    Sheet,
    Table,
    Value,
)
from xladdin_workbooks.template import as_rows

_CHECK = Call("ISPSD", matrix="matrix")
_ROOM = 13


def sheet() -> Sheet:
    least = "its least eigenvalue is {least_eigenvalue|3}."
    return Sheet(
        "Matrix",
        "A correlation matrix for capital",
        "Whether any risks could have these correlations. The example is Solvency II's matrix.",
        [
            Finding(
                "matrix_finding",
                "The matrix is a valid correlation matrix: " + least,
                unless={
                    'is_psd="no"': "The matrix is impossible, as it gives some portfolio a "
                    "negative variance: " + least,
                    'is_correlation="no"': "The matrix could hold covariances, but not "
                    "correlations: its diagonal is not all 1.",
                },
            ),
            Heading("Results"),
            Value("is_psd", "Positive semidefinite", _yes_or_no("psd"), GENERAL),
            Value("is_correlation", "A correlation matrix", _yes_or_no("is_correlation"), GENERAL),
            Value("least_eigenvalue", "Least eigenvalue", _CHECK("min_eigenvalue")),
            Notes("matrix_notes", _CHECK),
            Heading("Change an entry on both sides of the diagonal, or paste a matrix"),
            Paste("matrix", "The matrix", as_rows(solvency2()), rows=_ROOM, columns=_ROOM),
            Beside(
                Table(
                    "spectrum",
                    [Column("number", "Order", GENERAL), Column("eigenvalue", "Eigenvalue")],
                    rows=_ROOM,
                    source=_CHECK("eigenvalues"),
                ),
                Chart(
                    "Eigenvalues: none may be negative",
                    Axis("Order", low=0, step=1),
                    "Eigenvalue",
                    [Series("spectrum_number", "spectrum_eigenvalue")],
                ),
                widths=(3, 7),
            ),
        ],
        one_page=True,
    )


def _yes_or_no(show: str) -> str:
    # Calc would show TRUE as 1.
    return f'IF({_CHECK(show)},"yes","no")'
