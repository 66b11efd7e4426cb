import numpy as np
import pandas as pd
import pytest
from scipy import stats

from support import ROOT, column
from xladdin import cat_layer
from xladdin.errors import InputError, LimitError, NoAnswerError, NotAvailableError
from xladdin_udfs import CATLAYER

# Mean 2 and variance 4.4.
COUNTS = [0, 0, 1, 5, 4, 2]


def gamma_stop_loss(law, shape, scale, deductible):
    n = np.arange(1, 300)
    above, weighted = (stats.gamma.sf(deductible, n * shape + k, scale=scale) for k in (0, 1))
    return law.pmf(n) @ (n * shape * scale * weighted - deductible * above)


def panjer(mean, severity):
    """The compound Poisson probabilities of 0, 1, 2, … from those of one event."""
    total, weighted = np.zeros(len(severity)), np.arange(len(severity)) * severity
    total[0] = np.exp(mean * (severity[0] - 1))
    for k in range(1, len(total)):
        total[k] = mean / k * weighted[1 : k + 1] @ total[:k][::-1]
    return total


@pytest.mark.parametrize(("deductible", "limit"), [(30, None), (30, 20), (0, 5), (80, 1e12)])
def test_one_year_agrees_with_the_compound_gamma(deductible, limit):
    result = cat_layer(COUNTS, "gamma(2, 5)", deductible, limit=limit)
    laws = stats.poisson(2), stats.nbinom(2 / 1.2, 1 / 2.2)
    for cost, law in zip((result.poisson_cost, result.clustered_cost), laws, strict=True):
        low, high = (gamma_stop_loss(law, 2, 5, deductible + it) for it in (0, limit or 1e9))
        assert cost == pytest.approx(low - high, abs=4 * result.cost_se)


def test_three_years_of_data_agree_with_panjer():
    data = [1, 1, 4, 20]
    total = panjer(6, np.bincount(data, minlength=400) / 4)
    result = cat_layer(COUNTS, data, 40, limit=30, years=3)
    expected = total @ np.clip(np.arange(400) - 40, 0, 30)
    assert result.poisson_cost == pytest.approx(expected, abs=4 * result.cost_se)
    assert result.poisson_attach == pytest.approx(total[41:].sum(), abs=4 * result.attach_se)
    curve = result.exceedance
    above = 1 - total.cumsum()[curve["loss"].astype(int)]
    np.testing.assert_allclose(curve["poisson"], above, atol=0.006)


def test_two_years_have_the_variance_of_correlated_counts():
    # With events of 1, E[N²] / 2 is the area under the cost as the deductible rises.
    costs = [cat_layer(COUNTS, [1], it, years=2, sims=20_000).clustered_cost for it in range(45)]
    variance = 2 * (sum(costs) - costs[0] / 2) - 4**2
    assert variance == pytest.approx(2 * 4.4 * (1 + pd.Series(COUNTS).autocorr()), rel=0.06)


@pytest.mark.parametrize(("shape", "limit"), [(1.1, None), (1.5, None), (0.7, 100)])
def test_the_error_is_honest_without_a_variance(shape, limit):
    step = 0.05
    amounts = np.arange(2_401) * step
    total = panjer(2, np.diff(stats.lomax.cdf(amounts + step / 2, shape, scale=10), prepend=0))
    low, high = (top - total @ np.maximum(top - amounts, 0) for top in (20, 120))
    expected = high - low if limit else 2 * 10 / (shape - 1) - low
    results = [
        cat_layer([2, 2, 2], f"pareto({shape}, 10)", 20, limit=limit, sims=1_000, seed=seed)
        for seed in range(100)
    ]
    scores = np.array([(it.poisson_cost - expected) / it.cost_se for it in results])
    assert np.mean(abs(scores) < 2) >= 0.9
    assert 0.75 < scores.std() < 1.25


def test_shared_draws_steady_the_ratio():
    results = [
        cat_layer(COUNTS, "lognormal(2, 1)", 100, years=3, sims=2_000, seed=seed)
        for seed in range(60)
    ]
    observed = np.std([it.ratio for it in results])
    first = results[0]
    assert observed == pytest.approx(np.mean([it.ratio_se for it in results]), rel=0.3)
    assert observed / first.ratio < first.cost_se / first.clustered_cost


def test_no_mean_and_no_limit_has_no_cost_but_a_chance():
    arguments = column(COUNTS), "pareto(0.9, 10)", 50
    assert str(CATLAYER(*arguments, "poisson_cost")) == "#NUM!"
    assert 0 < CATLAYER(*arguments, "poisson_attach") < 1
    assert "Give a limit" in CATLAYER(*arguments, "notes")


def test_a_deductible_of_zero_is_a_real_zero():
    summary = dict(CATLAYER(column(COUNTS), "lognormal(0, 2)", 0))
    assert summary["clustered_cost"] == pytest.approx(2 * np.exp(2))
    assert summary["poisson_attach"] == pytest.approx(1 - np.exp(-2), abs=0.005)


def test_australian_storms_have_a_trend_and_no_memory():
    counts = pd.read_csv(ROOT / "xladdin/datasets/au_cat_counts.csv", index_col=0)
    storms = counts.Storm.reindex(range(1967, 2004), fill_value=0)
    kept, removed = (
        cat_layer(storms, "lognormal(4, 1)", 1_000, years=3, trend=it) for it in ("keep", "remove")
    )
    assert kept.autocorrelation == pytest.approx(storms.autocorr())
    assert "has a trend" in kept.notes[0]
    assert abs(removed.autocorrelation) < 0.05
    assert removed.ratio < 1.1 < 2 < kept.ratio
    assert removed.poisson_cost > kept.clustered_cost


def test_steady_counts_cost_less_than_poisson():
    result = cat_layer([2, 2, 2, 2], [10], 15)
    assert result.clustered_cost == pytest.approx(5)
    assert result.ratio < 1
    assert "less than Poisson" in " ".join(result.notes)


@pytest.mark.parametrize("label", ["ratio", "cost_se"])
def test_a_cover_that_is_never_reached_claims_no_precision(label):
    with pytest.raises(NotAvailableError, match="Too few"):
        getattr(cat_layer(COUNTS, "exponential(1)", 100, sims=1_000), label)


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_units_do_not_matter(unit):
    plain, scaled = (
        cat_layer(COUNTS, f"exponential({it})", 3 * it, limit=2 * it, sims=2_000)
        for it in (1, unit)
    )
    assert scaled.ratio == pytest.approx(plain.ratio)
    assert scaled.cost_se / unit == pytest.approx(plain.cost_se)


@pytest.mark.parametrize(
    ("counts", "severity", "options", "error", "cause"),
    [
        ([1, 2.5, 3], [1], {}, InputError, "position 2"),
        ([0, 0, 0], [1], {}, NoAnswerError, "no event"),
        ([0, 0, 3], [1], {"trend": "remove"}, NoAnswerError, "no trend fits"),
        (COUNTS, "normal(1, 1)", {}, InputError, "negative"),
        ([9e4] * 3, [1], {"sims": 10**6}, LimitError, "Lower sims"),
    ],
)
def test_refusals(counts, severity, options, error, cause):
    with pytest.raises(error, match=cause):
        _ = cat_layer(counts, severity, 1, **options).poisson_cost


def test_a_layer_whose_top_overflows_is_refused():
    with pytest.raises(NoAnswerError, match="larger units"):
        cat_layer(COUNTS, "pareto(0.5)", 1e308, limit=1e308)
