import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

from support import cas_squares, notes_of, shared_file
from xladdin import boot_reserve
from xladdin.datasets import raa, taylor_ashe
from xladdin.errors import InputError, LimitError, NoAnswerError

ORIGIN, AGE = np.indices((10, 10))
PAST = ORIGIN + AGE < 10


def simulated(past, seed=0, decay=0.8):
    origin, age = np.indices(past.shape)
    paid = 10.0 * np.random.default_rng(seed).poisson(500 * 1.03**origin * decay**age)
    return np.where(past, paid, np.nan)


def analytic(paid):
    """The reserve and its prediction error by statsmodels' GLM and the delta method."""
    origin, age = np.indices(paid.shape)
    x = np.dstack([np.eye(len(paid))[origin], np.eye(paid.shape[1])[age][..., 1:]])
    known = ~np.isnan(paid)
    fit = sm.GLM(paid[known], x[known], sm.families.Poisson()).fit(scale="X2")
    means = fit.predict(x[~known])
    gradient = means @ x[~known]
    return means.sum(), np.sqrt(fit.scale * means.sum() + gradient @ fit.cov_params() @ gradient)


def test_taylor_ashe_is_near_the_analytic_error():
    result = boot_reserve(taylor_ashe())
    reserve, error = analytic(np.diff(taylor_ashe().values, prepend=0))
    assert result.reserve == approx(reserve, rel=0.015)
    assert result.reserve_se == approx(error, rel=0.04)
    assert result.p05 < result.p25 < result.p50 < result.p75 < result.p95 < result.p995
    assert result.reserves["reserve"].sum() == approx(result.reserve)
    histogram = result.histogram
    assert len(histogram) <= 40
    assert histogram["share"] @ histogram["reserve"] == approx(result.reserve, rel=0.002)


@pytest.mark.parametrize(
    "past",
    [
        PAST,
        PAST[:, :6],
        PAST[:6],
        PAST | ((ORIGIN == 5) & (AGE == 5)),
        np.add.outer(4 * np.arange(5), np.arange(20)) < 20,
    ],
    ids=["triangle", "trapezoid", "wide", "two origins at one age", "annual by quarterly"],
)
def test_each_shape_agrees_with_the_glm(past):
    paid = simulated(past)
    result, (reserve, error) = boot_reserve(paid.cumsum(axis=1)), analytic(paid)
    assert result.reserve == approx(reserve, abs=0.05 * error)
    assert result.reserve_se == approx(error, rel=0.025)


def test_zeros_are_data():
    paid = simulated(PAST)
    paid[2, 6] = paid[1, 7] = 0
    result = boot_reserve(paid, basis="incremental")
    assert (result.reserve, result.reserve_se) == approx(analytic(paid), rel=0.03)


def test_ages_that_pay_nothing_do_not_dilute_the_scatter():
    paid = simulated(PAST)
    paid[:, 5:] *= 0
    result = boot_reserve(paid.cumsum(axis=1))
    assert (result.reserve, result.reserve_se) == approx(analytic(paid[:, :5]), rel=0.025)
    assert not result.reserves["reserve_se"][:6].any()


def test_an_origin_with_nothing_paid_is_named():
    paid = simulated(PAST)
    paid[9, 0] = 0
    result = boot_reserve(paid.cumsum(axis=1))
    assert (result.reserve, result.reserve_se) == approx(analytic(paid[:9]), rel=0.025)
    assert "Nothing is paid yet for origin 10" in notes_of(result)


def test_a_hole_is_spanned():
    paid = simulated(PAST)
    cumulative = paid.cumsum(axis=1)
    cumulative[2, 3] = cumulative[0, 0] = np.nan
    result, (reserve, error) = boot_reserve(cumulative), analytic(paid)
    assert result.reserve == approx(reserve, rel=0.01)
    assert result.reserve_se == approx(error, rel=0.1)


def test_a_negative_increment_is_kept():
    # Mack (1994) gives 52,135 for this triangle's chain ladder reserve.
    result = boot_reserve(raa())
    assert result.reserve == approx(52_135, rel=0.05)


def test_a_falling_age_gives_a_negative_reserve():
    paid = simulated(PAST)
    paid[0, 9] = -500
    cumulative = paid.cumsum(axis=1)
    expected = cumulative[1, 8] * -500 / cumulative[0, 8]
    assert boot_reserve(cumulative).reserves["reserve"][1] == approx(expected, rel=0.02)


def test_a_column_that_cancels_does_not_swamp_the_residuals():
    def with_net(net):
        paid = simulated(PAST)
        paid[:2, 8] = 100, net - 100
        return boot_reserve(paid.cumsum(axis=1))

    errors = [with_net(net).reserve_se for net in (1, 1e-6, 0, -1e-6)]
    assert errors == approx([errors[0]] * 4, rel=0.02)
    assert errors[0] < 3 * analytic(simulated(PAST))[1]
    assert "nearly cancel" in notes_of(with_net(0))


def thin_start(share):
    paid = simulated(PAST, decay=0.9)
    paid[:, 0] *= share
    return paid.cumsum(axis=1)


def test_collapsed_draws_are_left_out_and_counted():
    result = boot_reserve(thin_start(0.0015))
    assert result.notes[0].startswith("Left out")
    assert boot_reserve(thin_start(0.0015), seed=1).reserve_se == approx(result.reserve_se, rel=0.1)


def test_many_collapses_are_refused():
    with pytest.raises(NoAnswerError, match=r"too thin.*age 1,"):
        boot_reserve(thin_start(0.0001))


def test_the_stated_simulation_error_is_the_spread_between_seeds():
    runs = [boot_reserve(taylor_ashe(), sims=200, seed=seed) for seed in range(100)]
    stated = float(notes_of(runs[0]).split("about ")[1].split()[0].replace(",", ""))
    assert stated == approx(np.std([run.reserve for run in runs]), rel=0.25)


def test_the_range_covers_when_the_model_is_true():
    hits = 0
    for seed in range(300):
        paid = simulated(ORIGIN >= 0, seed)
        known = np.where(PAST, paid, np.nan).cumsum(axis=1)
        result = boot_reserve(known, sims=400, seed=seed)
        hits += result.p05 <= paid[~PAST].sum() <= result.p95
    assert hits / 300 == approx(0.9, abs=0.05)


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_units_do_not_matter(unit):
    plain, scaled = (boot_reserve(taylor_ashe().values * it, sims=500) for it in (1, unit))
    assert (scaled.p95 / unit, scaled.reserve_se / unit) == approx((plain.p95, plain.reserve_se))
    assert scaled.notes


def test_an_exact_fit_has_no_width():
    result = boot_reserve([[100, 150, 165], [200, 300, 0], [400, 0, 0]])
    assert (result.p05, result.p995, result.reserve_se) == approx((290, 290, 0))
    assert len(result.histogram) == 1
    assert "fits exactly" in notes_of(result)


def test_refusals():
    with pytest.raises(NoAnswerError, match="measure the scatter"):
        boot_reserve([[1, 2], [3, np.nan]])
    with pytest.raises(InputError, match="sims"):
        boot_reserve(raa(), sims=5)
    largest = simulated(np.add.outer(np.arange(240), np.arange(240)) < 240, decay=0.99)
    with pytest.raises(LimitError, match="Lower sims"):
        boot_reserve(largest, basis="incremental", sims=100_000)


def test_meyers_published_results():
    cas = cas_squares()
    ratios = []
    for his in pd.read_csv(shared_file("meyers_200.csv"))[::5].itertuples():
        square, _ = cas[his.line, his.group]
        try:
            result = boot_reserve(np.where(PAST, square, np.nan), sims=2000)
        except NoAnswerError:
            continue
        ultimate = result.reserve + np.fliplr(square).trace()
        ratios.append((his.odp_estimate / ultimate, his.odp_se / result.reserve_se))
    assert len(ratios) >= 35
    assert np.median(ratios, axis=0) == approx(1, abs=0.03)
