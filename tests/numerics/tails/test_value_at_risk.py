import numpy as np
import pytest

from xladdin import value_at_risk
from xladdin.errors import InputError, NoAnswerError


@pytest.mark.parametrize("n", [10, 37, 100, 1000])
def test_rounding_never_slips_a_rank(n):
    x = np.arange(1, n + 1)
    for rank in range(1, n):
        for level in (rank / n, 1 - (n - rank) / n, rank * (1 / n), float(f"{rank / n:.15g}")):
            assert value_at_risk(x, level).var == rank
        assert value_at_risk(x, rank / n + 1e-12).var == rank + 1


def test_no_mean_leaves_var_but_no_shortfall():
    result = value_at_risk("pareto(0.5)", 0.9)
    assert result.var == pytest.approx(99)
    with pytest.raises(NoAnswerError, match="no mean"):
        _ = result.es


def test_a_sample_from_a_law_with_no_mean_is_noted():
    x = np.random.default_rng(0).pareto(0.6, 5000)
    assert "too heavy for a mean" in value_at_risk(x, 0.9).notes[0]


def test_a_level_beyond_the_data_is_noted():
    result = value_at_risk(np.arange(37), 0.995)
    assert (result.var, result.es) == (36, 36)
    assert "0 values of 37" in result.notes[0]


@pytest.mark.parametrize("level", [0, 1, 99.5])
def test_the_level_is_a_probability(level):
    with pytest.raises(InputError, match="level"):
        value_at_risk("normal(0, 1)", level)
