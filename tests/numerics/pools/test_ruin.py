import numpy as np
import pytest
from scipy import stats

from xladdin import pool_risk
from xladdin.errors import InputError, NoAnswerError, NotAvailableError

FLOOD_SD = 10_000 * (0.001 * 0.999) ** 0.5


def test_kousky_and_cookes_flood_policies():
    pool = pool_risk(10_000, 10, FLOOD_SD, 0.01)
    assert pool.sd_independent == pytest.approx(31_606.96, abs=0.005)
    assert pool.reserve_independent == pytest.approx(197_672.90, abs=0.1)
    assert pool.premium_ratio_independent == pytest.approx(0.506, abs=5e-4)
    assert pool.ruin_probability == pytest.approx(0.38, abs=0.005)
    assert pool.ruin_factor == pytest.approx(380, abs=1)
    national = pool_risk(10_000, 10, FLOOD_SD, 0.041)
    assert national.premium_ratio_correlated == pytest.approx(0.048, abs=5e-4)
    assert pool_risk(500, 1, 1, 0.01).ruin_probability == pytest.approx(0.1, abs=0.005)


@pytest.mark.parametrize(
    ("n", "rho", "chance"),
    [(1, 0, 0.023), (10, 0, 1.3e-10), (100, 0, 2.8e-89), (10, 1, 0.023), (10, 0.213, 1.07e-4)],
)
def test_kousky_and_cookes_chances_of_a_negative_sum(n, rho, chance):
    assert pool_risk(n, 10, 5, rho).prob_negative == pytest.approx(chance, rel=0.025, abs=0)


@pytest.mark.parametrize("unit", [1e-300, 1, 1e300])
@pytest.mark.parametrize("rho", [-0.05, 0, 0.3, 1])
def test_unlike_risks_agree_with_the_whole_covariance_matrix(unit, rho):
    sds = np.tile([1.0, 2, 7], 4)
    covariance = np.outer(sds, sds) * np.where(np.eye(12), 1, rho)
    variance = covariance[:6, :6].sum()
    pool = pool_risk(2, np.array([3, 4, 5]) * unit, sds[:3] * unit, rho)
    assert pool.reserve_correlated / unit == pytest.approx(stats.norm.ppf(0.999, 24, variance**0.5))
    assert pool.pool_correlation == pytest.approx(covariance[:6, 6:].sum() / variance)


def test_a_negative_rho_must_be_possible():
    with pytest.raises(NoAnswerError, match="at least -1/10"):
        pool_risk(11, 1, 1, -0.11)
    hedged = pool_risk(11, 1, 1, -0.1)
    assert (hedged.sd_correlated, hedged.ruin_probability) == (0, 0)
    with pytest.raises(NotAvailableError, match="Two such pools"):
        _ = hedged.pool_correlation


def test_notes_say_when_the_normal_approximation_is_poor():
    pool = pool_risk(10_000, 10, FLOOD_SD, 0)
    assert stats.binom.sf(pool.reserve_independent / 10_000, 10_000, 0.001) > 0.003
    assert (
        f"skewness of at least {stats.binom.stats(10_000, 0.001, moments='s'):.3g}" in pool.notes[0]
    )
    assert "shared" in pool_risk(10_000, 10, 5, 0.01).notes[0]
    assert "few risks" in pool_risk(3, 10, 5, 0).notes[0]
    assert pool_risk(10_000, 10, 5, 0).notes == ()


def test_the_curve_runs_from_one_risk_to_the_pool():
    curve = pool_risk(10_000, 10, FLOOD_SD, 0.01).curve
    assert len(curve) <= 30
    assert curve["n"][[0, -1]].tolist() == [1, 10_000]
    assert curve["ruin_probability"][[0, -1]] == pytest.approx([0.001, 0.379], rel=1e-3)


@pytest.mark.parametrize(
    ("mean", "sd", "cause"),
    [([1, 2], [1, 2, 3], "equal lengths"), ([1, 2], [1, None], "blank"), (1, -1, "at least 0")],
)
def test_bad_risks_are_refused(mean, sd, cause):
    with pytest.raises(InputError, match=cause):
        pool_risk(5, mean, sd, 0.1)
