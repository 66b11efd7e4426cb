from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, special, stats

from xladdin.copulas.tail_dependence import tail_dep
from xladdin.datasets import au_cat_costs
from xladdin.errors import InputError, LimitError, NotAvailableError

MARGINS = {
    "skewed": lambda z: np.exp(1.5 * z),
    "discrete": lambda z: np.digitize(z, [-0.34, 0.63, 1.4, 2.08]),
    "mostly zero": lambda z: np.where(z > 0.84, np.exp(2 * z), 0),
}


def normal_pair(rng, rho, n):
    z, noise = rng.normal(size=(2, n))
    return z, rho * z + (1 - rho**2) ** 0.5 * noise


def orthant_excess(s, t, rho):
    """P(Z1 < s, Z2 < t) less its value under independence, by Plackett's integral."""

    def density(angle):
        return np.exp(-(s * s + t * t - 2 * s * t * np.sin(angle)) / (2 * np.cos(angle) ** 2))

    return integrate.quad_vec(density, 0, np.arcsin(rho))[0] / (2 * np.pi)


def spearman_after_ties(x, y, rho):
    ranks = [np.sort(stats.rankdata(it)) for it in (x, y)]
    a, b = (np.diff(np.unique(it)) / it.std() for it in ranks)
    s, t = (special.ndtri((np.flatnonzero(np.diff(it)) + 1) / len(it)) for it in ranks)
    return a @ orthant_excess(s[:, None], t, rho) @ b


def test_priest_cyclone_and_storm_are_too_few_to_tell():
    costs = au_cat_costs().to_frame().reindex(range(1985, 2004), fill_value=0)
    result = tail_dep(costs["Storm"], costs["Cyclone"])
    assert result.upper == 0.5
    assert result.upper_p > 0.2
    assert any("upper is 2 of 4" in note for note in result.notes)


@pytest.mark.parametrize(("rho", "expected"), [(0, 0.25), (0.34, 0.40)])
def test_priests_coefficient_of_a_quarter_is_what_independence_gives(rho, expected):
    result = tail_dep(*normal_pair(np.random.default_rng(0), rho, 40_000), sims=19)
    assert result.upper_normal == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("tail", [0.1, 0.9, 1 - 0.9, 0.3, 0.7, 0.1 + 0.2, 0.25, 0.5, 1 / 3])
@pytest.mark.parametrize("n", [19, 29, 59, 99])
def test_thresholds_agree_with_exact_fractions(tail, n):
    x, y = np.round(normal_pair(np.random.default_rng(n), 0.6, n), 2)
    q = Fraction(min(tail, 1 - tail)).limit_denominator(100)
    u, v = (np.array([Fraction(r) / (n + 1) for r in stats.rankdata(it)]) for it in (x, y))
    result = tail_dep(x, y, tail=tail)
    assert result.upper == np.mean(u[v > 1 - q] > 1 - q)
    assert result.lower == np.mean(u[v < q] < q)
    assert result.indicator_correlation == pytest.approx(np.corrcoef(u > 1 - q, v > 1 - q)[0, 1])
    np.testing.assert_allclose(result.ranks["v"], v.astype(float))


@pytest.mark.parametrize("name", ["x", "y"])
def test_a_tail_emptied_by_ties_leaves_the_other(name):
    columns = {"x": range(20), "y": range(20), name: [0] * 14 + [1, 2, 3, 4, 6, 5]}
    result = tail_dep(**columns)
    assert result.upper == 1
    assert 0 < result.upper_p <= 1
    for part in ("lower", "lower_p", "lower_normal", "lower_low", "lower_high"):
        with pytest.raises(NotAvailableError, match=f"lower tail of {name} empty: 14 of 20"):
            getattr(result, part)
    assert "Ties leave" in result.notes[0]


def test_a_tail_too_narrow_for_the_sample_says_so():
    with pytest.raises(NotAvailableError, match="holds none of 5 pairs"):
        _ = tail_dep(range(5), range(5), tail=0.1).upper


def test_rho_without_ties_is_the_sine_formula():
    x, y = normal_pair(np.random.default_rng(0), -0.5, 80)
    expected = 2 * np.sin(np.pi * stats.spearmanr(x, y).statistic / 6)
    assert tail_dep(x, y).rho == pytest.approx(expected)


@pytest.mark.parametrize("margin", ["discrete", "mostly zero"])
@pytest.mark.parametrize("rho", [-0.4, 0.1, 0.7, 0.99, 0.999, 0.9999])
def test_rho_reproduces_spearman_after_ties(margin, rho):
    x, y = map(MARGINS[margin], normal_pair(np.random.default_rng(2), rho, 400))
    found = spearman_after_ties(x, y, tail_dep(x, y).rho)
    assert found == pytest.approx(stats.spearmanr(x, y).statistic, abs=1e-7)


def test_rho_of_a_median_split_is_sheppards():
    x, y = [0] * 50 + [1] * 50, [0] * 40 + [1] * 10 + [0] * 10 + [1] * 40
    assert tail_dep(x, y).rho == pytest.approx(np.sin(np.pi * 0.6 / 2), abs=1e-9)


@pytest.mark.parametrize("sign", [1, -1])
def test_perfect_dependence_is_a_normal_copula_too(sign):
    x = np.arange(40) // 3
    result = tail_dep(x, sign * x)
    assert (result.rho, result.upper_p, result.lower_p) == (sign, 1, 1)
    assert result.upper_normal == result.upper == (sign == 1)
    assert "attainable limit" in result.notes[0]


def test_the_null_at_rho_zero_is_hypergeometric():
    # Ranks that rise and then fall symmetrically have a Spearman of 0.
    x = np.arange(80)
    result = tail_dep(x, abs(x - 39.5), sims=9_999)
    law = stats.hypergeom(80, 20, 20)
    assert result.rho == pytest.approx(0, abs=1e-12)
    assert result.upper_normal == pytest.approx(0.25, abs=0.003)
    assert (result.upper_low, result.upper_high) == tuple(law.ppf([0.05, 0.95]) / 20)
    assert result.upper_p == pytest.approx(law.sf(9), abs=0.002)


def test_curve_follows_the_bivariate_normal_and_agrees_with_the_labels():
    result = tail_dep(*normal_pair(np.random.default_rng(0), 0.5, 2000), sims=399)
    curve, q = result.curve, result.curve["tail"]
    exact = q + orthant_excess(special.ndtri(q), special.ndtri(q), result.rho) / q
    row = list(q).index(0.25)
    for side in ("upper", "lower"):
        np.testing.assert_allclose(curve[f"{side}_normal"], exact, atol=0.012)
        assert curve[side][row] == getattr(result, side)
        assert curve[f"{side}_normal"][row] == getattr(result, f"{side}_normal")


def test_a_shared_shock_shows_in_the_upper_tail_only():
    rng = np.random.default_rng(0)
    x, y = rng.exponential(size=(2, 2000)) / rng.gamma(1, size=2000)
    result = tail_dep(x, y, tail=0.1, sims=199)
    assert result.upper_p < 0.01 < 0.5 < result.lower_p


def test_a_full_column_gives_the_cheap_parts_and_refuses_the_rest():
    result = tail_dep(np.arange(1_048_576), np.arange(1_048_576))
    assert result.upper == 1
    with pytest.raises(LimitError, match="Lower sims"):
        _ = result.upper_p
    assert "Lower sims" in result.notes[0]


@pytest.mark.parametrize("option", [{"tail": 0}, {"tail": 1}, {"tail": 25}, {"sims": 1.5}])
def test_a_bad_option_is_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        tail_dep(range(9), range(9), **option)


@pytest.mark.parametrize("margin", MARGINS)
@pytest.mark.parametrize("rho", [0, 0.6])
def test_error_rate_on_normal_copula_data(margin, rho):
    rng, rejected = np.random.default_rng(0), []
    for seed, n in enumerate([20, 50, 200] * 80):
        x, y = map(MARGINS[margin], normal_pair(rng, rho, n))
        if np.ptp(x) and np.ptp(y):
            rejected.append(tail_dep(x, y, sims=39, seed=seed).upper_p <= 0.05)
    assert np.mean(rejected) <= 0.06
