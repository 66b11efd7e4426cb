import numpy as np
import pytest

from support import shared_grid
from xladdin import agg_corr, micro_corr, tail_dep
from xladdin.errors import NoAnswerError
from xladdin.tails.mean_excess import slope_index
from xladdin_udfs import AGGCORR


def test_crop_loss_ratios():
    losses, premium = (
        shared_grid(f"usda_crop_{it}_county_year.csv") for it in ("indemnity", "premium")
    )
    header, *rows = AGGCORR(losses, "table", "1, 5, 20, 100, 500", premium)
    table = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert table["mean_correlation"] == pytest.approx([0.11, 0.37, 0.70, 0.92, 0.98], abs=0.03)
    assert table["independent"] == pytest.approx([0] * 5, abs=0.03)


def test_groups_follow_kousky_and_cookes_equation_3():
    rng = np.random.default_rng(0)
    panel = 0.2 * rng.normal(size=(2000, 1)) + 0.96**0.5 * rng.normal(size=(2000, 100))
    result = agg_corr(panel, draws=50)
    sizes = result.table["size"]
    assert sizes.tolist() == [1, 2, 5, 10, 20, 50]
    expected = sizes * 0.04 / (1 + (sizes - 1) * 0.04)
    assert result.table["mean_correlation"] == pytest.approx(expected, abs=0.02)
    assert np.isnan(result.table["slope_index"]).all()
    assert result.histogram["size_5"].sum() == pytest.approx(1)


@pytest.mark.parametrize("unit", [1e-300, 1, 1e300])
def test_single_regions_agree_with_the_other_formulas(unit):
    rng = np.random.default_rng(0)
    panel = np.floor(rng.pareto(2, (400, 2)) * rng.gamma(2, size=(400, 1)))
    panel[rng.random(panel.shape) < 0.1] = np.nan
    table = agg_corr(panel * unit, draws=2000).table
    both_ways = [tail_dep(*pair, tail=0.1).upper for pair in (panel.T, panel.T[::-1])]
    assert table["upper_tail"][0] == pytest.approx(np.mean(both_ways), abs=0.003)
    assert table["mean_correlation"][0] == pytest.approx(micro_corr(panel).mean_correlation)
    assert table["slope_index"][0] == pytest.approx(slope_index(panel[~np.isnan(panel)]))


def test_standard_errors_match_the_spread_between_seeds():
    panel = np.random.default_rng(0).pareto(2, (20, 30))
    tables = [agg_corr(panel, sizes=[10], draws=50, seed=seed).table for seed in range(40)]
    for column in ("mean_correlation", "upper_tail", "independent"):
        spread = np.std([table[column] for table in tables], ddof=1)
        error = np.mean([table[f"{column}_se"] for table in tables])
        assert error == pytest.approx(spread, rel=0.3)


def test_groups_must_fit_twice_into_the_panel():
    with pytest.raises(NoAnswerError, match="sizes up to 2"):
        agg_corr(np.eye(5), sizes=[3])


def test_independent_uniforms_scatter_as_in_the_papers_table_6():
    table = agg_corr(np.random.default_rng(0).random((100, 500)), sizes=[1, 10, 250]).table
    assert table["sd_correlation"] == pytest.approx([0.0996, 0.0995, 0.0716], abs=0.012)
    # Under independence a correlation has variance 1 / 99, and there are 25 shuffles of 20 draws.
    errors = 1 / np.sqrt(99 * np.array([500, 500, 25]))
    assert (abs(table["independent"]) < 3 * errors).all()
