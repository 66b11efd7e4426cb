import numpy as np
import pytest

from xladdin import mean_excess
from xladdin.errors import NotAvailableError
from xladdin.tails.mean_excess import slope_index


@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (1e-300, 0), (1e300, 0), (1, 1e14)])
def test_the_definition_with_ties(unit, offset):
    x = np.random.default_rng(0).lognormal(2, 1, 300).round()
    u = np.unique(x)[:-1]
    excess, count = np.array([((x[x > it] - it).mean(), (x > it).sum()) for it in u]).T
    result, fitted = mean_excess(x * unit + offset), (u >= np.median(x)) & (count >= 10)
    assert result.plot["mean_excess"] / unit == pytest.approx(excess)
    assert result.plot["count"].tolist() == count.tolist()
    assert result.slope == pytest.approx(np.polyfit(u[fitted], excess[fitted], 1)[0])


def test_thinning_keeps_both_ends_and_repeats_no_row():
    for points in (2, 50, 998):
        counts = mean_excess(np.arange(1000), points=points).plot["count"]
        assert (len(set(counts)), counts[0], counts[-1]) == (points, 999, 1)


def test_a_short_sample_has_no_slope():
    with pytest.raises(NotAvailableError, match="more data"):
        _ = mean_excess(np.arange(15)).slope


def test_the_slope_index_is_a_paretos_shape_and_seldom_an_exponentials():
    generator = np.random.default_rng(0)
    assert slope_index(generator.pareto(4, 200_000)) == pytest.approx(4, rel=0.1)
    for n in (37, 1000):
        assert np.isnan([slope_index(x) for x in generator.exponential(1, (400, n))]).mean() > 0.94


def test_a_steep_slope_warns_that_there_may_be_no_mean():
    assert "no mean" in mean_excess(np.random.default_rng(0).pareto(0.7, 2000)).notes[0]
