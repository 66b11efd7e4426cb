import pytest

from support import column
from xladdin_udfs import DISTSPEC, MAXCORR, MINCORR, CellError


def test_text_in_a_cell_against_data_with_a_header():
    data = column(["Claims", 0, None, 0, 0, 1, None])
    assert MAXCORR([["binomial(1; 0,5)"]], data) == pytest.approx(3**-0.5)
    assert MINCORR([[0, 1]], data) == pytest.approx(-(3**-0.5))
    assert "Dropped 1 blank from b" in MAXCORR([[0, 1]], data, "notes")


def test_errors():
    assert MAXCORR("pareto(1,5)", "t(3)") == CellError("#VALUE!")
    assert "ambiguous" in MAXCORR("pareto(1,5)", "t(3)", "notes")
    assert MINCORR("pareto(1.5)", "t(3)") == CellError("#NUM!")
    assert MAXCORR("t(3)", CellError("#REF!")) == CellError("#REF!")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("Normal", 0, 1), "normal(0, 1)"),
        (("uniform", -1, 0), "uniform(-1, 0)"),
        (("pareto", 1, 5), "pareto(1, 5)"),
        (("pareto", 1.5), "pareto(1.5, 1)"),
        (("t", 4, 0), "t(4)"),
        (("t", 4, 2), CellError("#VALUE!")),
        (("pareto", 3, 0), CellError("#VALUE!")),
        (("normal", None, 1), CellError("#VALUE!")),
        (("normal", 1), CellError("#VALUE!")),
    ],
)
def test_distspec(arguments, expected):
    assert DISTSPEC(*arguments) == expected
