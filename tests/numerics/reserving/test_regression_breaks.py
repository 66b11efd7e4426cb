"""Breaks by year, and breaks chosen by BIC."""

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from xladdin.datasets import raa
from xladdin.reserving.regression import triangle_reg

ORIGIN, AGE = np.indices((12, 12))
CALENDAR = ORIGIN + AGE
PLAIN = np.where(CALENDAR < 12, 10 - 0.2 * AGE + 0.05 * CALENDAR, np.nan)
AUTO = {"dev_breaks": "auto", "cal_breaks": "auto", "origin_breaks": "auto"}


def test_years_and_periods_name_the_same_breaks():
    by_year = triangle_reg(raa(), cal_breaks=[1986], origin_breaks=[1984])
    assert by_year.reserve == triangle_reg(raa(), cal_breaks=[5], origin_breaks=[3]).reserve


def test_a_trend_from_one_period_is_warned_of():
    assert any("one period" in note for note in triangle_reg(raa(), cal_breaks=8).notes)


@pytest.mark.parametrize("errors", ["lognormal", "odp", "gamma"])
@pytest.mark.parametrize("sigma", [0, 0.01])
def test_planted_breaks_are_found(sigma, errors):
    logs = PLAIN - 0.3 * np.maximum(AGE - 3, 0) + 0.15 * np.maximum(CALENDAR - 7, 0)
    logs += 0.4 * (ORIGIN >= 5)
    relative_sd = np.exp((10 - logs) / 2) if errors == "odp" else 1
    logs += relative_sd * np.random.default_rng(0).normal(0, sigma, logs.shape)
    fit = triangle_reg(logs, basis="log", errors=errors, **AUTO)
    for found in ("dev_breaks: 3.", "cal_breaks: 7.", "origin_breaks: 5."):
        assert f"BIC chose {found}" in fit.notes
    assert (fit.dev_trend, fit.cal_trend) == pytest.approx((-0.5, 0.2), abs=0.02)


def test_the_break_chosen_has_the_least_squared_error():
    noise = np.random.default_rng(1).normal(0, 0.15, PLAIN.shape)
    logs, past = PLAIN + 0.15 * np.maximum(CALENDAR - 6, 0) + noise, CALENDAR < 12

    def squared_error(period):
        x = np.stack([np.ones(AGE.shape), AGE, CALENDAR, np.maximum(CALENDAR - period, 0)], -1)
        return OLS(logs[past], x[past]).fit().ssr

    fit = triangle_reg(logs, basis="log", cal_breaks="auto")
    assert f"BIC chose cal_breaks: {min(range(2, 10), key=squared_error)}." in fit.notes


def test_noise_alone_seldom_gives_a_break():
    rng = np.random.default_rng(2)
    fits = [
        triangle_reg(PLAIN + rng.normal(0, 0.2, PLAIN.shape), basis="log", **AUTO)
        for _ in range(200)
    ]
    assert np.mean([len(fit.coefficients) > 3 for fit in fits]) < 0.1
