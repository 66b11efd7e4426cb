import pytest

from xladdin_udfs import AGGCAPITAL, CORRBOUNDS, ISPSD, NEARCORR, CellError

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


def labelled(rows, names="abc"):
    return [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]


CHAIN = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]
A_WITH_B = labelled([[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]])


def test_a_repair_keeps_its_labels_and_feeds_other_formulas():
    repaired = NEARCORR(labelled(BELOW))
    assert repaired[0] == NEARCORR(labelled(BELOW), "changes")[0] == ["", *"abc"]
    assert ISPSD(repaired, "is_correlation") is True
    assert AGGCAPITAL([[1, 1, 0]], repaired) == pytest.approx(1)
    assert CORRBOUNDS(repaired, "A", 3, "low") == pytest.approx(-0.5)


@pytest.mark.parametrize(
    "fixed",
    [
        [[0, 0, 1], [0, 0, 0], [1, 0, 0]],
        [[None] * 3, [None] * 3, [True, None, False]],
        [[None] * 4, [None, 0, 0, 1], [None, 0, 0, 0], [None, 0, 0, 0]],
        labelled([[None, True, None], [None] * 3, [None] * 3], "cab"),
    ],
)
def test_layouts_of_fixed(fixed):
    first_row = NEARCORR(labelled(CHAIN), None, fixed)[1]
    assert first_row == ["a", 1, pytest.approx(0.5**0.5), 0]


@pytest.mark.parametrize(
    "capitals",
    [
        [[30], [50], [240]],
        [["Capital", 30, 50, 240]],
        [["c", 240], ["a", 30], ["b", 50]],
        [["Risk", "Capital"], ["c", 240], ["a", 30], ["b", 50]],
        [["c", "a", "b"], [240, 30, 50]],
        [["Risk", "c", "a", "b"], ["Capital", 240, 30, 50]],
    ],
)
def test_layouts_of_capitals(capitals):
    assert AGGCAPITAL(capitals, A_WITH_B) == pytest.approx(250)
    assert AGGCAPITAL(capitals, A_WITH_B, labels="both") == pytest.approx(250)
    assert "Matched capitals to matrix" in AGGCAPITAL(capitals, A_WITH_B, "notes")


def test_capitals_with_other_names_are_refused():
    assert AGGCAPITAL([["a", 30], ["b", 50], ["d", 240]], A_WITH_B) == CellError("#VALUE!")
