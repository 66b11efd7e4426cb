import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.correlation_tools import corr_nearest

from xladdin import is_psd, near_corr
from xladdin.errors import InputError, NoAnswerError
from xladdin.matrices import newton

HIGHAM = np.array([[1, 1, 0], [1, 1, 1], [0, 1, 1.0]])


def random_entries(size, seed=0, reach=1):
    upper = np.triu(np.random.default_rng(seed).uniform(-reach, reach, (size, size)), 1)
    return upper + upper.T + np.eye(size)


def with_fixed(size, entries):
    matrix, fixed = random_entries(size), np.zeros((size, size))
    for (row, column), value in entries.items():
        matrix[row, column] = matrix[column, row] = value
        fixed[row, column] = 1
    return matrix, fixed


def ring(last_angle):
    """Three steps of half a radian end at most 1.5 radians from where they began."""
    return dict.fromkeys([(0, 1), (1, 2), (2, 3)], np.cos(0.5)) | {(0, 3): np.cos(last_angle)}


def checked(matrix, **options):
    values = near_corr(matrix, **options).matrix.values
    assert (values.diagonal() == 1).all()
    assert (values == values.T).all()
    assert abs(values).max() <= 1
    assert is_psd(values).is_correlation
    kept = options.get("fixed", np.zeros_like(values)) == 1
    assert (values[kept] == matrix[kept]).all()
    assert (near_corr(values, **options).matrix.values == values).all()
    return values


def by_projections(matrix, kept, floor):
    """Higham's alternating projections, with Dykstra's correction."""
    current, correction = matrix, 0
    for _ in range(100_000):
        eigenvalues, vectors = np.linalg.eigh(current - correction)
        projected = vectors * np.maximum(eigenvalues, floor) @ vectors.T
        correction = projected - (current - correction)
        current = np.where(kept, matrix, projected)
        if abs(current - projected).max() < 1e-12:
            return current
    pytest.fail("the projections did not converge")


def test_highams_example():
    assert checked(HIGHAM)[0] == pytest.approx([1, 0.7607, 0.1573], abs=5e-5)


@pytest.mark.filterwarnings("ignore")
def test_agrees_with_statsmodels():
    matrix = random_entries(12)
    assert checked(matrix) == pytest.approx(corr_nearest(matrix), abs=1e-8)


@pytest.mark.parametrize("floor", [0, 0.1])
def test_fixed_and_floor_agree_with_projections(floor):
    matrix, fixed = with_fixed(8, ring(1.0) | {(0, 1): 0.3, (5, 7): -0.2, (0, 3): 0.1})
    kept = fixed + fixed.T + np.eye(8) > 0
    values = checked(matrix, fixed=fixed, floor=floor)
    assert values == pytest.approx(by_projections(matrix, kept, floor), abs=1e-8)
    assert np.linalg.eigvalsh(values)[0] == pytest.approx(floor, abs=1e-10)


@pytest.mark.parametrize(("size", "reach"), [(2, 9), (150, 1), (60, 0.15), (20, 100), (20, 1e4)])
def test_the_result_is_exactly_a_correlation_matrix(size, reach):
    matrix = random_entries(size, reach=reach)
    assert not is_psd(matrix).psd
    checked(matrix)


@pytest.mark.parametrize("rows", [3, 50])
def test_a_valid_matrix_comes_back_unchanged(rows):
    matrix = np.triu(np.corrcoef(np.random.default_rng(1).normal(size=(6, rows))), 1)
    matrix = matrix + matrix.T + np.eye(6)
    result = near_corr(matrix)
    assert (result.matrix.values == matrix).all()
    assert (result.distance, result.iterations) == (0, 0)


def test_a_tiny_floor_still_gives_a_cholesky_factor():
    assert np.linalg.cholesky(checked(np.ones((4, 4)), floor=1e-15)).diagonal().min() > 0


def test_not_converging_is_an_error(monkeypatch):
    monkeypatch.setattr(newton, "MAX_STEPS", 1)
    with pytest.raises(NoAnswerError, match="did not converge"):
        near_corr(random_entries(20))


def test_a_zero_on_the_diagonal_becomes_one_with_a_note():
    result = near_corr(HIGHAM - np.diag([0, 1, 0]))
    assert result.matrix.values[0] == pytest.approx([1, 0.7607, 0.1573], abs=5e-5)
    assert result.changes.values[1, 1] == 1
    assert "row 2, column 2 was 0" in result.notes[0]


@pytest.mark.parametrize("matrix", [[[4, 3], [3, 9]], [[0.04, 0.01], [0.01, 0.09]]])
def test_covariances_are_refused(matrix):
    with pytest.raises(InputError, match="covariances"):
        near_corr(matrix)


def test_absurd_entries_are_refused():
    with pytest.raises(NoAnswerError, match="row 1, column 2"):
        near_corr([[1, 1e300], [1e300, 1]])


@pytest.mark.parametrize(
    ("entries", "floor", "cause"),
    [
        ({(0, 1): 1.2}, 0, "rows 1, 2: .* -0.2,"),
        ({(0, 1): 0.95}, 0.1, "rows 1, 2: .* lower floor"),
        (dict.fromkeys([(1, 2), (1, 4), (2, 4)], -0.6), 0, "rows 2, 3, 5: .* -0.2,"),
        (ring(1.51), 0, r"among rows 1, 2, 3, 4\."),
        ({(0, 1): 1, (2, 3): 1, (1, 2): 0.5, (0, 3): 0.2}, 0, r"among rows 1, 2, 3, 4\."),
    ],
)
@pytest.mark.parametrize("size", [5, 300])
def test_impossible_fixed_entries_are_refused_with_the_cause(size, entries, floor, cause):
    matrix, fixed = with_fixed(size, entries)
    with pytest.raises(NoAnswerError, match=f"No valid matrix.*{cause}"):
        near_corr(matrix, fixed=fixed, floor=floor)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_fixed_perfect_correlation_averages_the_two_rows(sign):
    matrix, fixed = with_fixed(3, {(0, 1): sign})
    mean = (matrix[0, 2] + sign * matrix[1, 2]) / 2
    assert checked(matrix, fixed=fixed)[2, :2] == pytest.approx([mean, sign * mean], abs=1e-10)


def test_a_singular_fixed_block_centres_the_other_column():
    matrix, fixed = with_fixed(4, dict.fromkeys([(0, 1), (0, 2), (1, 2)], -0.5))
    matrix[3, :3] = matrix[:3, 3] = 0.1, 0.2, 0.6
    assert checked(matrix, fixed=fixed)[3, :3] == pytest.approx([-0.2, -0.1, 0.3], abs=1e-10)


def test_a_ring_that_only_just_closes_lies_in_a_plane():
    matrix, fixed = with_fixed(8, ring(1.5))
    values = checked(matrix, fixed=fixed)
    assert [values[0, 2], values[1, 3]] == pytest.approx([np.cos(1)] * 2, abs=1e-7)


def test_fixed_is_matched_by_name():
    matrix = pd.DataFrame(HIGHAM, index=[*"abc"], columns=[*"abc"])
    fixed = pd.DataFrame([[0, 1, 0], [0, 0, 0], [0, 0, 0]], index=[*"cab"], columns=[*"cab"])
    assert near_corr(matrix, fixed=fixed).matrix.values[0] == pytest.approx([1, 0.5**0.5, 0])
    with pytest.raises(InputError, match='"b", which fixed lacks'):
        near_corr(matrix, fixed=fixed.rename(index={"b": "z"}, columns={"b": "z"}))
    with pytest.raises(InputError, match="Put 1 where"):
        near_corr(matrix, fixed=fixed / 2)
