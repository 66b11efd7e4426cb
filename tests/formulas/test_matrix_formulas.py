import pytest

from xladdin_udfs import ISPSD, CellError

# Three risks that each correlate -0.6: the least eigenvalue is 1 + 2 x -0.6.
R = -0.6
BELOW = [[None, None, None], [R, None, None], [R, R, None]]


@pytest.mark.parametrize(
    "matrix",
    [
        [["", *"abc"], ["a", 1, "", ""], ["b", R, 1, ""], ["c", R, R, 1]],
        [["", *"abc"], *([name, *row] for name, row in zip("abc", BELOW, strict=True))],
        [[*"abc"], [1, R, R], [None, 1, R], [None, None, 1]],
        [[None] * 4, [1, None, None, None], [R, 1, None, None], [R, R, 1, None]],
        [[None, R, R], [R, None, R], [R, R, None]],
        BELOW,
        [list(row) for row in zip(*BELOW, strict=True)],
    ],
)
def test_layouts(matrix):
    assert ISPSD(matrix) is False
    assert ISPSD(matrix, "min_eigenvalue") == pytest.approx(-0.2)


def test_a_triangle_that_may_lack_its_diagonal_is_not_guessed():
    padded = [*BELOW, [None] * 3]
    assert ISPSD(padded) == CellError("#VALUE!")
    assert "Fill in the diagonal" in ISPSD(padded, "notes")


def test_weights_are_named():
    rows = ISPSD([["", "Motor", "Home"], ["Motor", 1, 2], ["Home", 2, 1]], "weights")
    assert [row[0] for row in rows] == ["name", "Motor", "Home"]
    assert [row[1] for row in rows[1:]] == pytest.approx([0.5**0.5, -(0.5**0.5)])
