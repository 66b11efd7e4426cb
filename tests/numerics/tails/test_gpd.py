import numpy as np
import pytest
from scipy import optimize, stats

from support import shared_grid
from xladdin import gpd_fit
from xladdin.errors import NoAnswerError, NotAvailableError


def sample(shape, n=300):
    return stats.genpareto.rvs(shape, size=n, random_state=np.random.default_rng(1))


def loglik(x, shape, scale):
    return stats.genpareto.logpdf(x, shape, scale=scale).sum()


def test_the_danish_fires_give_scipys_figures():
    losses = [row[0] for row in shared_grid("danish_fire.csv", "loss")[1:]]
    fit = gpd_fit(losses, 10, level=0.99)
    assert (fit.exceedances, round(fit.shape, 3), round(fit.scale, 2)) == (109, 0.497, 6.98)
    assert (round(fit.var, 1), round(fit.es, 1)) == (27.3, 58.2)
    excesses = [loss - 10 for loss in losses if loss > 10]
    peer = stats.genpareto(*stats.genpareto.fit(excesses, floc=0))
    var = peer.isf(0.01 * len(losses) / len(excesses))
    es = peer.expect(lb=var, conditional=True)
    assert (fit.var, fit.es) == pytest.approx((10 + var, 10 + es), rel=1e-3)
    assert round(gpd_fit(losses, 20).shape, 3) == 0.684


@pytest.mark.parametrize("shape", [-0.8, -0.3, 0, 0.5, 3])
def test_the_fit_is_scipys_or_better(shape):
    fit = gpd_fit(x := sample(shape), 0)
    peer_shape, _, peer_scale = stats.genpareto.fit(x, shape, floc=0)
    assert (fit.shape, fit.scale) == pytest.approx((peer_shape, peer_scale), abs=1e-3)
    assert fit.loglik == pytest.approx(loglik(x, fit.shape, fit.scale))
    assert fit.loglik >= loglik(x, peer_shape, peer_scale) - 1e-9


def test_a_shape_of_exactly_zero():
    # The exponential is the maximum when the mean square is twice the squared mean.
    x = sample(0)
    x **= optimize.brentq(lambda p: np.mean(x ** (2 * p)) - 2 * np.mean(x**p) ** 2, 0.5, 2)
    fit, z = gpd_fit(x, 0), x / x.mean()
    assert (fit.shape, fit.scale) == pytest.approx((0, x.mean()), abs=1e-6)
    assert fit.shape_se == pytest.approx((2 / 3 * (z**3).sum() - 3 * len(z)) ** -0.5, rel=1e-5)
    assert fit.var == pytest.approx(x.mean() * np.log(200), rel=1e-5)


@pytest.mark.parametrize("x", [sample(-1.5), np.arange(1, 11), [3] * 20, [1, 2, 9], [0] * 9])
def test_no_maximum_is_no_answer(x):
    with pytest.raises(NoAnswerError, match="threshold"):
        gpd_fit(x, 0)


def test_parts_that_do_not_exist_are_refused():
    with pytest.raises(NotAvailableError, match="shape_low"):
        _ = gpd_fit(sample(-0.8), 0).shape_se
    with pytest.raises(NoAnswerError, match="no mean"):
        _ = gpd_fit(sample(1.5), 0).es
    with pytest.raises(NotAvailableError, match="tail starts"):
        _ = gpd_fit(sample(0.3), 2, level=0.5).var
    assert "es may not exist" in " ".join(gpd_fit(sample(0.8, 40), 0).notes)


@pytest.mark.parametrize(("unit", "offset"), [(1e-300, 0), (1e300, 0), (1, 1e9)])
def test_units_and_offsets_change_nothing(unit, offset):
    x = sample(0.3)
    plain, moved = gpd_fit(x, 1), gpd_fit(x * unit + offset, unit + offset)
    assert (moved.shape, moved.shape_se) == pytest.approx((plain.shape, plain.shape_se), rel=1e-4)
    high = (moved.return_levels["high"] - offset) / unit
    assert high == pytest.approx(plain.return_levels["high"], rel=1e-4)


def test_an_interval_ends_where_the_profile_likelihood_has_fallen_to_its_limit():
    x = sample(0.3)
    fit, excesses = gpd_fit(x, 1), x[x > 1] - 1
    count, table = len(excesses), fit.return_levels
    row = list(table["period"]).index(1000)

    def fall(parameters, level):
        shape, rate = parameters
        scale = (level - 1) / stats.genpareto.isf(1 / (1000 * rate), shape)
        of_rate = np.subtract(*stats.binom.logpmf(count, len(x), [count / len(x), rate]))
        return fit.loglik - loglik(excesses, shape, scale) + of_rate

    for end in ("low", "high"):
        found = optimize.minimize(fall, [0.3, 0.4], (table[end][row],), method="Nelder-Mead")
        assert 2 * found.fun == pytest.approx(3.8415 * (1 + 4 / count), rel=0.01)


def test_intervals_cover():
    law, hits = stats.genpareto(0.5), []
    for x in law.rvs((100, 60), random_state=np.random.default_rng(0)):
        table = gpd_fit(x, law.isf(0.6)).return_levels
        truth = law.isf(1 / table["period"])
        hits.append(((table["low"] <= truth) & (truth <= table["high"])).mean())
    assert 0.9 <= np.mean(hits) < 1


def test_the_qq_table_is_thinned_and_keeps_the_largest():
    fit = gpd_fit(x := sample(0.2, 1000), 0)
    assert (len(fit.qq), fit.qq["observed"][-1], fit.qq["observed"][0]) == (200, x.max(), x.min())
    expected = stats.genpareto.isf(1 / 1001, fit.shape, scale=fit.scale)
    assert fit.qq["model"][-1] == pytest.approx(expected)
