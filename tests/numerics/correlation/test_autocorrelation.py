from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from xladdin import boot_autocorr, datasets
from xladdin.errors import InputError, LimitError, NoAnswerError


def every_year(table):
    """Priest's appendices omit years without an event."""
    return table.to_frame().reindex(range(1967, 2004), fill_value=0)


def test_priests_figure_3_is_that_of_the_costs_as_printed():
    results = {name: boot_autocorr(it) for name, it in datasets.au_cat_costs().to_frame().items()}
    correlations = [it.correlation for it in results.values()]
    assert correlations == pytest.approx([-0.10, -0.08, -0.03, 0.24, 0.00, 0.28], abs=0.005)
    significant = {name: it.p_value for name, it in results.items() if it.p_value <= 0.05}
    assert significant == pytest.approx({"Cyclone": 0.009, "Storm": 0.035}, abs=0.005)


def test_with_1993_storm_costs_are_insignificant():
    result = boot_autocorr(every_year(datasets.au_cat_costs())["Storm"])
    assert (result.correlation, result.p_value) == pytest.approx((0.22, 0.11), abs=0.01)


def test_storm_counts_have_a_trend_and_no_memory():
    counts = every_year(datasets.au_cat_counts())
    cyclone, storm = boot_autocorr(counts["Cyclone"]), boot_autocorr(counts["Storm"])
    assert (cyclone.correlation, cyclone.p_value) == pytest.approx((0.24, 0.16), abs=0.012)
    assert cyclone.notes == ()
    assert storm.correlation == pytest.approx(0.49, abs=0.005)
    assert storm.p_value < 0.003
    assert "trend" in storm.notes[0]
    assert boot_autocorr(counts["Storm"], trend="remove").p_value > 0.2


def test_a_blank_is_a_gap_at_every_lag():
    series = pd.Series(np.random.default_rng(0).poisson(2, 60), dtype=float)
    series[[0, 10, 11, 30]] = np.nan
    result = boot_autocorr(series, lag=12, resamples=199)
    expected = [series.autocorr(lag) for lag in range(1, 13)]
    assert result.lags["correlation"] == pytest.approx(expected, abs=1e-13)
    assert result.lags["p_value"][-1] == result.p_value
    assert result.n == (series + series.shift(12)).count()
    assert "Kept 3 blanks" in result.notes[-1]


def test_the_line_is_fitted_to_time_with_its_gaps():
    series = pd.Series(np.random.default_rng(1).normal(size=40) + np.arange(40))
    series[5:15] = np.nan
    line = np.polyfit(series.dropna().index, series.dropna(), 1)
    expected = (series - np.polyval(line, np.arange(40))).autocorr()
    assert boot_autocorr(series, trend="remove").correlation == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("trend", ["keep", "remove"])
@pytest.mark.parametrize(("unit", "offset"), [(0.1, 0), (0.1, 1e6), (1e300, 0), (1e-300, 0)])
def test_p_counts_ties_that_rounding_parts(alternative, trend, unit, offset):
    x = np.array([1.0, 1, 2, 3, 3, 2])
    orderings = np.array(list(permutations(x)))
    series = signal.detrend(orderings) if trend == "remove" else orderings
    sides = [stats.zscore(it, axis=1) for it in (series[:, 1:], series[:, :-1])]
    every = (sides[0] * sides[1]).mean(axis=1)
    every = {"two-sided": abs(every), "greater": every, "less": -every}[alternative]
    result = boot_autocorr(x * unit + offset, alternative=alternative, trend=trend)
    assert result.p_value == pytest.approx(np.mean(every >= every[0] - 1e-9), abs=0.015)


def test_trend_p_is_spearmans_against_time():
    x = np.random.default_rng(2).normal(size=100) + np.arange(100) / 200
    expected = stats.spearmanr(x, np.arange(100))[1]
    assert boot_autocorr(x).trend_p == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize("trend", ["keep", "remove"])
def test_error_rate_on_skewed_data(trend):
    samples = enumerate(np.random.default_rng(3).lognormal(0, 1.5, size=(1_000, 25)))
    p = [boot_autocorr(x, trend=trend, resamples=39, seed=seed).p_value for seed, x in samples]
    assert 0.03 < np.mean(np.array(p) <= 0.05) < 0.07


def test_lags_without_an_answer_are_blank():
    lags = boot_autocorr([0, 0, 0, 0, 0, 1, 3, 2]).lags
    assert np.isnan(lags["correlation"]).tolist() == [False, False, True, True, True]
    assert np.isnan(lags["p_value"]).tolist() == [False, False, True, True, True]


@pytest.mark.parametrize(
    ("x", "options", "error", "cause"),
    [
        ([0.3, 0.1 + 0.2, 0.3, 0.3, 0.3], {}, NoAnswerError, "x is constant"),
        ([0, 0, 0, 0, 9], {}, NoAnswerError, "constant on one side"),
        (np.arange(30) / 10, {"trend": "remove"}, NoAnswerError, "less its trend"),
        (np.arange(30) / 10 + 1e6, {"trend": "remove"}, NoAnswerError, "less its trend"),
        (np.arange(30) / 10 + 1e12, {"trend": "remove"}, NoAnswerError, "less its trend"),
        ([1, None, 2, None, 4, None, 3], {}, NoAnswerError, "0 pairs"),
        ([None, None], {}, NoAnswerError, "0 pairs"),
        ([1, 2, 4, 3, 5], {"lag": 3}, NoAnswerError, "lower lag"),
        ([1, 2, 4, 3, 5], {"lag": 1.5}, InputError, "whole"),
    ],
)
def test_refusals_give_their_cause(x, options, error, cause):
    with pytest.raises(error, match=cause):
        boot_autocorr(x, **options)


def test_past_the_work_limit_the_correlation_still_answers():
    result = boot_autocorr(np.arange(300_000.0))
    assert result.correlation == pytest.approx(1)
    assert "Lower resamples" in result.notes[0]
    with pytest.raises(LimitError):
        _ = result.lags


def test_draws_that_leave_a_huge_value_out_of_the_pairs_keep_their_digits():
    x = np.array([1.0, 2, 4, 3, 1e12, 5])

    def size(order):
        return abs(np.corrcoef(order[:-1], order[1:])[0, 1])

    exact = np.mean([size(it) >= size(x) - 1e-13 for it in permutations(x)])
    assert boot_autocorr(x).p_value == pytest.approx(exact, abs=0.02)
