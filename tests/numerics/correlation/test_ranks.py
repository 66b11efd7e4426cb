import numpy as np
import pandas as pd
import pytest
from scipy import stats

from xladdin import rank_corr
from xladdin.errors import NoAnswerError


def test_ties_with_blanks_are_ranked_after_the_blanks_go():
    x, y = np.random.default_rng(0).poisson(2, size=(2, 80)).astype(float)
    y += x
    x[:7], y[5:12] = np.nan, np.nan
    result = rank_corr(pd.Series(x), y.tolist())
    assert (result.n, result.dropped) == (68, 12)
    assert result.spearman == pytest.approx(stats.spearmanr(x[12:], y[12:])[0], abs=1e-13)
    assert result.kendall == pytest.approx(stats.kendalltau(x[12:], y[12:])[0], abs=1e-13)
    assert result.pearson == pytest.approx(stats.pearsonr(x[12:], y[12:])[0], abs=1e-13)
    assert result.notes == ("Dropped 12 pairs with a blank.",)


def test_a_cubic_is_perfect_by_rank_alone():
    x = np.linspace(-1, 1, 2001)
    result = rank_corr(x, x**3)
    assert result.spearman == result.kendall == 1
    assert result.pearson == pytest.approx(21**0.5 / 5, abs=1e-6)


@pytest.mark.parametrize("y", [[5, 5, 5, 5], [0.3, 0.1 + 0.2, 0.3, 0.3], [1, 1, 1, None]])
def test_a_column_that_is_constant_but_for_rounding_has_no_ranks(y):
    with pytest.raises(NoAnswerError, match="y is constant"):
        rank_corr([1, 2, 3, 4], y)


def test_two_points_get_a_warning():
    assert "means nothing" in rank_corr([1, 2], [4, 3]).notes[0]
