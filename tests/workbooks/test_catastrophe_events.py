"""The catastrophe workbook's events and layers, against pandas, scipy and a simulation."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from calc_support import session
from support import shared_file
from workbook_support import filled, sound, typed
from xladdin.datasets import au_cat_costs
from xladdin_workbooks.template import Data
from xladdin_workbooks.templates.catastrophe import lay_out
from xladdin_workbooks.templates.catastrophe.example_events import simulated_events

pytestmark = pytest.mark.xdist_group("catastrophe events")
LAYERS = [(20, 30, 1), (50, 50, 0), (100, 200, None)]
TERMS = {
    **{
        f"typed_{key}": [[it[at]] for it in LAYERS]
        for at, key in enumerate(("attachment", "limit", "times"))
    },
    "typed_from": 10,
    "severity_family": "pareto",
    "count_family": "poisson",
}
NAMES = ("first", "second", "third")


@cache
def example():
    return lay_out(Data()).to_bytes()


@cache
def made_up():
    rng = np.random.default_rng(0)
    perils = rng.choice(["Hail", "Flood", "Hail/Flood"], 300)
    costs = stats.lomax.rvs(2.2, scale=25, size=300, random_state=rng)
    return pd.DataFrame({"year": rng.integers(2001, 2021, 300), "peril": perils, "cost": costs})


def pasted(events, **inputs):
    rows = [list(events.columns), *events.to_numpy().tolist()]
    return typed(example(), source="events", events=rows, **TERMS | inputs)


def by_layer(found, key):
    return [found.named(f"{key}_{it}") for it in NAMES]


def assert_right(found, years, costs):
    """The excess of a Pareto over a threshold is a Pareto whose scale is that much larger."""
    large, span = costs[costs > 10], years.max() - years.min() + 1
    rate, (shape, _, scale) = len(large) / span, stats.lomax.fit(large - 10, floc=0)
    law = stats.lomax(shape, loc=10, scale=scale)
    assert [found.named("large_count"), found.named("known_years")] == [len(large), span]
    periods = np.array(filled(found, "period_period"))
    assert filled(found, "period_oep") == pytest.approx(
        law.isf(-np.log1p(-1 / periods) / rate), rel=1e-3
    )
    assert filled(found, "ordered_total") == pytest.approx(sorted(large.groupby(years).sum())[::-1])

    rng, count = np.random.default_rng(1), 1_000_000
    year = np.repeat(np.arange(count), rng.poisson(rate, count))
    losses = law.rvs(len(year), random_state=rng)
    gross = net = np.bincount(year, losses, count)
    for name, (attachment, limit, times) in zip(NAMES, LAYERS, strict=True):
        cover = np.inf if times is None else (times + 1) * limit
        burnt = (costs - attachment).clip(0, limit).groupby(years).sum().clip(upper=cover)
        paid = np.minimum(np.bincount(year, np.clip(losses - attachment, 0, limit), count), cover)
        premium = paid.mean() / (1 + np.minimum(paid, cover - limit).mean() / limit)
        keys = ("burning", "mean", "rol", "attach", "exhaust")
        expected = [
            burnt.sum() / span,
            paid.mean(),
            premium / limit,
            np.mean(paid > 0),
            np.mean(paid == cover),
        ]
        assert [found.named(f"layer_{it}_{name}") for it in keys] == pytest.approx(
            expected, rel=0.012
        )
        net = net - paid
    assert found.named("in_200") == pytest.approx(np.quantile(gross, 0.995), rel=0.015)
    are_alike = abs(found.named("rival_200") / found.named("in_200") - 1) < 0.1
    assert ("hides the doubt" in found.named("exceedance_finding")) == are_alike
    assert found.named("net_200") == pytest.approx(np.quantile(net, 0.995), rel=0.025)

    mean, variance = law.stats() if shape > 2 else (large.mean(), large.var())
    thin = stats.gamma(mean**2 / variance, scale=variance / mean)
    assert found.named("thin_cost_third") == pytest.approx(
        rate * integrate.quad(thin.sf, 100, 300)[0], rel=0.01
    )


def test_the_examples_events_are_simulated_and_add_up_to_its_costs():
    events = pd.DataFrame(simulated_events()[1:], columns=["year", "peril", "cost"])
    totals, costs = events.pivot_table("cost", "year", "peril", "sum"), au_cat_costs().to_frame()
    assert totals.reindex_like(costs).fillna(0).to_numpy() == pytest.approx(
        costs.to_numpy(), abs=0.051
    )
    found = sound(typed(example(), event_peril="Hail", typed_from=20))
    assert found.named("large_count") == len(events.query("peril == 'Hail' and cost > 20"))
    for name in ("frequency", "exceedance", "net", "thin"):
        assert "SIMULATED" in found.named(f"{name}_finding")


def test_the_simulated_events_are_not_used_with_other_costs():
    found = sound(
        typed(example(), costs=[["Year", "Wind"], *([2000 + it, it * it] for it in range(1, 15))])
    )
    assert "needs single events" in found.named("net_finding")
    assert filled(found, "period_aep") == []


def test_a_list_of_all_perils():
    events = made_up()
    found = sound(pasted(events))
    assert_right(found, events.year, events.cost)
    assert "SIMULATED" not in found.named("net_finding")


@pytest.mark.parametrize("is_wide", [False, True])
def test_one_peril_takes_its_share_of_each_event_at_todays_level(is_wide):
    events = made_up()
    flood = events.cost * events.peril.map({"Hail": 0, "Flood": 1, "Hail/Flood": 0.5})
    wide = pd.DataFrame({"year": events.year, "Hail": events.cost - flood, "Flood": flood})
    index = [["Year", "Index"], *([it, 1.03 ** (it - 2000)] for it in range(2025, 2000, -1))]
    found = sound(pasted(wide if is_wide else events, event_peril="Flood", index=index))
    assert_right(found, events.year, flood * 1.03 ** (2025 - events.year))


def test_an_index_that_lacks_a_year_gives_no_figures():
    found = sound(pasted(made_up(), index=[["Year", "Index"], [2001, 100], [2020, 150]]))
    assert "lacks a year" in found.named("paste_warning")
    assert by_layer(found, "layer_mean") == ["", "", ""]


def test_doubtful_layers_are_named():
    low = sound(pasted(made_up(), typed_attachment=[[5]], typed_limit=[[10]]))
    assert "TOO LOW" in low.named("layer_caution")
    overlapping = sound(pasted(made_up(), typed_limit=[[40], [50], [200]]))
    assert "overlap" in overlapping.named("net_notes")
    assert "no net loss" in overlapping.named("net_finding")


def test_the_danish_fire_losses():
    fires = pd.read_csv(shared_file("danish_fire.csv"), parse_dates=["date"])
    book = typed(
        lay_out(
            Data([["date", "loss"], *zip(fires.date.dt.date, fires.loss, strict=True)])
        ).to_bytes(),
        **TERMS,
    )
    assert_right(sound(book), fires.date.dt.year, fires.loss)
    assert session().differences(book) == []


def test_the_capitals_copula_sees_through_years_of_no_loss():
    latent = np.random.default_rng(0).multivariate_normal([0, 0], [[1, 0.7], [0.7, 1]], 60)
    costs = np.maximum(latent - 0.5, 0)
    rows = [["Year", "Wind", "Rain"], *([1950 + at, *it] for at, it in enumerate(costs.tolist()))]
    found = sound(typed(example(), costs=rows)).named("copula_matrix")[1][0]
    x, y = stats.norm.ppf(stats.rankdata(costs, axis=0) / 61).T
    (a, b), (no_x, no_y) = stats.norm.ppf(((costs == 0).sum(axis=0) + 0.5) / 61), (costs == 0).T

    def misfit(rho):
        joint, sd = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]), np.sqrt(1 - rho**2)
        cases = [joint.cdf([a, b]), stats.norm.cdf(a, rho * y, sd), stats.norm.cdf(b, rho * x, sd)]
        return -np.log(np.select([no_x & no_y, no_x, no_y], cases, joint.pdf(np.c_[x, y]))).sum()

    assert found == pytest.approx(optimize.minimize_scalar(misfit, bounds=(0, 0.99)).x, abs=0.005)
    assert found > 2 * np.sin(np.pi * stats.spearmanr(costs).statistic / 6)
