import numpy as np
import pytest
from scipy import stats

from workbook_support import filled, sound, typed
from xladdin_workbooks.kit import Book, Sheet
from xladdin_workbooks.templates.catastrophe import pooling

RNG = np.random.default_rng(1)
RATIOS = RNG.exponential(size=(47, 67)) * RNG.gamma(4, size=(47, 1))
EXPOSURE = np.outer(1.1 ** np.arange(47), RNG.uniform(1, 9, 67))


def pooling_book():
    sheets = [*pooling.sheets(), Sheet("Exercises", "Exercises", "", pooling.exercises())]
    return Book("Pools", "", sheets, headlines=pooling.HEADLINES, what_to_change="", sources="")


def labelled(values):
    header = ["Year", *(f"County {number}" for number in range(values.shape[1]))]
    return [header, *([year, *row] for year, row in enumerate(values.tolist(), 1978))]


@pytest.fixture(scope="module")
def example():
    return sound(pooling_book().to_bytes())


@pytest.fixture(scope="module")
def changed(example):
    inputs = {
        "pool_source": "pasted",
        "pool_panel": labelled(RATIOS * EXPOSURE),
        "pool_exposure": labelled(EXPOSURE),
        "pool_policies": 100,
        "pool_rho": 0.02,
        "pool_exact_shape": 1,
        "pool_shape": 5,
        "pool_spread_exercise": 5.1,
        "pool_groups_exercise": 0.671,
        "pool_mean_exercise": 5,
    }
    return sound(typed(example.book, **inputs))


@pytest.mark.parametrize(
    ("name", "printed", "within"),
    [
        ("sd_independent", 31_606.96, 0.01),
        ("reserve_independent", 197_672.9, 0.1),
        ("each_independent", 19.77, 0.005),
        ("ratio_independent", 0.506, 0.0005),
        ("ratio_second", 0.048, 0.0005),
        ("ruin_first", 0.38, 0.005),
        ("factor_first", 380, 1),
    ],
)
def test_the_flood_pool_has_kousky_and_cookes_figures(example, name, printed, within):
    assert example.named(f"pool_flood_{name}") == pytest.approx(printed, abs=within)


def test_ruin_grows_with_the_pool(example):
    n = np.array(filled(example, "pool_curve_n"))
    expected = stats.norm.sf(stats.norm.ppf(0.999) / np.sqrt(1 + (n - 1) * 0.01))
    assert filled(example, "pool_curve_ruin_probability") == pytest.approx(expected)


def test_the_normal_approximation_is_set_beside_the_binomial(example):
    exact = stats.binom.sf(19, 10_000, 0.001)
    assert f"a chance of {exact:.2%}" in example.named("pool_approximation_finding")


@pytest.mark.parametrize("name", ["group_finding", "pairs_finding", "groups_caption"])
def test_findings_say_whose_panel_it_is(example, changed, name):
    assert "a simulated panel" in example.named(f"pool_{name}")
    assert "your panel" in changed.named(f"pool_{name}")
    assert "simulated" not in changed.named(f"pool_{name}")


def test_a_pasted_panel_is_divided_by_its_exposure(changed):
    pairs = np.corrcoef(RATIOS.T)[np.triu_indices(67, 1)]
    assert changed.named("pool_pairs_mean_value") == pytest.approx(pairs.mean())
    assert changed.named("pool_pairs_regions_value") == 67
    assert "beyond chance" in changed.named("pool_pairs_finding")
    n, rho = np.array(filled(changed, "pool_groups_size")), pairs.mean()
    found = filled(changed, "pool_groups_mean_correlation")
    assert found == pytest.approx(n * rho / (1 + (n - 1) * rho), abs=0.03)


def test_the_tails_benchmark_is_a_bivariate_normal(example):
    low = stats.norm.ppf(0.1)
    expected = [
        stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([low, low]) / 0.1
        for rho in filled(example, "pool_groups_mean_correlation")
    ]
    assert filled(example, "pool_groups_normal") == pytest.approx(expected, abs=0.001)


def test_the_exact_curve_is_the_published_one(example, changed):
    upper = dict(zip(*(filled(example, f"pool_exact_{it}") for it in ("n", "upper")), strict=True))
    assert [upper[1], upper[10]] == pytest.approx([0.125, 0.523], abs=0.0005)
    assert set(filled(changed, "pool_exact_pearson")) == {"none"}


def test_only_a_fat_tails_samples_fall_far_short(example, changed):
    assert example.named("pool_true_mean") == pytest.approx(10)
    assert example.named("pool_means_median_pareto") < 7
    # Four standard errors of each average.
    assert example.named("pool_means_all_thin") == pytest.approx(10, abs=4 * 10 / 20_000**0.5)
    error = stats.lomax(5).std() / 20_000**0.5
    assert changed.named("pool_means_all_pareto") == pytest.approx(0.25, abs=4 * error)
    averages = filled(example, "pool_samples_pareto")
    so_far = np.cumsum(averages) / np.arange(1, 21)
    assert filled(example, "pool_samples_pareto_so_far") == pytest.approx(so_far)


def test_exercises_check_themselves(changed):
    verdicts = [changed.named(f"{it.name}_verdict")[:6] for it in pooling.exercises()]
    assert verdicts == ["Right.", "Right.", "Not ye"]
    assert changed.named("pool_flood_between_first") == pytest.approx(0.671, abs=0.0005)
