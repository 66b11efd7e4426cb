from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from xladdin import corr_pairs
from xladdin.errors import InputError, LimitError, NoAnswerError

METHODS = ["pearson", "spearman", "kendall"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rows", [30, 300])
def test_ties_with_blanks_match_pandas_on_complete_rows(method, rows):
    values = np.random.default_rng(0).poisson(2, size=(rows, 4)).cumsum(axis=1)
    frame = pd.DataFrame(values, columns=list("abcd"), dtype=float)
    frame.iloc[2, 0] = frame.iloc[7, 3] = np.nan
    result = corr_pairs(frame, method=method, resamples=99)
    pd.testing.assert_frame_equal(result.matrix.to_frame(), frame.dropna().corr(method), rtol=1e-12)
    assert (result.n, result.dropped) == (rows - 2, 2)


@pytest.mark.parametrize("method", METHODS)
def test_the_matrix_is_exactly_symmetric_with_a_unit_diagonal(method):
    x, y, z = np.random.default_rng(1).lognormal(size=(3, 101))
    matrix = corr_pairs(np.c_[x, y * 1e300, z * 1e-300, x, -x, 3 * x + 1], method=method).matrix
    assert (matrix.values == matrix.values.T).all()
    assert (matrix.values.diagonal() == 1).all()
    assert abs(matrix.values).max() == matrix.values[0, 3] == -matrix.values[0, 4] == 1
    assert matrix.rows is matrix.columns is None


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("offset", [0, 1e6])
def test_p_values_match_every_pairing_though_rounding_parts_ties(method, offset):
    columns = [1, 2, 3, 4], [1, 1, 2, 3], [2, 1, 4, 4]

    def size(x, y):
        return abs(pd.Series(x).corr(pd.Series(y), method))

    x, ys, zs = columns[0], list(permutations(columns[1])), list(permutations(columns[2]))
    xy, xz = [size(x, y) for y in ys], [size(x, z) for z in zs]
    yz = {pair: size(*pair) for pair in product(set(ys), set(zs))}
    every = np.array([(xy[i], xz[j], yz[ys[i], zs[j]]) for i, j in np.ndindex(24, 24)])
    result = corr_pairs(np.transpose(columns) / 10 + offset, method=method, resamples=30_000)
    upper, observed = np.triu_indices(3, 1), every[0] - 1e-9
    largest = every.max(axis=1, keepdims=True)
    assert result.p_values.values[upper] == pytest.approx((every >= observed).mean(0), abs=0.012)
    assert result.adjusted.values[upper] == pytest.approx((largest >= observed).mean(0), abs=0.012)


def test_kendall_on_long_columns_is_tested_as_scipy_does():
    frame = pd.DataFrame(np.random.default_rng(2).normal(size=(150, 3)))
    expected = frame.corr(lambda x, y: stats.kendalltau(x, y)[1]).to_numpy()
    found = corr_pairs(frame, method="kendall", resamples=3_999).p_values.values
    upper = np.triu_indices(3, 1)
    assert found[upper] == pytest.approx(expected[upper], abs=0.025)


def test_one_real_pair_among_many_stands_out():
    frame = pd.DataFrame(np.random.default_rng(3).normal(size=(37, 20))).add_prefix("line ")
    frame["line 9"] -= 3 * frame["line 4"]
    result = corr_pairs(frame, resamples=999)
    pairs = result.pairs
    assert (pairs["first"][0], pairs["second"][0], len(pairs)) == ("line 4", "line 9", 190)
    assert result.significant == 1
    assert (pairs["adjusted"] >= pairs["p_value"]).all()
    assert (np.diff(pairs["adjusted"]) >= 0).all()
    assert "not as one of 190 pairs" in result.notes[0]


@pytest.mark.parametrize("method", ["pearson", "spearman"])
def test_family_wise_error_rate_on_skewed_data(method):
    samples = enumerate(np.random.default_rng(4).lognormal(0, 1.5, size=(1_000, 20, 6)))
    found = [corr_pairs(it, method=method, resamples=39, seed=s).significant for s, it in samples]
    assert 0.03 < np.count_nonzero(found) / len(found) < 0.07


def test_a_small_spread_on_a_large_offset_keeps_its_correlation():
    data = np.array([[1, 2], [2, 1], [3, 4], [4, 3], [5, 5]]) + 1e15
    assert corr_pairs(data).matrix.values[0, 1] == pytest.approx(0.8, abs=1e-13)


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ([7, 7, 7, 7], 'column "b" is constant at 7'),
        ([0.3, 0.1 + 0.2, 0.3, 0.3], 'column "b" is constant at 0.3'),
        ([1, 1, None, 1], "on the complete rows"),
        ([None, None, None, 1], 'Column "b" has 3 blanks'),
    ],
)
def test_a_column_with_no_correlation_is_named(second, cause):
    with pytest.raises(NoAnswerError, match=cause):
        corr_pairs(pd.DataFrame({"a": [1, 2, 3, 4], "b": second}))


def test_one_column_is_refused():
    with pytest.raises(InputError, match="1 column"):
        corr_pairs([[1], [2], [3]])


def test_past_the_work_limit_the_matrix_still_answers():
    result = corr_pairs(np.random.default_rng(5).normal(size=(1_000, 200)))
    assert result.matrix.values.shape == (200, 200)
    assert "Lower resamples" in result.notes[0]
    with pytest.raises(LimitError):
        _ = result.adjusted
