from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from xladdin.correlation.coefficients import average_ranks, order_codes, pearson, skewness
from xladdin.correlation.methods import METHODS
from xladdin.correlation.resampling import correlation_histogram, resampled_p, shuffles

PEERS = {"pearson": stats.pearsonr, "spearman": stats.spearmanr, "kendall": stats.kendalltau}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [2, 3, 31, 32, 33, 64, 65, 257, 1000, 70_001])
@pytest.mark.parametrize("decimals", [0, 12])
def test_coefficients_match_scipy(method, n, decimals):
    x, noise = np.random.default_rng(n).normal(scale=3, size=(2, n)).round(decimals)
    x[:2], noise[:2] = (0, 1), (0, 1)
    expected = PEERS[method](x, x + noise).statistic
    assert METHODS[method].coefficient(x, x + noise) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [5, 70])
def test_batches_match_scipy_and_constant_rows_have_no_value(method, n):
    rng = np.random.default_rng(1)
    x, y = rng.integers(3, size=(2, 40, n))
    x[0], y[1] = 2, 0
    expected = [
        PEERS[method](a, b).statistic if np.ptp(a) and np.ptp(b) else np.nan
        for a, b in zip(x, y, strict=True)
    ]
    kind = float if method == "pearson" else np.int64
    found = METHODS[method].correlate(x.astype(kind), y.astype(kind))
    np.testing.assert_allclose(found, expected, atol=1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_attainable_range_is_that_of_every_pairing(method, seed):
    x, y = np.random.default_rng(seed).integers(4, size=(2, 7)) ** 2.0
    chosen = METHODS[method]
    every = chosen.correlate(chosen.encode(x), np.array(list(permutations(chosen.encode(y)))))
    assert chosen.attainable(x, y) == pytest.approx((every.min(), every.max()))


@pytest.mark.parametrize(("scale", "offset"), [(1e-300, 0), (3e307, 0), (5e-324, 0), (1, 1e15)])
def test_pearson_ignores_scale_and_offset(scale, offset):
    x, y = np.array([[1.0, 2, 3, 4, 5], [2, 1, 4, 3, 5]]) * scale + offset
    assert pearson(x, y) == pytest.approx(0.8, abs=1e-14)


def test_ranks_and_skewness_match_scipy():
    x = np.random.default_rng(0).poisson(2, 50).astype(float)
    np.testing.assert_array_equal(average_ranks(x), stats.rankdata(x))
    np.testing.assert_array_equal(order_codes(x), stats.rankdata(x, "dense") - 1)
    assert skewness(x) == pytest.approx(stats.skew(x))


def test_successive_shuffles_are_uniform_and_independent():
    rows = np.concatenate(list(shuffles(np.arange(3), np.random.default_rng(0), 72_000)))
    counts = Counter(map(tuple, rows.reshape(-1, 6).tolist()))
    assert len(counts) == 36
    assert stats.chisquare(list(counts.values())).pvalue > 0.01


@pytest.mark.parametrize(("alternative", "b"), [("two-sided", 3), ("greater", 2), ("less", 3)])
def test_p_counts_the_data_and_ties_within_rounding(alternative, b):
    assert resampled_p(np.array([-0.5, 0.0, 0.3, 0.9]), 0.1 + 0.2, alternative) == (b + 1) / 5


def test_histogram_keeps_both_ends():
    table = correlation_histogram(np.array([-1.0, 0.01, 1.0, 1.0]))
    filled = table["count"] > 0
    assert table["correlation"][filled].tolist() == [-0.975, 0.025, 0.975]
    assert table["share"][filled].tolist() == [0.25, 0.25, 0.5]
