import pytest

from xladdin_udfs import COPULASIM, IMANCONOVER, CellError

CORR = [["", "fire", "flood"], ["fire", 1, None], ["flood", 0.5, 1]]
LOW, HIGH = "uniform(1, 2)", "uniform(10, 20)"


@pytest.mark.parametrize(
    "marginals",
    [
        [[LOW, HIGH]],
        [[LOW], [HIGH], [None]],
        [["fire", LOW], ["flood", HIGH]],
        [["fire", "flood"], [LOW, HIGH]],
        [[1, 10], [2, 20], [None, 15]],
        [["fire", "flood"], [1, 10], [2, 20]],
        [["Year", "fire", "flood"], [2001, 1, 10], [2002, 2, 20]],
        [[LOW, 10], [None, 20]],
    ],
)
def test_marginals_are_read_in_every_layout(marginals):
    header, *rows = COPULASIM(20, CORR, marginals=marginals)
    assert header == ["fire", "flood"]
    assert len(rows) == 20
    assert all(1 <= fire <= 2 and 10 <= flood <= 20 for fire, flood in rows)


@pytest.mark.parametrize(
    ("marginals", "cause"),
    [
        ([[LOW, None, HIGH]], "column 2 is blank"),
        ([[LOW, HIGH, LOW]], "3 distributions"),
        ([[LOW, "gama(1, 2)"]], "marginals 2"),
        ([[1, 10], [2, "oops"], [3, 30]], "row 2, column 2"),
        ([["flood", "fire"], [1, 10], [2, 20]], "different orders"),
    ],
)
def test_unclear_marginals_are_refused(marginals, cause):
    [[error, message]] = COPULASIM(5, CORR, marginals=marginals)
    assert error == CellError("#VALUE!")
    assert cause in message


def test_one_number_and_one_column_give_two_risks_without_a_header():
    rows = COPULASIM(30, 0, marginals=[["loss"], [3], [7]])
    assert {tuple(row) for row in rows} == {(3, 3), (3, 7), (7, 3), (7, 7)}


def test_reordering_keeps_the_header_and_checks_it_against_the_matrix():
    rows = [[1, 10], [2, 20], [3, 30]]
    assert IMANCONOVER([["fire", "flood"], *rows], CORR)[0] == ["fire", "flood"]
    assert "different orders" in IMANCONOVER([["flood", "fire"], *rows], CORR, "notes")
