import numpy as np
import pytest
from scipy import stats

from xladdin import iman_conover
from xladdin.errors import InputError, NoAnswerError

TARGET = np.array([[1, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 1]])


def skewed(n):
    return np.random.default_rng(n).lognormal(size=(n, 3))


@pytest.mark.parametrize(
    ("data", "target", "within"),
    [
        (skewed(20), TARGET, 0.01),
        (skewed(2000), TARGET, 2e-4),
        (skewed(2000) * 1e300, np.eye(3) * 1.5 - 0.5, 2e-3),
        (skewed(300), np.array([[1, 1, -1], [1, 1, -1], [-1, -1, 1]]), 1e-12),
        (skewed(300), np.array([[1, 1, 0.3], [1, 1, 0.3], [0.3, 0.3, 1]]), 1e-3),
        (np.floor(skewed(2000)), TARGET, 2e-3),
    ],
)
def test_spearman_is_reached_with_the_same_values(data, target, within):
    result = iman_conover(data, target)
    assert (np.sort(result.sample.values, axis=0) == np.sort(data, axis=0)).all()
    error = abs(stats.spearmanr(result.sample.values).statistic - target).max()
    assert result.largest_error == pytest.approx(error, abs=1e-12)
    assert error < within


def test_a_target_that_ties_forbid_is_reported_as_missed():
    data = np.repeat([[0, 0], [1, 1]], [90, 10], axis=0)
    result = iman_conover(data, -0.8)
    assert result.largest_error == pytest.approx(0.8 - 1 / 9)
    assert "allow only -0.111 to 1" in result.notes[0]


def test_more_columns_than_rows_still_give_an_honest_error():
    result = iman_conover(skewed(8).T, 0.2)
    found = stats.spearmanr(result.sample.values).statistic[np.triu_indices(8, 1)]
    assert result.largest_error == pytest.approx(abs(found - 0.2).max())


def test_blanks_constants_and_invalid_matrices_are_refused():
    with pytest.raises(InputError, match="row 2, column 1"):
        iman_conover([[1, 2], [None, 3], [4, 5]], 0.5)
    with pytest.raises(NoAnswerError, match="constant"):
        iman_conover([[1, 2], [1, 3], [1, 5]], 0.5)
    with pytest.raises(NoAnswerError, match="eigenvalue"):
        iman_conover(skewed(20), -0.9)
