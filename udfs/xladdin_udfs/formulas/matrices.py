"""Correlation and covariance matrices."""

from xladdin.matrices.validity import is_psd
from xladdin_udfs.cells.matrices import SymmetricRange
from xladdin_udfs.cells.options import Number
from xladdin_udfs.registry import Argument, Example, Formula

MATRIX = Argument(
    "matrix", SymmetricRange(), "A symmetric matrix, labelled or not. One triangle may be blank."
)

ISPSD = Formula(
    name="ISPSD",
    help="Whether a matrix is positive semidefinite, so that no portfolio has negative variance.",
    compute=is_psd,
    required=(MATRIX,),
    options=(
        Argument(
            "tolerance",
            Number(),
            "How far below 0 an eigenvalue may be, once the diagonal is scaled to 1.",
        ),
    ),
    labels={
        "psd": "TRUE if the matrix is positive semidefinite.",
        "is_correlation": "TRUE if it is, and its diagonal is all 1.",
        "min_eigenvalue": "The least eigenvalue of the matrix as given.",
    },
    tables={
        "eigenvalues": "Every eigenvalue, largest first.",
        "weights": "The portfolio of length 1 with the least variance, by name.",
    },
    default_show="psd",
    example=Example(
        {"matrix": [[1, 0.17, 0.62], [0.17, 1, 0.88], [0.62, 0.88, 1]]},
        False,
        source="Puccetti, figure 1.11",
    ),
)
