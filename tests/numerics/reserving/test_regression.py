"""The lognormal models, against the loss development project's figures and statsmodels."""

import numpy as np
import pytest
import scipy
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.outliers_influence import variance_inflation_factor

from xladdin.datasets import raa, taylor_ashe
from xladdin.errors import InputError, NoAnswerError, NotAvailableError
from xladdin.reserving.regression import triangle_reg
from xladdin.reserving.regression.forecast import finney

approx = pytest.approx
PAID = np.diff(np.asarray(taylor_ashe()), prepend=0)
ORIGIN, AGE = np.indices(PAID.shape)
CALENDAR = ORIGIN + AGE
PAST = CALENDAR < 10
VOLUME = np.linspace(2, 3.8, 10)


def log_triangle(size, dev=-0.2, cal=0.08, origin=0.0, sigma=0.0, rng=None):
    row, age = np.indices((size, size))
    logs = 10 + dev * age + cal * (row + age) + origin * row
    if sigma:
        logs = logs + rng.normal(0, sigma, logs.shape)
    return np.where(row + age < size, logs, np.nan)


def regressors(*columns):
    return np.stack([np.ones(PAID.shape), *columns], axis=-1)


def levels(periods):
    return [periods == period for period in range(1, 10)]


DESIGNS = [
    ({}, regressors(AGE, CALENDAR)),
    ({"model": "levels"}, regressors(*levels(AGE), CALENDAR)),
    ({"model": "twoway"}, regressors(*levels(AGE), *levels(ORIGIN))),
    (
        {"dev_breaks": [3, 1], "cal_breaks": 6, "origin_breaks": [4]},
        regressors(
            *(np.minimum(AGE, 1), np.clip(AGE - 1, 0, 2), np.maximum(AGE - 3, 0)),
            *(np.minimum(CALENDAR, 6), np.maximum(CALENDAR - 6, 0), ORIGIN >= 4),
        ),
    ),
]


def lognormal_moments(ols, future, scale):
    covariance = future @ ols.cov_params() @ future.T + ols.scale * np.eye(len(future))
    means = scale * np.exp(future @ ols.params + np.diag(covariance) / 2)
    return means, np.outer(means, means) * np.expm1(covariance)


@pytest.mark.parametrize(("options", "x"), DESIGNS)
def test_every_table_agrees_with_statsmodels(options, x):
    relative = (VOLUME / VOLUME[0])[ORIGIN]
    ols = OLS(np.log(PAID / relative)[PAST], x[PAST]).fit()
    fit = triangle_reg(taylor_ashe(), exposure=VOLUME, **options)
    columns = {"estimate": ols.params, "se": ols.bse, "t": ols.tvalues, "p": ols.pvalues}
    for name, expected in columns.items():
        assert fit.coefficients[name] == approx(expected, rel=1e-8)
    inflation = [variance_inflation_factor(x[PAST], i) for i in range(1, x.shape[-1])]
    assert fit.coefficients["vif"][1:] == approx(inflation)
    assert (fit.sigma**2, fit.r_squared) == approx((ols.scale, ols.rsquared))

    assert fit.residuals["fitted"] == approx(ols.fittedvalues)
    assert fit.residuals["residual"] == approx(ols.resid, abs=1e-10)
    leverage = ols.get_influence().hat_matrix_diag
    free = leverage < 1 - 1e-9
    standardized = ols.resid[free] / np.sqrt(ols.scale * (1 - leverage[free]))
    assert fit.residuals["standardized"][free] == approx(standardized)
    assert np.isnan(fit.residuals["standardized"][~free]).all()

    means, covariance = lognormal_moments(ols, x[~PAST], relative[~PAST])
    assert (fit.reserve, fit.reserve_se**2) == approx((means.sum(), covariance.sum()))
    assert fit.forecast.values[~PAST] == approx(means)
    assert fit.forecast.values[PAST] == approx(PAID[PAST])
    for table, amount, groups in (
        (fit.reserves, "reserve", ORIGIN[~PAST] == np.arange(10)[:, None]),
        (fit.cashflow, "payment", CALENDAR[~PAST] == np.arange(10, 19)[:, None]),
    ):
        assert table[amount] == approx(groups @ means)
        assert table["se"] ** 2 == approx(np.diag(groups @ covariance @ groups.T))


def test_the_variance_of_a_total_of_many_blocks():
    logs = log_triangle(50, sigma=0.3, rng=np.random.default_rng(0))
    origin, age = np.indices(logs.shape)
    x, past = np.stack([np.ones(logs.shape), age, origin + age], axis=-1), ~np.isnan(logs)
    _, covariance = lognormal_moments(OLS(logs[past], x[past]).fit(), x[~past], 1)
    assert triangle_reg(logs, basis="log").reserve_se ** 2 == approx(covariance.sum(), rel=1e-9)


def test_the_projects_three_trends_fit_as_two():
    fit = triangle_reg(log_triangle(10, origin=0.05), basis="log")
    assert (fit.dev_trend, fit.cal_trend) == approx((-0.25, 0.13), abs=1e-14)
    steps = fit.row_trend, fit.column_trend, fit.diagonal_trend, fit.antidiagonal_trend
    assert steps == approx((-0.12, 0.13, 0.01, 0.25), abs=1e-14)
    assert (fit.n, len(fit.design), list(fit.cashflow["period"])) == (55, 55, [*range(10, 19)])
    assert list(fit.design.columns) == ["calendar", "development", "log_amount"]
    collinearity = fit.regressor_correlation, fit.estimator_correlation, fit.vif
    assert collinearity == approx((0.5, -0.5, 4 / 3))


def test_the_projects_exposure_adjustment():
    paid = [[100_000, 80_000], [105_000, 86_000], [110_000, 90_000]]
    fit = triangle_reg(paid, exposure=[10_000, 11_000, 10_600], basis="incremental")
    adjusted = [100_000, 80_000, 95_455, 78_182, 103_774, 84_906]
    assert np.exp(fit.design["log_amount"]) == approx(adjusted, abs=0.5)


@pytest.mark.parametrize("errors", ["lognormal", "odp", "gamma"])
@pytest.mark.parametrize("size", [4, 10, 60])
def test_no_noise_gives_exact_trends_and_no_t_values(size, errors):
    fit = triangle_reg(np.cumsum(np.exp(log_triangle(size, cal=0)), axis=1), errors=errors)
    assert fit.dev_trend == approx(-0.2, abs=1e-11)
    assert (fit.cal_trend, fit.sigma, fit.cal_trend_se, fit.reserve_se) == (0, 0, 0, 0)
    assert np.isnan(fit.residuals["standardized"]).all()
    for label in ("cal_trend_t", "intercept_p"):
        with pytest.raises(NotAvailableError, match="exact"):
            getattr(fit, label)


def test_slight_noise_is_not_taken_for_none():
    logs = log_triangle(20, sigma=1e-10, rng=np.random.default_rng(0))
    assert triangle_reg(logs, basis="log").sigma == approx(1e-10, rel=0.2, abs=0)


def test_the_95_percent_intervals_cover_the_trends():
    rng, covered = np.random.default_rng(1), np.zeros(2)
    quantile = scipy.special.stdtrit(52, 0.975)
    for _ in range(2000):
        fit = triangle_reg(log_triangle(10, sigma=0.3, rng=rng), basis="log")
        misses = (fit.dev_trend + 0.2) / fit.dev_trend_se, (fit.cal_trend - 0.08) / fit.cal_trend_se
        covered += np.abs(misses) <= quantile
    assert covered / 2000 == approx([0.95, 0.95], abs=0.02)


def test_the_estimators_follow_their_formulas():
    x = DESIGNS[0][1]
    ols = OLS(np.log(PAID[PAST]), x[PAST]).fit()
    medians = np.exp(x[~PAST] @ ols.params)
    error = np.diag(x[~PAST] @ ols.cov_params() @ x[~PAST].T)
    unbiasing = scipy.special.hyp0f1(26, 26 * (ols.scale - error) / 2)
    factors = 1, np.exp(ols.scale / 2), unbiasing, np.exp((ols.scale + error) / 2)
    fit = triangle_reg(taylor_ashe())
    assert fit.estimators["reserve"] == approx([(medians * it).sum() for it in factors])
    assert "far apart" in fit.notes[0]


@pytest.mark.parametrize("share", [0.5, -1.0])
def test_finneys_function_is_unbiased(share):
    variances = scipy.stats.chi2.ppf((np.arange(20_000) + 0.5) / 20_000, 5) / 5
    assert finney(share * variances, 5).mean() == approx(np.exp(share), rel=1e-3)


def test_increments_without_a_logarithm_are_counted():
    fit = triangle_reg(raa())
    assert (fit.n, fit.dropped) == (54, 1)
    assert any("Dropped 1 increment" in note for note in fit.notes)


def test_a_shift_and_extra_ages_continue_the_trends():
    fit = triangle_reg(log_triangle(6), basis="log", future_shift=0.02, extra_ages=3)
    origin, age = np.indices((6, 9))
    ahead = np.maximum(origin + age - 5, 0)
    square = np.exp(10 - 0.2 * age + 0.08 * (origin + age) + 0.02 * ahead)
    assert fit.forecast.values == approx(square)
    assert fit.reserve == approx(square[ahead > 0].sum())
    assert list(fit.cashflow["period"]) == [*range(6, 14)]


@pytest.mark.parametrize(("periods", "inflation"), [(10, 0.03), (19, 0.08)])
def test_the_calendar_trend_is_what_exceeds_the_price_index(periods, inflation):
    index = 100 * np.exp(0.05 * np.arange(periods))
    fit = triangle_reg(log_triangle(10), basis="log", price_index=index)
    assert fit.cal_trend == approx(0.03)
    square = np.exp(10 - 0.2 * AGE + 0.08 * 9 + inflation * (CALENDAR - 9))
    assert fit.reserve == approx(square[~PAST].sum())


def test_trends_are_per_period_of_the_ages():
    origin, age = np.indices((4, 16))
    logs = 10 - 0.05 * age + 0.02 * (4 * origin + age)
    past = 4 * origin + age < 16
    fit = triangle_reg(np.where(past, logs, np.nan), basis="log")
    assert (fit.dev_trend, fit.cal_trend) == approx((-0.05, 0.02))
    assert fit.reserve == approx(np.exp(logs[~past]).sum())


def test_a_hole_is_estimated_but_not_reserved():
    logs = log_triangle(10)
    whole = triangle_reg(logs, basis="log")
    logs[2, 3] = np.nan
    fit = triangle_reg(logs, basis="log")
    assert fit.reserve == approx(whole.reserve)
    assert fit.forecast.values == approx(whole.forecast.values)
    assert any("1 unknown increment" in note for note in fit.notes)


@pytest.mark.parametrize("errors", ["lognormal", "odp", "gamma"])
@pytest.mark.parametrize("scale", [1e-300, 1e290])
def test_the_unit_of_money_does_not_matter(scale, errors):
    fit = triangle_reg(taylor_ashe(), errors=errors)
    scaled = triangle_reg(np.asarray(taylor_ashe()) * scale, errors=errors)
    found = scaled.reserve / scale, scaled.reserve_se / scale, scaled.cal_trend_t
    assert found == approx((fit.reserve, fit.reserve_se, fit.cal_trend_t))


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"model": "threeway"}, NoAnswerError, r"origin \+ development = calendar"),
        ({"model": "twoway", "cal_breaks": 4}, NoAnswerError, "cal_breaks.*no unique fit"),
        ({"model": "levels", "dev_breaks": "auto"}, NoAnswerError, "dev_breaks.*no unique fit"),
        ({"origin_breaks": range(1, 10)}, NoAnswerError, "singular.*dev_trend, cal_trend"),
        ({"model": "levels", "extra_ages": 2}, NoAnswerError, "no development trend"),
        ({"dev_breaks": 9}, InputError, "dev_breaks.*from 1 to 8"),
        ({"dev_breaks": 1.5}, InputError, "whole"),
        ({"cal_breaks": "bic"}, InputError, "cal_breaks.*auto"),
        ({"future_shift": 2}, InputError, "future_shift"),
    ],
)
def test_refusals_name_the_cause(options, error, cause):
    with pytest.raises(error, match=cause):
        triangle_reg(taylor_ashe(), **options)


def test_too_few_increments_are_refused():
    with pytest.raises(NoAnswerError, match="3 usable increments for 3 coefficients"):
        triangle_reg([[1, 3], [2, np.nan]])


@pytest.mark.parametrize(
    ("options", "label", "cause"),
    [
        ({"model": "levels"}, "dev_trend_se", "no development trend"),
        ({"model": "twoway"}, "vif", "no calendar trend"),
        ({"errors": "odp"}, "estimators", "needs lognormal"),
        ({"errors": "gamma"}, "r_squared", "needs lognormal"),
    ],
)
def test_a_label_that_the_model_lacks_says_why(options, label, cause):
    with pytest.raises(NotAvailableError, match=cause):
        getattr(triangle_reg(taylor_ashe(), **options), label)


def test_an_absurd_forecast_is_warned_of():
    assert "times all that was paid" in triangle_reg(taylor_ashe(), future_shift=0.9).notes[0]


@pytest.mark.parametrize(
    ("logs", "cause"),
    [
        (log_triangle(10, cal=5) + 640, "overflows"),
        (log_triangle(6, sigma=5, rng=np.random.default_rng(0)), "times the sum of its medians"),
    ],
)
def test_a_meaningless_forecast_is_refused_and_the_trends_stand(logs, cause):
    fit = triangle_reg(np.exp(logs), basis="incremental")
    assert np.isfinite(fit.cal_trend)
    assert cause in fit.notes[0]
    for label in ("reserve", "reserve_se", "forecast", "reserves", "cashflow"):
        with pytest.raises(NoAnswerError, match=cause):
            getattr(fit, label)
