import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from xladdin import datasets, var_bounds
from xladdin.errors import InputError, LimitError, NoAnswerError, NotAvailableError
from xladdin.tails.var_bounds.rearrangement import rearrange

SHAPES = (1.19, 1.17, 1.01, 1.39, 1.23, 1.22, 0.85, 0.98)
SCALES = (774, 254, 233, 412, 107, 243, 314, 124)
GPDS = [f"gpd({shape}, {scale})" for shape, scale in zip(SHAPES, SCALES, strict=True)]


def zero_heavy(seed, *lengths):
    rng = np.random.default_rng(seed)
    return [rng.lognormal(0, 1.5, n) * (rng.random(n) < 0.5) for n in lengths]


def sample_var(values, level):
    return np.sort(values)[int(np.ceil(level * len(values) - 1e-9)) - 1]


def over_all_joint_laws(columns, level):
    """The best and worst VaR from linear programmes over every cell of the joint law."""
    atoms = [np.unique(column, return_counts=True) for column in columns]
    cells = np.array(list(itertools.product(*(values for values, _ in atoms))))
    margins = [cells[:, j] == value for j, (values, _) in enumerate(atoms) for value in values]
    masses = np.concatenate([counts / counts.sum() for _, counts in atoms])
    sums = cells.sum(axis=1)

    def first_reaching(sign):
        low, high, candidates = 0, len(np.unique(sums)) - 1, np.unique(sums)
        while low < high:
            middle = (low + high) // 2
            cost = sign * (sums <= candidates[middle])
            below = sign * optimize.linprog(cost, A_eq=margins, b_eq=masses).fun
            low, high = (low, middle) if below >= level - 1e-9 else (middle + 1, high)
        return candidates[low]

    return first_reaching(-1), first_reaching(1)


@pytest.mark.parametrize("level", [0.5, 0.75, 0.9])
@pytest.mark.parametrize("lengths", [(10, 20), (7, 12), (10, 8, 12), (10, 10, 10)])
def test_data_agree_with_a_programme_over_all_joint_laws(lengths, level):
    columns = zero_heavy(sum(lengths), *lengths)
    bounds = var_bounds(columns, level)
    assert (bounds.best, bounds.worst) == pytest.approx(over_all_joint_laws(columns, level))
    sums = [sum(row) for row in itertools.product(*columns)]
    assert bounds.independent == pytest.approx(sample_var(sums, level))
    assert sample_var(bounds.scenario.values.sum(axis=1), level) == pytest.approx(bounds.worst)


def test_two_risks_have_their_closed_forms():
    normals = var_bounds("normal(0, 1)", 0.9, copies=2)
    assert normals.best == pytest.approx(2 * stats.norm.ppf(0.45))
    assert var_bounds(["uniform(0, 1)", "uniform(0, 3)"], 0.9).worst == pytest.approx(3.7)
    # The claim of 10 fills half the tail, and the uniform's top half fills the rest.
    assert var_bounds([[0] * 19 + [10], "uniform(0, 1)"], 0.9).worst == pytest.approx(0.95)


@pytest.mark.parametrize("copies", [3, 8, 648, 10_000])
def test_identical_paretos(copies):
    worst = 2 * np.sqrt(copies * (copies - 1) / 0.01) - copies
    assert var_bounds("pareto(2)", 0.99, copies=copies).worst == pytest.approx(worst, rel=1e-8)


@pytest.mark.parametrize("upper", [True, False])
@pytest.mark.parametrize("laws", [GPDS, ["exponential(1)", "pareto(3)", "gamma(0.5, 2)"] * 2])
def test_rearrangement_alone_agrees_with_the_formulas_for_monotone_densities(laws, upper):
    bounds = var_bounds(laws, 0.99)
    exact = bounds.worst if upper else -bounds.best
    rng = np.random.default_rng(0)
    found = rearrange(bounds._problem(upper=upper), exact + abs(exact), rng)
    assert found.converged
    assert found.low <= exact
    assert found.low == pytest.approx(exact, rel=1.5e-3)


def test_many_normals_at_best_offset_each_other_completely():
    mean_below = -stats.norm.pdf(stats.norm.ppf(0.9)) / 0.9
    best = var_bounds("normal(0, 1)", 0.9, copies=300).best
    assert best == pytest.approx(300 * mean_below, rel=1e-3)


@pytest.mark.parametrize("level", [0.6, 0.995, 0.99999])
@pytest.mark.parametrize(
    ("law", "copies", "total"),
    [
        ("normal(1, 2)", 400, stats.norm(400, 40)),
        ("gamma(0.1, 3)", 500, stats.gamma(50, scale=3)),
        ("exponential(1)", 2, stats.gamma(2)),
        ("poisson(3)", 300, stats.poisson(900)),
        ("t(1)", 3, stats.cauchy(0, 3)),
    ],
)
def test_independent_sums_with_known_laws(law, copies, total, level):
    bounds, exact = var_bounds(law, level, copies=copies), total.ppf(level)
    assert bounds.independent == pytest.approx(exact, rel=1e-3)
    assert abs(bounds.independent - exact) <= 4 * bounds.independent_se + 1e-6 * exact


@pytest.mark.parametrize(
    ("laws", "copies"),
    [
        (["pareto(0.9)"], 1),
        (["pareto(0.3)", "uniform(0, 1)"], 1),
        (["normal(1e9, 1)", "normal(-1e9, 2)"], 1),
        (["exponential(1e-300)"], 3),
        (["exponential(1e300)"], 3),
        ([[5, 5]], 4),
        ([[5, 5], "normal(0, 1)"], 1),
        (["binomial(1, 0.02)"], 5),
    ],
)
def test_the_cases_are_in_order_at_every_level(laws, copies):
    curve = var_bounds(laws, 0.98, copies=copies).curve
    for middle in ("independent", "comonotonic"):
        assert (curve["best"] <= curve[middle]).all()
        assert (curve[middle] <= curve["worst"]).all()


@pytest.mark.parametrize(("laws", "copies"), [(GPDS, 1), (["pareto(2)", "gamma(2, 1)"], 30)])
def test_the_scenario_has_the_margins_and_the_worst_value_at_risk(laws, copies):
    bounds = var_bounds(laws, 0.9, copies=copies)
    sample = bounds.scenario.values
    assert sample_var(sample.sum(axis=1), 0.9) == pytest.approx(bounds.worst, rel=1e-3)
    for column, law in zip(sample.T, np.repeat(bounds._laws, copies), strict=True):
        assert stats.kstest(column, law.cdf).statistic < 0.025


def test_bounds_that_stay_apart_give_no_single_value():
    bounds = replace(var_bounds(["normal(0, 1)", "gamma(3, 1)", "t(5)"], 0.2), _cells=60)
    with pytest.raises(NotAvailableError, match="worst_low and worst_high"):
        _ = bounds.worst
    assert bounds.worst_high > 1.001 * bounds.worst_low
    assert "could not be narrowed" in bounds.notes[0]


def test_bad_input_is_refused():
    with pytest.raises(InputError, match=r"level is 99\.5"):
        var_bounds("normal(0, 1)", 99.5)
    with pytest.raises(LimitError):
        var_bounds("normal(0, 1)", 0.9, copies=10**6)
    with pytest.raises(NoAnswerError, match="too large"):
        _ = var_bounds("pareto(0.001)", 0.99, copies=3).worst


def test_the_programme_settles_where_rearrangement_stalls():
    bounds = var_bounds(np.nan_to_num(np.asarray(datasets.au_cat_costs())), 0.8)
    assert bounds.worst == bounds.worst_high
    assert sample_var(bounds.scenario.values.sum(axis=1), 0.8) == pytest.approx(bounds.worst)
