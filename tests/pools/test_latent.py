import numpy as np
import pytest
from scipy import stats

from xladdin import latent_sim
from xladdin.errors import InputError, LimitError

COPULAS = ("gumbel", "normal", "elliptical")


@pytest.mark.parametrize("family", [*COPULAS, "l1"])
@pytest.mark.parametrize("rho", [0, 0.01, 0.3, 0.95, 1])
def test_rank_correlations_by_simulation(family, rho):
    result = latent_sim(20_000, 6, rho, family=family, marginal="uniform(0, 1)")
    values = result.sample.values
    ranks = stats.spearmanr(np.hstack([result.latent.values, values])).statistic
    assert ranks[0, 1:].mean() == pytest.approx(result.latent_correlation, abs=0.012)
    between = ranks[1:, 1:][np.triu_indices(6, 1)].mean()
    assert between == pytest.approx(result.rank_correlation, abs=0.012)
    assert stats.kstest(values[:, 0], "uniform").pvalue > 1e-3
    if family in COPULAS:
        assert result.latent_correlation == pytest.approx(rho**0.5, abs=1e-6)


@pytest.mark.parametrize("family", COPULAS)
def test_a_rho_of_one_gives_copies(family):
    values = latent_sim(50, 3, 1, family=family, marginal="pareto(1.1)").sample.values
    assert (values == values[:, :1]).all()


@pytest.mark.parametrize(
    ("family", "size", "published"),
    # Kousky and Cooke's figures 2 and 3; the elliptical's 0.40 is corrected by their equation 3.
    [("gumbel", 1, 0.02), ("gumbel", 10, 0.14), ("normal", 40, 0.31), ("elliptical", 40, 0.29)],
)
def test_the_published_correlations_of_sums(family, size, published):
    values = latent_sim(12_000, 2 * size, 0.01, family=family).sample.values
    sums = values.reshape(-1, 2, size).sum(axis=2)
    assert np.corrcoef(sums.T)[0, 1] == pytest.approx(published, abs=0.035)


def test_l1_risks_are_pareto_and_correlate_by_rho():
    values = latent_sim(40_000, 6, 0.1, family="l1").sample.values
    assert stats.kstest(values[:, 0], stats.lomax(10, scale=10).cdf).pvalue > 0.01
    assert np.corrcoef(values.T)[np.triu_indices(6, 1)].mean() == pytest.approx(0.1, abs=0.01)


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="rho"):
        latent_sim(5, 5, -0.1)
    with pytest.raises(LimitError, match="cells"):
        latent_sim(10_000, 10_000, 0.1)
