import numpy as np
import pytest
from scipy import stats

from xladdin import copula_corr, max_corr
from xladdin.errors import NoAnswerError


@pytest.mark.parametrize("rho", [-1, -0.9, 0, 0.3, 0.9999, 1])
@pytest.mark.parametrize("sigma", [0.5, 2, 4])
def test_lognormals_match_their_closed_form(rho, sigma):
    expected = np.expm1(rho * sigma) / np.sqrt(np.expm1(1) * np.expm1(sigma**2))
    found = copula_corr("lognormal(0, 1)", f"lognormal(0, {sigma})", rho).pearson
    assert found == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("other", ["t(2.5)", "pareto(2.3)", "poisson(0.1)", "poisson(5000)"])
def test_against_a_normal_the_correlation_is_linear_in_rho(other):
    expected = 0.6 * max_corr("normal(0, 1)", other).max
    assert copula_corr("normal(0, 1)", other, 0.6).pearson == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize("rho", [-0.99999, -0.4, 0.8, 0.999])
def test_two_coins_follow_sheppards_formula_in_every_measure(rho):
    result = copula_corr("binomial(1, 0.5)", [0, 1], rho)
    found = result.pearson, result.spearman, result.kendall
    assert found == pytest.approx([2 / np.pi * np.arcsin(rho)] * 3, abs=1e-6)


@pytest.mark.parametrize("rho", [0.5, 0.95, 1])
def test_data_without_ties_come_close_to_the_continuous_formulas(rho):
    result = copula_corr(stats.norm.ppf(np.arange(0.5, 20_000) / 20_000), "normal(0, 1)", rho)
    assert result.spearman == pytest.approx(6 / np.pi * np.arcsin(rho / 2), abs=1e-5)
    assert result.kendall == pytest.approx(2 / np.pi * np.arcsin(rho), abs=2e-4)


def test_required_inverts_the_closed_form_or_gives_the_range():
    expected = np.log1p(0.5 * np.expm1(1))
    assert copula_corr(*["lognormal(0, 1)"] * 2, 0.5).required == pytest.approx(expected, abs=1e-7)
    with pytest.raises(NoAnswerError, match=r"from -0\.367879"):
        _ = copula_corr(*["lognormal(0, 1)"] * 2, -0.5).required


def test_rank_measures_survive_an_infinite_variance():
    result = copula_corr("t(2)", "pareto(1)", 0.5)
    assert result.kendall == pytest.approx(1 / 3)
    with pytest.raises(NoAnswerError, match="no finite variance"):
        _ = result.pearson
