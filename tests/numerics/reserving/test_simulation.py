"""Simulated triangles, against their formula and the regression that should recover it."""

import numpy as np
import pytest
from scipy import stats

from xladdin import triangle_reg, triangle_sim
from xladdin.errors import InputError, NoAnswerError
from xladdin_udfs import TRIANGLESIM


def test_every_table_follows_from_the_uniform_draws():
    sim = triangle_sim(6, 9, -0.2, 0.08, 0.3, origin_trend=0.05, break_at=2, trend_change=0.1)
    origin, age = np.indices((6, 6))
    past = origin + age < 6
    means = 9 - 0.12 * age + 0.13 * origin + 0.1 * np.maximum(origin + age - 2, 0)
    logs = means + 0.3 * stats.norm.ppf(sim.uniform.values)
    np.testing.assert_allclose(sim.square.values, logs)
    np.testing.assert_allclose(sim.log.values, np.where(past, logs, np.nan))
    np.testing.assert_allclose(sim.incremental.values, np.exp(sim.log.values))
    np.testing.assert_allclose(sim.cumulative.values, np.exp(sim.log.values).cumsum(axis=1))
    assert sim.reserve == pytest.approx(np.exp(logs[~past]).sum())


def test_the_draws_depend_on_the_seed_alone():
    draws = triangle_sim(60, 9, -0.2, 0.1, 0.3, seed=4).normal.values
    assert (triangle_sim(7, 0, 1, 0, 0, seed=4).normal.values == draws[:7, :7]).all()
    assert (triangle_sim(60, 9, -0.2, 0.1, 0.3, seed=5).normal.values != draws).all()
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.01


def test_break_at_is_the_regressions_cal_break():
    sim = triangle_sim(10, 9, -0.2, 0.08, 0, break_at=5, trend_change=0.1)
    fit = triangle_reg(sim.cumulative, cal_breaks=5)
    assert fit.coefficients["estimate"] == pytest.approx([9, -0.2, 0.08, 0.18])
    assert fit.reserve == pytest.approx(sim.reserve)


def test_zero_is_a_value_for_required_arguments():
    assert TRIANGLESIM(2, 0, 0, 0, 0, 0, 0, 0, 0, 0) == [[0, 0], [0, ""]]


def test_refusals_name_the_cause():
    with pytest.raises(InputError, match="needs break_at"):
        triangle_sim(5, 9, 0, 0, 1, trend_change=0.1)
    with pytest.raises(InputError, match="sigma"):
        triangle_sim(5, 9, 0, 0, -1)
    with pytest.raises(NoAnswerError, match="are logs"):
        _ = triangle_sim(5, 10_000, 0, 0, 1).cumulative


def test_the_95_percent_intervals_cover_the_trends_of_2000_triangles():
    errors = []
    for seed in range(2_000):
        fit = triangle_reg(triangle_sim(10, 10, -0.2, 0.08, 0.3, seed=seed).log, basis="log")
        errors.append(
            [(fit.dev_trend + 0.2) / fit.dev_trend_se, (fit.cal_trend - 0.08) / fit.cal_trend_se]
        )
    coverage = (np.abs(errors) <= stats.t.ppf(0.975, 52)).mean(axis=0)
    assert ((coverage >= 0.93) & (coverage <= 0.97)).all()
