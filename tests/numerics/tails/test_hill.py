import numpy as np
import pytest

from xladdin.tails.hill import default_k, hill_indices


def test_powers_of_e_have_mean_log_excess_of_half_k_plus_one():
    assert hill_indices(np.exp([4.0, 3, 2, 1, 0])) == pytest.approx(2 / np.arange(2, 6))


def test_equal_largest_values_have_no_index():
    indices = hill_indices(np.array([0.3, 0.3, 0.3, 0.15]))
    assert np.isnan(indices[:2]).all()
    assert indices[2] == pytest.approx(1 / np.log(2))


def test_the_default_k_is_a_tenth_up_to_four_root_n():
    assert [default_k(n) for n in (5, 200, 10_000)] == [1, 20, 400]
