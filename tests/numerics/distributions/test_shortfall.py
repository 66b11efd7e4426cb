import numpy as np
import pytest
from scipy import integrate, stats

from xladdin.distributions import as_distribution

LEVELS = [0.01, 0.5, 0.9, 0.995]
CONTINUOUS = {
    "normal(3, 2)": stats.norm(3, 2),
    "lognormal(0, 1.5)": stats.lognorm(1.5),
    "gamma(0.4, 3)": stats.gamma(0.4, scale=3),
    "exponential(2)": stats.expon(scale=2),
    "weibull(0.6, 2)": stats.weibull_min(0.6, scale=2),
    "t(2.5)": stats.t(2.5),
    "pareto(2.5, 4)": stats.lomax(2.5, scale=4),
    "gpd(-0.4, 2)": stats.genpareto(-0.4, scale=2),
    "beta(2, 5)": stats.beta(2, 5),
    "uniform(-1, 4)": stats.uniform(-1, 5),
}
COUNTS = {
    "poisson(0.05)": stats.poisson(0.05),
    "poisson(30)": stats.poisson(30),
    "negbin(4, 20)": stats.nbinom(1, 0.2),
    "negbin(4, 5)": stats.nbinom(16, 0.8),
    "binomial(1, 0.3)": stats.binom(1, 0.3),
    "binomial(12, 0.7)": stats.binom(12, 0.7),
}


@pytest.mark.parametrize("text", CONTINUOUS)
def test_continuous_laws_match_quadrature(text):
    peer = CONTINUOUS[text]
    expected = [integrate.quad(peer.isf, 0, 1 - p)[0] / (1 - p) for p in LEVELS[::3]]
    assert as_distribution("x", text).expected_shortfall(LEVELS[::3]) == pytest.approx(expected)


@pytest.mark.parametrize("text", COUNTS)
def test_counts_split_the_atom_at_the_quantile(text):
    counts = np.arange(400)
    below = COUNTS[text].cdf(counts)
    expected = [counts @ np.diff(np.maximum(below, p), prepend=p) / (1 - p) for p in LEVELS]
    assert as_distribution("x", text).expected_shortfall(LEVELS) == pytest.approx(expected)


@pytest.mark.parametrize("unit", [1e-300, 1, 1e307])
def test_a_sample_splits_the_value_at_the_quantile(unit):
    found = as_distribution("x", np.arange(1, 11) * unit).expected_shortfall(
        [0, 0.7, 0.75, 0.99, 1]
    )
    assert found / unit == pytest.approx([5.5, 9, (10 + 9 + 8 / 2) / 2.5, 10, 10])


@pytest.mark.parametrize("text", ["pareto(1)", "pareto(0.9)", "gpd(1, 1)", "t(1)"])
def test_there_is_none_without_a_mean(text):
    assert as_distribution("x", text).expected_shortfall(0.9) == np.inf
