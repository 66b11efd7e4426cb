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


# Kousky and Cooke's figure 3. The elliptical's printed 0.40 is corrected by their equation 3.
@pytest.mark.parametrize(("family", "published"), [("normal", 0.31), ("elliptical", 0.29)])
def test_the_published_correlations_of_sums_of_40(family, published):
    values = latent_sim(12_000, 80, 0.01, family=family).sample.values
    sums = values.reshape(-1, 2, 40).sum(axis=2)
    assert np.corrcoef(sums.T)[0, 1] == pytest.approx(published, abs=0.03)


def test_a_micro_correlation_under_gumbel_by_simulation():
    result = latent_sim(20_000, 50, 0.01)
    between = np.corrcoef(result.sample.values.T)[np.triu_indices(50, 1)].mean()
    assert between == pytest.approx(result.rank_correlation, abs=0.0015)


def test_sample_means_of_a_pareto_fall_short_as_in_the_papers_table_1():
    means = latent_sim(100_000, 9, 0, marginal="pareto(1.1)").sample.values.mean(axis=0)
    assert 5.42 < np.median(means) < 8


def test_l1_risks_are_pareto_and_correlate_by_rho():
    values = latent_sim(40_000, 6, 0.1, family="l1").sample.values
    assert stats.kstest(values[:, 0], stats.lomax(10, scale=10).cdf).pvalue > 0.01
    assert np.corrcoef(values.T)[np.triu_indices(6, 1)].mean() == pytest.approx(0.1, abs=0.01)


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="rho"):
        latent_sim(5, 5, -0.1)
    with pytest.raises(LimitError, match="cells"):
        latent_sim(10_000, 10_000, 0.1)
